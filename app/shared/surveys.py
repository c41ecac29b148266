"""The searches that pages share: the survey of all questions, and the monitor's scan."""

import threading
from dataclasses import replace

import streamlit as st
from cachetools import LRUCache, cached
from streamlit.delta_generator import DeltaGenerator

from slcore.holdings.survey import Finding, Survey
from slcore.monitoring.scan import Scan, scan
from slcore.panel.panel import Panel
from slcore_app.shared import state


@cached(LRUCache(1), condition=threading.Condition())
def survey(panel: Panel) -> Survey:
    """Return the one survey that all tabs share. It holds a fit of every question, so only the latest is kept."""
    return Survey(panel)


@cached(LRUCache(1), condition=threading.Condition())
def whole_scan(panel: Panel, per_year: float, exclude: tuple[str, ...]) -> Scan:
    """Search all the prices once, for all tabs, dates and watchlists."""
    return scan(panel, per_year, None, exclude)


def explore_link(finding: Finding) -> None:
    """Draw a link to Explore, with this event selected under its own question and in the prices up to the same day."""
    link = finding.link
    own = state.current().fit
    fit = replace(link.fit, end=own.end, benchmark=own.benchmark)
    settings = replace(state.current(), fit=fit, threshold=link.threshold)
    settings = settings.changed(event=link.view.event, study_date=None, zoom_start=None, zoom_end=None)
    st.session_state["opened event"] = link.view.event
    state.link("explore", "Open it in Explore", settings, icon=":material/timeline:")


def finish(survey: Survey, bar: DeltaGenerator) -> None:
    """Answer the questions that are left, showing progress in `bar`, and draw the page again with their events."""

    def tell(done: int, total: int) -> None:
        bar.progress(done / total, f"Finding events: question {done + 1} of {total}")

    survey.results(tell)
    st.rerun()
