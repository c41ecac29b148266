"""The cross-products that least squares needs to fit an AR model to each series, after removing its large steps.

A step in the mean that was left in would bias the AR coefficient upwards, and the AR filter would then remove the step.
"""

import math

import numpy as np

from slcore.arrays import Floats
from slcore.detection.compiled import kernel
from slcore.detection.parallel import in_slices
from slcore.detection.spells import Rows

_MIN_STEP_Z = 3.0  # a step with a smaller CUSUM statistic is left in
_MIN_STEP_ROWS = 5  # on each side
_WINSOR_LIMIT = 16.0  # squared differences are capped at this multiple of their mean
_COST_PER_VALUE = 10  # nanoseconds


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
def _robust_variances(spells: list[Floats]) -> tuple[float, float]:
    """One series' semivariance D(1) and an upper estimate of its long-run variance, D(1) (1 + φ) / (1 − φ)².

    D(k) is half the mean squared difference at lag k, winsorised so that steps do not count, and φ = D(2)/D(1) − 1.
    """
    first = _mean_square(spells, 1, np.inf)[0]
    least, before = max(1e-8 * first, 1e-300), np.inf
    while least < first < 0.9 * before:
        before, first = first, _mean_square(spells, 1, _WINSOR_LIMIT * first)[0]
    first = max(first, least)
    second, count = _mean_square(spells, 2, 2 * _WINSOR_LIMIT * first)
    # φ is raised by two standard errors, so that persistent noise is seldom taken for steps.
    phi = min(max(second / first - 1, -0.5) + 2 * math.sqrt(2 / count), 0.99)
    return first / 2, first / 2 * (1 + phi) / (1 - phi) ** 2


@kernel()
def _remove_steps(x: Floats, long_run: float) -> None:
    """Centre `x` in place between its steps, found by binary segmentation. `long_run` is its long-run variance."""
    pending = [(0, len(x))]
    while pending:
        start, stop = pending.pop()
        part, rows = x[start:stop], stop - start
        part -= part.mean()
        total, best, split = 0.0, _MIN_STEP_Z**2 * long_run / rows, 0
        for t in range(1, rows - _MIN_STEP_ROWS + 1):
            total += part[t - 1]
            if t >= _MIN_STEP_ROWS and total * total > best * t * (rows - t):
                best, split = total * total / (t * (rows - t)), t
        if split:
            pending += [(start, start + split), (start + split, stop)]


def lag_products(prefix: Floats, epoch: Rows, until: Rows, order: int) -> tuple[Floats, Floats, Floats, Floats]:
    """The moments for an AR(p) fit of each of a `Panel`'s N series, where p is `order`.

    Returns
    -------
    products : (N, p + 1, p + 1)
        Σₜ x[t − i] x[t − j], within spells and after removing steps.
    rows : (N,)
        The number of terms in those sums.
    semivariance : (N,)
        Half the winsorised mean squared first difference.
    variance_inflation : (N,)
        White's heteroskedasticity-robust variance of the AR(1) coefficient over the classical one, and at least 1.
    """

    def of_some(part: slice) -> tuple[Floats, Floats, Floats, Floats]:
        return _lag_products(prefix, epoch, until, order, part.start, part.stop)

    parts = in_slices(of_some, prefix.shape[1], _COST_PER_VALUE * len(epoch))
    products, rows, semivariance, variance_inflation = map(np.concatenate, zip(*parts, strict=True))
    return products, rows, semivariance, variance_inflation


@kernel(fastmath={"reassoc", "contract"})
def _lag_products(
    prefix: Floats, epoch: Rows, until: Rows, order: int, low: int, high: int
) -> tuple[Floats, Floats, Floats, Floats]:
    """`lag_products` of the series from `low` to before `high`."""
    series = high - low
    products, rows = np.zeros((series, order + 1, order + 1)), np.zeros(series)
    semivariance, variance_inflation = np.empty(series), np.ones(series)
    columns = np.empty((8, len(epoch)))
    epoch_starts = [t for t in range(len(epoch)) if t == 0 or epoch[t] != epoch[t - 1]]
    for n in range(series):
        if n % 8 == 0:  # transpose eight series at a time, which is one CPU cache line
            for t in range(len(epoch)):
                for k in range(min(8, series - n)):
                    columns[k, t] = prefix[t + 1, low + n + k] - prefix[t, low + n + k]
        spells = [
            columns[n % 8, t : until[epoch[t], low + n]]
            for t in epoch_starts
            if until[epoch[t], low + n] and (t == 0 or not until[epoch[t - 1], low + n])
        ]
        semivariance[n], long_run = _robust_variances(spells)
        for x in spells:
            _remove_steps(x, long_run)
            if len(x) > order:
                rows[n] += len(x) - order
                for i in range(order + 1):
                    for j in range(order + 1):
                        products[n, i, j] += _dot(x[order - i : len(x) - i], x[order - j : len(x) - j])
        if products[n, 1, 1] > 0:
            slope, resid_squares, weighted_squares = products[n, 0, 1] / products[n, 1, 1], 1e-300, 0.0
            for x in spells:
                for t in range(order, len(x)):
                    square = (x[t] - slope * x[t - 1]) ** 2
                    resid_squares += square
                    weighted_squares += square * x[t - 1] ** 2
            variance_inflation[n] = max(weighted_squares * rows[n] / resid_squares / products[n, 1, 1], 1)
    return products, rows, semivariance, variance_inflation


@kernel(fastmath={"reassoc", "contract"})
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for t in range(len(a)):
        total += a[t] * b[t]
    return total
