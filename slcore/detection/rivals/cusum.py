"""What the rivals share: the CUSUM matrix, and binary segmentation on it."""

import math
from abc import ABC, abstractmethod

import numpy as np

from slcore.detection.compiled import Floats
from slcore.detection.search import ChangePoint, Probe, Segment, search
from slcore.detection.statistic import Panel

NOTHING = Probe(None, -math.inf)


class CusumMethod(ABC):
    """A rival, run on series scaled to an innovation variance of 1. It does not model autocorrelation."""

    def __init__(self, panel: Panel) -> None:
        self.rows, self.series = panel.rows, panel.series
        self.prefix = panel.prefix / math.sqrt(panel.noise.innovation_variance)
        self.trim = round(math.log(self.rows) ** 1.5)
        self._best: dict[tuple[int, int], ChangePoint | None] = {}

    def cusum(self, start: int, stop: int) -> Floats:
        """Row t − 1 is √(t(n − t)/n) × (mean after − mean before), splitting n rows after the t-th."""
        rows = stop - start
        t = np.arange(1, rows)[:, None]
        before = self.prefix[start + 1 : stop] - self.prefix[start]
        return (t / rows * (self.prefix[stop] - self.prefix[start]) - before) * np.sqrt(rows / (t * (rows - t)))

    @abstractmethod
    def strongest(self, start: int, stop: int) -> ChangePoint | None:
        """The candidate of rows [start, stop), whatever the threshold; None if they are too few."""

    @abstractmethod
    def locate(self) -> int:
        """The best single change-point, with no trimming."""

    def probe(self, segment: Segment, c: float) -> Probe:
        rows = segment.start, segment.stop
        if rows not in self._best:
            self._best[rows] = self.strongest(*rows)
        best = self._best[rows]
        if best is None:
            return NOTHING
        return Probe(best, -math.inf) if best.score >= c else Probe(None, best.score)

    def significant(self, thresholds: Floats) -> list[ChangePoint]:
        return search(self, float(thresholds[0]))

    def evidence(self, change: ChangePoint, start: int, stop: int) -> Floats:
        return np.array([change.score])

    def maxima(self) -> Floats:
        best = self.strongest(0, self.rows)
        return np.array([best.score if best else 0.0])


def candidate(start: int, position: int, stop: int, score: float) -> ChangePoint:
    return ChangePoint(int(position), float(score), int(min(position - start, stop - position)), start, stop)
