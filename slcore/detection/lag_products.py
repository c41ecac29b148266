"""What least squares needs to fit each series' noise, once its plain steps are out of the way.

Left in, a step would pass for persistence, and whitening would then wipe it out.
"""

import math

import numpy as np

from slcore.detection.compiled import Floats, kernel
from slcore.detection.spells import Rows

_PLAIN_STEP = 3.0  # the z from which a step is not taken for noise
_SHORTEST_STEP = 5  # rows
_LARGEST_SQUARE = 16.0  # of a difference, over their mean


@kernel(fastmath={"reassoc", "contract"})
def _mean_square(spells: list[Floats], lag: int, cap: float) -> tuple[float, int]:
    """The mean of the capped squares of the differences at `lag`, and their number."""
    total, count = 0.0, 0
    for x in spells:
        later = x[lag:]
        count += len(later)
        for t in range(len(later)):
            total += min((later[t] - x[t]) ** 2, cap)
    return total / max(count, 1), max(count, 1)


@kernel()
def _gauge(spells: list[Floats]) -> tuple[float, float]:
    """Half the mean squared difference, and a generous long-run variance. Capping keeps the steps out of both."""
    first = _mean_square(spells, 1, np.inf)[0]
    least, before = max(1e-8 * first, 1e-300), np.inf
    while least < first < 0.9 * before:
        before, first = first, _mean_square(spells, 1, _LARGEST_SQUARE * first)[0]
    first = max(first, least)
    second, count = _mean_square(spells, 2, 2 * _LARGEST_SQUARE * first)
    # Two standard errors more on φ keep the wandering of noise from passing for steps.
    phi = min(max(second / first - 1, -0.5) + 2 * math.sqrt(2 / count), 0.99)
    return first / 2, first / 2 * (1 + phi) / (1 - phi) ** 2


@kernel()
def _remove_steps(x: Floats, long_run: float) -> None:
    """Centre `x` between its plain steps, found by binary segmentation."""
    pending = [(0, len(x))]
    while pending:
        start, stop = pending.pop()
        part, rows = x[start:stop], stop - start
        part -= part.mean()
        total, best, split = 0.0, _PLAIN_STEP**2 * long_run / rows, 0
        for t in range(1, rows - _SHORTEST_STEP + 1):
            total += part[t - 1]
            if t >= _SHORTEST_STEP and total * total > best * t * (rows - t):
                best, split = total * total / (t * (rows - t)), t
        if split:
            pending += [(start, start + split), (start + split, stop)]


@kernel(fastmath={"reassoc", "contract"})
def lag_products(prefix: Floats, epoch: Rows, until: Rows, order: int) -> tuple[Floats, Floats, Floats, Floats]:
    """Per series: the products of its lags less its steps, and the rows in them; half its mean squared difference;
    and the factor by which clustered volatility widens the variance of a fitted coefficient.
    """
    series = prefix.shape[1]
    products, rows = np.zeros((series, order + 1, order + 1)), np.zeros(series)
    roughness, clustering = np.empty(series), np.ones(series)
    columns = np.empty((8, len(epoch)))
    for n in range(series):
        if n % 8 == 0:  # a cache line's worth of series at a time
            for t in range(len(epoch)):
                for k in range(min(8, series - n)):
                    columns[k, t] = prefix[t + 1, n + k] - prefix[t, n + k]
        spells = [
            columns[n % 8, t : until[epoch[t], n]]
            for t in range(len(epoch))
            if until[epoch[t], n] and (t == 0 or not until[epoch[t - 1], n])
        ]
        roughness[n], long_run = _gauge(spells)
        for x in spells:
            _remove_steps(x, long_run)
            if len(x) > order:
                rows[n] += len(x) - order
                for i in range(order + 1):
                    for j in range(order + 1):
                        products[n, i, j] += _dot(x[order - i : len(x) - i], x[order - j : len(x) - j])
        if products[n, 1, 1] > 0:
            slope, left, both = products[n, 0, 1] / products[n, 1, 1], 1e-300, 0.0
            for x in spells:
                for t in range(order, len(x)):
                    square = (x[t] - slope * x[t - 1]) ** 2
                    left += square
                    both += square * x[t - 1] ** 2
            clustering[n] = max(both * rows[n] / left / products[n, 1, 1], 1)
    return products, rows, roughness, clustering


@kernel(fastmath={"reassoc", "contract"})
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for t in range(len(a)):
        total += a[t] * b[t]
    return total
