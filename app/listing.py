"""The tabs under the chart: the events, one event's stocks, one stock's story, and the paper's own list."""

from collections import Counter
from collections.abc import Callable
from functools import partial

import streamlit as st

from slcore.analysis.view import View

from . import chart, detail, state, threshold, ui


def show(view: View) -> None:
    simulated, listings = view.dataset.simulated, view.listings
    pages: dict[str, Callable[[], object]] = {
        "Events": partial(_events, view),
        "This event's stocks": partial(detail.stocks, view),
        "One stock's story": partial(_story, view),
        "Change-points": partial(_change_points, view),
        "Regimes": lambda: ui.exportable(view.result.regimes, "regimes", simulated),
        "Left out": lambda: ui.exportable(listings.left_out(), "left-out", simulated),
    }
    if view.recipe.groups:  # each shock is one event, and the days between shocks are no regimes
        del pages["Change-points"], pages["Regimes"]
    if simulated:
        pages["Planted changes"] = partial(ui.table, view.dataset.truth)
    opening = "One stock's story" if view.settings.story else None
    tabs = st.tabs(list(pages), default=st.session_state.setdefault("first tab", opening), key="tab", on_change="rerun")
    for tab, draw in zip(tabs, pages.values(), strict=True):
        if tab.open:
            with tab:
                draw()


def _pick_row(keys: list[str], widget: str) -> None:
    rows = st.session_state[widget]["selection"]["rows"]
    state.change(event=keys[rows[0]] if rows else None)


def _events(view: View) -> None:
    if keys := [event.key for event in view.events]:
        picked = [view.number(view.selected) - 1] if view.selected else []
        widget = f"rows {hash((*keys, *picked))}"  # new for new rows, so that a tick never stays on the wrong one
        ui.table(
            view.listings.brief(),
            key=widget,
            on_select=partial(_pick_row, keys, widget),
            selection_mode="single-row",
            selection_default={"selection": {"rows": picked}},
        )
    else:
        st.info("No event at this threshold.")
    with st.container(horizontal=True):
        ui.csv_button("events", view.listings.events, view.dataset.simulated)
        ui.xlsx_button("change-points", view.listings.workbook, view.dataset.simulated)


def _change_points(view: View) -> None:
    ui.table(view.listings.change_points(ranges=False))
    with st.container(horizontal=True, vertical_alignment="bottom", width=360):
        ui.csv_button("change-points", view.listings.change_points, view.dataset.simulated)
        threshold.count_box("count", "change-points", len(view.days))


def _story(view: View) -> None:
    tickers, times = view.result.tickers, Counter(ticker for event in view.events for ticker in event.stocks)
    ticker = st.selectbox(
        "Stock",
        tickers,
        None,
        format_func=ui.company(view.dataset),
        placeholder="Ticker or name",
        help="See every event that this stock was part of, on its own price.",
        width=360,
        **state.bound("story", view.settings.story if view.settings.story in tickers else None),
    )
    if ticker is None:
        most = ", ".join(f"{name} ({count})" for name, count in times.most_common(5))
        st.caption(ui.plain(f"Pick a stock.{f' These were part of the most events: {most}.' if most else ''}"))
        return
    chart.show_packed(view.pictures.story(ticker), "stock-story")
    if times[ticker]:
        ui.exportable(view.listings.story(ticker), "stock-story", view.dataset.simulated)
    else:
        st.info(ui.plain(f"{ticker} was part of none of these events. Lower the threshold, or ask another question."))
