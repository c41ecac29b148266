"""Monitor: what broke at the last close, and does it touch my stocks?"""

import threading
from datetime import date
from functools import partial

import streamlit as st
from cachetools import LRUCache, cached

from slcore.data.dataset import Dataset
from slcore.monitoring.alerts import Alert
from slcore.monitoring.watch import Scan, Watch, scan, watch
from slcore.present.documents import briefing, html
from slcore.present.figures import alert_charts
from slcore.present.words import alert_words, event_words
from slcore.present.words.sentences import rarity
from slcore.settings.choices import EARLIEST, LATEST, LIMITS

from .. import chart, session, state, ui

_MOST_CARDS = 12


@cached(LRUCache(2), condition=threading.Condition())
def _scan(dataset: Dataset, per_year: float, as_of: date | None, exclude: tuple[str, ...]) -> Scan:
    return scan(dataset, per_year, as_of, exclude)


def show() -> None:
    settings, dataset, top = state.current(), session.dataset(adjusted=True), st.container()
    _controls(dataset)  # before the search, so that they can undo a refusal
    with st.container(), st.spinner("Going through every close"):
        found = watch(
            _scan(dataset, settings.monitor.per_year, settings.monitor.as_of, settings.fit.exclude),
            None,
            settings.monitor.watchlist,
        )
    with top:
        with ui.heading(*alert_words.headline(found), dataset):
            hint = "This page as one HTML file that opens offline."
            ui.download(
                "Briefing", lambda: html.page(briefing.briefing(found)), "slcore-briefing.html", "text/html", hint
            )
        for caution in found.cautions:
            st.warning(ui.plain(caution), icon=":material/schedule:")
    alerts, today = alert_words.newest_first(found), len(alert_words.latest(found))
    _cards(found, alerts[:today])
    _last_close_and_timeline(found)
    if earlier := alerts[today:]:
        st.subheader("Earlier alerts", anchor=False)
        _cards(found, earlier[:_MOST_CARDS])
    if len(earlier) > _MOST_CARDS:
        rest = alert_words.table(found).iloc[[alert.number - 1 for alert in earlier[_MOST_CARDS:]]]
        ui.table(rest[["raised", "kind", "summary", "rarity", "suspect"]])
    if alerts:
        ui.csv_button("alerts", partial(alert_words.table, found), dataset.simulated)
    st.caption(ui.plain(alert_words.method(found)))


def _controls(dataset: Dataset) -> None:
    settings, names = state.current(), ui.company(dataset)
    stocks, day, rate = st.columns([3, 1, 1])
    stocks.multiselect(
        "Watchlist",
        list(dict.fromkeys([*dataset.prices.columns, *settings.monitor.watchlist])),
        format_func=lambda ticker: names(ticker) if ticker in dataset.prices.columns else ticker,
        placeholder="All stocks. Pick yours by ticker or name",
        help="Keeps the alerts that name these stocks or their close peers. The whole panel is still searched.",
        **state.bound("watchlist", list(settings.monitor.watchlist)),
    )
    hint = "Replay a past day: what you would have been told after its close. Clear it for the latest close."
    day.date_input("As of", None, EARLIEST, LATEST, format="YYYY-MM-DD", help=hint, **state.bound("as_of"))
    hint = "About how often each kind of alert comes, over the whole panel."
    rate.number_input("Alerts a year", *LIMITS["per_year"], step=6.0, format="%g", help=hint, **state.bound("per_year"))


def _cards(found: Watch, alerts: list[Alert]) -> None:
    for alert in alerts:
        with st.container(border=True, key=f"alert-card-{alert.number}"):
            told, drawn = st.columns([2, 3], gap="medium")
            with told, st.container(gap="xsmall"):
                _words(found, alert)
            with drawn:
                chart.show_packed(alert_charts.packed(found, alert, 260), f"alert-{alert.number}")


def _words(found: Watch, alert: Alert) -> None:
    st.caption(f"{alert.raised:%Y-%m-%d} · {alert.kind.capitalize()} · {rarity(alert.event.years)}")
    st.subheader(ui.plain(alert_words.name(found, alert)), anchor=False)
    st.markdown(ui.plain(alert_words.sentence(found, alert)))
    if touch := alert_words.touch(alert):
        st.markdown(f":blue[:material/visibility:] **{ui.plain(touch)}**")
    if caution := event_words.caution(alert.event):
        st.warning(ui.plain(caution))
    st.caption(ui.plain(f"{alert_words.details(alert)}\n{alert_words.stocks(alert)}".strip()))


def _last_close_and_timeline(found: Watch) -> None:
    moves, days = st.columns(2)
    with moves, ui.card("Your stocks at this close" if found.watchlist else "The largest moves at this close", True):
        st.markdown(ui.plain(alert_words.market_day(found)))
        ui.table(alert_words.movers(found), rows=alert_words.MOST_MOVERS)
    with days, ui.card(f"The last {len(found.days)} trading days", beside=True):
        chart.show_packed(alert_charts.packed_timeline(found), "alerts")
