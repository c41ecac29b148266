"""The controls that set the threshold."""

import numpy as np
import streamlit as st

from slcore.analysis.settings import LIMITS
from slcore.analysis.view import View
from slcore.plots.main_chart import Timeline

from . import state, ui

_LOWEST, _STEPS = 5.0, 240
_MOST_TRACED = 1500
_LEVELS = (0.1, 0.05, 0.01)


def _stops(timeline: Timeline, c: float) -> list[float]:
    """A log scale from about the Gaussian threshold to just above the top score, with a stop at `c`."""
    scale = np.geomspace(min(_LOWEST, timeline.floor), timeline.top, _STEPS)
    return sorted({c, *(float(f"{stop:.3g}") for stop in scale)})


def controls(view: View, timeline: Timeline) -> None:
    settings, c = view.settings, float(f"{view.findings.detection.threshold:.10g}")
    slider, boxes = st.columns([1, 1.1])
    boxes = boxes.container(horizontal=True)
    slider.select_slider(
        "Threshold c",
        _stops(timeline, c),
        format_func=lambda stop: f"{stop:,.10g}",
        help="Lower it to see more change-points. A click on the map under the prices sets it too.",
        **state.shown("slider", c, lambda new: state.change(c=new)),
    )
    boxes.number_input("Exact c", *LIMITS["c"], None, 1.0, "%g", help="Type any threshold.", **state.bound("c", c))
    boxes.number_input(
        "Find k change-points",
        *LIMITS["count"],
        None,
        placeholder=f"Now {len(view.days)}",
        help="Picks a c that gives this many, or the nearest number possible.",
        **state.bound("count"),
    )
    boxes.selectbox(
        "Significance",
        sorted({*_LEVELS, settings.alpha or _LEVELS[0]}, reverse=True),
        None,
        format_func=lambda alpha: f"Test at {100 * alpha:g}%",
        placeholder="Not tested",
        help="Show only changes that resampling this data rarely produces. Takes a few seconds.",
        **state.bound("alpha"),
    )


def trace_ahead(view: View) -> None:
    """Extend the exact path over the rest of the slider, once the page is up, so that any move is a look-up."""
    path = view.findings.fitted.detector.path
    with ui.progress("Tracing lower thresholds, change-points") as progress:
        for count in range(0, _MOST_TRACED, 20):
            if path.floor < _LOWEST:
                break
            path.extend(count)
            progress(count, _MOST_TRACED)
