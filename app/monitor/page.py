"""Monitor: what happened to my stocks at the last close, and what broke around them?"""

import threading
from datetime import date
from functools import partial

import streamlit as st
from cachetools import LRUCache, cached

from slcore.data import saved_list
from slcore.errors import SlcoreError
from slcore.holdings.table import as_holdings, from_entries
from slcore.monitoring.scan import Scan, scan
from slcore.monitoring.watch import Watch
from slcore.monitoring.weighted import watch_holdings
from slcore.panel.filings import any_filed
from slcore.panel.market_choice import against_setting
from slcore.panel.panel import Panel
from slcore.phrases import counted, first_sentence, some
from slcore.present.documents.briefing import briefing
from slcore.present.figures import alert_charts, news_charts
from slcore.present.tables.monitor_tables import MOST_MOVERS, alerts_table, items_table, movers, moves_table
from slcore.present.words import news
from slcore.present.words.news import Item
from slcore.settings import MonitorSettings
from slcore.settings.choices import EARLIEST, LATEST, LIMITS
from slcore_app.monitor import watchlist_box
from slcore_app.shared import chart, exports, filings, session, sidebar, state, surveys, ui

_MOST_PICTURES = 12
_PICTURE_HEIGHT = 260


@cached(LRUCache(1), condition=threading.Condition())
def _cut(whole: Scan, as_of: date | None) -> Scan:
    """Cut a scan to a date once, for all watchlists."""
    return whole.up_to(as_of)


def _watch(panel: Panel, exclude: tuple[str, ...], wanted: list[str]) -> Watch:
    """Select the news from the shared scan. The saved list brings its amounts, if it is the one on show."""
    settings = state.current().monitor
    try:
        scanned = _cut(surveys.whole_scan(panel, settings.per_year, exclude), settings.as_of)
    except SlcoreError:
        scanned = scan(panel, settings.per_year, settings.as_of, exclude)  # its refusal counts the days up to that date
    if settings.watchlist or not wanted:
        return watch_holdings(scanned, as_holdings(wanted), None, settings.large_move)
    saved = from_entries(saved_list.load())
    return watch_holdings(scanned, saved, None, settings.large_move, preferred=saved_list.currency())


def sidebar_parts() -> None:
    """Draw the choice of the market."""
    sidebar.market(session.panel(adjusted=True))


def show() -> None:
    """Draw the page: the headline, the controls, the last close's news, and then the days before."""
    panel = against_setting(session.panel(adjusted=True), state.current().fit.benchmark)
    exclude = state.current().fit.within(panel.prices.columns).exclude
    top = st.container()
    wanted = _controls(panel)  # before the search, so that they can undo a refusal
    _set_elsewhere(panel, exclude)
    try:
        with st.container(), st.spinner("Going through every close"):
            found = _watch(panel, exclude, wanted)
    except SlcoreError as error:
        with top:
            ui.refused("Monitor", "What happened to your stocks at the last close?", panel, error)
        return
    items = news.items(found)
    title, lead = news.headline(found, items)
    with top:
        _heading(found, title, lead)
    filed = None if panel.filings is None else filings.filter_buttons()
    if filed:
        items = [item for item in items if any_filed(list(item.filed.values())) is (filed == "yes")]
        st.caption(f"The filter leaves {counted(len(items), 'item')}.")
    if items or not filed:
        _news(found, items, lead)
    if others := news.other_items(found):
        with st.expander(f"Alerts on other stocks ({len(others)})"):
            ui.table(items_table(others))
    with st.container(horizontal=True):
        ui.csv_button("alerts", partial(alerts_table, found), panel.simulated, "Alerts CSV")
        ui.csv_button("large-moves", partial(moves_table, found), panel.simulated, "Large moves CSV")
    st.caption(ui.plain(news.method(found)))


def _heading(found: Watch, title: str, lead: str) -> None:
    """Draw the headline with the briefing's button, and the cautions under it."""
    panel = found.scan.panel
    with ui.heading(ui.plain(title), lead, f"{first_sentence(panel.caption)} {panel.age}".strip()):
        hint = "This page as one HTML file that opens offline."
        exports.buttons(partial(briefing, found), "slcore-briefing", hint, "Briefing")
    for caution in [*found.cautions, *panel.warnings]:
        st.warning(ui.plain(caution), icon=":material/schedule:")


def _controls(panel: Panel) -> list[str]:
    """Draw the watchlist and the monitor's options, and return the stocks to watch. An emptied box gets its default."""
    settings = state.current().monitor
    stocks, day, size, rate = st.columns([3, 1.1, 1, 1])
    with stocks:
        wanted = watchlist_box.show(panel)
    hint = "Replay a past day: what you would have been told after its close. Clear it for the latest close."
    day.date_input("As of", None, EARLIEST, LATEST, format="YYYY-MM-DD", help=hint, **state.bound("as_of"))

    def set_size(percent: float | None) -> None:
        state.change(large_move=round(percent / 100, 6) if percent else MonitorSettings.large_move)

    def set_rate(per_year: float | None) -> None:
        state.change(per_year=per_year or MonitorSettings.per_year)

    hint = "A watched stock's move of this size is always told, whether plain or against the market."
    least, most = (100 * limit for limit in LIMITS["large_move"])
    shown = state.shown("large_move", round(100 * settings.large_move, 4), set_size)
    size.number_input("Large move, %", least, most, None, 1.0, "%g", help=hint, **shown)
    hint = "About how often each kind of alert comes, over the whole panel."
    shown = state.shown("per_year", settings.per_year, set_rate)
    rate.number_input("Alerts a year", *LIMITS["per_year"], None, 6.0, "%g", help=hint, **shown)
    return wanted


def _set_elsewhere(panel: Panel, exclude: tuple[str, ...]) -> None:
    """Show the choices made on other pages that narrow the search, each with a way to undo it."""
    if exclude:
        _undoable(f"Excluded from the search: {some(list(exclude))}.", "Put them back", exclude=())
    if panel.members_only:
        _undoable("Each stock counts only while it was in the S&P 500.", "Count all days", members_only=False)


def _undoable(note: str, button: str, **undo: object) -> None:
    """Write a note beside a button that changes some settings."""
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        ui.info_line(note, width="content")
        st.button(button, type="tertiary", icon=":material/undo:", on_click=partial(state.change, **undo))


def _news(found: Watch, items: list[Item], lead: str) -> None:
    """Draw a card for each of the last close's items, the day in figures, and then the earlier items."""
    today = len(news.latest(found, items))
    for place, item in enumerate(items[:today]):
        _card(found, item, place)
    moves, days = st.columns(2)
    with moves, ui.card("Your stocks at this close" if found.watchlist else "The largest moves at this close", True):
        ui.table(movers(found), rows=MOST_MOVERS)
    with days, ui.card(f"The last {len(found.days)} trading days", beside=True):
        chart.show(alert_charts.timeline(found), "alerts", lead, news_charts.source(found))
    if items[today:]:
        st.subheader("Earlier", anchor=False)
    for place, item in enumerate(items[today:], today):
        _card(found, item, place, with_picture=place < today + _MOST_PICTURES)


def _card(found: Watch, item: Item, place: int, with_picture: bool = True) -> None:
    """Draw one piece of news beside its picture. `place` is the item's among all the news."""
    figure = news_charts.figure(found, item, _PICTURE_HEIGHT) if with_picture else None
    with st.container(border=True, key=f"alert-card-{place}"):
        told, drawn = st.columns([2, 3], gap="medium") if figure else (st.container(), None)
        with told, st.container(gap="xsmall"):
            st.caption(f"{item.date:%Y-%m-%d} · {item.kind}")
            st.subheader(ui.plain(item.title), anchor=False)
            st.markdown(ui.plain(item.sentence))
            if item.caution:
                st.warning(ui.plain(item.caution))
            if item.details:
                st.caption(ui.plain("\n".join(item.details)))
            filings.links(item.filed)
        if drawn is not None and figure is not None:
            with drawn:
                title = f"{item.date:%Y-%m-%d}: {item.sentence}"
                chart.show(figure, f"news-{place + 1}", title, news_charts.source(found))
