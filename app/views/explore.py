"""Explore: what changed, when, and in which stocks."""

from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

import streamlit as st

from slcore.charts.marks import overlay
from slcore.charts.timeline import Timeline
from slcore.names import METHODS
from slcore.phrases import counted
from slcore.present.settings import MOST_TICKERS, from_query
from slcore.present.view import View, find, fit, left_out

from .. import chart, detail, sources, state, threshold, ui

HIGHLIGHTS = 6


def show() -> None:
    view = sources.view()
    with ui.heading(*view.headline(), view.dataset.caption):
        sources.report_button(view)
    with st.container(gap=None):
        _notes(view)
        with st.spinner("Tracing every threshold"):
            timeline = sources.timeline(view.dataset, view.findings.fitted)
        if state.first_paint():
            st.space(68)  # where the controls will be
        else:
            threshold.controls(view, timeline)
        _chart(view, timeline)
    if state.first_paint():
        return
    _under_chart(view, timeline)
    with st.container():
        if view.focus is not None:
            detail.show(view, view.focus)
    _tables(view)
    with ui.card("How far can c be trusted?"):
        threshold.trace_ahead(view)
        _trust(view)


def _notes(view: View) -> None:
    with st.container():
        for note in [*view.dataset.warnings, *view.findings.notes]:
            st.caption(f":orange[:material/info:] {ui.plain(note)}")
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


def _rival_days(view: View) -> list[date]:
    if view.settings.rival is None:
        return []
    rival = replace(view.settings, method=view.settings.rival, c=None, alpha=None, count=len(view.days), refine=False)
    with st.spinner(f"Running {METHODS[rival.method]}", show_time=True):
        return list(find(fit(view.dataset, rival), rival).dates.date)


def _chart(view: View, timeline: Timeline) -> None:
    settings, c, highlights = view.settings, view.findings.detection.threshold, {}
    if view.selected is not None:
        stocks = view.findings.stocks(view.selected).head(HIGHLIGHTS)
        highlights = dict(zip(stocks["ticker"], stocks["direction"], strict=True))
    with st.container():
        rival = _rival_days(view)
    figure = timeline.draw(
        overlay(view.marks(), timeline.level(c) if settings.alpha is None else None, rival),
        tickers=settings.tickers[:MOST_TICKERS],
        highlights=highlights,
        zoom=(settings.zoom_start, settings.zoom_end),
    )

    def marks_at(other: float) -> dict[str, Any]:
        tried = replace(settings, c=other, count=None, alpha=None)
        marks = View(view.dataset, tried, find(view.findings.fitted, tried)).marks()
        return overlay(marks, timeline.level(other), rival)

    chart.show_main(figure, c, marks_at, _act)
    if settings.rival:
        st.caption(f"Dotted purple lines: {counted(len(rival), 'change-point')} by {METHODS[settings.rival]}.")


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
        f"**c ≈ {sources.gaussian_reference(prepared):.1f}**. It assumes independent Gaussian stocks, which real "
        "ones are not, so take it as a reference only."
    )
    if view.settings.alpha is None:
        st.markdown("For a threshold that holds on this data, choose a level under **Significance**.")
    else:
        st.markdown(
            f"Resampling this data, a single threshold would have to be **c ≈ {view.findings.detection.threshold:,.1f}"
            "**. The test sets one for each window length instead, so that short shocks do not hide lasting shifts."
        )
    ui.link("diagnostics", "Check the assumptions")
