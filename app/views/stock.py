"""Stock: what happened to one company, whatever question is chosen elsewhere."""

import threading
from dataclasses import replace
from datetime import date
from functools import partial
from urllib.parse import urlencode

import streamlit as st
from cachetools import LRUCache, cached

from slcore.holdings.stock import Story, best_performer, story_of
from slcore.holdings.stock_events import StockEvent, StockEvents, stock_events
from slcore.panel.market_choice import against_setting
from slcore.panel.panel import Panel
from slcore.panel.period import period_of
from slcore.present.documents.stock_report import stock_report
from slcore.present.figures import stock_figure
from slcore.present.figures.risk_chart import risk_chart
from slcore.present.tables import stock_tables
from slcore.present.tables.columns import as_text
from slcore.present.tables.stock_tables import FORMATS
from slcore.present.words import stock_words
from slcore.present.words.market_words import RETURNS_NOTE
from slcore.settings.links import to_query

from .. import chart, exports, session, state, stock_search, surveys, ui


@cached(LRUCache(4), condition=threading.Condition())
def _story(panel: Panel, typed: str | None, start: date | None, end: date | None) -> Story:
    """Tell the typed stock, or else the one that rose most."""
    typed = typed or best_performer(period_of(panel, start, end))
    return story_of(panel, typed, start, end)


def show() -> None:
    """Draw all that the stock's own prices tell, and add its events once every question is answered."""
    settings = state.current()
    panel = session.panel(adjusted=True)
    benchmark = settings.fit.benchmark
    story = _story(against_setting(panel, benchmark), settings.view.story, settings.fit.start, settings.fit.end)
    survey = surveys.survey(story.panel, benchmark)
    events = stock_events(story, survey) if survey.is_done else None
    _heading(story, events)
    waiting = st.container()
    chart.show_packed(stock_figure.packed(story, events.found if events else []), "stock")
    _days(story)
    _events(story, events)
    left, right = st.columns([3, 2])
    with left:
        _risk(story)
    with right:
        _peers(story)
    if events is None:
        with waiting:
            bar = st.empty()

        def tell(done: int, total: int) -> None:
            bar.progress(done / total, f"Finding its events: question {done + 1} of {total}")

        survey.results(tell)
        st.rerun()


def _heading(story: Story, events: StockEvents | None) -> None:
    """Draw the company's name, the summary and the report's button."""
    title = ui.plain(stock_words.full_name(story))
    with ui.heading(title, stock_words.summary(story), story.panel, stock_words.cautions(story)):
        if events is not None:
            hint = "This page as one HTML file that opens offline."
            exports.buttons(partial(stock_report, story, events), "slcore-stock", hint)
    with st.container():
        if not state.current().view.story:
            st.info("This stock had the highest return. For another, use *Find a company* in the sidebar.")


def _days(story: Story) -> None:
    """Draw the largest days with their parts."""
    with ui.card(stock_words.days_heading(story)):
        st.markdown(ui.plain(stock_words.days_finding(story)))
        if len(story.days):
            ui.table(stock_tables.brief_days(story), formats=FORMATS)
            method = stock_words.DAYS_METHOD if story.period.market_name else ""
            st.caption(ui.plain(f"{method} {RETURNS_NOTE}"))
            ui.csv_button("stock-days", story.days.copy, story.panel.simulated)


def _events(story: Story, events: StockEvents | None) -> None:
    """Draw the events, each with its way to Explore."""
    with ui.card("Its events"):
        if events is None:
            st.caption("They will show here once every question is answered. The next stock will not have to wait.")
            return
        st.markdown(ui.plain(stock_words.events_finding(story, events)))
        for note in stock_words.unasked_notes(story, events):
            ui.info_line(note)
        if events.found:
            _events_table(story, events)
            st.caption(f"Tick an event to open it in Explore. {stock_words.EVENTS_METHOD}")
            ui.csv_button("stock-events", partial(stock_tables.events_table, events), story.panel.simulated)


def _events_table(story: Story, events: StockEvents) -> None:
    """Draw the table of events. A link opens a new tab, which would lack uploaded prices, so those get none."""
    table = as_text(stock_tables.brief_events(events), FORMATS)
    if state.source() != "upload":
        table.insert(2, "Link", [_address(own) for own in events.found])
    key = f"events of {story.ticker} {story.period.first} {story.period.last}"
    ticked = st.dataframe(
        table,
        column_config={"Link": st.column_config.LinkColumn(display_text="Explore", help="Opens in a new tab.")},
        hide_index=True,
        row_height=32,
        key=key,
        on_select="rerun",
        selection_mode="single-row",
    )
    if rows := ticked.selection.rows:
        surveys.open_in_explore(events.found[rows[0]].finding)


def _address(own: StockEvent) -> str:
    """Write the address at which Explore shows this event, relative to this page."""
    settings = replace(own.finding.link, source=state.to_save().source)
    return f"./?{urlencode(to_query(settings), doseq=True)}"


def _risk(story: Story) -> None:
    """Draw beta and volatility over time."""
    with ui.card("Its beta and volatility", beside=True):
        finding = stock_words.risk_finding(story)
        st.markdown(ui.plain(finding))
        if story.risk["volatility"].notna().any():
            name = stock_words.company(story)
            chart.show(risk_chart(story.risk, name), "stock-risk", f"{name}: {finding}", stock_words.source(story))
            st.caption(ui.plain(stock_words.risk_method(story)))


def _peers(story: Story) -> None:
    """Draw the closest peers, each of which opens its own page."""
    with ui.card("Its closest peers", beside=True):
        st.markdown(ui.plain(stock_words.peers_finding(story)))
        if len(story.peers):
            table = stock_tables.peers_table(story)
            key = f"peers of {story.ticker}"
            ticked = ui.table(table, formats=FORMATS, key=key, on_select="rerun", selection_mode="single-row")
            st.caption(f"Tick a peer to open its page. {stock_words.PEERS_METHOD} The return is over the whole period.")
            if rows := ticked.selection.rows:
                stock_search.open_page(table["ticker"].iloc[rows[0]])
