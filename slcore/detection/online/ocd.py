"""ocd: Chen, Wang and Samworth's "High-dimensional, multiscale online changepoint detection", with β = 1.

Each pair of a series j and a scale b runs a CUSUM test for a shift of b in j. Its tail is the t latest rows since
that test was last at 0, and A holds every series' sum over the tail. The three statistics are maxima over the pairs:

    diag = b Aⱼ − t b²/2,    off_d = Σ_{i ≠ j} Aᵢ²/t,    off_s = the same over the terms above 2 log N.
"""

import math

import numpy as np

from slcore.arrays import Floats, Ints
from slcore.detection.compiled import kernel
from slcore.detection.online.statistic import OnlineStatistic
from slcore.errors import SlcoreError

MAX_SERIES = 1000  # memory and time grow with the square of N
_EMPTY = -1


class Ocd(OnlineStatistic):
    """Pairs whose tails are equally long share one row of `_sums`, called a slot."""

    width = 3

    def __init__(self, series: int) -> None:
        if series > MAX_SERIES:
            raise SlcoreError(f'method="ocd" takes up to {MAX_SERIES:,} series, not {series:,}. Use method="sl".')
        super().__init__(series)
        sizes = 1 / np.sqrt(2.0 ** np.arange(series.bit_length() + 1) * math.log2(2 * series))
        self._scales = np.concatenate([sizes, -sizes])
        self._slot = np.full((len(self._scales), series), _EMPTY)  # of each pair
        self._lengths = np.zeros(self._slot.size + 1, np.int64)  # of each slot's tail, or 0 if it is free
        self._sums = np.zeros((len(self._lengths), series))

    def reset(self) -> None:
        self._slot[:], self._lengths[:] = _EMPTY, 0

    def advance(self, rows: Floats) -> Floats:
        return _advance(rows, self._scales, self._slot, self._lengths, self._sums)


@kernel()
def _advance(rows: Floats, scales: Floats, slot: Ints, lengths: Ints, sums: Floats) -> Floats:
    out, series = np.zeros((len(rows), 3)), rows.shape[1]
    smallest = np.empty(len(lengths))  # per slot, the least Aⱼ² among its pairs: leaving that out gives the maximum
    for t in range(len(rows)):
        fresh = 0
        while lengths[fresh]:
            fresh += 1
        sums[fresh] = 0
        for s in range(len(lengths)):
            if lengths[s] or s == fresh:
                lengths[s] += 1
                smallest[s] = np.inf
                for n in range(series):
                    sums[s, n] += rows[t, n]
        for k, b in enumerate(scales):
            for j in range(series):
                s = fresh if slot[k, j] == _EMPTY else slot[k, j]
                ratio = b * sums[s, j] - lengths[s] * b * b / 2
                slot[k, j] = s if ratio > 0 else _EMPTY
                smallest[s] = min(smallest[s], sums[s, j] ** 2 if ratio > 0 else np.inf)
                out[t, 0] = max(out[t, 0], ratio)
        for s in range(len(lengths)):
            if lengths[s] and smallest[s] == np.inf:
                lengths[s] = 0
            elif lengths[s]:
                dense, sparse = _off_diagonal(sums[s], lengths[s], smallest[s])
                out[t, 1], out[t, 2] = max(out[t, 1], dense), max(out[t, 2], sparse)
    return out


@kernel(fastmath={"reassoc", "nnan", "nsz"})
def _off_diagonal(sums: Floats, length: int, own_square: float) -> tuple[float, float]:
    """off_d and off_s of one tail, leaving out the series whose A² is `own_square`."""
    cut, dense, sparse = 2 * math.log(len(sums)) * length, 0.0, 0.0
    for n in range(len(sums)):
        square = sums[n] * sums[n]
        dense += square
        sparse += square if square > cut else 0.0
    return (dense - own_square) / length, (sparse - (own_square if own_square > cut else 0.0)) / length
