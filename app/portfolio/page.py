"""Portfolio: what would these holdings have gone through?"""

from functools import partial

import streamlit as st

from slcore.errors import SlcoreError
from slcore.holdings.book import book_of
from slcore.holdings.impacts import Impact, impacts, shifts_among, shocks_among
from slcore.holdings.weights import Weights, weigh
from slcore.panel.market_choice import against_setting
from slcore.panel.period import known_at
from slcore.present.documents.portfolio_report import portfolio_report
from slcore.present.words import portfolio_words as words
from slcore_app.portfolio import holdings_box, scenario_box
from slcore_app.shared import document, downloading, session, sidebar, state, surveys, ui

_EXAMPLE = "An example portfolio"
_TICK = "Tick an event to read it in full."


def sidebar_parts() -> None:
    """Draw the period and the market."""
    sidebar.period()


def show() -> None:
    """Draw all that the holdings' own prices tell, and add the events once every question is answered."""
    settings = state.current().fit
    panel = session.panel(adjusted=True)
    top = st.container()
    try:
        with st.container(border=True, key="holdings-box"):
            holdings, is_example, currency = holdings_box.show(panel)
            known = known_at(against_setting(panel, settings.benchmark), settings.start, settings.end)
            weighed = weigh(holdings, known, preferred=currency)
            holdings_box.currency_menu(weighed, panel, currency)
            _offer_prices(weighed)
        book = book_of(known, weighed, settings.start, settings.end)
    except SlcoreError as error:
        with top:
            ui.refused("Portfolio", "What would these holdings have gone through?", panel, error)
        return
    own_scenarios = scenario_box.show(book)
    survey = surveys.survey(known)
    found = impacts(book, survey) if survey.is_done else None
    report = portfolio_report(book, found, words.unasked(survey), own_scenarios).titled(_EXAMPLE if is_example else "")
    with top:
        with document.heading(report, book.source, "slcore-portfolio", is_whole=found is not None):
            if not is_example:
                holdings_box.link_button(weighed)
        if is_example:
            ui.info_line("These holdings are made up, and are not saved. Put in your own below.")
    with st.container():
        bar = st.empty()
    ticks: document.Ticks = {
        "portfolio-events": (_TICK, partial(_in_full, shocks_among(found or []))),
        "portfolio-shifts": (_TICK, partial(_in_full, shifts_among(found or []))),
    }
    document.body(report, ticks)
    if found is None:
        surveys.finish(survey, bar)


def _offer_prices(weighed: Weights) -> None:
    """Offer to add the holdings that lack prices to the download."""
    with st.container():
        if state.source() == "cache":
            downloading.offer_missing(list(weighed.unpriced))
        elif weighed.unpriced and state.source() == "sample":
            state.link("data", "The sample has only 20 stocks. Download prices for yours.")


def _in_full(events: list[Impact], row: int) -> None:
    """Tell the ticked event, with its way to Explore."""
    event = events[row]
    st.markdown(ui.plain(f"{words.impact_days(event)}: {words.what_happened(event)} {words.effect(event)}"))
    if also := words.also_found(event):
        st.caption(ui.plain(f"Also found on these days: {also}."))
    surveys.explore_link(event.lead)
