"""The linear and scan test of Enikeeva and Harchaoui (2019), with binary segmentation for several changes.

"High-dimensional change-point detection under sparse alternatives", Annals of Statistics 47(4).
"""

import math

import numpy as np
import scipy

from slcore.arrays import Floats
from slcore.detection.rivals.cusum import CusumMethod, candidate
from slcore.detection.rivals.partial_sums import largest_ratios
from slcore.detection.search import ChangePoint
from slcore.detection.statistic import Panel
from slcore.detection.windows import splits

LEVEL = 0.025  # of each of the two tests


class LinearAndScan(CusumMethod):
    """The score is the larger of the two statistics, each over its critical value. So c = 1 is the 5% test."""

    def __init__(self, panel: Panel) -> None:
        super().__init__(panel)
        n = max(self.series, 2)  # the linear test's bound is undefined for one series
        epsilon = math.sqrt(2 * math.log(n) / n)
        y = math.log(math.log(self.rows) / (LEVEL * math.log1p(epsilon)))
        self.linear_bound = math.sqrt(math.log(n)) + (1 + epsilon) * (math.sqrt(2 * y) + math.sqrt(2 / n) * y)
        k = np.arange(1.0, self.series + 1)
        gammaln = scipy.special.gammaln
        subsets = gammaln(self.series + 1) - gammaln(k + 1) - gammaln(self.series - k + 1)
        x = subsets + np.log(2 * self.rows * k**2 / LEVEL)
        self._centre = k
        self._weight = 1 / (np.sqrt(2 * k) * (np.sqrt(2 / k) * x + np.sqrt(2 * x)))

    def curves(self, start: int, stop: int) -> tuple[Floats, Floats]:
        """The linear and the scan statistic at each split that leaves two rows on both sides."""
        total, scan = largest_ratios(self.prefix, splits(start, stop)[1:-1], self._centre, self._weight)
        return (total - self.series) / math.sqrt(2 * self.series), scan

    def strongest(self, start: int, stop: int) -> ChangePoint | None:
        if stop - start < 4:
            return None
        linear, scan = self.curves(start, stop)
        scores = np.maximum(linear / self.linear_bound, scan)
        return candidate(start, start + 2 + int(scores.argmax()), stop, scores.max())
