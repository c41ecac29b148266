"""An event study's findings as sentences."""

from typing import Any

import pandas as pd

from slcore.event_studies.event_list import ALL_EVENTS
from slcore.event_studies.sorting import REACTION
from slcore.event_studies.study_result import StudyResult
from slcore.event_studies.windows import EventWindow
from slcore.phrases import counted, p_text

LEVEL = 0.05


def verdicts(study: StudyResult) -> dict[str, str]:
    """Write a sentence for each group, and for the difference between two.

    For stocks that a detector picked, the first window after the picked days says whether their move drifts on or
    reverses.
    """
    noun = "stock" if study.by_event["day_0"].nunique() == 1 else "event"
    sentences = {}
    moves = {}
    for row in study.overall.itertuples():
        if not row.N:
            sentences[row.group] = _no_events(row, study.period)
            continue
        count = f", averaged over {counted(row.N, noun)}" if row.N > 1 and not _is_difference(row) else ""
        sentence = _abnormal_return(row, study.period) + count + _significance(row)
        if row.suspect:
            sentence += f" Most of it comes from flagged moves ({row.suspect}): real, or a possible data fault."
        sentences[row.group] = sentence
        moves[row.group] = row.CAAR
    if study.sorting:
        return _sorted_verdicts(study, sentences)
    if study.picked is None:
        return _with_two_way_and_drift(study, sentences)
    windows = study.windows
    later = windows[(windows["first"] > study.picked.last) & ~windows["picked"] & (windows["N"] > 0)]
    later = later[later["group"].isin(moves)]
    for row in later.drop_duplicates("group").itertuples():
        sequel = f" Then {_abnormal_return(row, study.period)}{_significance(row)}{_drift(row, moves[row.group])}"
        if row.suspect:
            sequel += f" Most of it comes from flagged moves ({row.suspect})."
        sentences[row.group] += sequel
    return sentences


def _with_two_way_and_drift(study: StudyResult, sentences: dict[str, str]) -> dict[str, str]:
    """Open with any moves that cancel, and part a difference's drift from its reaction to the news."""
    if both := study.two_way:
        group = next(iter(sentences))
        days = both.window.in_words(study.period)
        sentences[group] = (
            f"The news moved prices both ways: by {both.size:.1%} on average over {days}, "
            f"when volatility was {both.ratio:.1f} times normal. On balance, {sentences[group]}"
        )
    later = study.windows[(study.windows["first"] > REACTION.last) & (study.windows["N"] > 0)]
    for row in later.sort_values("last", kind="stable").drop_duplicates("group", keep="last").itertuples():
        if _is_difference(row):
            sentences[row.group] += f" After the news, {_abnormal_return(row, study.period)}{_significance(row)}"
    return sentences


def _sorted_verdicts(study: StudyResult, sentences: dict[str, str]) -> dict[str, str]:
    """Put the top against the bottom first, and follow each group's drift with its reaction to the news."""
    reaction = str(study.sorting and study.sorting.reaction)
    reactions = study.windows[study.windows["window"] == reaction].set_index("group")
    for row in study.overall.itertuples():
        if row.N and row.window != reaction:
            own = next(reactions.loc[[row.group]].itertuples())
            before = "They were sorted on" if own.picked else "The news itself brought"
            drift = _drift_of_difference(row, own.CAAR) if _is_difference(row) else ""
            sentences[row.group] = f"after the news, {sentences[row.group]}{drift}"
            sentences[row.group] += f" {before} {_abnormal_return(own, study.period)}{_significance(own)}"
    lead = lead_group(study.overall)
    return {lead: sentences[lead]} | sentences


def _drift_of_difference(row: Any, reaction: float) -> str:
    if pd.isna(row.p_value):
        return ""
    if row.p_value >= LEVEL:
        return " So there is no clear drift."
    return " So prices drift on." if row.CAAR * reaction > 0 else " So prices turn back."


def lead_group(rows: pd.DataFrame) -> str:
    """Choose the group that a title over these `rows` of a table of windows should be about.

    It is the difference of two groups if there is one. Of several, it is that with the strongest evidence, and never
    all of them together, in which they may cancel.
    """
    groups = rows["group"].unique().tolist()
    if differences := [group for group in groups if any(group.startswith(f"{other} − ") for other in groups)]:
        return str(differences[0])
    own = rows[rows["group"] != ALL_EVENTS] if len(groups) > 1 else rows
    return str(own.sort_values("p_value", kind="stable")["group"].iloc[0])


def lead_verdicts(study: StudyResult) -> dict[str, str]:
    """Give the `verdicts` with that of the `lead_group` first."""
    told = verdicts(study)
    lead = lead_group(study.overall)
    return {lead: told[lead]} | told


def verdict_lines(study: StudyResult) -> list[str]:
    """Write each verdict after the name of its group."""
    return [f"{group}: {verdict}" for group, verdict in verdicts(study).items()]


def caution(study: StudyResult) -> str:
    """Say why some days are not tested, or return an empty string if all are."""
    if study.picked is None:
        return ""
    rest = "No window here is free of them." if study.windows["picked"].all() else "The other windows are tested."
    days = study.picked.in_words(study.period)
    if study.sorting:
        return f"The events were sorted on {days}, so a window with any of them is described and not tested. {rest}"
    return f"These stocks were picked for how they moved on {days}, so those are described and not tested. {rest}"


def _no_events(row: Any, period: str) -> str:
    """Say that a row of the table of windows has no events."""
    days = EventWindow(row.first, row.last).in_words(period)
    return f"too few events have every return of {days}. See the shorter windows."


def _is_difference(row: Any) -> bool:
    """Tell whether a row of the table of windows is one group less another, which has no share of positive CARs."""
    return bool(pd.isna(row.positive))


def _abnormal_return(row: Any, period: str) -> str:
    """State the CAAR and the days of a row of the table of windows. `period` is "day", "week" or the like."""
    preposition = "on" if row.first == row.last else "over"
    days = f"{preposition} {EventWindow(row.first, row.last).in_words(period)}"
    figure = f"{row.CAAR:+.2%}".replace("-", "−")
    return f"a difference of {figure} {days}" if _is_difference(row) else f"{figure} abnormal return {days}"


def _significance(row: Any) -> str:
    """End the sentence on a row of the table of windows with the outcome of its lead test."""
    if row.picked:
        return "."
    if not row.test:
        return ": not tested, as a window of months needs a long-horizon study."
    if pd.isna(row.p_value):
        return ": too few distinct events to test."
    outcome = "significant" if row.p_value < LEVEL else "not significant"
    return f": {outcome} at 5% ({row.test}, p {p_text(row.p_value)})."


def _drift(row: Any, move: float) -> str:
    """Say whether the `move` that picked the stocks drifts on or reverses in the later window of this row."""
    if pd.isna(row.p_value) or _is_difference(row):
        return ""
    if row.p_value >= LEVEL or row.statistic * row.CAAR <= 0:
        return " So there is no clear drift or reversal."
    subject = "rise" if move > 0 else "fall"
    if row.CAAR * move > 0:
        return f" So the {subject} drifts on."
    return f" So the {subject} partly reverses." if abs(row.CAAR) < abs(move) else f" So the {subject} reverses."
