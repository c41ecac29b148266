"""Event study: abnormal returns around one date, or around each stock's own."""

import threading

import streamlit as st
from cachetools import LRUCache, cached

from slcore.analysis.results import ShownResult
from slcore.analysis.study import Supplied, chosen_study, dataset_panel, missing_input
from slcore.analysis.study_choice import StudyChoice
from slcore.api.studies import EventStudy
from slcore.errors import AmbiguousFileError
from slcore.present.tables import listings
from slcore.present.tables.study_sheets import study_sheets
from slcore.present.words import result_words

from .. import chart, report_form, session, state, study_form, study_regression, ui

_MAX_VERDICTS = 5
# Finding the returns and their flags is most of a small study's work.
_panel = cached(LRUCache(1), condition=threading.Condition())(dataset_panel)


def show() -> None:
    result = session.result()
    choice = StudyChoice(result, state.current().study)
    supplied = study_form.supplied()
    title = (
        f"Event study: {result_words.study_subject(choice)}".removesuffix(": ")
        + " (simulated)" * result.dataset.simulated
    )
    lead = "How did these stocks do around the event, beyond what was normal for them?"
    with ui.heading(ui.plain(title), lead, result.dataset):
        report_form.show(result, supplied)
    study_form.show(choice)
    if request := missing_input(choice, supplied):
        st.info(ui.plain(request))
        return
    try:
        with st.spinner("Estimating"):
            panel = _panel(result.dataset, choice.market, result.fit.settings.exclude)
            study = EventStudy.of(chosen_study(choice, supplied, panel))
    except AmbiguousFileError as error:
        _ask(error)
        return
    _findings(study)
    for place, cumulative in zip(st.columns(2), (True, False), strict=True):
        with place:
            name = "cumulative-abnormal-return" if cumulative else "abnormal-return"
            chart.show(study.plot(cumulative), name, title)
    _tables(result, supplied, study)
    study_regression.show(study, choice.settings, title)


def _ask(error: AmbiguousFileError) -> None:
    """Ask whether the list's dates have the day or the month first."""
    st.info(ui.plain(error.cause))
    answer = state.shown("date order", None, lambda order: study_form.supply(dayfirst=order))
    hint = "The list is read again with your choice."
    st.radio("Which is right?", list(error.choices), None, error.choices.__getitem__, help=hint, **answer)


def _findings(study: EventStudy) -> None:
    verdicts = list(study.verdicts.items())
    with st.container(gap="xxsmall"):
        for group, verdict in verdicts if len(verdicts) <= _MAX_VERDICTS else verdicts[:1]:
            st.markdown(f"**{ui.plain(group)}**: {ui.plain(verdict)}")
        for warning in study.warnings:
            st.caption(f":orange[:material/info:] {ui.plain(warning)}")
        st.caption(ui.plain(" ".join([study.caution or "Bands are 95%.", *study.notes])))


def _tables(result: ShownResult, supplied: Supplied, study: EventStudy) -> None:
    tests = study.window_tests.dropna(subset="p_value").rename(columns={"window": "span"})
    events = listings.with_names(result, study.by_event).rename(columns={"suspect": "flagged"})
    if "after_close" in events:
        events["after_close"] = events["after_close"].map({True: "Yes", False: "No"})
    if study.picked:  # the whole window would mix the picked days with the others
        events = events.drop(columns=["CAR", "CAR_band", "BHAR"])
    tables = {"Tests": tests, "By day": study.by_group, "By event": events, "Left out": study.left_out}
    tables = {name: table for name, table in tables.items() if len(table)}
    first, *tabs = st.tabs(["Windows", *tables])
    with first:
        if len(groups := list(study.by_event["group"].unique())) > 2:
            pair = [group for group in supplied.compare if group in groups]
            chosen = state.shown("compare", pair, lambda pair: study_form.supply(compare=tuple(pair)))
            st.multiselect("Compare two groups", groups, max_selections=2, help="The first less the second.", **chosen)
        st.html(study.to_html())
        with st.container(horizontal=True):
            hint = "This table for a paper. It needs no package."
            ui.download("LaTeX", study.to_latex, "event-study.tex", "application/x-tex", hint)
            ui.xlsx_button("event-study", lambda: study_sheets(study), study.simulated)
            ui.csv_button("event-study-windows", study.windows.copy, study.simulated)
    for tab, (name, table) in zip(tabs, tables.items(), strict=True):
        with tab:
            ui.table(table)
            whole = listings.with_names(result, study.by_event) if name == "By event" else study.tables[name]
            ui.csv_button(f"event-study-{name.lower().replace(' ', '-')}", whole.copy, study.simulated)
