"""Explore, on a table of values that are no prices."""

from dataclasses import replace

import streamlit as st

from slcore.present.documents.model import Chart
from slcore.present.documents.value_report import flat_table, value_report
from slcore.present.figures import value_charts
from slcore.present.words import value_words
from slcore.readers.values import ValueTable
from slcore.settings.values import DEFAULT_ALPHA
from slcore_app.explore import threshold
from slcore_app.shared import document, exports, session, state, ui

_MAP_TITLE = "The thresholds at which each change is found"


def show(table: ValueTable) -> None:
    """Draw the report, with the threshold's controls above it and the threshold map under its heat map."""
    fit, result = session.value_result(table)
    report = value_report(result)
    opening, *close_ups = report.sections
    about = f"{table.caption} {value_words.significance_note(result)}"
    with (
        ui.heading(report.title, opening.finding, about),
        st.container(horizontal=True, width="content", gap="xxsmall"),
    ):
        exports.report_button(lambda: report, "slcore-changes", "This page as one HTML file that opens offline.")
        exports.slides_button(lambda: value_report(result, for_slides=True), "slcore-changes")
        ui.xlsx_button("slcore-changes", lambda: {"Changes": flat_table(result), "Series": result.series()}, False)
    for warning in [*table.warnings, *result.found.notes()]:
        ui.info_line(warning)
    with st.container(), st.spinner("Tracing every threshold"):
        path = fit.path()
    c = result.found.threshold
    top = 1.2 * max([c, 2.0, *(span.high for span in path)])
    lowest = max(min([top / 4, c / 1.2, *(span.low for span in path)]), 0.1)
    asked = state.current().threshold
    threshold.controls(c, (lowest, top), "changes", len(result.changes), asked.alpha if asked.given else DEFAULT_ALPHA)
    path_chart = Chart(
        value_charts.threshold_map(result, path, lowest, top), _MAP_TITLE, result.source, name="thresholds"
    )
    blocks = list(opening.blocks)
    blocks.insert(len(blocks) - bool(result.changes), path_chart)
    document.body(replace(report, sections=[replace(opening, blocks=blocks), *close_ups]))
