"""A cheap upper bound on the sparsity likelihood's score, which rules out most windows without scoring them.

For z ≥ 0, ℓ(z) ≤ a + z²·min(b − e·z² + d·z⁴, 0.51), where the second term is never negative. A window's bound is its
`offsets` plus the `variable_sum` over its series.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from slcore.arrays import Floats, Ints
from slcore.detection import score
from slcore.detection.compiled import kernel
from slcore.detection.kernel import SERIES_PER_BLOCK, VECTOR_MATH, contrasts, penalise
from slcore.detection.statistic import SparsityLikelihood

_MAX_QUADRATIC = 0.51  # ℓ grows like z²/2
_TRIALS = 5  # values of each of b, e and d in one round of the search
_ROUNDS = 10
_NARROWING = 0.7  # of the search's range, in each round

Coefficients = tuple[np.float32, np.float32, np.float32]
"""b, e and d."""


class Ceiling:
    """The bound for one statistic. It holds even if each z is off by `z_error`."""

    def __init__(self, statistic: SparsityLikelihood, z_error: float) -> None:
        self._statistic = statistic
        self._base, self.coefficients = upper_bound(statistic.weights, z_error)
        present = statistic.panel.spells.until > 0
        self._present = present.sum(axis=1)
        self._exits = np.cumsum(np.r_[0, (present[:-1] > present[1:]).sum(axis=1)])

    def bounds(self, prefix: NDArray[np.floating], windows: Ints) -> Floats:
        """Bound each window's penalised score, up to rounding, from the panel's `prefix` sums in some precision."""
        bounds = self.offsets(windows)
        _add_variable_sums(prefix, self._statistic.panel.sums, windows, self.coefficients, bounds)
        return bounds

    def offsets(self, windows: Ints) -> Floats:
        """The part of each window's bound that does not depend on z: a for each series, less the penalty."""
        panel = self._statistic.panel
        counted = np.full(len(windows), panel.series)
        if self._base < 0 and panel.ragged:  # at least those that were there at the start, less all that left
            first = panel.spells.epoch[windows[:, 0]]
            last = panel.spells.epoch[windows[:, 2] - 1]
            counted = np.maximum(self._present[first] - self._exits[last] + self._exits[first], 0)
        offsets = self._base * counted
        penalise(windows, self._statistic.total_rows, offsets)
        return offsets


@lru_cache(maxsize=64)
def upper_bound(weights: score.Weights, z_error: float) -> tuple[float, Coefficients]:
    """Find a, and b, e and d, that bound ℓ(z + `z_error`) for z ≥ 0 with about the least mean under no change."""

    def least_a(z: Floats, b: Floats, e: Floats, d: Floats) -> Floats:
        square = z * z
        variable = square * np.minimum(b + square * (d * square - e), _MAX_QUADRATIC)
        return (score.terms(z + z_error, *weights) - variable).max(axis=-1)

    grid = np.indices((_TRIALS,) * 3).reshape(3, -1, 1) / (_TRIALS // 2) - 1  # every combination, from −1 to 1
    best = np.array([weights.weight2, 3e-4, 3e-4])
    log_range = np.log([1.5, 6.0, 4.0])
    for _ in range(_ROUNDS):
        b, e, d = best[:, None, None] * np.exp(log_range[:, None, None] * grid)
        e = np.minimum(e, np.sqrt(b * d))  # half of what could make the second term negative
        # The means of z², z⁴ and z⁶ are 1, 3 and 15.
        null_means = least_a(np.linspace(0, 8, 81), b, e, d) + (b - 3 * e + 15 * d)[:, 0]
        best = np.hstack([b, e, d])[null_means.argmin()]
        log_range *= _NARROWING
    # Beyond 20, ℓ is far below z²/2. The margin covers the gaps in the grid.
    a = float(least_a(np.linspace(0, 20, 8001), *best)) + 1e-5
    return a, (np.float32(best[0]), np.float32(best[1]), np.float32(best[2]))


@kernel(fastmath=VECTOR_MATH, inline="always")
def variable_sum(
    prefix: NDArray[np.floating],
    rows: tuple[int, int, int],
    factors: tuple[float, float],
    columns: tuple[int, int],
    coefficients: Coefficients,
) -> np.float32:
    """Σ z²·min(b − e·z² + d·z⁴, 0.51) for one window, with the arguments of `approximate_sum`.

    A series that covers only part of the window can only raise it.
    """
    first, middle, last = np.uint64(rows[0]), np.uint64(rows[1]), np.uint64(rows[2])
    left, right = factors
    low, high = columns
    b, e, d = coefficients
    total = np.float32(0)
    for k in range(high - low):
        n = np.uint64(low + k)
        after = prefix[last, n] - prefix[middle, n]
        before = prefix[middle, n] - prefix[first, n]
        z = np.float32(after * right - before * left)
        square = z * z
        total += square * min(b + square * (d * square - e), np.float32(_MAX_QUADRATIC))
    return total


@kernel(fastmath=VECTOR_MATH)
def _add_variable_sums(
    prefix: NDArray[np.floating], sums: Floats, windows: Ints, coefficients: Coefficients, out: Floats
) -> None:
    series = prefix.shape[1]
    factors = contrasts(sums, windows, prefix.dtype)
    for low in range(0, series, SERIES_PER_BLOCK):
        columns = low, min(low + SERIES_PER_BLOCK, series)
        for w in range(len(windows)):
            rows = windows[w, 0], windows[w, 1], windows[w, 2]
            out[w] += variable_sum(prefix, rows, (factors[w, 0], factors[w, 1]), columns, coefficients)
