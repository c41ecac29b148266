"""The returns that an event study may use. No gap is filled: a return needs two real prices in a row."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from slcore.arrays import Floats
from slcore.data.bad_prices import REVERTING, jump_flags
from slcore.data.quality import STALE_REPEATS
from slcore.errors import SlcoreError
from slcore.panel.arguments import as_prices, as_tickers
from slcore.panel.lookup import StockFinder, find_excluded
from slcore.panel.trading_days import trading_days
from slcore.phrases import some


@dataclass(frozen=True)
class Returns:
    """Arrays of N series × T days.

    Attributes
    ----------
    prices
        As they were given.
    values
        Simple returns, as fractions. Column t runs from day t − 1 to day t, so column 0 is NaN. So is a return to
        or from a price that is missing, not positive or stale.
    stale
        True where a price is one of `STALE_REPEATS` or more repeats of the one before.
    flagged
        True where a return is likely a fault in the data, by `jump_flags`.
    """

    prices: Floats
    values: Floats
    stale: np.ndarray
    flagged: np.ndarray


@dataclass(frozen=True)
class ReturnPanel:
    """The stocks that may be studied, on their T trading `days`.

    `index` has the market's levels on its own dates, or is None where the stocks' mean is the market. `excluded`
    stocks are neither studied nor part of that mean.
    """

    days: pd.DatetimeIndex
    tickers: pd.Index
    stocks: Returns
    index: pd.Series | None
    excluded: pd.Index
    notes: list[str]
    simulated: bool
    index_lacks_dividends: bool = False


def return_panel(prices: Any, market: Any = None, exclude: Any = (), simulated: bool = False) -> ReturnPanel:
    """Check the prices (dates × tickers) and turn them into returns. One panel serves any number of studies.

    `market` is the name of a column, or index levels as a Series or a table of one column. `exclude` names columns
    to leave out. Excluding the market's column has no effect, since it is not studied.
    """
    prices = _one_row_a_day(as_prices(prices))
    found = find_excluded(as_tickers(exclude), StockFinder(prices.columns))
    excluded = prices.columns[prices.columns.isin(found.tickers)]
    index = index_levels(market, prices)
    if index is not None and not isinstance(market, pd.Series | pd.DataFrame):
        prices, excluded = prices.drop(columns=index.name), excluded.drop(index.name, errors="ignore")
    prices = prices.drop(columns=excluded)
    if prices.empty:
        raise SlcoreError("The prices hold only the market or excluded stocks. Add the stocks to study.")
    shared, notes = trading_days(prices)
    traded = prices.index.isin(shared.index)
    if index is not None:  # stocks that miss a weekday of the market's were halted
        traded |= index.reindex(prices.index).notna().to_numpy() & (prices.index.day_of_week < 5)
        notes = [] if traded.all() else notes
    if traded.sum() < 2:
        raise SlcoreError("There are no returns to study. Give prices on more dates.")
    prices = prices[traded]
    notes = [*found.notes, *notes]
    price_only = index is not None and index.name in ("^GSPC", "the S&P 500 index")
    stocks = simple_returns(prices)
    return ReturnPanel(prices.index, prices.columns, stocks, index, excluded, notes, simulated, price_only)


def simple_returns(prices: pd.DataFrame) -> Returns:
    """P[t] / P[t − 1] − 1 for a table of dates × tickers. Whether a jump is a fault depends on the other columns."""
    given = np.ascontiguousarray(prices.to_numpy().T)
    valid = np.where((given > 0) & (given < np.inf), given, np.nan)
    stale, flagged = np.zeros((2, *given.shape), bool)
    flags = jump_flags(prices)
    places = prices.columns.get_indexer(flags["ticker"]), prices.index.get_indexer(flags["date"])
    for series, row, kind in zip(*places, flags["kind"], strict=True):
        flagged[series, row] = True
        if kind == REVERTING:  # the next return, which undoes it, is a fault too
            flagged[series, row + 1 + np.flatnonzero(valid[series, row + 1 :] > 0)[:1]] = True
    for series, repeats in zip(valid, stale, strict=True):
        rows = np.flatnonzero(series > 0)
        runs = np.flatnonzero(np.diff(np.diff(series[rows]) == 0, prepend=False, append=False)).reshape(-1, 2)
        for start, stop in runs[runs[:, 1] - runs[:, 0] >= STALE_REPEATS]:
            repeats[rows[start + 1 : stop + 1]] = True
    valid[stale] = np.nan
    values = np.full(given.shape, np.nan)
    values[:, 1:] = valid[:, 1:] / valid[:, :-1] - 1
    return Returns(given, values, stale, flagged & ~np.isnan(values))


def index_levels(market: Any, prices: pd.DataFrame) -> pd.Series | None:
    """Check the argument `market`, and return its levels as a named Series."""
    if market is None:
        return None
    if isinstance(market, pd.DataFrame):
        if market.shape[1] != 1:
            raise SlcoreError(f"The market has {market.shape[1]} columns. Give the one that holds the index's levels.")
        market = market.iloc[:, 0]
    if isinstance(market, pd.Series):
        if not isinstance(market.index, pd.DatetimeIndex) or market.dtype.kind not in "fiu" or market.empty:
            raise SlcoreError("The market must hold the levels of an index as numbers, with dates as its index.")
        name = market.name[-1] if isinstance(market.name, tuple) else market.name
        levels = market.rename(str(name or "the index"))
    elif isinstance(market, str | int | np.integer) and (column := _market_column(str(market), prices)):
        levels = prices[column]
    else:
        given = repr(str(market)[:40]) if np.isscalar(market) else f"this {type(market).__name__}"
        raise SlcoreError(
            f"The market must be a pandas Series of index levels or a column of the prices, and {given} "
            f"is neither. The columns are {some(list(prices.columns), 6)}."
        )
    if (levels < 0).sum() > levels.count() / 10:
        raise SlcoreError(f"The market, {levels.name}, is often negative, like a return. Give the levels of the index.")
    return _one_row_a_day(as_prices(levels)).iloc[:, 0]


def _market_column(ticker: str, prices: pd.DataFrame) -> str | None:
    """Find the one column with this ticker. Names are not tried, since Nasdaq and S&P are companies too."""
    columns = StockFinder(prices.columns).spelled(ticker)
    return columns[0] if len(columns) == 1 else None


def _one_row_a_day(prices: pd.DataFrame) -> pd.DataFrame:
    days = prices.index.normalize().as_unit("us")
    if days.has_duplicates:
        raise SlcoreError(f"{days[days.duplicated()][0]:%Y-%m-%d} has several prices. Keep each day's close only.")
    return prices.set_axis(days)
