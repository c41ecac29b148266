"""SMUCE: the fit to one series with the fewest steps that no stretch of it contradicts.

Frick, Munk and Sieling (2014), "Multiscale change point inference", Journal of the Royal Statistical Society B 76(3).
"""

from itertools import pairwise

import numpy as np
import scipy

from slcore.arrays import Floats, Ints
from slcore.detection.compiled import kernel
from slcore.detection.rivals.cusum import JointFitMethod, candidate, mean_series
from slcore.detection.search import ChangePoint
from slcore.detection.statistic import Panel


def sigma(series: Floats) -> float:
    """The noise's standard deviation, from the interquartile range of the first differences."""
    low, high = np.quantile(np.diff(series), [0.25, 0.75])
    return float((high - low) / (2 * scipy.special.ndtri(0.75) * np.sqrt(2)))


class Smuce(JointFitMethod):
    """c is the authors' q. A change-point's score is the q at which one level would fit both its sides."""

    def __init__(self, panel: Panel) -> None:
        super().__init__(panel, mean_series(panel, sigma))
        lengths = np.arange(1, self.rows + 1)
        self._roots, self._scale_penalty = np.sqrt(lengths), np.sqrt(2 + 2 * np.log(self.rows / lengths))

    def fit(self, q: float) -> tuple[list[int], list[float]]:
        """The segments' edges, from 0 to T, and their levels."""
        previous, level = _fit(self.prefix, (q + self._scale_penalty) / self._roots)
        edges = [self.rows]
        while edges[0]:
            edges.insert(0, int(previous[edges[0]]))
        return edges, level[edges[1:]].tolist()

    def multiscale_statistic(self, start: int, stop: int, level: float | None = None) -> float:
        """The multiscale statistic of rows [start, stop) about `level`, or about the level that makes it least."""
        lowest, highest = _extreme_means(self.prefix[start : stop + 1])
        roots, penalty = self._roots[: stop - start], self._scale_penalty[: stop - start]

        def sides(m: float) -> Floats:
            return np.array([(roots * (highest - m) - penalty).max(), (roots * (m - lowest) - penalty).max()])

        if level is None:
            level = scipy.optimize.brentq(lambda m: np.subtract(*sides(m)), lowest[0] - 1, highest[0] + 1)
        return float(sides(level).max())

    def count(self, c: float) -> int:
        return len(self.fit(c)[1]) - 1

    def at(self, c: float) -> list[ChangePoint]:
        sides = pairwise(pairwise(self.fit(c)[0]))
        return [candidate(s, t, u, max(self.multiscale_statistic(s, u), c)) for (s, t), (_, u) in sides]

    def maxima(self) -> Floats:
        return np.array([self.multiscale_statistic(0, self.rows)])

    def locate(self) -> int:
        """The strongest step of the fit at the highest q that needs one."""
        top = self.multiscale_statistic(0, self.rows)
        return max(self.at(top - 1e-6 * (1 + abs(top))), key=lambda change: change.score).position


@kernel()
def _fit(prefix: Floats, tolerance: Floats) -> tuple[Ints, Floats]:
    """For each row, where the last segment of the best fit up to it starts, and that segment's level.

    A stretch of l rows allows levels within `reach[l − 1]` of its mean.
    """
    size = len(prefix)
    steps, previous = np.zeros(size, np.int64), np.zeros(size, np.int64)
    cost, level, low, high = np.zeros(size), np.zeros(size), np.zeros(size), np.zeros(size)
    first = 0  # no segment that starts earlier is still feasible
    for stop in range(1, size):
        lower, upper = -np.inf, np.inf
        low[stop - 1], high[stop - 1] = lower, upper
        for start in range(stop - 1, first - 1, -1):
            mean, half = (prefix[stop] - prefix[start]) / (stop - start), tolerance[stop - start - 1]
            lower, upper = max(lower, max(low[start], mean - half)), min(upper, min(high[start], mean + half))
            if lower > upper and start < stop - 1:
                first = start + 1
                break
            low[start], high[start] = lower, upper
        steps[stop], cost[stop] = steps[first] + 1, np.inf
        for start in range(first, stop):
            if steps[start] > steps[first]:
                break
            total = prefix[stop] - prefix[start]
            m = min(max(total / (stop - start), low[start]), high[start])
            tried = cost[start] + (stop - start) * m * m - 2 * m * total
            if tried < cost[stop]:
                cost[stop], previous[stop], level[stop] = tried, start, m
    return previous, level


@kernel()
def _extreme_means(prefix: Floats) -> tuple[Floats, Floats]:
    """The least and greatest mean of a stretch of each length."""
    rows = len(prefix) - 1
    lowest, highest = np.full(rows, np.inf), np.full(rows, -np.inf)
    for start in range(rows):
        base, later = prefix[start], prefix[start + 1 :]
        for k in range(len(later)):
            lowest[k], highest[k] = min(lowest[k], later[k] - base), max(highest[k], later[k] - base)
    for k in range(rows):
        lowest[k], highest[k] = lowest[k] / (k + 1), highest[k] / (k + 1)
    return lowest, highest
