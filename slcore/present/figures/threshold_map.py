"""The threshold map: for which values of c each change-point is found, and how many events show."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from slcore.analysis import tables
from slcore.analysis.results import Result
from slcore.present.figures import style
from slcore.questions.question import Step

_DEPTH = 2.5  # the map reaches this many times below c


class Tuning(NamedTuple):
    """The map runs from `floor` to `top`, and a slider from `lowest`. `path` is as in a result."""

    steps: list[Step]
    path: pd.DataFrame
    floor: float
    top: float
    lowest: float

    def level(self, c: float) -> float:
        """Find the height of `c` on the map, from 0 to 1."""
        return math.log(min(max(c, self.floor), self.top) / self.floor) / math.log(self.top / self.floor)


def depth(result: Result) -> tuple[int, int]:
    """Decide how far down the map must reach: in halvings of the default threshold, and in change-points.

    Both grow in stages, so that most moves of the slider leave the map as it is.
    """
    below_default = result.question.default_threshold / max(result.threshold, 1e-3)
    halvings = 0 if result.asked.alpha else max(math.ceil(math.log2(below_default)), 0)
    return halvings, min(250 * 2 ** math.ceil(math.log2(max(len(result.days) / 100, 1))), 1000)


def trace(result: Result) -> Tuning:
    """Trace what is found at every threshold, as far down as the map must reach."""
    question = result.question
    (halvings, most) = depth(result)
    floor = question.default_threshold / 2**halvings / _DEPTH
    steps, spans = question.trace(most, floor)
    top = 1.2 * max(steps[0].low, 1.0)
    floor = max(steps[-1].low, floor, min(1.0, top / 10))
    lowest = min(question.lowest_threshold() or floor, floor)
    return Tuning(steps, tables.path(result, spans), min(floor, top / 1.5), top, lowest)


def bars(tuning: Tuning) -> go.Scatter:
    """Draw each change-point as an upright line over the thresholds at which it is found."""
    path = tuning.path[tuning.path["c_high"] > tuning.floor]
    ends = [np.maximum(path["c_low"], tuning.floor), path["c_high"], np.full(len(path), np.nan)]
    return go.Scatter(
        x=style.milliseconds(pd.DatetimeIndex(path["date"])).repeat(3),
        y=np.column_stack(ends).ravel(),
        yaxis="y3",
        mode="lines+markers",
        marker={"size": np.tile([0, 4, 0], len(path)), "line": {"width": 0}, "opacity": 1, "color": style.SLATE},
        line={"color": style.faint(style.SLATE, 0.55), "width": 1},
        showlegend=False,
        hovertemplate="%{x|%Y-%m-%d}: c = %{y:,.1f}<extra></extra>",
    )


def count_curve(tuning: Tuning) -> go.Scatter:
    """Draw the number of events against c. A long upright stretch is a number that does not hinge on c."""
    shown = [step for step in tuning.steps if step.high > tuning.floor]
    return go.Scatter(
        x=[step.events for step in shown for _ in range(2)],
        y=[c for step in shown for c in (min(step.high, tuning.top), max(step.low, tuning.floor))],
        xaxis="x2",
        yaxis="y4",
        mode="lines",
        fill="tozerox",
        fillcolor=style.faint(style.SLATE, 0.15),
        line={"color": style.SLATE, "width": 1.5},
        showlegend=False,
        hovertemplate="%{x} events at c = %{y:,.1f}<extra></extra>",
    )
