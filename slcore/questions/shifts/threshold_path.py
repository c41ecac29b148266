"""How a detector's change-points, and the events that they form, vary with the threshold."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from slcore.detection.detector import Detector
from slcore.questions.question import Bar, Step

MERGE_WITHIN = np.timedelta64(14, "D")
_GRID_RATIO = 0.92
_GRID_SIZE = 60


def merge(positions: Sequence[int], dates: pd.DatetimeIndex) -> list[range]:
    """Group the indices of `positions` wherever neighbours are within two weeks or one row."""
    if not len(positions):
        return []
    apart = (np.diff(positions) > 1) & (np.diff(dates.to_numpy()[positions]) > MERGE_WITHIN)
    return [range(*ends) for ends in pairwise([0, *(np.flatnonzero(apart) + 1).tolist(), len(positions)])]


class ThresholdPath:
    def __init__(self, detector: Detector, dates: pd.DatetimeIndex) -> None:
        self.detector = detector
        self._dates = dates
        self._is_exact = not hasattr(detector.method, "threshold_for")
        self._sampled_positions: dict[float, list[int]] = {}
        self._events_at: dict[float, int] = {}

    def trace(self, points: int, lowest: float) -> tuple[list[Step], list[Bar]]:
        """List what shows at each threshold, as `Question.trace` describes."""
        return self._exact(points, lowest) if self._is_exact else self._sampled(points, lowest)

    def trace_further(self, points: int, lowest: float) -> bool:
        """Take one step along the exact path, as `Question.trace_further` describes."""
        return self._is_exact and self.detector.path.step_down(points, lowest)

    def _exact(self, points: int, lowest: float) -> tuple[list[Step], list[Bar]]:
        """Read the steps and bars from the detector's exact path."""
        path = self.detector.path
        plateaus = path.plateaus(points, lowest)
        floor = plateaus[-1].low
        bars = [
            Bar(span.change.position, max(span.low, floor), span.high) for span in path.spans() if span.high > floor
        ]
        positions, lows, highs = np.array(sorted(bars)).reshape(-1, 3).T
        steps = []
        for plateau in plateaus:
            if (c := plateau.inside()) not in self._events_at:
                self._events_at[c] = len(merge(positions[(lows < c) & (c <= highs)].astype(int), self._dates))
            steps.append(Step(c, plateau.low, plateau.high, plateau.size, self._events_at[c]))
        return steps, bars

    @cached_property
    def _grid(self) -> list[float]:
        top = max(1.05 * float(self.detector.method.maxima().max()) + 0.01, 1.0)  # SMUCE's can be below 0
        return [float(f"{top * _GRID_RATIO**k:.3g}") for k in range(_GRID_SIZE)]

    def _sampled(self, points: int, lowest: float) -> tuple[list[Step], list[Bar]]:
        """Run the detector on a grid of thresholds, for a method whose statistic depends on c."""
        steps = []
        bars = []
        for c, low in pairwise(self._grid):
            if c not in self._sampled_positions:
                self._sampled_positions[c] = self.detector.find(c).positions
            positions = self._sampled_positions[c]
            steps.append(Step(c, low, c, len(positions), len(merge(positions, self._dates))))
            bars += [Bar(position, low, c) for position in positions]
            if len(positions) > points or low <= lowest:
                break
        return steps, bars
