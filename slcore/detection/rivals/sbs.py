"""Sparsified Binary Segmentation (Cho and Fryzlewicz 2015)."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from slcore.arrays import Floats
from slcore.detection.rivals.cusum import NO_CHANGE_POINT, CusumMethod, candidate, threshold_by_bisection
from slcore.detection.search import ChangePoint, Probe, Segment, search

LOCATE_THRESHOLD = 3.0


def sparsified_sum(cusum: Floats, threshold: float) -> Floats:
    """For each row of `cusum` (splits × N), the sum of the |CUSUM| that reach `threshold`."""
    size = np.abs(cusum)
    return np.where(size >= threshold, size, 0).sum(axis=1)


class Sparsified(CusumMethod):
    """A change-point's score is the highest threshold at which its segment would still be split."""

    def _support(self, cusum: Floats) -> Floats:
        """Per split away from the ends, the threshold up to which the sum is positive all around it."""
        return sliding_window_view(np.abs(cusum).max(axis=1), 2 * self.trim + 1).min(axis=1)

    def strongest(self, start: int, stop: int) -> ChangePoint | None:
        return self.probe(Segment(start, stop, 0), 0.0).change

    def probe(self, segment: Segment, c: float) -> Probe:
        start, stop, _ = segment
        if stop - start - 1 <= 2 * self.trim:
            return NO_CHANGE_POINT
        cusum = self.cusum(start, stop)
        support = self._support(cusum)
        if support.max() < c:
            return Probe(None, support.max())
        total = sparsified_sum(cusum[self.trim : -self.trim], c)
        best = int(np.where(support >= c, total, -1).argmax())
        return Probe(candidate(start, start + 1 + self.trim + best, stop, support.max()), -math.inf)

    def locate(self) -> int:
        cusum = self.cusum(0, self.rows)
        return 1 + int(sparsified_sum(cusum, min(LOCATE_THRESHOLD, np.abs(cusum).max())).argmax())

    def threshold_for(self, count: int) -> float:
        """The threshold is part of this statistic, so it has no exact path."""
        return threshold_by_bisection(lambda c: len(search(self, c)), count, 0.1, float(self.maxima()[0]))
