"""Explore: what happened, when, and to which stocks."""

from functools import partial
from typing import Any

import streamlit as st

from slcore.analysis.pictures import MOST_TICKERS
from slcore.analysis.settings import from_query
from slcore.analysis.view import View
from slcore.plots.prices import MOST_LINES
from slcore.plots.threshold_map import Tuning

from .. import chart, detail, listing, report_form, session, state, threshold, ui


def show() -> None:
    with st.container(gap=None):
        view = session.view()
        with st.container(), st.spinner("Tracing every threshold"):
            tuning = view.pictures.tuning()
        with ui.heading(*view.headline(), view.dataset, view.result.notes):
            report_form.show(view)
        with st.container():
            _suggestion(view)
    threshold.controls(view, tuning)
    prices, close_up = st.columns([1.65, 1])
    with prices:
        _chart(view, tuning)
        _drawing_choices(view)
    with close_up:
        if view.focus:
            detail.close_up(view, view.focus)
        else:
            st.info(view.headline()[1])
    listing.show(view)
    if not view.recipe.groups:
        with ui.card("How far can c be trusted?"):
            threshold.trust(view)


def _suggestion(view: View) -> None:
    if view.suggestion:
        start, end = (day.date() for day in view.suggestion)
        hint = "Move to the range that keeps most stocks."
        st.button(f"Use {start} to {end}", on_click=partial(state.change, start=start, end=end), help=hint)


def _act(action: dict[str, Any]) -> None:
    """A click or a zoom in the chart."""
    if "zoom" in action:
        zoom = from_query({"zoom_start": [str(action["zoom"][0])], "zoom_end": [str(action["zoom"][1])]})[0]
        state.change(zoom_start=zoom.zoom_start, zoom_end=zoom.zoom_end)
    elif "c" in action:
        state.change(c=float(action["c"]))
    elif "event" in action:
        state.change(event=from_query({"event": [str(action["event"])]})[0].event)


def _chart(view: View, tuning: Tuning) -> None:
    dataset, settings, pictures = view.dataset, view.settings, view.pictures
    with st.container(gap=None):
        with st.container(), st.spinner("Running the other method", show_time=True):
            rival, about_rival = pictures.rival()

        def marks_at(c: float) -> dict[str, Any]:
            return session.result_for(dataset, settings.at(c=c)).view.pictures.overlay(tuning, rival)

        chart.show_main(pictures.main(pictures.overlay(tuning, rival), tuning), view.result.threshold, marks_at, _act)
        st.caption(
            ui.plain(
                f"{view.standing()} Click an event for its close-up, or the threshold map to set c. Drag to zoom, "
                f"and double-click to zoom out. {about_rival}"
            )
        )


def _drawing_choices(view: View) -> None:
    tickers = view.result.tickers
    known = list(dict.fromkeys([*tickers, *view.dataset.prices.columns.intersection(list(view.settings.tickers))]))
    with st.container(horizontal=True):
        st.multiselect(
            "Draw these stocks",
            known,
            format_func=ui.company(view.dataset),
            max_selections=MOST_TICKERS,
            placeholder="Ticker or name",
            help="Adds each stock's own line to the price panel.",
            **state.bound("tickers", [ticker for ticker in view.settings.tickers if ticker in known][:MOST_TICKERS]),
        )
        if view.dataset.prices.shape[1] > MOST_LINES:
            st.segmented_control(
                "Show prices as",
                [False, True],
                required=True,
                format_func=lambda lines: "All lines" if lines else "Bands",
                help="Bands hold half and nine tenths of the stocks.",
                **state.bound("lines"),
            )
