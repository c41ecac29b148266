"""Change-points on the calendar: close ones merged into events, and the regimes between them."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from slcore.detection.path import Span

MERGE_WITHIN = np.timedelta64(14, "D")


def merge(positions: Sequence[int], dates: pd.DatetimeIndex) -> list[range]:
    """Indices into `positions`, grouped where neighbours are within two weeks or one row."""
    if not len(positions):
        return []
    apart = (np.diff(positions) > 1) & (np.diff(dates.to_numpy()[positions]) > MERGE_WITHIN)
    return [range(*ends) for ends in pairwise([0, *(np.flatnonzero(apart) + 1).tolist(), len(positions)])]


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


def merged_spans(spans: Sequence[Span]) -> list[tuple[int, float, float]]:
    """(position, low, high), with the ranges of c that meet at one position joined."""
    bars: list[tuple[int, float, float]] = []
    for change, low, high in sorted(spans, key=lambda span: (span.change.position, span.low)):
        if bars and bars[-1][0] == change.position and bars[-1][2] == low:
            low = bars.pop()[1]
        bars.append((change.position, low, high))
    return bars
