"""The controls that set the threshold."""

from importlib.resources import files

import numpy as np
import streamlit as st

from slcore.analysis.results import Result
from slcore.settings.choices import LIMITS
from slcore_app.shared import state, ui

_HTML = """<label title="Lower it to see more events.">
Threshold c <output aria-hidden="true"></output>
<input type="range" min="0" step="1" aria-label="Threshold c"></label>"""
_CSS = """
label { display: block; font: 0.875rem/1.6 var(--st-font); color: var(--st-text-color); }
output { margin-left: 0.4rem; font-weight: 600; color: var(--st-primary-color); }
input { display: block; width: 100%; height: 2.5rem; margin: 0.2rem 0 0; accent-color: var(--st-primary-color); }
"""
_JS = files(__package__).joinpath("slider.js").read_text("utf-8")
_STEPS = 240
_LEVELS = (0.1, 0.05, 0.01)


def _slider(lowest: float, top: float, c: float) -> None:
    """Draw a slider whose stops are on a log scale, up to just above the top score."""
    stops = sorted({float(f"{stop:.3g}") for stop in np.geomspace(lowest, top, _STEPS)})

    def moved() -> None:
        if (new := st.session_state["slider"].get("c")) in stops:
            state.change(c=float(new))

    slider = st.components.v2.component("slcore_slider", html=_HTML, css=_CSS, js=_JS)
    report = state.if_reported("slider", state.unless_outdated(moved))
    slider(key="slider", data={"stops": stops, "c": c}, on_c_change=report)


def count_box(name: str, noun: str, now: int) -> None:
    """Draw a box that sets the threshold by a number of events or change-points, of which `now` show."""
    hint = f"Picks a c that gives this many {noun}, or the nearest number possible."
    st.number_input(f"Find k {noun}", *LIMITS[name], None, placeholder=f"Now {now}", help=hint, **state.bound(name))


def controls(
    c: float, ends: tuple[float, float], noun: str, found: int, alpha: float | None, has_test: bool = True
) -> None:
    """Draw the slider between its `ends`, and the boxes for an exact c, a number of findings and a test's level."""
    c = float(f"{c:.10g}")
    slider, boxes = st.columns([1.15, 1])
    with slider:
        _slider(*ends, c)
    with boxes.container(horizontal=True):
        st.number_input("Exact c", *LIMITS["c"], None, 1.0, "%g", help="Type any threshold.", **state.bound("c", c))
        count_box("events", noun, found)
        hint = "Show only changes that resampling this data rarely produces. Takes a few seconds."
        st.selectbox(
            "Significance",
            sorted({*_LEVELS, alpha or _LEVELS[0]}, reverse=True),
            None,
            format_func=lambda level: f"Test at {100 * level:g}%",
            placeholder="Not tested" if has_test else "See rarity",
            disabled=not has_test,
            help=hint if has_test else "No test fits this question, so each event has a rarity instead.",
            **state.bound("alpha", alpha),
        )


def trust(result: Result) -> None:
    """Explain how the threshold compares with one that a test would set."""
    checks = result.fit.diagnostics
    if result.asked.alpha is None:
        st.markdown("For a threshold that holds on this data, choose a level under **Significance**.")
    else:
        st.markdown(
            f"Resampling this data, a single threshold would have to be **c ≈ {result.threshold:,.1f}**. "
            "The test sets one for each window length instead, so that short shocks do not hide lasting shifts."
        )
    hint = "Simulates 100 panels of independent Gaussian series of this size."
    if checks.has_run("gaussian") or st.button("Simulate the paper's threshold", help=hint):
        (rows, series) = checks.shape
        phi = ", ".join(f"{value:.3f}" for value in checks.noise.phi)
        with ui.progress("Panels simulated") as progress:
            reference = checks.gaussian_threshold(progress)
        st.markdown(
            f"The paper's 5% threshold for N = {series}, T = {rows:,} and φ = {phi} is **c ≈ {reference:.1f}**. It "
            "assumes independent Gaussian stocks, which real ones are not, so take it as a reference only."
            + (
                ""
                if result.fit.settings.method == "sl"
                else " It is for the paper's score, and yours has a scale of its own."
            )
        )
    state.link("diagnostics", "Check the assumptions")
