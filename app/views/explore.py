"""Explore: what changed, when, and in which stocks."""

from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any, NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from slcore.analysis.settings import MOST_TICKERS, Settings, from_query
from slcore.analysis.view import View, find, fit, left_out
from slcore.detection.methods import METHODS
from slcore.phrases import counted
from slcore.plots.main_chart import Timeline
from slcore.plots.marks import overlay

from .. import chart, detail, later, opening, session, state, threshold, ui

HIGHLIGHTS = 6


class _Top(NamedTuple):
    """Places that the first paint and later runs share, so that the chart stays mounted between them."""

    busy: DeltaGenerator
    heading: DeltaGenerator
    notes: DeltaGenerator
    controls: DeltaGenerator
    rival: DeltaGenerator
    chart: DeltaGenerator


def show() -> None:
    busy, heading, body = st.container(), st.container(), st.container(gap=None)
    top = _Top(busy, heading, body.container(), body.container(gap=None), body.container(), body.container(gap=None))
    if state.first_paint():
        _first_paint(top)
        return
    with top.busy:
        view = session.view()
    with top.heading, ui.heading(*view.headline(), view.dataset.caption):
        session.report_button(view)
    with top.notes:
        _notes([*view.dataset.warnings, *view.findings.notes])
        _suggestion(view)
    timeline = _timeline(view, top)
    with top.controls:
        threshold.controls(view, timeline)
    _chart(view, timeline, top)
    _under_chart(view, timeline)
    with st.container():
        if view.focus is not None:
            detail.show(view, view.focus)
    _tables(view)
    _slow_part(view)


@st.fragment
def _slow_part(view: View) -> None:
    with ui.card("How far can c be trusted?"):
        if later.widgets_drawn("explore"):
            threshold.trace_ahead(view)
            _trust(view)


def _first_paint(top: _Top) -> None:
    """The heading and the chart alone. The chart asks for the rest once it shows."""
    with top.busy, st.spinner("Loading prices"):
        data = session.dataset()
    usual = state.current() == Settings()
    shown = opening.recall(data) if usual else None
    if shown is None:
        with top.busy:
            view = session.view()
        figure = _figure(view, _timeline(view, top), _rival_days(view, top))
        shown = opening.Opening(*view.headline(), view.findings.notes, figure, view.findings.detection.threshold)
        if usual:
            opening.keep(data, shown)
    with top.heading, ui.heading(shown.title, shown.lead, data.caption):
        st.container(height=38, width=1, border=False)  # as tall as the button that will be here
    with top.notes:
        _notes([*data.warnings, *shown.notes])
    top.controls.container(height=63, border=False, vertical_alignment="center").caption("Loading the controls…")
    with top.chart:
        chart.show_main(shown.figure, shown.c, None, _act)


def _timeline(view: View, top: _Top) -> Timeline:
    with top.busy, st.spinner("Tracing every threshold"):
        return session.timeline(view.dataset, view.findings.fitted)


def _notes(notes: list[str]) -> None:
    for note in notes:
        st.caption(f":orange[:material/info:] {ui.plain(note)}")


def _suggestion(view: View) -> None:
    if suggestion := view.findings.prepared.coverage.suggestion:
        start, end = (day.date() for day in suggestion)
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
        day = date.fromisoformat(action["event"])
        state.change(event=None if day == state.current().event else day)


def _rival_days(view: View, top: _Top) -> list[date]:
    if view.settings.rival is None:
        return []
    rival = replace(view.settings, method=view.settings.rival, c=None, alpha=None, count=len(view.days), refine=False)
    with top.rival, st.spinner(f"Running {METHODS[rival.method].label}", show_time=True):
        return list(find(fit(view.dataset, rival), rival).dates.date)


def _figure(view: View, timeline: Timeline, rival: list[date]) -> dict[str, Any]:
    settings, c, highlights = view.settings, view.findings.detection.threshold, {}
    if view.selected is not None:
        stocks = view.findings.stocks(view.selected).head(HIGHLIGHTS)
        highlights = dict(zip(stocks["ticker"], stocks["direction"], strict=True))
    return timeline.draw(
        overlay(view.marks(), timeline.level(c) if settings.alpha is None else None, rival),
        tickers=settings.tickers[:MOST_TICKERS],
        highlights=highlights,
        zoom=(settings.zoom_start, settings.zoom_end),
    )


def _chart(view: View, timeline: Timeline, top: _Top) -> None:
    settings, rival = view.settings, _rival_days(view, top)

    def marks_at(other: float) -> dict[str, Any]:
        tried = replace(settings, c=other, count=None, alpha=None)
        marks = View(view.dataset, tried, find(view.findings.fitted, tried)).marks()
        return overlay(marks, timeline.level(other), rival)

    with top.chart:
        chart.show_main(_figure(view, timeline, rival), view.findings.detection.threshold, marks_at, _act)
    if settings.rival:
        top.chart.caption(
            f"Dotted purple lines: {counted(len(rival), 'change-point')} by {METHODS[settings.rival].label}."
        )


def _under_chart(view: View, timeline: Timeline) -> None:
    words, picker = st.columns([3, 2])
    words.caption(
        f"{view.standing()} Click a date for its stocks, or the threshold map to set c. Drag to zoom, and "
        f"double-click to zoom out. The map shows every c down to {timeline.floor:,.4g}, and the slider goes lower."
    )
    names = view.dataset.directory["name"].to_dict()
    picker.multiselect(
        "Draw these stocks",
        timeline.prices.columns,
        format_func=lambda ticker: ticker if names[ticker] == ticker else f"{ticker} · {names[ticker]}",
        max_selections=MOST_TICKERS,
        placeholder="Ticker or name",
        help="Adds each stock's own line to the price panel.",
        **state.bound("tickers", [t for t in view.settings.tickers if t in timeline.prices][:MOST_TICKERS]),
    )


def _pick_row(days: list[date], key: str) -> None:
    rows = st.session_state[key]["selection"]["rows"]
    state.change(event=days[rows[0]] if rows else None)


def _tables(view: View) -> None:
    findings, simulated = view.findings, view.dataset.simulated
    dropped = left_out(findings.fitted)
    names = [
        "Change-points",
        "Regimes",
        f"Left out ({len(dropped)})",
        *(["Planted changes"] if simulated else []),
    ]
    tabs = st.tabs(names)
    with tabs[0]:
        if view.days:
            # A new key for new rows or a new selection, so that a tick never stays on the wrong row.
            key = f"rows {hash((tuple(view.days), view.selected))}"
            ui.table(
                view.change_points(findings.summary),
                key=key,
                on_select=partial(_pick_row, view.days, key),
                selection_mode="single-row",
                selection_default={"selection": {"rows": [] if view.selected is None else [view.selected]}},
            )
        else:
            st.info("No change-point at this threshold.")
        with st.container(horizontal=True):
            ui.csv_button("change-points", lambda: view.change_points(findings.table), simulated)
            ui.xlsx_button("change-points", view.tables, simulated)
    with tabs[1]:
        ui.table(findings.regimes)
        ui.csv_button("regimes", lambda: findings.regimes, simulated)
    with tabs[2]:
        ui.table(dropped)
        ui.csv_button("left-out", lambda: dropped, simulated)
    if simulated:
        with tabs[3]:
            ui.table(view.dataset.truth)


def _trust(view: View) -> None:
    prepared = view.findings.prepared
    rows, series = prepared.panel.shape
    phi = ", ".join(f"{value:.3f}" for value in prepared.noise.phi)
    st.markdown(
        f"The paper's 5% threshold for N = {series}, T = {rows:,} and φ = {phi} is "
        f"**c ≈ {session.gaussian_reference(prepared):.1f}**. It assumes independent Gaussian stocks, which real "
        "ones are not, so take it as a reference only."
    )
    if view.settings.method != "sl":
        st.markdown(
            f"That figure is for the paper's score. {METHODS[view.settings.method].label} has a scale of its own."
        )
    if view.settings.alpha is None:
        st.markdown("For a threshold that holds on this data, choose a level under **Significance**.")
    else:
        st.markdown(
            f"Resampling this data, a single threshold would have to be **c ≈ {view.findings.detection.threshold:,.1f}"
            "**. The test sets one for each window length instead, so that short shocks do not hide lasting shifts."
        )
    ui.link("diagnostics", "Check the assumptions")
