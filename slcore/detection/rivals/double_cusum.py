"""Double CUSUM (Cho 2016)."""

import math

import numpy as np

from slcore.detection.compiled import Floats
from slcore.detection.rivals.cusum import CusumMethod, candidate
from slcore.detection.search import ChangePoint


def double_cusum(cusum: Floats, flat: float, root: float) -> Floats:
    """At each split, the largest `flat`·D₀ + `root`·D_½ over the number m of series counted."""
    series = cusum.shape[1]
    top = np.cumsum(np.sort(np.abs(cusum), axis=1)[:, ::-1], axis=1)
    m = np.arange(1, series + 1)
    gap = top / m - (top[:, -1:] - top) / (2 * series - m)
    return (gap * (flat + root * np.sqrt(m * (2 * series - m) / (2 * series)))).max(axis=1)


class DoubleCusum(CusumMethod):
    """Binary segmentation on log N·D₀ + D_½, away from a segment's ends."""

    def _curve(self, start: int, stop: int) -> Floats:
        return double_cusum(self.cusum(start, stop), math.log(self.series), 1.0)

    def strongest(self, start: int, stop: int) -> ChangePoint | None:
        if stop - start - 1 <= 2 * self.trim:
            return None
        curve = self._curve(start, stop)[self.trim : -self.trim]
        return candidate(start, start + 1 + self.trim + int(curve.argmax()), stop, curve.max())

    def locate(self) -> int:
        return 1 + int(self._curve(0, self.rows).argmax())
