"""Method lab: the methods on simulated panels, and what the panel at hand lets one detect."""

import threading
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st
from cachetools import LRUCache, cached

from slcore.present.figures import lab_charts
from slcore.simulations import boundary
from slcore.simulations.contest import ON_THE_MEAN, contest
from slcore_app.shared import chart, session, sidebar, ui

DRAWS = 20
POWER_RUNS = 50
_SOURCE = "Simulated data, with Gaussian AR noise. Drawn with slcore."
Design = tuple[int, int, float, int, float, int]


def _cached(function: Any) -> Any:
    """Cache a function's latest results. Its last argument reports progress, and is no part of the key."""
    return cached(LRUCache(8), key=lambda *given: repr(given[:-1]), condition=threading.Condition())(function)


_contest_of = _cached(contest)
_power_of = _cached(boundary.simulated_power)


def sidebar_parts() -> None:
    """Draw the detector's settings, which decide the noise of the panel at hand."""
    sidebar.detector()


def show() -> None:
    lead = "Plant one change in simulated data, and see where each method puts it."
    with ui.heading("Method lab", lead, "Every panel on this page is simulated, with Gaussian AR noise."):
        pass
    _contest(_design())
    with ui.card("What can I detect?"):
        _detectable()


def _number(place: Any, label: str, limits: tuple[Any, ...], hint: str) -> Any:
    """Show a box for a number. `limits` are the least, the most, the first value and the step."""
    return place.number_input(label, *limits, help=hint, key=f"lab {label}", persist_state="session")


def _design() -> Design:
    places = st.columns(6)
    series = _number(places[0], "Series, N", (1, 2000, 200, 50), "How many series the panel has.")
    rows = _number(places[1], "Rows, T", (50, 2000, 500, 50), "Its length. The change comes half-way.")
    phi = _number(places[2], "Autocorrelation, φ", (-0.9, 0.9, 0.2, 0.1), "The noise's AR(1) coefficient.")
    wanted = _number(places[3], "Series that change", (1, 2000, 5, 1), "The others stay as they were.")
    size = _number(places[4], "Shift, σ", (0.0, 10.0, 0.5, 0.1), "The jump in mean, in noise standard deviations.")
    seed = _number(places[5], "Draw", (1, 9999, 1, 1), "Another number gives other random panels.")
    if wanted > series:
        st.caption(f"The panel has only {series} series, so all of them change.")
    return rows, series, phi, min(wanted, series), size, seed


def _contest(design: Design) -> None:
    rows, _, _, changed, _, _ = design
    with st.spinner("Simulating"), ui.progress("Panels searched") as progress:
        panel, positions = _contest_of(*design, DRAWS, progress)
    truth = rows // 2
    left, right = st.columns(2)
    with left:
        chart.show(lab_charts.panel(panel, changed), "simulated-panel", source=_SOURCE)
    with right:
        chart.show(lab_charts.answers(positions, truth), "simulated-answers", source=_SOURCE)
    errors = (positions - truth).abs()
    summary = {
        f"this draw (truth: {truth})": positions.iloc[0],
        "median error, rows": errors.median(),
        f"within 3 rows, of {DRAWS} draws": (errors <= 3).sum(),
        "within 10 rows": (errors <= 10).sum(),
    }
    ui.table(pd.DataFrame(summary).rename_axis("method").reset_index(), rows=len(positions.columns))
    st.caption(f"{', '.join(ON_THE_MEAN)} are methods for one series, so they see only the mean over series.")


def _detectable() -> None:
    checks = session.fit().diagnostics
    rows, series = checks.shape
    noise = checks.noise
    first, second, words = st.columns([1, 1, 3])
    changed = min(_number(first, "Stocks that change", (1, 10_000, 3, 1), "At most all of them."), series)
    hint = "Days free of other changes on each side; at most half of the data."
    half = min(_number(second, "Days on each side", (2, 500, 60, 10), hint), rows // 2)
    theory, case = boundary.smallest_shift(rows, series, noise, changed, half)
    answer = "Theorem 1 gives no boundary" if theory is None else f"Theorem 1 puts the boundary at **{theory:.2f}σ**"
    words.markdown(
        f"For your panel (N = {series}, T = {rows:,}), a shift in {changed} stocks that holds {half} days, and "
        f"B(h) = {boundary.dependence_factor(noise, half):.2f}: {answer} ({case}). The theorem is **asymptotic**. It "
        "and the simulation both assume independent Gaussian stocks, so real data needs larger shifts."
    )
    left, right = st.columns(2)
    with left:
        counts = sorted({changed, *np.geomspace(1, series, 40).round().astype(int).tolist()})
        points = [(count, *boundary.smallest_shift(rows, series, noise, count, half)) for count in counts]
        curve = pd.DataFrame(points, columns=["changed", "shift", "case"]).dropna()
        if len(curve):
            chart.show(
                lab_charts.boundary(curve.assign(case=curve["case"].str.split(",").str[0]), changed),
                "asymptotic-boundary",
                source="Theorem 1 of Huang (2025).",
            )
    with right:
        hint = "Simulates the paper's threshold for a panel of this size first, which can take some seconds."
        if not checks.has_run("gaussian") and not st.button("Simulate the power", help=hint):
            return
        tried = boundary.shifts_to_try(rows, noise, changed, half)
        with ui.progress("Simulating power") as progress:
            c = checks.gaussian_threshold(progress)
            found = _power_of(rows, series, noise, changed, half, tried, c, POWER_RUNS, progress)
        chart.show(lab_charts.power(tried, found, theory), "simulated-power", source=_SOURCE)
        st.caption(f"Share of {POWER_RUNS} simulated panels per point that reach the Gaussian threshold, c = {c:.1f}.")
