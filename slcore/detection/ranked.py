"""Higher criticism and Berk-Jones: two other ways to combine the same p-values.

Both look at the smaller half of the sorted p-values, and both are put on the scale of a log
likelihood ratio so that the penalty of equation 5 applies. N is the number of series that cover the window.
"""

import math
from typing import ClassVar

import numpy as np

from slcore.arrays import Floats, Ints
from slcore.detection.compiled import kernel
from slcore.detection.score import log_p
from slcore.detection.statistic import Statistic

_CELLS = 1 << 17  # z values sorted at a time


@kernel()
def _largest_departure(sizes: Floats, criticism: bool) -> Floats:
    """The HC or Berk-Jones score of each row of `sizes`: |z| sorted, then NaN for the series that do not count."""
    out = np.zeros(len(sizes))
    for w in range(len(sizes)):
        series = int(np.searchsorted(sizes[w], np.nan))
        for rank in range(1, max(series // 2, min(series, 1)) + 1):
            z, share = sizes[w, series - rank], rank / series
            p = math.erfc(z / math.sqrt(2))
            if p >= share:
                continue
            lp = math.log(p) if z < 30 else log_p(z)
            if criticism:
                value = math.log(p + series * (share - p) ** 2 / (1 - p)) - lp
            else:
                value = rank * (math.log(share) - lp)
                if rank < series:
                    value += (series - rank) * math.log((1 - share) / (1 - p))
            out[w] = max(out[w], value)
    return out


class _Ranked(Statistic):
    criticism: ClassVar[bool]

    def combine(self, windows: Ints) -> Floats:
        out = np.empty(len(windows))
        step = max(_CELLS // self.panel.series, 1)
        for start in range(0, len(windows), step):
            sizes = np.abs(self.panel.z_values(windows[start : start + step]))
            sizes.sort(axis=1)
            out[start : start + step] = _largest_departure(sizes, self.criticism)
        return out


class HigherCriticism(_Ranked):
    """log(1 + HC²), with HC the largest √N (i/N − p₍ᵢ₎) / √(p₍ᵢ₎(1 − p₍ᵢ₎)), or 0."""

    criticism = True


class BerkJones(_Ranked):
    """The largest N·KL(i/N, p₍ᵢ₎) among p₍ᵢ₎ < i/N, or 0."""

    criticism = False
