"""The tabs under the chart: the events, one event's stocks, and the paper's own list."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from slcore.analysis import filters, selection, tables
from slcore.analysis.results import ShownResult
from slcore.present.figures import event_map
from slcore.present.tables import listings
from slcore.present.words import result_words
from slcore_app.explore import detail, threshold
from slcore_app.shared import filings, state, ui


def show(result: ShownResult) -> None:
    """Draw the tabs under the chart, and the content of the open one."""
    simulated = result.panel.simulated
    pages: dict[str, Callable[[], object]] = {
        "Events": partial(_events, result),
        "This event's stocks": partial(detail.stocks, result),
        "Change-points": partial(_change_points, result),
        "Regimes": lambda: ui.exportable(tables.regimes(result), "regimes", simulated),
        "Left out": lambda: ui.exportable(listings.left_out(result), "left-out", simulated),
    }
    for name in ("Change-points", "Regimes"):
        if name.lower() not in result.question.tables:
            del pages[name]
    if simulated:
        pages["Planted changes"] = partial(ui.table, result.panel.truth)
    tabs = st.tabs(list(pages), key="tab", on_change="rerun")
    for tab, draw in zip(tabs, pages.values(), strict=True):
        if tab.open:
            with tab:
                draw()


def _pick_row(keys: list[str], widget: str) -> None:
    """Select the event whose row was ticked. A table also reports no rows when its own have changed."""
    if rows := widget in st.session_state and st.session_state[widget]["selection"]["rows"]:
        state.change(event=keys[rows[0]])


def _filters(result: ShownResult) -> None:
    """Draw the search for a stock, a sector and a direction."""
    with st.container(horizontal=True):
        hint = "Tickers, or part of a company's name. With one stock, the table shows its own figures."
        st.text_input("Stock", placeholder="Ticker or name, as in UNH", help=hint, **state.bound("search"))
        hint = "Events that name a stock of this row of the map."
        chosen = state.bound("in_sector", filters.sector(result), event_map.row_names(result))
        st.selectbox("Sector", event_map.row_names(result), None, placeholder="All", help=hint, **chosen)
        directions = dict(zip(("up", "down"), result.question.quantity.directions, strict=True))
        st.segmented_control(
            "Direction",
            list(directions),
            format_func=directions.__getitem__,
            help="Of the stocks that you chose, or else of those that the sentence tells of.",
            **state.bound("direction"),
        )
        if result.panel.filings is not None:
            filings.filter_buttons()


def _events(result: ShownResult) -> None:
    """Draw the table of the events that pass the filters, with its downloads."""
    _filters(result)
    events = filters.filtered(result)
    if note := result_words.filter_note(result, events):
        st.caption(ui.plain(note))
    if keys := [event.key for event in events]:
        chosen = selection.selected(result)
        picked = [row for row, event in enumerate(events) if event is chosen]
        # The table keeps its sort for as long as it keeps its key. New rows get a new one, so that no tick goes astray.
        widget = f"rows {hash(tuple(keys))}"
        st.session_state[widget] = {"selection": {"rows": picked}}
        ui.table(
            listings.searched(result, events),
            formats=listings.formats(result),
            key=widget,
            on_select=state.unless_outdated(partial(_pick_row, keys, widget)),
            selection_mode="single-row",
        )
    elif not result.events:
        st.info("No event at this threshold.")
    with st.container(horizontal=True):
        ui.csv_button("events", partial(listings.events, result, events), result.panel.simulated)
        ui.xlsx_button("change-points", partial(listings.workbook, result), result.panel.simulated)


def _change_points(result: ShownResult) -> None:
    """Draw the table of change-points, with the box that asks for a number of them."""
    ui.table(listings.change_points(result, date_ranges=False))
    with st.container(horizontal=True, vertical_alignment="bottom", width=360):
        ui.csv_button("change-points", partial(listings.change_points, result), result.panel.simulated)
        threshold.count_box("count", "change-points", len(result.days))
