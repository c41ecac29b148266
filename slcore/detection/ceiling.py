"""A cheap upper bound on the sparsity likelihood's score, which rules out most windows without scoring them.

For z ≥ 0, ℓ(z) ≤ a + z²·min(b + d·z⁴, 0.51). A window's bound is its `offsets` plus the `variable_sum` over its series.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from slcore.arrays import Floats, Ints
from slcore.detection import score
from slcore.detection.compiled import kernel
from slcore.detection.kernel import SERIES_PER_BLOCK, VECTOR_MATH, contrast, penalise
from slcore.detection.statistic import SparsityLikelihood

_MAX_QUADRATIC = 0.51  # ℓ grows like z²/2
_TRIALS = 16  # values of each of b and d in one round of the search


class Ceiling:
    """The bound for one statistic. It holds even if each z is off by `z_error`."""

    def __init__(self, statistic: SparsityLikelihood, z_error: float) -> None:
        self._statistic = statistic
        self._base, linear, cubic = upper_bound(statistic.weights, z_error)
        self.coefficients = np.float32(linear), np.float32(cubic)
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
def upper_bound(weights: score.Weights, z_error: float) -> tuple[float, float, float]:
    """Find a, b and d such that ℓ(z + `z_error`) ≤ a + z²·min(b + d·z⁴, 0.51) for z ≥ 0, with the least null mean."""

    def base(z: Floats, linear: Floats, cubic: Floats) -> Floats:
        bound = z**2 * np.minimum(linear + cubic * z**4, _MAX_QUADRATIC)
        return (score.terms(z + z_error, *weights) - bound).max(axis=-1)

    best = np.array([weights.weight2, 3e-4])
    reach = np.array([2.0, 16.0])  # each is tried from this many times less than its best value to as many more
    for _ in range(3):
        trials = np.meshgrid(*np.geomspace(best / reach, best * reach, _TRIALS).T)
        linear, cubic = (each.reshape(-1, 1) for each in trials)
        null_means = base(np.linspace(0, 8, 81), linear, cubic) + linear[:, 0] + 15 * cubic[:, 0]
        best = np.hstack([linear, cubic])[null_means.argmin()]
        reach **= 0.25
    # Beyond 20, ℓ is far below z²/2. The margin covers the gaps in the grid.
    exact = float(base(np.linspace(0, 20, 8001), *best)) + 1e-5
    return exact, float(best[0]), float(best[1])


@kernel(fastmath=VECTOR_MATH, inline="always")
def variable_sum(
    prefix: NDArray[np.floating],
    rows: tuple[int, int, int],
    factors: tuple[float, float],
    columns: tuple[int, int],
    coefficients: tuple[np.float32, np.float32],
) -> np.float32:
    """Σ z²·min(b + d·z⁴, 0.51) for one window, with the arguments of `approximate_sum`.

    A series that covers only part of the window can only raise it.
    """
    first, middle, last = np.uint64(rows[0]), np.uint64(rows[1]), np.uint64(rows[2])
    left, right = factors
    low, high = columns
    b, d = coefficients
    total = np.float32(0)
    for k in range(high - low):
        n = np.uint64(low + k)
        after = prefix[last, n] - prefix[middle, n]
        before = prefix[middle, n] - prefix[first, n]
        z = np.float32(after * right - before * left)
        square = z * z
        total += square * min(b + d * square * square, np.float32(_MAX_QUADRATIC))
    return total


@kernel(fastmath=VECTOR_MATH)
def _add_variable_sums(
    prefix: NDArray[np.floating], sums: Floats, windows: Ints, coefficients: tuple[np.float32, np.float32], out: Floats
) -> None:
    series = prefix.shape[1]
    factors = np.empty((len(windows), 2), prefix.dtype)
    for w in range(len(windows)):
        factors[w, 0], factors[w, 1] = contrast(sums, windows[w, 0], windows[w, 1], windows[w, 2])
    for low in range(0, series, SERIES_PER_BLOCK):
        columns = low, min(low + SERIES_PER_BLOCK, series)
        for w in range(len(windows)):
            rows = windows[w, 0], windows[w, 1], windows[w, 2]
            out[w] += variable_sum(prefix, rows, (factors[w, 0], factors[w, 1]), columns, coefficients)
