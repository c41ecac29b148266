"""The survey of all questions that the Stock and Portfolio pages share."""

import threading
from dataclasses import replace

import streamlit as st
from cachetools import LRUCache, cached

from slcore.holdings.survey import Finding, Survey
from slcore.panel.panel import Panel

from . import state


@cached(LRUCache(1), condition=threading.Condition())
def survey(panel: Panel, benchmark: str | None) -> Survey:
    """Return the one survey that all tabs share. It holds a fit of every question, so only the latest is kept."""
    return Survey(panel, benchmark)


def open_in_explore(finding: Finding) -> None:
    """Go to Explore, with this event selected under its own question and in the prices up to the same day."""
    link = finding.link
    settings = replace(state.current(), fit=replace(link.fit, end=state.current().fit.end), threshold=link.threshold)
    state.restore(settings.changed(event=link.view.event, study_date=None, zoom_start=None, zoom_end=None))
    st.switch_page(st.session_state["pages"]["explore"])
