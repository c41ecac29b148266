"""What the rivals share: the CUSUM matrix, and the two ways in which they search."""

import math
from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections.abc import Callable

import numpy as np

from slcore.arrays import Floats
from slcore.detection.path import round_within
from slcore.detection.search import ChangePoint, Probe, Segment, search
from slcore.detection.statistic import Panel

NO_CHANGE_POINT = Probe(None, -math.inf)


class CusumMethod(ABC):
    """A rival, run on series scaled to an innovation variance of 1. It does not model autocorrelation."""

    def __init__(self, panel: Panel, prefix: Floats | None = None) -> None:
        """`prefix` stands in for the panel's own prefix sums."""
        self.rows, self.series = panel.rows, panel.series
        self.prefix = panel.prefix / math.sqrt(panel.noise.innovation_variance) if prefix is None else prefix
        self.trim = round(math.log(self.rows) ** 1.5)
        self._best: dict[tuple[int, int], ChangePoint | None] = {}

    def cusum(self, start: int, stop: int) -> Floats:
        """(n − 1) × N for the n rows [start, stop): row t − 1 is √(t(n − t)/n) × (mean after t − mean before)."""
        rows = stop - start
        t = np.arange(1, rows)[:, None]
        before = self.prefix[start + 1 : stop] - self.prefix[start]
        return (t / rows * (self.prefix[stop] - self.prefix[start]) - before) * np.sqrt(rows / (t * (rows - t)))

    @abstractmethod
    def strongest(self, start: int, stop: int) -> ChangePoint | None:
        """The candidate of rows [start, stop), whatever the threshold; None if they are too few."""

    def locate(self) -> int:
        """The best single change-point, with no trimming. The middle row if there is no candidate at all."""
        best = self.strongest(0, self.rows)
        return best.position if best else self.rows // 2

    def probe(self, segment: Segment, c: float) -> Probe:
        rows = segment.start, segment.stop
        if rows not in self._best:
            self._best[rows] = self.strongest(*rows)
        best = self._best[rows]
        if best is None:
            return NO_CHANGE_POINT
        return Probe(best, -math.inf) if best.score >= c else Probe(None, best.score)

    def significant(self, thresholds: Floats) -> list[ChangePoint]:
        return search(self, float(thresholds[0]))

    def scores_at(self, change: ChangePoint, start: int, stop: int) -> Floats:
        return np.array([change.score])

    def maxima(self) -> Floats:
        best = self.strongest(0, self.rows)
        return np.array([best.score if best else 0.0])


class JointFitMethod(CusumMethod):
    """A rival that fits all its change-points at once. `probe` looks them up, so the shared search gives that fit."""

    _latest: tuple[float, list[ChangePoint]] = (math.nan, [])

    @abstractmethod
    def at(self, c: float) -> list[ChangePoint]:
        """All change-points at threshold `c`."""

    def count(self, c: float) -> int:
        return len(self.at(c))

    def strongest(self, start: int, stop: int) -> ChangePoint | None:
        return self.probe(Segment(start, stop, 0), 0.0).change

    def probe(self, segment: Segment, c: float) -> Probe:
        latest = self._latest  # read once, as another thread may replace it
        if latest[0] != c:
            latest = self._latest = c, sorted(self.at(c), key=lambda change: change.position)
        low = bisect_right(latest[1], segment.start, key=lambda change: change.position)
        high = bisect_left(latest[1], segment.stop, key=lambda change: change.position)
        return Probe(latest[1][(low + high) // 2], -math.inf) if low < high else NO_CHANGE_POINT

    def threshold_for(self, count: int) -> float:
        return threshold_by_bisection(self.count, count, 0.01, float(self.maxima()[0]))


def threshold_by_bisection(count_at: Callable[[float], int], count: int, low: float, top: float) -> float:
    """A threshold from `low` up that gives about `count` change-points, for a method with no exact path.

    Near the top of a count's range few splits stay eligible and positions suffer, so the
    threshold comes from the middle of that range where it can.
    """
    high = 2 * max(top, 0) + 1
    tried = {high: 0}
    while high > 1.001 * low:
        c = float(f"{math.sqrt(low * high):.5g}")
        tried[c] = count_at(c)
        low, high = (c, high) if tried[c] > count else (low, c)
    nearest = min(tried.values(), key=lambda size: (abs(size - count), -size))
    matching = [c for c, size in tried.items() if size == nearest]
    middle = round_within(min(matching), max(matching))
    return middle if count_at(middle) == nearest else max(matching)


def mean_series(panel: Panel, sigma: Callable[[Floats], float]) -> Floats:
    """Prefix sums of the mean over series, in units of a method's own estimate of that mean's noise.

    Stocks move together, so the noise of their mean does not follow from the noise of each.
    """
    prefix = panel.prefix.mean(axis=1)
    series = np.diff(prefix)
    # A robust estimate is 0 if most rows repeat, and the mean itself is 0 if the series cancel.
    return prefix / next(scale for scale in (sigma(series), float(series.std()), 1.0) if scale > 1e-9)


def candidate(start: int, position: int, stop: int, score: float) -> ChangePoint:
    """A change-point at `position`, found in rows [start, stop)."""
    return ChangePoint(int(position), float(score), int(min(position - start, stop - position)), start, stop)
