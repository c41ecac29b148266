"""The report's event studies: the user's own in full, then one table for all the events presented."""

from typing import Any

import pandas as pd
import plotly.graph_objects as go

from slcore.analysis.study import (
    Supplied,
    chosen_regression,
    chosen_study,
    dataset_panel,
    missing_factors,
    missing_input,
    study_of_event,
)
from slcore.analysis.study_choice import StudyChoice
from slcore.errors import SlcoreError
from slcore.event_studies.design import FACTORS
from slcore.event_studies.factors import load_factors
from slcore.event_studies.panel import ReturnPanel
from slcore.phrases import some
from slcore.present.figures.embed import pack
from slcore.present.words import result_words
from slcore.questions.events import Event
from slcore.readers.model import Log

_HEADINGS = ["Event", "Stocks", "N", "Picked on", "CAAR there", "Before", "After"]


def report_sections(choice: StudyChoice, events: list[Event], supplied: Supplied) -> dict[str, Any]:
    """What the template needs: the `own` study, and a `table` of the `events` with its `method` and `notes`."""
    sections: dict[str, Any] = {
        "settings": choice.settings,
        "own": None,
        "table": pd.DataFrame(),
        "method": "",
        "notes": [],
    }
    try:
        panel = dataset_panel(choice.result.dataset, choice.market, choice.result.fit.settings.exclude)
        sections["own"] = _own(choice, supplied, panel)
        return sections | _around_each(choice, [event for event in events if event.stocks], supplied, panel)
    except SlcoreError as error:
        return sections | {"notes": [str(error)]}


def _around_each(choice: StudyChoice, events: list[Event], supplied: Supplied, panel: ReturnPanel) -> dict[str, Any]:
    if events and (request := missing_factors(choice.settings, supplied)):
        raise SlcoreError(request)
    log = Log()
    factors = load_factors(list(supplied.factors), log) if events and choice.settings.model in FACTORS else None
    rows, methods, warned = [], [], dict[str, list[str]]()
    for event in events:
        title = result_words.title(choice.result, event)
        try:
            study = study_of_event(choice, event, factors, panel)
        except SlcoreError as error:
            warned.setdefault(str(error), []).append(title)
            continue
        methods.append(study.method)
        for group, windows in study.windows.groupby("group", sort=False):
            middle = windows[windows["picked"]].iloc[0]
            sides = windows[windows["last"] < middle["first"]], windows[windows["first"] > middle["last"]]
            cells = map(_cell, (windows[windows["picked"]], *sides))
            rows.append([title, group, str(middle["N"]), middle["window"], *cells])
        for warning in study.warnings:
            warned.setdefault(warning, []).append(title)
    return {
        "table": pd.DataFrame(rows, columns=_HEADINGS),
        "method": max(methods, key=methods.count, default=""),
        "notes": [*log.warnings, *(f"{some(titles, 3)}: {warning}" for warning, titles in warned.items())],
    }


def _cell(windows: pd.DataFrame) -> str:
    """The CAAR of the one window here, if any, with its statistic."""
    for row in windows.itertuples():
        test = "" if pd.isna(row.statistic) else f" ({row.statistic:z.2f}){row.stars}"
        return f"{row.CAAR:+.2%}{'†' * bool(row.suspect)}{test}".replace("-", "−")
    return ""


def _own(choice: StudyChoice, supplied: Supplied, panel: ReturnPanel) -> dict[str, Any] | None:
    """The study that the Event study page shows, with its regression. `refusal` says why either is missing."""
    if choice.settings.study == "date" and choice.day is None:
        return None
    subject = result_words.study_subject(choice)

    def chart(figure: go.Figure) -> dict[str, Any]:
        slide = {"title": f"Event study: {subject}", "source": result_words.source(choice.result)}
        return pack(figure.update_layout(height=240), choice.result.dataset.simulated) | {"slide": slide}

    section: dict[str, Any] = {"title": subject, "study": None, "regression": None, "refusal": ""}
    if request := missing_input(choice, supplied):
        advice = "Then make the report on the Event study page, since settings do not hold files."
        return section | {"refusal": f"{request} {advice}"}
    try:
        study = chosen_study(choice, supplied, panel)
        section |= {"study": study, "chart": chart(study.plot())}
        if regression := chosen_regression(study, choice.settings):
            section |= {"regression": regression, "regression_chart": chart(regression.plot())}
    except SlcoreError as error:
        section["refusal"] = str(error)
    return section
