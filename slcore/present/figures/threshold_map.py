"""The threshold map: for which values of c each change-point is found, and how many events show."""

import math
from itertools import groupby, pairwise
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from slcore.analysis import tables
from slcore.analysis.results import Result
from slcore.detection.path import round_within
from slcore.present.figures import style
from slcore.questions.question import Step

_DEPTH = 2.5  # the map reaches this many times below c
_MOST_TICKS = 4
MOST_POINTS = 1000


class Tuning(NamedTuple):
    """The map runs from `floor` to `top`, and a slider from `lowest`. `path` is as in a result."""

    steps: list[Step]
    path: pd.DataFrame
    floor: float
    top: float
    lowest: float


def depth(result: Result) -> tuple[int, int]:
    """Decide how far down the map must reach: in halvings of the default threshold, and in change-points.

    Both grow in stages, so that most moves of the slider leave the map as it is.
    """
    below_default = result.question.default_threshold / max(result.threshold, 1e-3)
    halvings = 0 if result.asked.alpha else max(math.ceil(math.log2(below_default)), 0)
    return halvings, min(250 * 2 ** math.ceil(math.log2(max(len(result.days) / 100, 1))), MOST_POINTS)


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


def packed(tuning: Tuning) -> dict[str, Any]:
    """Convert the map to the form that thresholds.js draws.

    `bars` has each change-point's day and the thresholds (low, high] at which it is found. `counts` has the number of
    events over such a range. A long range there is a number that does not hinge on c.
    """
    path = tuning.path[tuning.path["c_high"] > tuning.floor]
    days = path["date"].dt.strftime("%Y-%m-%d")
    bars = zip(days, np.maximum(path["c_low"], tuning.floor), path["c_high"], strict=True)
    counts = []
    for events, run in groupby((step for step in tuning.steps if step.high > tuning.floor), attrgetter("events")):
        steps = list(run)
        counts.append([events, _rounded(max(steps[-1].low, tuning.floor)), _rounded(min(steps[0].high, tuning.top))])
    return {
        "floor": tuning.floor,
        "top": tuning.top,
        "ticks": _ticks(tuning.floor, tuning.top),
        "bars": [[day, _rounded(low), _rounded(high)] for day, low, high in bars],
        "counts": counts,
        "colours": {"bars": style.SLATE, "grid": style.GRID, "threshold": style.ORANGE},
    }


def _rounded(c: float) -> float:
    """Round a threshold to more digits than the map shows."""
    return round(float(c), 4)


def _ticks(floor: float, top: float) -> list[float]:
    """Choose round thresholds to name on the map's axis. A narrow range gets one in each third."""
    if ticks := style.log_axis(floor, top, _MOST_TICKS).get("tickvals"):
        return ticks
    return [round_within(low, high) for low, high in pairwise(np.geomspace(floor, top, 4).tolist())]
