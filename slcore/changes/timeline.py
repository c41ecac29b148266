"""Change-points on the calendar: close ones merged into events, and the regimes between them."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

MERGE_WITHIN = pd.Timedelta(days=14)


def merge(positions: Sequence[int], dates: pd.DatetimeIndex) -> list[list[int]]:
    """Indices into `positions`, grouped where neighbours are within two weeks or one row."""
    if not len(positions):
        return []
    apart = (np.diff(positions) > 1) & (np.diff(dates[list(positions)]) > MERGE_WITHIN)
    return [part.tolist() for part in np.split(np.arange(len(positions)), np.flatnonzero(apart) + 1)]


def rows_per_year(dates: pd.DatetimeIndex) -> float:
    return (len(dates) - 1) / ((dates[-1] - dates[0]) / pd.Timedelta(days=365.25))


def period(dates: pd.DatetimeIndex) -> str:
    """What one row is called."""
    rate = rows_per_year(dates)
    bands = (("row", 500), ("day", 150), ("week", 35), ("month", 8))
    return next((name for name, least in bands if rate > least), "row")


def regimes(returns: pd.Series, positions: Sequence[int]) -> pd.DataFrame:
    """Length, total return and annualised volatility of a series of simple returns between change-points."""
    portfolio = returns.to_numpy()
    annualise = np.sqrt(rows_per_year(returns.index))
    rows = [
        (
            returns.index[start],
            returns.index[stop - 1],
            stop - start,
            np.prod(1 + portfolio[start:stop]) - 1,
            portfolio[start:stop].std(ddof=1) * annualise if stop - start > 1 else np.nan,
        )
        for start, stop in pairwise([0, *positions, len(returns)])
    ]
    return pd.DataFrame(rows, columns=["start", "end", "length", "return", "volatility"])
