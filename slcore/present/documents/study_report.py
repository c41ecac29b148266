"""The report's event studies: the user's own in full, then one table for all the events presented."""

from dataclasses import replace

import pandas as pd

from slcore.analysis.study import (
    Supplied,
    chosen_extras,
    chosen_regression,
    chosen_robustness,
    chosen_study,
    missing_factors,
    missing_input,
    study_of_event,
)
from slcore.analysis.study_choice import StudyChoice
from slcore.errors import SlcoreError
from slcore.event_studies.design import FACTORS
from slcore.event_studies.factors import load_factors
from slcore.event_studies.panel import ReturnPanel, return_panel
from slcore.event_studies.run import measure_activity
from slcore.event_studies.study_result import StudyResult
from slcore.phrases import some
from slcore.present.documents.horizon_section import horizon_sections
from slcore.present.documents.model import Caution, Document, Section, Table
from slcore.present.documents.study_document import study_document
from slcore.present.documents.study_sections import (
    REGRESSION_HEADING,
    activity_section,
    regression_section,
    robustness_section,
    study_section,
)
from slcore.present.words import result_words, robustness_words
from slcore.questions.events import Event
from slcore.readers.model import Log
from slcore.settings import Settings

_AROUND_EACH = "Abnormal returns around each event"
_COLUMNS = ["Event", "Stocks", "N", "Picked on", "CAAR there", "Before", "After"]


def report_sections(choice: StudyChoice, events: list[Event], supplied: Supplied) -> list[Section]:
    """Build a section for the study that the settings choose, and one for the stocks of the `events`.

    A study that cannot be run says why in its place, so that the rest of the report is still made.
    """
    sections = []
    try:
        returns = return_panel(choice.against_market, choice.exclude)
        if choice.settings.study != "date" or choice.day is not None:
            is_users_own = choice.settings != Settings().study
            sections.append(replace(_chosen_study(choice, supplied, returns), presented=is_users_own))
        if with_stocks := [event for event in events if event.stocks]:
            sections.append(_around_each(choice, with_stocks, supplied, returns))
    except SlcoreError as error:
        sections.append(Section(_AROUND_EACH, notes=[str(error)]))
    return sections


def _chosen_study(choice: StudyChoice, supplied: Supplied, returns: ReturnPanel) -> Section:
    """Run and present the study that the Event study page shows, with its regression if one is asked for."""
    title = f"Event study: {result_words.study_subject(choice)}"
    source = result_words.source(choice.result)
    if request := missing_input(choice, supplied):
        advice = "Then make the report on the Event study page, since settings do not hold files."
        return Section(title, blocks=[Caution(f"{request} {advice}")])
    try:
        study = chosen_study(choice, supplied, returns)
    except SlcoreError as error:
        return Section(title, blocks=[Caution(str(error))])
    section = study_section(study, title, source)
    subsections = list(section.subsections)
    for measure in choice.settings.measures:
        try:
            subsections.append(activity_section(measure_activity(study, measure), title, source))
        except SlcoreError as error:
            subsections.append(Section(f"Abnormal {measure}", blocks=[Caution(str(error))]))
    try:
        if regression := chosen_regression(study, choice.settings):
            subsections.append(regression_section(regression, title, source))
    except SlcoreError as error:
        subsections.append(Section(REGRESSION_HEADING, blocks=[Caution(str(error))]))
    try:
        if robustness := chosen_robustness(study, choice.settings, supplied):
            subsections.append(robustness_section(robustness))
    except SlcoreError as error:
        subsections.append(Section(robustness_words.HEADING, blocks=[Caution(str(error))]))
    subsections += horizon_sections(study, choice.settings.horizon, title, source)
    return replace(section, subsections=subsections)


def study_report(choice: StudyChoice, supplied: Supplied, study: StudyResult) -> Document:
    """Build the report of a study that needs no detector, with all that its settings ask for."""
    extras = chosen_extras(study, choice.settings, supplied)
    return study_document(
        study,
        regression=extras.regression,
        long_horizon=extras.long_horizon,
        robustness=extras.robustness,
        activities=extras.activities,
        title=choice.view.title or f"Event study: {result_words.study_subject(choice)}",
        source=choice.panel.caption,
        cautions=[*choice.panel.warnings, *extras.refusals],
    )


def _around_each(choice: StudyChoice, events: list[Event], supplied: Supplied, returns: ReturnPanel) -> Section:
    """Study each event's own stocks, and tabulate their CAAR on, before and after the days that picked them."""
    if request := missing_factors(choice.settings.chosen_model, supplied):
        raise SlcoreError(request)
    log = Log()
    factors = load_factors(list(supplied.factors), log) if choice.settings.chosen_model in FACTORS else None
    rows = []
    methods = []
    titles_by_warning: dict[str, list[str]] = {}
    for event in events:
        title = result_words.title(choice.result, event)
        try:
            study = study_of_event(choice, event, factors, returns)
        except SlcoreError as error:
            titles_by_warning.setdefault(str(error), []).append(title)
            continue
        methods.append(study.method)
        rows += [[title, group, *_cells(windows)] for group, windows in study.windows.groupby("group", sort=False)]
        for warning in study.warnings:
            titles_by_warning.setdefault(warning, []).append(title)
    warnings = [*log.warnings, *(f"{some(titles, 3)}: {warning}" for warning, titles in titles_by_warning.items())]
    if not rows:
        return Section(_AROUND_EACH, notes=warnings)
    table = pd.DataFrame(rows, columns=_COLUMNS)
    usual_method = max(methods, key=methods.count)
    note = f"{usual_method} {_how_to_read(choice, table)}"
    return Section(_AROUND_EACH, blocks=[Table(table)], notes=[note, *warnings])


def _cells(windows: pd.DataFrame) -> list[str]:
    """Write one group's size, its picked days, and its CAAR on, before and after those, from its `windows`."""
    picked = windows[windows["picked"]]
    middle = picked.iloc[0]
    before = windows[windows["last"] < middle["first"]]
    after = windows[windows["first"] > middle["last"]]
    return [str(middle["N"]), middle["window"], _caar(picked), _caar(before), _caar(after)]


def _caar(windows: pd.DataFrame) -> str:
    """Write the CAAR of the first of these windows with its statistic, or nothing if there is no window."""
    if windows.empty:
        return ""
    row = windows.iloc[0]
    dagger = "†" if row["suspect"] else ""
    test = "" if pd.isna(row["statistic"]) else f" ({row['statistic']:z.2f}){row['stars']}"
    return f"{row['CAAR']:+.2%}{dagger}{test}".replace("-", "−")


def _how_to_read(choice: StudyChoice, table: pd.DataFrame) -> str:
    """Explain the columns and the marks of the table of abnormal returns around each event."""
    period = choice.result.question.period
    note = (
        "CAAR is the mean cumulative abnormal return. The stocks were picked, and are grouped, by how they moved on "
        f"the {period}s shown, so those are described and not tested. Before and After are the rest of the event "
        f"window, which runs from {choice.settings.before} {period}s before the event to {choice.settings.after} "
        "after it. In brackets is the adjusted BMP statistic, or Patell's for one stock; *, ** and *** mark 10%, 5% "
        "and 1%."
    )
    if "†" in table.to_string():
        note += " † Most of this comes from flagged moves: real, or a possible data fault."
    return note
