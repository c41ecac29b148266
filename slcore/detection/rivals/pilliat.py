"""The bottom-up multiscale test of Pilliat, Carpentier and Verzelen (2023), on the grid of R's HDCD.

"Optimal multiple change-point detection for high-dimensional data", Electronic Journal of Statistics 17(1).
Their third test, Berk-Jones, is left out: it has no constant for c to stand for, and in HDCD it hardly ever fires.
"""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from slcore.arrays import Floats, Ints
from slcore.detection.rivals.cusum import JointFitMethod, candidate
from slcore.detection.rivals.partial_sums import largest_ratios
from slcore.detection.search import ChangePoint
from slcore.detection.windows import splits


def _grid(rows: int) -> Iterator[Ints]:
    """The windows of each half-length, shortest first."""
    half, starts = 1, np.arange(rows - 1)
    while 2 * half < rows:
        yield starts[:, None] + half * np.arange(3)
        half = max(half + 1, 3 * half // 2)
        step = max(1, half // 2)
        starts = np.arange(3, rows // step - 1) * step - half
        starts = np.append(0, starts[(starts >= 1) & (starts + 2 * half < rows)])


class Pilliat(JointFitMethod):
    """A window's score is the largest leading constant at which the dense or a partial-norm test fires."""

    def _scores(self, windows: Ints) -> Floats:
        n, g = self.series, math.log(2 * self.rows**2)
        sizes = 2 ** np.arange((n - 1).bit_length())
        weight = np.zeros(n)
        weight[sizes - 1] = 1 / (sizes * np.log(2 * math.e * n / sizes) + g)
        total, partial = largest_ratios(self.prefix, windows, np.zeros(n), weight)
        return np.maximum((total - n) / (math.sqrt(n * g) + g), partial)

    @cached_property
    def _levels(self) -> list[tuple[Ints, Floats]]:
        grid = list(_grid(self.rows))
        scores = np.split(self._scores(np.concatenate(grid)), np.cumsum([len(windows) for windows in grid[:-1]]))
        return list(zip(grid, scores, strict=True))

    def at(self, c: float) -> list[ChangePoint]:
        found: list[ChangePoint] = []
        taken = np.zeros(self.rows + 1, bool)  # splits inside an interval kept at a shorter length
        for windows, scores in self._levels:
            before = np.cumsum(taken)
            fires = (scores >= c) & (before[windows[:, 2] - 1] == before[windows[:, 0]])
            if not fires.any():
                continue
            starts, stops = windows[fires, 0], windows[fires, 2]
            first = np.flatnonzero(np.append(True, stops[:-1] - starts[1:] <= 2))
            joined = starts[first], np.maximum.reduceat(stops, first), np.maximum.reduceat(scores[fires], first)
            for start, stop, score in zip(*(part.tolist() for part in joined), strict=True):
                found.append(candidate(start, (start + stop) // 2, stop, score))
                taken[start + 1 : stop] = True
        return found

    def maxima(self) -> Floats:
        return np.array([max(scores.max() for _, scores in self._levels)])

    def locate(self) -> int:
        """The best split of the best window. The method's own answer, the window's middle, is coarse."""
        windows, scores = max(self._levels, key=lambda level: level[1].max())
        start, _, stop = windows[scores.argmax()].tolist()
        return start + 1 + int(self._scores(splits(start, stop)).argmax())
