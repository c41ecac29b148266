"""The report's event studies: the user's own in full, then one table for all the events presented."""

from typing import Any

import pandas as pd

from slcore.analysis import selection
from slcore.analysis.date_study import StudyView, Supplied
from slcore.analysis.result import Result
from slcore.charts.embed import pack
from slcore.errors import SlcoreError
from slcore.present import words
from slcore.questions.events import Event

_HEADINGS = ["Event", "Stocks", "N", "Picked on", "CAAR there", "Before", "After"]


def report_sections(result: Result, events: list[Event], supplied: Supplied) -> dict[str, Any]:
    studies, rows, notes, method = StudyView(result, supplied), [], [], ""
    for event in (event for event in events if event.stocks):
        try:
            study = studies.study_of(event)
        except SlcoreError as error:
            notes.append(str(error) if studies.lacks_factors else f"{selection.title(result, event)}: {error}")
            continue
        method = study.method
        for group, windows in study.windows.groupby("group", sort=False):
            middle = windows[windows["picked"]].iloc[0]
            sides = windows[windows["last"] < middle["first"]], windows[windows["first"] > middle["last"]]
            cells = map(_cell, (windows[windows["picked"]], *sides))
            rows.append([selection.title(result, event), group, str(middle["N"]), middle["window"], *cells])
        notes += [f"{selection.title(result, event)}: {warning}" for warning in study.warnings]
    return {
        "own": _own(studies),
        "table": pd.DataFrame(rows, columns=_HEADINGS),
        "method": method,
        "notes": list(dict.fromkeys(notes)),
    }


def _cell(windows: pd.DataFrame) -> str:
    """The CAAR of the one window here, if any, with its statistic."""
    for row in windows.itertuples():
        test = "" if pd.isna(row.statistic) else f" ({row.statistic:z.2f}){row.stars}"
        return f"{row.CAAR:+.2%}{'†' * bool(row.suspect)}{test}".replace("-", "−")
    return ""


def _own(view: StudyView) -> dict[str, Any] | None:
    """The study that the Event study page shows."""
    if view.settings.study == "date" and view.day is None:
        return None
    try:
        study = view.study()
    except SlcoreError as error:
        advice = " Then make the report on the Event study page, since settings do not hold files." * bool(view.wanting)
        return {"title": view.subject, "study": None, "refusal": f"{error}{advice}"}
    chart = pack(study.plot().update_layout(height=240), view.dataset.simulated)
    chart["slide"] = {"title": f"Event study: {view.subject}", "source": words.source(view.result)}
    return {"title": view.subject, "study": study, "chart": chart}
