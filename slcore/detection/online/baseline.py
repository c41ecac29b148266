"""Turning a stream's rows into standard normal noise, given training rows.

Estimates that were fixed once would err the same way on every row, and a long window would take that for a change.
So the fit goes on with the stream, and each value is compared with the fit to the rows before it. These recursive
residuals are independent while nothing changes (Brown, Durbin and Evans 1975), so the thresholds for known noise hold.
"""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from slcore.detection.checks import as_floats, as_panel, column_labels
from slcore.detection.compiled import Floats, kernel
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
        self._moments, self._previous = np.zeros((series, 6)), np.full(series, np.nan)
        for row in rows:
            self.learn(row)
        self._previous[:] = np.nan  # the stream need not follow on from the training rows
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
        return _normal_scores(self._moments, self._previous, row)

    def learn(self, row: Floats) -> None:
        """Add the next row to the fit."""
        _add_pairs(self._moments, self._previous, row)
        self._previous[:] = row

    def skip(self) -> None:
        """Let a row go by, without fitting it or forecasting from it."""
        self._previous[:] = np.nan

    def residuals(self, rows: Floats) -> Floats:
        """All but the first of T × N `rows`, standardised by the present fit."""
        pairs = pairwise(np.ascontiguousarray(rows))
        return np.array([_normal_scores(self._moments, previous, row) for previous, row in pairs])


@kernel()
def _add_pairs(moments: Floats, previous: Floats, row: Floats) -> None:
    """Welford's update."""
    for n in range(len(row)):
        x, y, m = previous[n], row[n], moments[n]
        if np.isnan(x) or np.isnan(y):
            continue
        dx, dy = x - m[1], y - m[2]
        m[0] += 1
        m[1] += dx / m[0]
        m[2] += dy / m[0]
        m[3] += dx * (x - m[1])
        m[4] += dx * (y - m[2])
        m[5] += dy * (y - m[2])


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
