"""SaRa, the screening and ranking algorithm for one series.

Niu and Zhang (2012), "The screening and ranking algorithm to detect DNA copy number variations", Annals of
Applied Statistics 6(3).
"""

import math

import numpy as np
import scipy

from slcore.arrays import Floats, Ints
from slcore.detection.rivals.cusum import CusumMethod, candidate, mean_series
from slcore.detection.search import ChangePoint
from slcore.detection.statistic import Panel

BANDWIDTH = 10  # the default of the authors' modSaRa2


def sigma(series: Floats) -> float:
    """The noise's standard deviation, from the series less its moving mean."""
    reach, row = max(3, 2 * int(math.log(len(series)))), np.arange(len(series))
    prefix = np.append(0, np.cumsum(series))
    low, high = np.maximum(row - reach, 0), np.minimum(row + reach + 1, len(series))
    residuals = series - (prefix[high] - prefix[low]) / (high - low)
    return float(residuals.std(ddof=1)) * math.sqrt(1 + 1 / (2 * reach))


def screen(prefix: Floats, h: int) -> tuple[Ints, Floats]:
    """The positions where |D| is the largest within h rows, and D: the mean of the h rows before less those after."""
    padded = np.pad(prefix, h, mode="edge")
    jumps = (2 * prefix - padded[: -2 * h] - padded[2 * h :]) / h
    peaks = np.flatnonzero(np.abs(jumps) == scipy.ndimage.maximum_filter1d(np.abs(jumps), 2 * h + 1))
    peaks = peaks[(peaks > h) & (peaks < len(prefix) - h)]
    return peaks, jumps[peaks]


class Sara(CusumMethod):
    """The score is |D| over its standard deviation."""

    def __init__(self, panel: Panel) -> None:
        super().__init__(panel, mean_series(panel, sigma))
        self._h = min(BANDWIDTH, self.rows // 4)
        self._positions, jumps = screen(self.prefix, self._h)
        self._scores = np.abs(jumps) * math.sqrt(self._h / 2)

    def strongest(self, start: int, stop: int) -> ChangePoint | None:
        low, high = np.searchsorted(self._positions, [start + 1, stop])
        if low == high:
            return None
        best = low + self._scores[low:high].argmax()
        position = int(self._positions[best])
        return candidate(position - self._h, position, position + self._h, self._scores[best])
