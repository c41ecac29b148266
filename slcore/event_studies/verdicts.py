"""An event study's findings as sentences."""

from typing import Any

import pandas as pd

from slcore.event_studies.windows import EventWindow
from slcore.phrases import counted, p_text

LEVEL = 0.05


def group_verdicts(
    overall: pd.DataFrame, windows: pd.DataFrame, selection_window: EventWindow | None, period: str, noun: str
) -> dict[str, str]:
    """A sentence for each row of `overall`, by group. `period` is the word for a row, and `noun` for an event.

    For stocks that a detector picked, the first of the `windows` after the selection window says whether their
    move drifts on or reverses.
    """
    verdicts, moves = {}, {}
    for row in overall.itertuples():
        count = f", averaged over {counted(row.N, noun)}" if row.N > 1 and pd.notna(row.positive) else ""
        suspect = f" Most of it comes from flagged moves ({row.suspect}): real, or a possible data fault."
        verdicts[row.group] = _figure(row, period) + count + _test(row) + suspect * bool(row.suspect)
        moves[row.group] = row.CAAR
    if selection_window is not None:
        later = windows[(windows["first"] > selection_window.last) & ~windows["picked"]]
        for row in later.drop_duplicates("group").itertuples():
            suspect = f" Most of it comes from flagged moves ({row.suspect})." * bool(row.suspect)
            verdicts[row.group] += f" Then {_figure(row, period)}{_test(row)}{_drift(row, moves[row.group])}{suspect}"
    return verdicts


def _figure(row: Any, period: str) -> str:
    days = f"{'on' if row.first == row.last else 'over'} {EventWindow(row.first, row.last).in_words(period)}"
    figure = f"{row.CAAR:+.2%}".replace("-", "−")
    return f"a difference of {figure} {days}" if pd.isna(row.positive) else f"{figure} abnormal return {days}"


def _test(row: Any) -> str:
    if row.picked:
        return "."
    if pd.isna(row.p_value):
        return ": too few distinct events to test."
    return f": {'' if row.p_value < LEVEL else 'not '}significant at 5% ({row.test}, p {p_text(row.p_value)})."


def _drift(row: Any, move: float) -> str:
    """What a later window says of the `move` that picked the stocks."""
    if pd.isna(row.p_value) or pd.isna(row.positive):
        return ""
    if row.p_value >= LEVEL or row.statistic * row.CAAR <= 0:
        return " So there is no clear drift or reversal."
    subject = "rise" if move > 0 else "fall"
    if row.CAAR * move > 0:
        return f" So the {subject} drifts on."
    return f" So the {subject} {'partly ' * (abs(row.CAAR) < abs(move))}reverses."
