"""A lasting rise in a few stocks' own volatility, caught while it happens.

On each row, a stock's log|residual| less its mean over a baseline is ranked among the day's stocks. With u that rank
as a share, x is u³ standardised, since a rise in volatility shows in the largest moves. Over the last w rows,
Z = Σx / √w. The score is the largest over w of the sparsity likelihood (equation 4 of Huang, 2025) of the one-sided
p-values. Real volatilities drift, so those are too small, and the threshold comes from the earlier rows instead.
"""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from slcore.arrays import Float32s, Floats, Ints
from slcore.detection.compiled import kernel
from slcore.detection.score import term_of_p, weights_for
from slcore.prepare.transforms import rank_shares
from slcore.questions.alerting.close_peers import ClosePeers
from slcore.questions.alerting.thresholds import MEMORY, WARM_UP
from slcore.shocks.peers import NO_PEER
from slcore.shocks.shock import YEAR
from slcore.shocks.standardised import BURN_IN

WINDOWS = (10, 20, 40)
LONGEST = WINDOWS[-1]
BASELINE, MIN_BASELINE = 250, 60
"""The rows of the baseline, which ends `LONGEST` rows ago, and the fewest that will do."""
FIRST_ROW = BURN_IN + MIN_BASELINE + LONGEST
NAMED_Z = 3.25
STRAGGLER_Z = 2.0
QUIET_Z = 1.0
"""The stocks of an alert count again once no window's Z is above this, and `LONGEST` rows have passed."""
_LEVELS = np.geomspace(3, 200, 44)  # the thresholds whose rates of alarms are tracked
_COUNTS = -1  # in place of the row at which a stock was muted


class Rise(NamedTuple):
    """A rise in risk over rows [start, stop), against the rows from `baseline`. `columns` have the highest Z first."""

    baseline: int
    start: int
    stop: int
    score: float
    columns: Ints
    years: float


def window_z(residuals: Floats) -> Float32s:
    """Compute Z, as rows × windows × stocks, from `residuals` of rows × stocks. It is 0 where a stock has no x."""
    sizes = pd.DataFrame(np.log(np.where(residuals == 0, np.nan, np.abs(residuals))))
    relative = sizes - sizes.rolling(BASELINE, min_periods=MIN_BASELINE).mean().shift(LONGEST)
    mean = 1 / 4  # of the cube of a uniform number
    variance = 1 / 7 - mean**2
    x = (rank_shares(relative.T).T ** 3 - mean) / math.sqrt(variance)
    sums = np.vstack([np.zeros((LONGEST, x.shape[1])), np.nancumsum(x, axis=0)])
    z = np.empty((len(x), len(WINDOWS), x.shape[1]), np.float32)
    for k, rows in enumerate(WINDOWS):
        z[:, k] = (sums[LONGEST:] - sums[LONGEST - rows : -rows]) / math.sqrt(rows)
    z *= np.isfinite(x)[:, None]
    return z


def rises(residuals: Floats, dates: pd.DatetimeIndex, per_year: float, peers: ClosePeers) -> list[Rise]:
    """Find the rises that raise an alert, about `per_year` times a year, in `residuals` of rows × stocks.

    An alarm mutes its stocks, so the rate of alarms cannot be read from past scores. Instead the same rule runs at
    each of `_LEVELS`, and the alerts use the lowest level that raised at most `per_year` a year in the last `MEMORY`
    rows. They are the last of these parallel runs.
    """
    z = window_z(residuals)
    years = ((dates - dates[FIRST_ROW]) / YEAR).to_numpy()
    muted_at = np.full((len(_LEVELS) + 1, residuals.shape[1]), _COUNTS)
    alarms = np.zeros((len(z) + 1, len(_LEVELS)), int)  # at each level, before each row
    found = []
    for row in range(FIRST_ROW, len(z)):
        first = max(row - MEMORY, FIRST_ROW)
        too_low = np.flatnonzero(alarms[row] - alarms[first] > max(per_year * (years[row] - years[first]), 1))
        level = _LEVELS[min(too_low.max(initial=-1) + 1, len(_LEVELS) - 1)] if row >= WARM_UP else np.inf
        weights = weights_for(int(np.count_nonzero(z[row, 0])), BASELINE)
        levels = np.append(_LEVELS, level)
        raised, score, window, named = _step(
            row, z[row], residuals, *weights, levels, peers.at(row), peers.companies(row), muted_at
        )
        alarms[row + 1] = alarms[row] + raised[:-1]
        if raised[-1]:
            start = row + 1 - WINDOWS[window]
            as_high = alarms[row, max(np.searchsorted(_LEVELS, score) - 1, 0)]
            named = named[np.argsort(-z[row, window, named], kind="stable")]
            found.append(Rise(max(start - BASELINE, 0), start, row + 1, score, named, years[row] / (1 + as_high)))
    return found


@kernel()
def _step(
    row: int,
    z: Float32s,
    residuals: Floats,
    weight1: float,
    weight2: float,
    levels: Floats,
    closest: Ints,
    company: Ints,
    muted_at: Ints,
) -> tuple[np.ndarray, float, int, Ints]:
    """Advance each run by one row, and update its row of `muted_at`. `z` is windows × stocks.

    Returns whether each run raised an alarm, and the last run's score, window and stocks.
    """
    windows, stocks = z.shape
    terms = np.zeros((stocks, windows))
    is_quiet = np.ones(stocks, np.bool_)
    can_be_named = np.zeros((windows, stocks), np.bool_)
    for window in range(windows):
        for stock in range(stocks):
            if z[window, stock] != 0:
                p = math.erfc(z[window, stock] / math.sqrt(2)) / 2
                terms[stock, window] = term_of_p(math.log(p), math.sqrt(p), weight1, weight2)
            is_quiet[stock] &= z[window, stock] < QUIET_Z
            if z[window, stock] >= NAMED_Z:
                can_be_named[window, stock] = _volatility_rose(residuals, stock, row + 1 - WINDOWS[window], row + 1)
    raised = np.zeros(len(levels), np.bool_)
    scores = np.zeros(windows)
    named = np.zeros(stocks, np.bool_)
    for run in range(len(levels)):
        scores[:] = 0
        for stock in range(stocks):
            if is_quiet[stock] and muted_at[run, stock] <= row - LONGEST:
                muted_at[run, stock] = _COUNTS
            if muted_at[run, stock] == _COUNTS:
                for window in range(windows):
                    scores[window] += terms[stock, window]
        best = int(scores.argmax())
        if scores[best] > levels[run]:
            for stock in range(stocks):
                named[stock] = can_be_named[best, stock] and muted_at[run, stock] == _COUNTS
            raised[run] = _has_two_companies(named, company)
            if raised[run]:
                _mute(named, z[best], closest, row, muted_at[run])
    return raised, scores[best], best, np.flatnonzero(named)


@kernel()
def _has_two_companies(named: np.ndarray, company: Ints) -> bool:
    """Say whether the `named` stocks are more than the share classes of one company."""
    first = -1
    for stock in range(len(named)):
        if named[stock]:
            if first >= 0 and company[stock] != first:
                return True
            first = company[stock]
    return False


@kernel()
def _volatility_rose(residuals: Floats, stock: int, start: int, stop: int) -> bool:
    """Say whether a stock's mean square over rows [start, stop) is above its baseline's. A rank can rise alone."""
    sums = np.zeros(2)  # over the baseline, and over the window
    counts = np.zeros(2)
    for row in range(max(start - BASELINE, 0), stop):
        if not np.isnan(residuals[row, stock]):
            sums[int(row >= start)] += residuals[row, stock] ** 2
            counts[int(row >= start)] += 1
    return sums[1] / counts[1] > sums[0] / counts[0]


@kernel()
def _mute(named: np.ndarray, z: Float32s, closest: Ints, row: int, muted_at: Ints) -> None:
    """Mute the stocks of an alarm and its likely stragglers: those with `STRAGGLER_Z`, or two `named` close peers."""
    for stock in range(len(muted_at)):
        named_peers = 0
        for peer in closest[stock]:
            named_peers += peer != NO_PEER and named[peer]
        if muted_at[stock] == _COUNTS and (z[stock] >= STRAGGLER_Z or named_peers >= 2):
            muted_at[stock] = row
