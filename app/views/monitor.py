"""Monitor: what happened to my stocks at the last close, and what broke around them?"""

import threading
from datetime import date
from functools import partial
from typing import NamedTuple

import streamlit as st
from cachetools import LRUCache, cached

from slcore.data import saved_list
from slcore.errors import SlcoreError
from slcore.holdings.table import as_holdings, from_entries
from slcore.monitoring.scan import Scan, scan
from slcore.monitoring.watch import Watch
from slcore.monitoring.weighted import watch_holdings
from slcore.panel.market_choice import against_setting
from slcore.panel.panel import Panel
from slcore.phrases import first_sentence, some
from slcore.present.documents.briefing import briefing
from slcore.present.figures import alert_charts, news_charts
from slcore.present.tables.monitor_tables import MOST_MOVERS, alerts_table, items_table, movers, moves_table
from slcore.present.words import news
from slcore.present.words.news import Item
from slcore.settings import MonitorSettings
from slcore.settings.choices import EARLIEST, LATEST, LIMITS

from .. import chart, exports, on_show, session, state, ui, watchlist_box

_MOST_CARDS = 12
_PICTURE_HEIGHT = 260
_SHOW = "Show the picture"
_FIRST_SCREEN = 2  # pictures, which are drawn without waiting to hear that they are on screen


@cached(LRUCache(1), condition=threading.Condition())
def _whole_scan(panel: Panel, per_year: float, exclude: tuple[str, ...]) -> Scan:
    """Search all the prices once, for all tabs, dates and watchlists."""
    return scan(panel, per_year, None, exclude)


@cached(LRUCache(1), condition=threading.Condition())
def _cut(whole: Scan, as_of: date | None) -> Scan:
    """Cut a scan to a date once, for all watchlists."""
    return whole.up_to(as_of)


class _Request(NamedTuple):
    """All that the page's news follows from. `saved` is the saved list, if that is the one on show.

    A part of the page that is drawn later selects the news again, so that no tab keeps a scan while the user reads.
    """

    panel: Panel
    settings: MonitorSettings
    exclude: tuple[str, ...]
    wanted: tuple[str, ...]
    saved: tuple[saved_list.Entry, ...]

    def watch(self) -> Watch:
        """Select the news from the shared scan."""
        holdings = from_entries(self.saved) if self.saved else as_holdings(self.wanted)
        preferred = saved_list.currency() if self.saved else ""
        return watch_holdings(self._scan(), holdings, None, self.settings.large_move, preferred=preferred)

    def _scan(self) -> Scan:
        per_year = self.settings.per_year
        as_of = self.settings.as_of
        try:
            whole = _whole_scan(self.panel, per_year, self.exclude)
        except SlcoreError:
            return scan(self.panel, per_year, as_of, self.exclude)  # its refusal counts the days up to that date
        return _cut(whole, as_of)


def show() -> None:
    """Draw the page: the headline, the controls, the last close's news, and then the days before."""
    settings = state.current().monitor
    panel = against_setting(session.panel(adjusted=True), state.current().fit.benchmark)
    exclude = state.current().fit.within(panel.prices.columns).exclude
    top = st.container()
    wanted = _controls(panel)  # before the search, so that they can undo a refusal
    _set_elsewhere(panel, exclude)
    try:
        saved = saved_list.load() if wanted and not settings.watchlist else []
        request = _Request(panel, settings, exclude, tuple(wanted), tuple(saved))
        with st.container(), st.spinner("Going through every close"):
            found = request.watch()
    except SlcoreError as error:
        with top:
            with ui.heading("Monitor", "What happened to your stocks at the last close?", panel):
                pass
            ui.refusal(error)
        return
    items = news.items(found)
    title, lead = news.headline(found, items)
    with top:
        _heading(found, title, lead)
    _news(request, found, items, lead)
    if others := news.other_items(found):
        ui.expander(f"Alerts on other stocks ({len(others)})", partial(ui.table, items_table(others)), "other alerts")
    with st.container(horizontal=True):
        ui.csv_button("alerts", partial(alerts_table, found), panel.simulated, "Alerts CSV")
        ui.csv_button("large-moves", partial(moves_table, found), panel.simulated, "Large moves CSV")
    st.caption(ui.plain(news.method(found)))
    on_show.watch_scrolling()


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


def _news(request: _Request, found: Watch, items: list[Item], lead: str) -> None:
    """Draw a card for each of the last close's items, the day in figures, and then the earlier items."""
    on_show.begin(request)
    today = len(news.latest(found, items))
    for place, item in enumerate(items[:today]):
        _card(request, found, item, place, at_once=place < _FIRST_SCREEN)
    _last_close_and_timeline(request, found, lead, at_once=today < _FIRST_SCREEN)
    if not items[today:]:
        return
    st.subheader("Earlier", anchor=False)
    if not today:
        _card(request, found, items[0], 0, at_once=True)
    first = max(today, 1)
    if items[first:]:
        draw = partial(_earlier, request, first, today + _MOST_CARDS)
        on_show.part("earlier", "Show the earlier news", _PICTURE_HEIGHT, draw)


def _last_close_and_timeline(request: _Request, found: Watch, lead: str, at_once: bool) -> None:
    """Draw how the stocks moved at the last close, beside the market and the alerts of the days before."""
    height = alert_charts.TIMELINE_HEIGHT
    moves, days = st.columns(2)
    with moves, ui.card("Your stocks at this close" if found.watchlist else "The largest moves at this close", True):
        if at_once:
            _movers(found)
        else:
            on_show.part("movers", "Show the table", height, lambda: _movers(request.watch()))
    with days, ui.card(f"The last {len(found.days)} trading days", beside=True):
        if at_once:
            _timeline(found, lead)
        else:
            on_show.part("alerts", _SHOW, height, lambda: _timeline(request.watch(), lead))


def _earlier(request: _Request, first: int, stop: int) -> None:
    """Draw a card for each item from the place `first` until `stop`, and a table of those after them."""
    found = request.watch()
    items = news.items(found)
    for place, item in enumerate(items[first:stop], first):
        _card(request, found, item, place, at_once=place == first)
    if items[stop:]:
        ui.table(items_table(items[stop:]))


def _card(request: _Request, found: Watch, item: Item, place: int, at_once: bool) -> None:
    """Draw one piece of news beside its picture, which is drawn `at_once` or when it comes on screen.

    `place` is the item's among all the news.
    """
    has_picture = news_charts.has_figure(item)
    with st.container(border=True, key=f"alert-card-{place}"):
        told, drawn = st.columns([2, 3], gap="medium") if has_picture else (st.container(), None)
        with told, st.container(gap="xsmall"):
            st.caption(f"{item.date:%Y-%m-%d} · {item.kind}")
            st.subheader(ui.plain(item.title), anchor=False)
            st.markdown(ui.plain(item.sentence))
            if item.caution:
                st.warning(ui.plain(item.caution))
            if item.details:
                st.caption(ui.plain("\n".join(item.details)))
        if drawn is None:
            return
        with drawn:
            if at_once:
                _picture(found, item, place)
            else:
                on_show.part(f"news-{place + 1}", _SHOW, _PICTURE_HEIGHT, partial(_later_picture, request, place))


def _picture(found: Watch, item: Item, place: int) -> None:
    """Draw the picture of one piece of news."""
    if figure := news_charts.figure(found, item, _PICTURE_HEIGHT):
        chart.show(figure, f"news-{place + 1}", f"{item.date:%Y-%m-%d}: {item.sentence}", news_charts.source(found))


def _later_picture(request: _Request, place: int) -> None:
    """Draw the picture of the item at this place, once it has come on screen."""
    found = request.watch()
    _picture(found, news.items(found)[place], place)


def _movers(found: Watch) -> None:
    """Draw the table of the last close's moves."""
    ui.table(movers(found), rows=MOST_MOVERS)


def _timeline(found: Watch, lead: str) -> None:
    """Draw the market and the news of the last days."""
    chart.show(alert_charts.timeline(found), "alerts", lead, news_charts.source(found))
