"""Double CUSUM (Cho 2016)."""

import math

import numpy as np

from slcore.arrays import Floats
from slcore.detection.rivals.cusum import CusumMethod, candidate
from slcore.detection.search import ChangePoint


def double_cusum(cusum: Floats, weight_d0: float, weight_d_half: float) -> Floats:
    """For each row of `cusum` (splits × N), the largest `weight_d0`·D₀ + `weight_d_half`·D_½ over m = 1 to N.

    D_γ = (m(2N − m)/2N)^γ · (the mean of the m largest |CUSUM| − the sum of the others / (2N − m)).
    """
    series = cusum.shape[1]
    top = np.cumsum(np.sort(np.abs(cusum), axis=1)[:, ::-1], axis=1)
    m = np.arange(1, series + 1)
    gap = top / m - (top[:, -1:] - top) / (2 * series - m)
    return (gap * (weight_d0 + weight_d_half * np.sqrt(m * (2 * series - m) / (2 * series)))).max(axis=1)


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
