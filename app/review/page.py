"""Review: what happened last week, last quarter, or in any period?"""

import threading
from datetime import date
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st
from cachetools import LRUCache, cached

from slcore.data import saved_list
from slcore.errors import SlcoreError
from slcore.holdings.table import from_entries
from slcore.holdings.typed_list import read_typed
from slcore.monitoring.scan import DEFAULT_PER_YEAR, Scan
from slcore.panel.market_choice import against_setting
from slcore.panel.panel import Panel
from slcore.present.documents.model import Section
from slcore.present.documents.review_report import events_section, review_report
from slcore.reviews.review import PeriodReview, review_of
from slcore.reviews.stories import stories
from slcore.reviews.stretch import PREVIOUS, UNITS, YEAR_BEFORE, Stretch, compared_stretch, neighbour, stretch_of
from slcore.settings.choices import EARLIEST, LATEST
from slcore_app.shared import document, session, sidebar, state, surveys, ui

_VERSUS = {PREVIOUS: "The period before", YEAR_BEFORE: "A year before"}
_WAITING = Section("Events", "They will show here once every close has been gone through.")


def sidebar_parts() -> None:
    """Draw the choice of the market."""
    sidebar.market(session.panel(adjusted=True))


@cached(LRUCache(1), condition=threading.Condition())
def _scan(panel: Panel) -> Scan | None:
    """Return the scan that the Monitor has too, or None if the prices are too few for one."""
    try:
        return surveys.whole_scan(panel, DEFAULT_PER_YEAR, ())
    except SlcoreError:
        return None


def show() -> None:
    """Draw the period's returns at once, and add its events when the one search of all the prices is done."""
    panel = against_setting(session.panel(adjusted=True), state.current().fit.benchmark)
    top = st.container()
    try:
        with st.container():
            review, other = _reviews(panel)
    except SlcoreError as error:
        with top:
            ui.refused("Review", "What happened last week, last quarter, or in any period?", panel, error)
        return
    is_searched = _scan.cache_key(panel) in _scan.cache
    events = events_section(review, stories(review, _scan(panel))) if is_searched else _WAITING
    report = review_report(review, events, other, money=True)
    has_money = review.held is not None and not np.isnan(review.held.worth)
    keeps_money_out = has_money and not st.session_state.get("money in files")
    in_files = partial(review_report, review, events, other) if keeps_money_out else None
    with top, document.heading(report, panel, "slcore-review", is_whole=is_searched, in_files=in_files):
        if has_money:
            st.toggle("Money in files", key="money in files", help="Put amounts of money in the report and the slides.")
    document.body(report)
    if not is_searched:
        with st.spinner("Going through every close"):
            _scan(panel)
        st.rerun()


def _reviews(panel: Panel) -> tuple[PeriodReview, PeriodReview | None]:
    """Draw the controls, and review the chosen period and any that is set beside it."""
    settings = state.current().review
    try:
        stretch = stretch_of(settings.period, panel, "The period")
    except SlcoreError:
        _controls(panel, stretch_of("week", panel))
        raise
    _controls(panel, stretch)
    holdings = _holdings(panel) if settings.of_holdings else None
    of = partial(review_of, panel, holdings=holdings, preferred="" if holdings is None else saved_list.currency())
    return of(stretch), of(compared_stretch(settings.versus, stretch, panel)) if settings.versus else None


def _holdings(panel: Panel) -> pd.DataFrame:
    """Return the link's holdings, or else the saved ones."""
    if linked := state.current().monitor.holdings:
        return read_typed("\n".join(linked), panel)
    if saved := saved_list.load():
        return from_entries(saved)
    raise SlcoreError("You have no holdings yet. Put them in on the Portfolio page, or turn off “My portfolio”.")


def _controls(panel: Panel, stretch: Stretch) -> None:
    """Draw the latest periods, the steps back and forward, the two days, the second period and the portfolio."""
    settings = state.current().review

    def set_days(first: date | None, last: date | None, moved: date | None) -> None:
        if first and last and moved:
            ends = (first, last) if first <= last else (moved, moved)
            state.change(period=Stretch(*map(pd.Timestamp, ends)).text)

    first, last = stretch.first.date(), stretch.last.date()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        latest = settings.period if settings.period in UNITS else None
        shown = state.shown("review unit", latest, lambda unit: state.change(period=unit or settings.period), UNITS)
        st.segmented_control("The latest", list(UNITS), format_func=str.capitalize, **shown)
        for label, forward in (("Earlier", False), ("Later", True)):
            beside = neighbour(stretch, panel, forward)
            step = partial(state.change, period=(beside or stretch).text)
            st.button(label, disabled=beside is None, on_click=step, help="Step by a period of the same length.")
        boxes = (
            ("First day", first, lambda day: set_days(day, last, day)),
            ("Last day", last, lambda day: set_days(first, day, day)),
        )
        for label, day, act in boxes:
            shown = state.shown(f"review {label}", min(max(day, EARLIEST), LATEST), act)
            hint = "This day's return counts."
            st.date_input(
                label, help=hint, min_value=EARLIEST, max_value=LATEST, format="YYYY-MM-DD", width=140, **shown
            )
        options = list(dict.fromkeys([*_VERSUS, *filter(None, [settings.versus])]))
        shown = state.bound("versus", among=options)
        labels = {option: _VERSUS.get(option, option) for option in options}
        hint = "Set a second period beside this one."
        st.selectbox(
            "Compare with", options, None, labels.__getitem__, help=hint, placeholder="Nothing", width=180, **shown
        )
        st.toggle("My portfolio", help="Review the holdings of the Portfolio page.", **state.bound("of_holdings"))
