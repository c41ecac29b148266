"""The sparsity likelihood's scan of a panel with some rows' signs flipped, made without a copy of that panel."""

import numpy as np

from slcore.arrays import Float32s, Floats, Ints
from slcore.detection import windows as grid
from slcore.detection.compiled import kernel
from slcore.detection.kernel import group_maxima, penalise
from slcore.detection.spells import Spells
from slcore.detection.statistic import SparsityLikelihood

_BLOCK = 128  # series at a time: the score is a sum over series, so each thread holds only their prefix sums


class FlippedScan:
    """Scans sign-flipped replicates of the T × N `values`, at the levels with half-lengths `half` and steps `step`.

    `values` must have the shape and the missing values of the statistic's panel.
    """

    def __init__(self, statistic: SparsityLikelihood, values: Float32s, half: Ints, step: Ints) -> None:
        self._statistic, self._values, self._levels = statistic, values, len(half)
        self._windows, self._scale = grid.place(0, len(values), half, step)
        self._penalty = np.zeros(len(self._windows))
        penalise(self._windows, statistic.total_rows, self._penalty)
        epoch, until = statistic.panel.spells
        lows = range(0, values.shape[1], _BLOCK)
        self._blocks = {low: Spells(epoch, until[:, low : low + _BLOCK].copy()) for low in lows}

    def maxima(self, signs: Floats) -> Floats:
        """The largest approximate score at each level, with row t multiplied by `signs[t]`."""
        rows = len(signs)
        total, part = self._penalty.copy(), np.empty(len(self._windows))
        buffer = np.empty((rows + 1) * min(_BLOCK, self._values.shape[1]), np.float32)
        for low, spells in self._blocks.items():
            prefix = buffer[: (rows + 1) * spells.until.shape[1]].reshape(rows + 1, -1)
            _accumulate(self._values, signs, low, prefix)
            self._statistic.fill_from(prefix, spells, self._windows, part)
            total += part
        return group_maxima(total, self._scale, self._levels)


@kernel()
def _accumulate(values: Float32s, signs: Floats, low: int, prefix: Float32s) -> None:
    prefix[0] = 0
    for t in range(len(values)):
        row, before, after, sign = values[t, low:], prefix[t], prefix[t + 1], np.float32(signs[t])
        for n in range(len(after)):
            after[n] = before[n] + (np.float32(0) if np.isnan(row[n]) else sign * row[n])
