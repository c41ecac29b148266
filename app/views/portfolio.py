"""Portfolio: what would today's holdings have gone through?"""

from functools import partial

import streamlit as st

from slcore.errors import SlcoreError
from slcore.holdings.book import Book, book_of
from slcore.holdings.clusters import clusters
from slcore.holdings.impacts import Impact, impacts
from slcore.holdings.survey import Survey
from slcore.holdings.weights import Weights, weigh
from slcore.panel.market_choice import against_setting
from slcore.panel.panel import Panel
from slcore.panel.period import known_at
from slcore.present.documents.portfolio_report import portfolio_report
from slcore.present.figures import portfolio_chart
from slcore.present.figures.risk_chart import risk_chart
from slcore.present.tables import portfolio_tables as tables
from slcore.present.tables.portfolio_tables import FORMATS, LEFT_OUT_FORMATS
from slcore.present.words import portfolio_words as words
from slcore.present.words.market_words import RETURNS_NOTE

from .. import chart, downloading, exports, holdings_box, session, state, surveys, ui

_EXAMPLE = "An example portfolio"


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
            _refusal(error, panel)
        return
    survey = surveys.survey(known, settings.benchmark)
    found = impacts(book, survey) if survey.is_done else None
    with top:
        _heading(book, found, survey, is_example)
    with st.container():
        bar = st.empty()
    title = f"{_EXAMPLE}. {words.headline(book)}" if is_example else words.headline(book)
    chart.show_packed(portfolio_chart.packed(book, found or [], title), "portfolio")
    st.caption(RETURNS_NOTE)
    _shocks(book, found, survey)
    _clusters(book)
    left, right = st.columns(2)
    with left:
        _days(book)
    with right:
        _risk(book)
    _shifts(found)
    _holdings(book)
    if found is None:

        def tell(done: int, total: int) -> None:
            bar.progress(done / total, f"Finding events: question {done + 1} of {total}")

        survey.results(tell)
        st.rerun()


def _refusal(error: SlcoreError, panel: Panel) -> None:
    """Draw the page's top for holdings that cannot be followed."""
    with ui.heading("Portfolio", "What would today's holdings have gone through?", panel):
        pass
    ui.refusal(error)


def _offer_prices(weighed: Weights) -> None:
    """Offer to add the holdings that lack prices to the download."""
    with st.container():
        if state.source() == "cache":
            downloading.offer_missing(list(weighed.unpriced))
        elif weighed.unpriced and state.source() == "sample":
            ui.link("data", "The sample has only 20 stocks. Download prices for yours.")


def _heading(book: Book, found: list[Impact] | None, survey: Survey, is_example: bool) -> None:
    """Draw the headline with the buttons for the link and the report, and the cautions under it."""
    title = _EXAMPLE if is_example else words.headline(book)
    example = ["These holdings are made up, and are not saved. Put in your own below."] if is_example else []
    notes = [*example, words.NO_RECORD, *words.cautions(book)]
    with (
        ui.heading(title, words.summary(book), book.period.panel, notes),
        st.container(horizontal=True, width="content"),
    ):
        if not is_example:
            holdings_box.link_button(book.weighed)
        if found is not None:
            report = partial(portfolio_report, book, found, words.unasked(survey))
            if is_example:
                report = partial(report, subject=_EXAMPLE)
            hint = "This page as one HTML file that opens offline. It has weights, and no quantities or values."
            exports.buttons(report, "slcore-portfolio", hint)


def _shocks(book: Book, found: list[Impact] | None, survey: Survey) -> None:
    """Draw the shocks, from the costliest on."""
    with ui.card("What events would have cost or earned"):
        if found is None:
            st.caption("They will show here once every question is answered. Other holdings will not have to wait.")
            return
        shocks = [impact for impact in found if not impact.is_shift]
        st.markdown(ui.plain(words.shocks_finding(shocks)))
        for note in words.unasked(survey):
            ui.info_line(note)
        if shocks:
            _events_table(shocks, "shocks", 10)
            st.caption(f"Tick an event to read it in full. {words.SHOCK_METHOD}")
        if found:
            ui.csv_button("portfolio-events", partial(tables.events_table, found), book.period.panel.simulated)


def _shifts(found: list[Impact] | None) -> None:
    """Draw the lasting shifts, from the latest back."""
    with ui.card("Lasting shifts in risk"):
        if found is None:
            st.caption("They will show here once every question is answered.")
            return
        shifts = [impact for impact in found if impact.is_shift]
        st.markdown(ui.plain(words.shifts_finding(shifts)))
        if shifts:
            _events_table(shifts[::-1], "shifts", 6)


def _events_table(events: list[Impact], name: str, rows: int) -> None:
    """Draw a table of events, and under it the ticked one in full, with its way to Explore."""
    key = f"{name} {hash(tuple((event.first, *event.stocks) for event in events))}"  # another list forgets the tick
    table = tables.brief_events(events)
    ticked = ui.table(table, rows, FORMATS, key=key, on_select="rerun", selection_mode="single-row")
    for event in [events[row] for row in ticked.selection.rows]:
        st.markdown(ui.plain(f"{words.impact_days(event)}: {words.what_happened(event)} {words.effect(event)}"))
        if also := words.also_found(event):
            st.caption(ui.plain(f"Also found on these days: {also}."))
        if st.button("Open it in Explore", f"explore {name}", icon=":material/timeline:"):
            surveys.open_in_explore(event.lead)


def _clusters(book: Book) -> None:
    """Draw the groups of holdings that move together."""
    with ui.card("Where the risk is bunched"):
        groups = clusters(book)
        st.markdown(ui.plain(words.clusters_finding(book, groups)))
        if groups:
            ui.table(tables.clusters_table(groups), formats=FORMATS)
        st.caption(words.clusters_method(book))


def _days(book: Book) -> None:
    """Draw the worst and the best days."""
    with ui.card(f"The worst and best {book.period.unit}s", beside=True):
        st.markdown(ui.plain(words.days_finding(book)))
        if book.days:
            ui.table(tables.brief_days(book), formats=FORMATS)


def _risk(book: Book) -> None:
    """Draw beta and volatility over time."""
    with ui.card("Beta and volatility", beside=True):
        finding = words.risk_finding(book)
        st.markdown(ui.plain(finding))
        if book.risk["volatility"].notna().any():
            chart.show(risk_chart(book.risk, "The portfolio"), "portfolio-risk", finding, words.source(book))


def _holdings(book: Book) -> None:
    """Draw the holdings that are followed, and those that are not."""
    with ui.card("Holdings"):
        st.markdown(ui.plain(words.holdings_finding(book)))
        ui.exportable(tables.holdings_table(book), "portfolio-weights", book.period.panel.simulated, formats=FORMATS)
        if notes := book.weighed.notes:
            st.caption(ui.plain(" ".join(notes)))
        if len(book.weighed.left_out):
            st.markdown("**Cash, and what is left out**")
            ui.table(book.weighed.left_out, formats=LEFT_OUT_FORMATS)
