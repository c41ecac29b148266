"""A lasting rise in a few stocks' own volatility, caught while it happens.

On each row, a stock's log|residual| less its mean over a baseline is ranked among the day's stocks. With u that rank
as a share, x is u³ standardised, since a rise in volatility shows in the largest moves. Over the last w rows,
Z = Σx / √w. The score is the largest over w of the sparsity likelihood (equation 4 of Huang, 2025) of the one-sided
p-values, summed over the stocks that can be named. Real volatilities drift, so those p-values are too small, and the
threshold comes from the earlier rows instead.
"""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from slcore.arrays import Float32s, Floats, Ints
from slcore.detection.compiled import kernel
from slcore.detection.score import term_of_p, weights_for
from slcore.panel.transforms import rank_shares
from slcore.questions.alerting.close_peers import ClosePeers
from slcore.questions.alerting.thresholds import Signal, raised
from slcore.shocks.peers import NO_PEER
from slcore.shocks.standardised import BURN_IN

WINDOWS = (10, 20, 40)
LONGEST = WINDOWS[-1]
BASELINE, MIN_BASELINE = 250, 60
"""The rows of the baseline, which ends `LONGEST` rows ago, and the fewest that will do."""
FIRST_ROW = BURN_IN + MIN_BASELINE + LONGEST
NAMED_Z = 3.25
LEAST_RISE = 1.5
"""A named stock's volatility is at least this many times its baseline's."""
LARGEST_DAYS = 2
LEAST_BROAD_RISE = 1.25
"""Without its `LARGEST_DAYS`, it is still this many times its baseline's. So no single jump makes a rise."""
FEWEST_UNRELATED = 3
"""Among hundreds of stocks, two unrelated ones are often volatile at once by chance."""
CLEARLY_WORSE = 1.5
"""A rise is raised again at this many times its score."""
STRAGGLER_Z = 2.0
QUIET_Z = 1.0
"""The stocks of an alert count again once no window's Z is above this, and `LONGEST` rows have passed."""
_LEVELS = np.geomspace(3, 200, 44)  # the scores at which the parallel runs sound an alarm
_COUNTS = -1  # in place of the row at which a stock was muted


class Rise(NamedTuple):
    """A rise in risk over rows [start, stop), against the rows from `baseline`. `columns` have the highest Z first.

    `continues` is the row on which a rise in mostly the same stocks was last raised, if one lately was.
    """

    baseline: int
    start: int
    stop: int
    score: float
    columns: Ints
    years: float
    continues: int | None


class _Alarm(NamedTuple):
    start: int
    stop: int
    score: float
    columns: Ints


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
    """Find the rises that raise an alert, at most about `per_year` times a year, in `residuals` of rows × stocks."""
    alarms = _alarms(residuals, peers)
    signals = [Signal(alarm.start, alarm.stop, alarm.score, frozenset(alarm.columns.tolist())) for alarm in alarms]
    return [
        Rise(max(alarms[place].start - BASELINE, 0), *alarms[place], years, continues)
        for place, years, continues in raised(signals, dates, per_year, LONGEST, CLEARLY_WORSE, FIRST_ROW)
    ]


def _alarms(residuals: Floats, peers: ClosePeers) -> list[_Alarm]:
    """Run the rule at each of `_LEVELS`, and list the strongest alarm of each row that has one.

    An alarm mutes its stocks in its own run. So a run at a low level sees a new rise beside an old one, and a run at a
    high level sees a rise that has grown.
    """
    z = window_z(residuals)
    can_be_named = _can_be_named(z, residuals)
    muted_at = np.full((len(_LEVELS), residuals.shape[1]), _COUNTS)
    alarms = []
    for row in range(FIRST_ROW, len(z)):
        weights = weights_for(int(np.count_nonzero(z[row, 0])), BASELINE)
        score, window, named = _step(
            row, z[row], can_be_named[row], *weights, _LEVELS, peers.at(row), peers.companies(row), muted_at
        )
        if len(named):
            named = named[np.argsort(-z[row, window, named], kind="stable")]
            alarms.append(_Alarm(row + 1 - WINDOWS[window], row + 1, score, named))
    return alarms


def _can_be_named(z: Float32s, residuals: Floats) -> np.ndarray:
    """Mark, as rows × windows × stocks, each Z of `NAMED_Z` whose volatility rose by enough and over many days."""
    marked = z >= NAMED_Z
    marked[:FIRST_ROW] = False
    for window, rows in enumerate(WINDOWS):
        ends, stocks = np.nonzero(marked[:, window])
        whole, broad = _volatility_ratios(residuals, stocks, ends + 1, rows)
        marked[ends, window, stocks] = (whole >= LEAST_RISE) & (broad >= LEAST_BROAD_RISE)
    return marked


@kernel()
def _step(
    row: int,
    z: Float32s,
    can_be_named: np.ndarray,
    weight1: float,
    weight2: float,
    levels: Floats,
    closest: Ints,
    company: Ints,
    muted_at: Ints,
) -> tuple[float, int, Ints]:
    """Advance each run by one row, and update its row of `muted_at`. `z` is windows × stocks.

    Returns the score, the window and the stocks of the strongest alarm. Without an alarm there are no stocks.
    """
    windows, stocks = z.shape
    terms = np.zeros((stocks, windows))
    is_quiet = np.ones(stocks, np.bool_)
    for window in range(windows):
        for stock in range(stocks):
            if can_be_named[window, stock]:
                p = math.erfc(z[window, stock] / math.sqrt(2)) / 2
                terms[stock, window] = term_of_p(math.log(p), math.sqrt(p), weight1, weight2)
            is_quiet[stock] &= z[window, stock] < QUIET_Z
    strongest = 0.0, 0, np.zeros(0, np.int64)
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
            if _is_a_group(np.flatnonzero(named), closest, company):
                _mute(named, z[best], closest, row, muted_at[run])
                if scores[best] > strongest[0]:
                    strongest = scores[best], best, np.flatnonzero(named)
    return strongest


@kernel()
def _is_a_group(stocks: Ints, closest: Ints, company: Ints) -> bool:
    """Say whether `stocks` are of `FEWEST_UNRELATED` companies, or of two that are close peers."""
    for stock in stocks:
        for other in stocks:
            if company[other] != company[stock] and (closest[stock] == other).any():
                return True
    return len(np.unique(company[stocks])) >= FEWEST_UNRELATED


@kernel()
def _volatility_ratios(residuals: Floats, stocks: Ints, stops: Ints, rows: int) -> tuple[Floats, Floats]:
    """Divide each stock's root mean square over the `rows` before its stop by its baseline's.

    Returns those ratios, and the same without the window's `LARGEST_DAYS`. Both are 0 if that leaves no day.
    """
    whole = np.zeros(len(stocks))
    broad = np.zeros(len(stocks))
    for k in range(len(stocks)):
        start = stops[k] - rows
        baseline = np.nanmean(residuals[max(start - BASELINE, 0) : start, stocks[k]] ** 2)
        squares = residuals[start : stops[k], stocks[k]] ** 2
        squares = np.sort(squares[~np.isnan(squares)])
        if len(squares) > LARGEST_DAYS and baseline > 0:
            whole[k] = math.sqrt(squares.mean() / baseline)
            broad[k] = math.sqrt(squares[:-LARGEST_DAYS].mean() / baseline)
    return whole, broad


@kernel()
def _mute(named: np.ndarray, z: Float32s, closest: Ints, row: int, muted_at: Ints) -> None:
    """Mute the stocks of an alarm and its likely stragglers: those with `STRAGGLER_Z`, or two `named` close peers."""
    for stock in range(len(muted_at)):
        named_peers = 0
        for peer in closest[stock]:
            named_peers += peer != NO_PEER and named[peer]
        if muted_at[stock] == _COUNTS and (z[stock] >= STRAGGLER_Z or named_peers >= 2):
            muted_at[stock] = row
