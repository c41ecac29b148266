"""The controls that set the threshold."""

import numpy as np
import streamlit as st

from slcore.charts.timeline import Timeline
from slcore.present.settings import LIMITS
from slcore.present.view import View

from . import state

_LOWEST, _STEPS = 5.0, 240
_LEVELS = (0.1, 0.05, 0.01)


def _stops(timeline: Timeline) -> list[float]:
    """A log scale, from about the Gaussian threshold to just above the top score."""
    return sorted({float(f"{c:.3g}") for c in np.geomspace(min(_LOWEST, timeline.floor), timeline.top, _STEPS)})


def controls(view: View, timeline: Timeline) -> None:
    settings, c, stops = view.settings, view.findings.detection.threshold, _stops(timeline)
    slider, exact, count, test = st.columns([4, 1.25, 1.25, 1.5])
    slider.select_slider(
        "Threshold c",
        stops,
        format_func=lambda stop: f"{stop:,.10g}",
        help="Lower it to see more change-points. A click on the map under the prices sets it too.",
        **state.shown("slider", min(stops, key=lambda stop: abs(stop - c)), lambda new: state.change(c=new)),
    )
    exact.number_input(
        "Exact c", *LIMITS["c"], None, 1.0, "%g", help="Type any threshold.", **state.bound("c", float(c))
    )
    count.number_input(
        "Find k change-points",
        *LIMITS["count"],
        None,
        placeholder=f"Now {len(view.days)}",
        help="Picks a c that gives this many, or the nearest number possible.",
        **state.bound("count"),
    )
    test.selectbox(
        "Significance",
        sorted({*_LEVELS, settings.alpha or _LEVELS[0]}, reverse=True),
        None,
        format_func=lambda alpha: f"Test at {100 * alpha:g}%",
        placeholder="Not tested",
        help="Show only changes that resampling this data rarely produces. Takes a few seconds.",
        **state.bound("alpha"),
    )
