"""What a return is.

It is simple, and runs from a series' last close to its next. One that follows a gap therefore spans several rows. A
holder earns it, and whatever compares stocks on one row, as the market and a study do, leaves it out.
"""

import numpy as np
import pandas as pd

from slcore.data.bad_prices import REVERTING
from slcore.data.quality import STALE_REPEATS
from slcore.panel.robust import ordinary
from slcore.panel.spells import Mask, latest_row, run_lengths


def holding_returns(closes: pd.DataFrame) -> pd.DataFrame:
    """Compute the return to each close from the last one before it. `closes` are dates × tickers, NaN in a gap."""
    return closes / closes.ffill().shift() - 1


def row_returns(closes: pd.DataFrame) -> pd.DataFrame:
    """Compute the returns that span one row, with NaN for all others."""
    return closes / closes.shift() - 1


def stale_closes(closes: pd.DataFrame, hindsight: bool = True) -> Mask:
    """Mark the runs of `STALE_REPEATS` or more repeats of one price. Without `hindsight`, from that repeat on."""
    values = closes.to_numpy()
    repeated = np.zeros(values.shape, bool)
    repeated[1:] = values[1:] == values[:-1]
    stale = run_lengths(repeated) >= STALE_REPEATS
    if not hindsight:
        columns = np.flatnonzero(stale.any(axis=0))
        repeats_so_far = np.arange(len(values))[:, None] - latest_row(~repeated[:, columns])
        stale[:, columns] = repeats_so_far >= STALE_REPEATS
    return stale


def halted_closes(closes: pd.DataFrame) -> Mask:
    """Mark the runs of two or more repeats of one price that end in a move far beyond the other stocks' on that row."""
    returns = row_returns(closes).to_numpy()
    is_repeat = returns == 0
    resumes = np.zeros(returns.shape, bool)
    resumes[2:] = is_repeat[:-2] & is_repeat[1:-1] & (np.abs(returns[2:]) > 0)
    halted = np.zeros(returns.shape, bool)
    if len(rows := np.flatnonzero(resumes.any(axis=1))):
        resumes[rows] &= ~ordinary(returns[rows].T).T
    for row, column in np.argwhere(resumes):
        last_new = np.flatnonzero(~is_repeat[:row, column])[-1]
        halted[last_new + 1 : row, column] = True
    return halted


def spoilt_returns(closes: pd.DataFrame, flags: pd.DataFrame) -> pd.DataFrame:
    """Mark the returns of `closes` that one of these `jump_flags` spoils: that to its price, and that from a spike."""
    spoilt = np.zeros(closes.shape, bool)
    flags = flags[flags["ticker"].isin(closes.columns)]
    for ticker, date, kind in zip(flags["ticker"], flags["date"], flags["kind"], strict=True):
        column = closes.columns.get_loc(ticker)
        first = closes.index.searchsorted(date)
        priced_rows = first + np.flatnonzero(closes.iloc[first:, column].notna())
        spoilt[priced_rows[: 2 if kind == REVERTING else 1], column] = True
    return pd.DataFrame(spoilt, closes.index, closes.columns)
