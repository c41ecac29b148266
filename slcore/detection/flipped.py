"""The sparsity likelihood's scan of a panel with some rows' signs flipped, made without a copy of that panel.

Only each level's maximum is wanted, so a window is scored only if its `Ceiling` is above the maximum so far. The
windows are taken in the order of their ends, while the prefix sums are made. A row of those sums is kept only until
the last window that needs it, so that they stay in the processor's cache.
"""

from typing import NamedTuple

import numpy as np

from slcore.arrays import Float32s, Floats, Ints
from slcore.detection import windows as grid
from slcore.detection.ceiling import Ceiling, Coefficients, variable_sum
from slcore.detection.compiled import kernel
from slcore.detection.kernel import VECTOR_MATH, approximate_sum, contrasts, penalise
from slcore.detection.score import Approximation
from slcore.detection.spells import Mask, Rows
from slcore.detection.statistic import SparsityLikelihood

_VECTOR = 64  # series that the processor takes in one step. A remainder would take longer than a whole step.
_CACHE_LINE = 16  # values in single precision
_ROUNDING = 1e-3  # of a ceiling's variable sum, as a share of it


class _Plan(NamedTuple):
    """What all replicates share. `slots` has a value for each of the T + 1 prefix sums, and the rest one per window."""

    windows: Ints
    levels: Ints
    factors: Float32s
    penalties: Floats
    offsets: Floats
    slots: Ints

    def only(self, kept: Mask) -> "_Plan":
        """Leave out all other windows."""
        return _Plan._make([*(each[kept] for each in self[:-1]), self.slots])


class FlippedScan:
    """Scans sign-flipped replicates of the T × N `values`, at the levels with half-lengths `half` and steps `step`.

    `values` must have the shape and the missing values of the statistic's panel.
    """

    def __init__(self, statistic: SparsityLikelihood, values: Float32s, half: Ints, step: Ints) -> None:
        self._statistic = statistic
        self._values = values
        self._levels = len(half)
        self._ceiling = Ceiling(statistic, z_error=0.0)
        windows, levels = grid.place(0, len(values), half, step)
        by_end = np.argsort(windows[:, 2], kind="stable")
        windows = windows[by_end]
        penalties = np.zeros(len(windows))
        penalise(windows, statistic.total_rows, penalties)
        offsets = self._ceiling.offsets(windows) + statistic.error_bound(np.zeros(1))
        factors = contrasts(statistic.panel.sums, windows, values.dtype)
        self._plan = _Plan(windows, levels[by_end], factors, penalties, offsets, _slots(windows, len(values)))
        series = values.shape[1]
        self._buffer_shape = int(self._plan.slots.max()) + 1, series + -series % _VECTOR

    def maxima(self, signs: Floats) -> Floats:
        """The largest approximate score at each level, with row t multiplied by `signs[t]`."""
        return self._maxima(signs, self._plan, self._levels)

    def specialise(self, size: float) -> None:
        """Drop the windows of two rows that hold no maximum under any signs. From now on, those must be ±`size`.

        Such a window has one score if its rows have the same sign, and another if not. The largest of all the
        windows' lower scores is reached in every replicate, and few windows have a score above it.
        """
        plan = self._plan
        is_pair = (plan.levels == 0) & (plan.windows[:, 2] - plan.windows[:, 0] == 2)
        if not (count := int(is_pair.sum())):
            return
        each_alone = plan.only(is_pair)._replace(levels=np.arange(count))
        rows = np.arange(len(self._values))
        scores = np.array([self._maxima(size * sign**rows, each_alone, count) for sign in (1.0, -1.0)])
        reached = scores.min(axis=0).max()
        kept = ~is_pair
        kept[is_pair] = scores.max(axis=0) >= reached - 2 * self._statistic.error_bound(reached)
        self._plan = plan.only(kept)

    def _maxima(self, signs: Floats, plan: _Plan, levels: int) -> Floats:
        """Scan the plan's windows, and give the largest score at each of its levels."""
        statistic = self._statistic
        maxima = np.full(levels, -np.inf)
        prefix = _aligned_zeros(*self._buffer_shape)
        scoring = *statistic.panel.spells, self._ceiling.coefficients, statistic.approximation
        _raise_maxima(self._values, signs, plan, *scoring, prefix, maxima)
        return maxima


def _aligned_zeros(rows: int, columns: int) -> Float32s:
    """Make a matrix that starts on a cache line. Otherwise every vector that is read would span two."""
    room = np.zeros(rows * columns + _CACHE_LINE, np.float32)
    start = -room.ctypes.data // room.itemsize % _CACHE_LINE
    return room[start : start + rows * columns].reshape(rows, columns)


@kernel()
def _slots(windows: Ints, rows: int) -> Ints:
    """Give each of the T + 1 prefix sums the first row of a buffer that holds no sum which is still needed."""
    needed_until = np.arange(1, rows + 2)  # each sum is needed for the next
    for w in range(len(windows)):
        for edge in windows[w, :2]:
            needed_until[edge] = max(needed_until[edge], windows[w, 2])
    slots = np.empty(rows + 1, np.int64)
    taken_until = np.full(rows + 1, -1)
    for t in range(rows + 1):
        slot = 0
        while taken_until[slot] >= t:
            slot += 1
        slots[t] = slot
        taken_until[slot] = needed_until[t]
    return slots


@kernel(fastmath=False)  # or it would take over its caller's assumption that nothing is NaN
def _add_row(values: Float32s, t: int, sign: float, prefix: Float32s, source: int, target: int) -> None:
    """Add row `t` of `values`, times `sign`, to one row of `prefix` to make another. A missing value adds 0."""
    row, before, after = np.uint64(t), np.uint64(source), np.uint64(target)
    for n in range(values.shape[1]):
        value = values[row, n]
        prefix[after, n] = prefix[before, n] + (np.float32(0) if np.isnan(value) else np.float32(sign) * value)


@kernel(fastmath=VECTOR_MATH)
def _raise_maxima(
    values: Float32s,
    signs: Floats,
    plan: _Plan,
    epoch: Rows,
    until: Rows,
    ceiling: Coefficients,
    approximation: Approximation,
    prefix: Float32s,
    maxima: Floats,
) -> None:
    """Raise each level's value in `maxima` to its largest score. `prefix` is a buffer of zeros, for the slots."""
    windows, levels, factors, penalties, offsets, slots = plan
    series = values.shape[1]
    size = np.empty(series, np.float32)
    summed = 0
    for w in range(len(windows)):
        s, t, u = windows[w, 0], windows[w, 1], windows[w, 2]
        while summed < u:
            _add_row(values, summed, signs[summed], prefix, slots[summed], slots[summed + 1])
            summed += 1
        rows = slots[s], slots[t], slots[u]
        own = factors[w, 0], factors[w, 1]
        variable = variable_sum(prefix, rows, own, (0, prefix.shape[1]), ceiling)
        if offsets[w] + (1 + _ROUNDING) * variable > maxima[levels[w]]:
            total = approximate_sum(prefix, rows, own, (0, series), until, (epoch[s], u), approximation, size)
            maxima[levels[w]] = max(maxima[levels[w]], total + penalties[w])
