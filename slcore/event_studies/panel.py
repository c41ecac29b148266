"""The returns that an event study may use. No gap is filled: a return needs two real prices in a row."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from slcore.arrays import Floats, Ints
from slcore.errors import SlcoreError
from slcore.panel.arguments import as_tickers
from slcore.panel.lookup import StockFinder, find_excluded
from slcore.panel.panel import Panel
from slcore.panel.returns import holding_returns, row_returns, spoilt_returns, stale_closes


@dataclass(frozen=True)
class Returns:
    """Arrays of N series × T days.

    Attributes
    ----------
    prices
        As they were given.
    values
        Simple returns, as fractions. Column t runs from day t − 1 to day t, so column 0 is NaN. So is a return to
        or from a price that is missing, unusable or stale. A total loss is −1.
    stale
        True where a price is one of `STALE_REPEATS` or more repeats of the one before.
    flagged
        True where a return is likely a fault in the data.
    """

    prices: Floats
    values: Floats
    stale: np.ndarray
    flagged: np.ndarray


@dataclass(frozen=True)
class ReturnPanel:
    """The series of the `source` that may be studied, on their T trading `days`.

    `excluded` stocks are neither studied nor part of the average stock.
    """

    source: Panel
    days: pd.DatetimeIndex
    tickers: pd.Index
    stocks: Returns
    excluded: pd.Index
    notes: list[str]

    @property
    def index(self) -> pd.Series | None:
        """The market's levels on its own dates, under its name, or None where the average stock is the market."""
        index = self.source.market_index
        return None if index is None else index.levels.rename(index.name)

    @property
    def index_lacks_dividends(self) -> bool:
        """Whether the market is a price index, which stocks outgrow by their dividends alone."""
        index = self.source.market_index
        return index is not None and index.lacks_dividends

    @cached_property
    def final_rows(self) -> Ints:
        """The row of each stock's delisting return or total loss, or T if it has none."""
        endings = pd.Series(self.source.endings, dtype=self.days.dtype).reindex(self.tickers).dt.normalize()
        rows = self.days.get_indexer(endings)
        return np.where(rows < 0, len(self.days), rows)

    @property
    def simulated(self) -> bool:
        """Whether the prices are invented."""
        return self.source.simulated


def return_panel(panel: Panel, exclude: Any = ()) -> ReturnPanel:
    """Lay out a panel's returns for any number of studies. Excluding the market's column has no effect."""
    dates = panel.prices.index.normalize()
    if dates.has_duplicates:
        raise SlcoreError(f"{dates[dates.duplicated()][0]:%Y-%m-%d} has several prices. Keep each day's close only.")
    found = find_excluded(as_tickers(exclude), StockFinder(panel.prices.columns))
    series = panel.prices.columns.difference([panel.market_column], sort=False)
    excluded = series[series.isin(found.tickers)]
    if panel.stocks.isin(excluded).all():
        raise SlcoreError("The prices hold only the market or excluded stocks. Add the stocks to study.")
    days, notes = panel.calendar
    if len(days) < 2:
        raise SlcoreError("There are no returns to study. Give prices on more dates.")
    closes = panel.closes.loc[days, series.drop(excluded)]
    stale = stale_closes(closes)
    returns = row_returns(closes.mask(stale))
    endings = {ticker: day for ticker, day in panel.endings.items() if ticker in closes and day in days}
    for ticker, day in endings.items():  # it counts although a halt came before it, as one often does
        returns.loc[day, ticker] = holding_returns(closes[[ticker]]).at[day, ticker]
    flagged = spoilt_returns(closes, panel.faults) & returns.notna()
    tables = panel.quotes.loc[days, closes.columns], returns, stale, flagged
    stocks = Returns(*(np.ascontiguousarray(np.asarray(table).T) for table in tables))
    return ReturnPanel(panel, days.normalize().as_unit("us"), closes.columns, stocks, excluded, [*found.notes, *notes])
