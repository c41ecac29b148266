"""Stock: what happened to one company?"""

import threading
from datetime import date

import streamlit as st
from cachetools import LRUCache, cached

from slcore.holdings.stock import Story, best_performer, story_of
from slcore.holdings.stock_events import stock_events
from slcore.holdings.survey import Finding
from slcore.panel.market_choice import against_setting
from slcore.panel.panel import Panel
from slcore.panel.period import period_of
from slcore.present.documents.stock_report import stock_report
from slcore.present.words import result_words
from slcore_app.shared import document, filings, session, sidebar, state, stock_search, surveys, ui


@cached(LRUCache(4), condition=threading.Condition())
def _story(panel: Panel, typed: str | None, start: date | None, end: date | None) -> Story:
    """Tell the typed stock, or else the one that rose most."""
    typed = typed or best_performer(period_of(panel, start, end))
    return story_of(panel, typed, start, end)


def sidebar_parts() -> None:
    """Draw the period and the market."""
    sidebar.period()


def show() -> None:
    """Draw all that the stock's own prices tell, and add its events once every question is answered."""
    settings = state.current()
    panel = against_setting(session.panel(adjusted=True), settings.fit.benchmark)
    story = _story(panel, settings.view.story, settings.fit.start, settings.fit.end)
    survey = surveys.survey(story.panel)
    events = stock_events(story, survey) if survey.is_done else None
    report = stock_report(story, events)
    with document.heading(report, story.panel, "slcore-stock", report.cover, is_whole=events is not None):
        pass
    with st.container():
        if not settings.view.story:
            st.info("This stock had the highest return. For another, use *Find a company* in the sidebar.")
        bar = st.empty()
    found = events.found if events else []
    ticks: document.Ticks = {
        "stock-events": ("Tick an event to read it in full.", lambda row: _in_full(found[row].finding)),
        "stock-peers": (
            "Tick a peer to open its page.",
            lambda row: stock_search.open_page(story.peers["ticker"][row]),
        ),
    }
    document.body(report, ticks)
    filings.offer(panel)
    if events is None:
        surveys.finish(survey, bar)


def _in_full(finding: Finding) -> None:
    """Tell the ticked event, with its way to Explore."""
    st.markdown(ui.plain(f"{finding.event.when}: {result_words.sentence(*finding)}"))
    surveys.explore_link(finding)
