"""Event study: abnormal returns around one date, or around each stock's own."""

import threading
from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st
from cachetools import LRUCache, cached

from slcore.analysis.study import Supplied, chosen_extras, chosen_groups, chosen_study, missing_input
from slcore.analysis.study_choice import StudyChoice
from slcore.api.studies import EventStudy
from slcore.errors import AmbiguousFileError, SlcoreError
from slcore.event_studies.panel import return_panel
from slcore.present.documents.horizon_workbook import horizon_workbook
from slcore.present.documents.study_report import study_report
from slcore.present.documents.study_workbook import workbook_sheets
from slcore.present.tables.columns import COLUMNS, Column
from slcore.present.words import result_words
from slcore_app.event_study import (
    study_activity,
    study_form,
    study_list,
    study_long_horizon,
    study_regression,
    study_robustness,
)
from slcore_app.shared import chart, exports, report_form, session, sidebar, state, ui
from slcore_app.shared.option_labels import in_page_words

_SIGNED_RANK_FORMATS = {
    "median_CAR": Column("Median CAR", COLUMNS["CAR"].digits),
    "statistic": Column(
        "Signed rank, W⁺", "%.1f", "The sum of the positive CARs' ranks. It assumes independent events."
    ),
}
# Finding the returns and their flags is most of a small study's work.
_returns = cached(LRUCache(1), condition=threading.Condition())(return_panel)


def sidebar_parts() -> None:
    """Draw the detector's choices if its events may be studied, and otherwise only those that bear on a list."""
    study = state.current().study.study
    if study in ("date", "detected"):
        sidebar.detector(with_market=False)
        return
    if study != "own":
        sidebar.dates(session.panel())
    sidebar.exclusions(session.panel())


def show() -> None:
    """Draw the page: the choices, the findings, the charts, the tables and the cards that build on the study."""
    choice, detector_refusal = session.study_choice()
    supplied = study_list.supplied()
    subject = f"Event study: {result_words.study_subject(choice)}".removesuffix(": ")
    title = subject + " (simulated)" * choice.panel.simulated
    lead = "How did these stocks do around the event, beyond what was normal for them?"
    with ui.heading(ui.plain(title), lead, choice.panel):
        report_place = st.container(horizontal=True, width="content", gap="xxsmall")
    if choice.detected:
        with report_place:
            report_form.show(choice.detected, supplied, slides=False)
    study_form.show(choice)
    with st.container():
        if detector_refusal:
            st.caption(
                f":orange[:material/info:] No events are detected. {ui.plain(in_page_words(str(detector_refusal)))}"
            )
        study = _estimate(choice, supplied)
    if study is None:
        return
    if choice.detected is None:
        with report_place:
            report_form.show_for_study(choice, supplied, study, subject)
    with report_place:
        exports.slides_button(partial(study_report, choice, supplied, study), "event-study")
    study_activity.sorting(study, choice.settings)
    _findings(study)
    for place, cumulative in zip(st.columns(2), (True, False), strict=True):
        with place:
            name = "cumulative-abnormal-return" if cumulative else "abnormal-return"
            chart.show(study.plot(cumulative), name, title)
    _tables(choice, supplied, study)
    study_activity.show(study, choice.settings, title)
    study_robustness.show(study, choice.settings, supplied)
    study_regression.show(study, choice.settings, title)
    study_long_horizon.show(study, choice.settings, title)


def _estimate(choice: StudyChoice, supplied: Supplied) -> EventStudy | None:
    """Run the study, or say what it lacks. Either way, the answers on how the list is read can be changed."""
    if request := missing_input(choice, supplied):
        st.info(ui.plain(request))
        return None
    study = None
    unanswered = None
    try:
        with st.spinner("Estimating"):
            returns = _returns(choice.against_market, choice.exclude)
            found = chosen_study(choice, supplied, returns)
        notes = list(map(in_page_words, found.notes))
        warnings = list(map(in_page_words, found.warnings))
        study = EventStudy.of(replace(found, notes=notes, warnings=warnings))
    except SlcoreError as error:
        if isinstance(error, AmbiguousFileError) and error.option in study_list.QUESTIONS:
            unanswered = error
        else:
            ui.refusal(error)
    if choice.settings.study == "own":
        study_list.questions(choice.panel.prices.columns, study, unanswered)
    return study


def _findings(study: EventStudy) -> None:
    with st.container(gap="xxsmall"):
        ui.verdicts(study.verdicts, study.warnings)
        st.caption(ui.plain(" ".join([study.caution or "Bands are 95%.", *study.notes])))


def _workbook(choice: StudyChoice, supplied: Supplied, study: EventStudy) -> dict[str, pd.DataFrame]:
    """Collect the sheets of the study and of all else that the page shows. A refusal goes among the notes."""
    extras = chosen_extras(study, choice.settings, supplied)
    noted = replace(study, warnings=[*study.warnings, *extras.refusals])
    sheets = workbook_sheets(noted, extras.regression, extras.robustness, extras.activities)
    return horizon_workbook(extras.long_horizon, sheets) if extras.long_horizon else sheets


def _with_names(choice: StudyChoice, events: pd.DataFrame) -> pd.DataFrame:
    """Add each company's name and sector after the ticker, which is the first column."""
    companies = events[["ticker"]].join(choice.panel.directory[["name", "sector"]], on="ticker")
    return companies.join(events.drop(columns="ticker"))


def _tables(choice: StudyChoice, supplied: Supplied, study: EventStudy) -> None:
    """Draw a tab for each of the study's tables, with its downloads."""
    tests = study.window_tests.dropna(subset="p_value").rename(columns={"window": "span"})
    named = _with_names(choice, study.by_event)
    events = named.rename(columns={"suspect": "flagged"})
    if "after_close" in events:
        events["after_close"] = events["after_close"].map({True: "Yes", False: "No"})
    if study.picked:  # the whole window would mix the picked days with the others
        events = events.drop(columns=["CAR", "CAR_band", "BHAR"])
    signed_rank = study.signed_rank
    tables = {
        "Tests": tests,
        "Wilcoxon": signed_rank.dropna(subset="p_value").drop(columns="stars").rename(columns={"window": "span"}),
        "By day": study.by_group,
        "By event": events,
        "Left out": study.left_out,
    }
    exported = study.tables | {"By event": named, "Wilcoxon": signed_rank}
    tables = {name: table for name, table in tables.items() if len(table)}
    first, *tabs = st.tabs(["Windows", *tables])
    with first:
        if len(groups := list(study.by_event["group"].unique())) > 2 and not choice.settings.sort_by:
            chosen = state.bound("compare", chosen_groups(study, choice.settings))
            st.multiselect("Compare two groups", groups, max_selections=2, help="The first less the second.", **chosen)
        st.html(study.to_html())
        with st.container(horizontal=True):
            ui.latex_button("event-study", study.to_latex)
            ui.xlsx_button("event-study", lambda: _workbook(choice, supplied, study), study.simulated)
            ui.csv_button("event-study-windows", study.windows.copy, study.simulated)
    for tab, (name, table) in zip(tabs, tables.items(), strict=True):
        with tab:
            ui.table(table, formats=_SIGNED_RANK_FORMATS if name == "Wilcoxon" else None)
            whole = exported[name]
            ui.csv_button(f"event-study-{name.lower().replace(' ', '-')}", whole.copy, study.simulated)
