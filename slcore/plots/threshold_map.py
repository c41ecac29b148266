"""The threshold map: for which values of c each change-point is found, and how many events show."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from slcore.changes.searching import Step
from slcore.charts import style


class Tuning(NamedTuple):
    """The map runs from `floor` to `top`, and a slider from `lowest`. `path` is as in a result."""

    steps: list[Step]
    path: pd.DataFrame
    floor: float
    top: float
    lowest: float

    def level(self, c: float) -> float:
        """The height of `c` on the map, from 0 to 1."""
        return math.log(min(max(c, self.floor), self.top) / self.floor) / math.log(self.top / self.floor)


def bars(tuning: Tuning) -> go.Scatter:
    path = tuning.path[tuning.path["c_high"] > tuning.floor]
    ends = [np.maximum(path["c_low"], tuning.floor), path["c_high"], np.full(len(path), np.nan)]
    return go.Scatter(
        x=style.milliseconds(pd.DatetimeIndex(path["date"])).repeat(3),
        y=np.column_stack(ends).ravel(),
        yaxis="y3",
        mode="lines+markers",
        marker={"size": np.tile([0, 4, 0], len(path)), "line": {"width": 0}, "opacity": 1, "color": style.BLUE},
        line={"color": style.faint(style.BLUE, 0.55), "width": 1},
        showlegend=False,
        hovertemplate="%{x|%Y-%m-%d}: c = %{y:,.1f}<extra></extra>",
    )


def count_curve(tuning: Tuning) -> go.Scatter:
    """The number of events against c. A long upright stretch is a number that does not hinge on c."""
    shown = [step for step in tuning.steps if step.high > tuning.floor]
    return go.Scatter(
        x=[step.events for step in shown for _ in range(2)],
        y=[c for step in shown for c in (min(step.high, tuning.top), max(step.low, tuning.floor))],
        xaxis="x2",
        yaxis="y4",
        mode="lines",
        fill="tozerox",
        fillcolor=style.faint(style.BLUE, 0.15),
        line={"color": style.BLUE, "width": 1.5},
        showlegend=False,
        hovertemplate="%{x} events at c = %{y:,.1f}<extra></extra>",
    )
