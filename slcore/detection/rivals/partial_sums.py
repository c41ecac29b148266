"""Sums of the k largest squared CUSUMs, for every k: the core of two tests for sparse changes."""

import numpy as np

from slcore.arrays import Floats, Ints
from slcore.detection.compiled import kernel
from slcore.detection.parallel import in_slices

_CACHED_TERMS = 1 << 15


def largest_ratios(prefix: Floats, windows: Ints, centre: Floats, weight: Floats) -> tuple[Floats, Floats]:
    """Per window, the sum of all squared CUSUMs, and the largest (sum of the top k − centre[k−1]) × weight[k−1]."""
    series = prefix.shape[1]
    total, best = np.empty((2, len(windows)))
    step = max(_CACHED_TERMS // series, 1)

    def fill(part: slice) -> None:
        for first in range(part.start, part.stop, step):
            batch = slice(first, min(first + step, part.stop))
            squares = _squares(prefix, windows[batch])
            squares.sort(axis=1)  # NumPy's sort is vectorised, and Numba's is not
            _accumulate(squares, centre, weight, total[batch], best[batch])

    in_slices(fill, len(windows), 8 * series)
    return total, best


@kernel(fastmath=True)
def _squares(prefix: Floats, windows: Ints) -> Floats:
    squares = np.empty((len(windows), prefix.shape[1]))
    for w in range(len(windows)):
        s, t, u = windows[w, 0], windows[w, 1], windows[w, 2]
        share, weight = (t - s) / (u - s), (u - s) / ((t - s) * (u - t))
        for n in range(prefix.shape[1]):
            squares[w, n] = weight * (prefix[t, n] - prefix[s, n] - share * (prefix[u, n] - prefix[s, n])) ** 2
    return squares


@kernel()
def _accumulate(rising: Floats, centre: Floats, weight: Floats, total: Floats, best: Floats) -> None:
    series = rising.shape[1]
    for w in range(len(rising)):
        running, top = 0.0, -np.inf
        for k in range(series):
            running += rising[w, series - 1 - k]
            top = max(top, (running - centre[k]) * weight[k])
        total[w], best[w] = running, top
