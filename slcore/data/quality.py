"""Flags on prices that look like faults in the data. Nothing here alters a price."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from slcore.data.bad_prices import jump_flags as jump_flags
from slcore.data.bad_prices import likely_faults

STALE_REPEATS = 5
"""A price that repeats this often is stale."""
DUPLICATE_CORRELATION = 0.96
SHORT_DUPLICATE_CORRELATION = 0.97
"""The limit under `SHORT_OVERLAP` shared days, in which two banks in a crisis can reach `DUPLICATE_CORRELATION`."""
MIN_OVERLAP = 60
SHORT_OVERLAP = 500
WINSOR_LIMIT = 8
"""Returns are clipped at this many mean absolute deviations before they are correlated."""


def _log_returns(series: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the rows on which a series' log returns end, and those returns, stepping over unusable prices."""
    rows = np.flatnonzero((series > 0) & (series < np.inf))
    return rows[1:], np.diff(np.log(series[rows]))


def find_flags(prices: pd.DataFrame) -> pd.DataFrame:
    """List the flagged prices and series of a dates × tickers table, with `ticker`, `date`, `kind` and `detail`.

    A flag is a reason to look, not proof of a fault. docs/reference/prices.md lists the kinds.
    """
    values = np.ascontiguousarray(prices.to_numpy(dtype=float).T)
    returns = np.full(values.shape, np.nan, dtype=np.float32)
    flags: list[tuple[int, Any, str, str]] = list(likely_faults(values.T))
    for column, series in enumerate(values):
        rows, steps = _log_returns(series)
        returns[column, rows] = steps
        flags += [
            (column, row, "non-positive price", f"The price is {series[row]:g}.") for row in np.flatnonzero(series <= 0)
        ]
        flags += [(column, rows[at], kind, detail) for at, kind, detail in _stale_runs(steps)]
    tickers = list(prices.columns)
    dates = prices.index.to_numpy()
    table = [(tickers[column], dates[row], kind, detail) for column, row, kind, detail in sorted(flags)]
    table += [
        (later, None, "near duplicate", f"Its returns have correlation {correlation:.3f} with {earlier}.")
        for earlier, later, correlation in near_duplicates(pd.DataFrame(returns.T, columns=tickers, copy=False))
    ]
    frame = pd.DataFrame(table, columns=["ticker", "date", "kind", "detail"])
    return frame.astype({"date": prices.index.dtype}) if prices.index.dtype.kind == "M" else frame


def duplicate_correlation(shared_rows: int) -> float:
    """Give the correlation from which two series with this many rows in common are flagged."""
    return SHORT_DUPLICATE_CORRELATION if shared_rows < SHORT_OVERLAP else DUPLICATE_CORRELATION


def near_duplicates(returns: pd.DataFrame) -> list[tuple[str, str, float]]:
    """List (earlier ticker, later ticker, correlation) for each series that nearly repeats an earlier one."""

    def is_duplicate(earlier: int, later: int, correlation: float, shared_rows: int) -> bool:
        """Say whether a pair's correlation is high enough for the number of rows that it shares."""
        return correlation >= duplicate_correlation(shared_rows)

    return matched_pairs(returns, DUPLICATE_CORRELATION, is_duplicate)


def matched_pairs(
    returns: pd.DataFrame, least: float, is_match: Callable[[int, int, float, int], bool]
) -> list[tuple[str, str, float]]:
    """Match each series to the first earlier, unmatched one that passes a test, as (earlier, later, correlation).

    `returns` is dates × tickers. Each pair is correlated over the days that it shares. If that gives about `least` or
    more, `is_match` is asked with the two columns, the correlation and the number of those days.
    """
    if len(returns) < MIN_OVERLAP:
        return []
    values = np.array(returns.to_numpy().T, dtype=np.float32, order="C")
    present = np.isfinite(values)
    for series, known in zip(values, present, strict=True):
        series[~known] = 0
        if known.any():
            # Clipping stops one crash, or one fault that two series share, from dominating the correlation.
            centre = series[known].mean()
            limit = WINSOR_LIMIT * np.abs(series[known] - centre).mean()
            series[known] = np.clip(series[known] - centre, -limit, limit)
    pattern, _ = pd.factorize(np.array([row.tobytes() for row in np.packbits(present, axis=1)], dtype=object))
    distinct = np.unique(pattern, return_index=True)[1]  # most series share their days
    sum_squares = np.square(values) @ present[distinct].T.astype(np.float32)  # by series and pattern of days
    products = values @ values.T

    pairs = []
    duplicates = set()
    for later in range(len(values)):
        scales = np.sqrt(sum_squares[later, pattern[:later]] * sum_squares[:later, pattern[later]])
        with np.errstate(divide="ignore", invalid="ignore"):
            approximate = products[later, :later] / scales
        for earlier in np.flatnonzero(approximate > least - 0.01):
            shared = present[earlier] & present[later]
            if earlier in duplicates or shared.sum() < MIN_OVERLAP:
                continue
            with np.errstate(divide="ignore", invalid="ignore"):
                correlation = float(np.corrcoef(values[earlier, shared], values[later, shared])[0, 1])
            if is_match(int(earlier), later, correlation, int(shared.sum())):
                pairs.append((returns.columns[earlier], returns.columns[later], correlation))
                duplicates.add(later)
                break
    return pairs


def _stale_runs(steps: np.ndarray) -> list[tuple[int, str, str]]:
    """List the start, kind and detail of each run of `STALE_REPEATS` or more zeros in the log returns `steps`."""
    edges = np.flatnonzero(np.diff(steps == 0, prepend=False, append=False))
    starts = edges[::2]
    lengths = edges[1::2] - edges[::2]
    long = lengths >= STALE_REPEATS
    return [
        (start, "stale run", f"The previous price repeats {length} times.")
        for start, length in zip(starts[long], lengths[long], strict=True)
    ]
