"""Turning a stream's rows into standard normal noise, given training rows.

Estimates that were fixed once would err the same way on every row, and a long window would take that for a change.
So the fit goes on with the stream, and each value is compared with the fit to the rows before it. These recursive
residuals are independent while nothing changes (Brown, Durbin and Evans 1975), so the thresholds for known noise hold.
"""

import math
from collections import deque
from itertools import pairwise
from typing import Any

import numpy as np

from slcore.arrays import Floats
from slcore.detection.checks import as_floats, as_panel, column_labels
from slcore.detection.compiled import kernel
from slcore.detection.online.statistic import MAX_WINDOW
from slcore.errors import SlcoreError

MIN_TRAINING_ROWS = 30
_MAX_T = 1e9  # so that a corrupt value can be squared


class Ar1Baseline:
    """For each series, a least-squares fit of y = a + φx + e, where y is a value and x the one before it.

    `_moments` has a row for each series: the number of pairs, the means of x and y, and the sums of
    squares and products about them, Sxx, Sxy and Syy.
    """

    def __init__(self, training: Any, series: int) -> None:
        rows = as_floats(training, "training")
        rows = rows[:, None] if rows.ndim == 1 and series == 1 else rows
        if rows.ndim != 2 or rows.shape[1] != series or len(rows) < MIN_TRAINING_ROWS:
            raise SlcoreError(
                f"training has shape {rows.shape}. Give at least {MIN_TRAINING_ROWS} rows of {series} series."
            )
        rows = np.ascontiguousarray(as_panel(training, ragged=True))
        self._moments = np.zeros((series, 6))
        for previous, row in pairwise(rows):
            _add_pairs(self._moments, previous, row, 1.0)
        # The stream need not follow on from the training rows, so its first row has none before it.
        self._recent = deque([np.full(series, np.nan)], MAX_WINDOW)
        self._refuse_unfitted(column_labels(training) or list(range(series)))

    def _refuse_unfitted(self, labels: list[Any]) -> None:
        pairs, _, _, sxx, sxy, syy = self._moments.T
        for n in np.flatnonzero(pairs < MIN_TRAINING_ROWS - 1):
            raise SlcoreError(
                f"In training, series {labels[n]!r} has only {pairs[n]:.0f} values that follow another. "
                f"Give it at least {MIN_TRAINING_ROWS} in a row, or drop it."
            )
        with np.errstate(all="ignore"):
            noisy = syy - sxy / sxx * sxy > 1e-12 * syy
        for n in np.flatnonzero(~noisy):
            raise SlcoreError(
                f"In training, series {labels[n]!r} has no noise to measure a change against, or values too large "
                "to square. Drop or rescale it."
            )

    def standardise(self, row: Floats) -> Floats:
        """N values that are standard normal if nothing has changed, with 0 for a missing one. The fit is untouched."""
        return _normal_scores(self._moments, self._recent[-1], row)

    def add_row(self, row: Floats) -> None:
        """Add the next row to the fit. The row is kept, so it must not be changed."""
        _add_pairs(self._moments, self._recent[-1], row, 1.0)
        self._recent.append(row)

    def remove_rows(self, rows: int) -> None:
        """Take the latest `rows`, fewer than `MAX_WINDOW`, out of the fit. The next row then has none before it."""
        for _ in range(rows):
            row = self._recent.pop()
            _add_pairs(self._moments, self._recent[-1], row, -1.0)
        self._recent.append(np.full(len(self._moments), np.nan))

    def residuals(self, rows: Floats) -> Floats:
        """All but the first of T × N `rows`, standardised by the present fit."""
        pairs = pairwise(np.ascontiguousarray(rows))
        return np.array([_normal_scores(self._moments, previous, row) for previous, row in pairs])


@kernel()
def _add_pairs(moments: Floats, previous: Floats, row: Floats, weight: float) -> None:
    """Welford's update. A `weight` of −1 undoes one of 1."""
    for n in range(len(row)):
        x, y, m = previous[n], row[n], moments[n]
        if np.isnan(x) or np.isnan(y):
            continue
        dx, dy = x - m[1], y - m[2]
        m[0] += weight
        m[1] += weight * dx / m[0]
        m[2] += weight * dy / m[0]
        m[3] += weight * dx * (x - m[1])
        m[4] += weight * dx * (y - m[2])
        m[5] += weight * dy * (y - m[2])


@kernel()
def _normal_scores(moments: Floats, previous: Floats, row: Floats) -> Floats:
    """Each forecast error over its standard error is a t with ν = pairs − 2. Wallace's formula makes it normal.

    Without a previous value, the forecast is the mean.
    """
    out = np.zeros(len(row))
    for n in range(len(row)):
        if np.isnan(row[n]):
            continue
        pairs, mean_x, mean_y, sxx, sxy, syy = moments[n]
        error, squares, leverage = row[n] - mean_y, syy, 1 / pairs
        if not np.isnan(previous[n]):
            phi, dx = sxy / sxx, previous[n] - mean_x
            error, squares, leverage = error - phi * dx, syy - phi * sxy, leverage + dx * dx / sxx
        df = pairs - 2
        t = min(abs(error) / math.sqrt(squares / df * (1 + leverage)), _MAX_T)
        out[n] = math.copysign((8 * df + 1) / (8 * df + 3) * math.sqrt(df * math.log1p(t * t / df)), error)
    return out
