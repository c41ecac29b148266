"""The returns that an event study may use. No gap is filled: a return needs two real prices in a row."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from slcore.data.quality import STALE_REPEATS, jumps
from slcore.data.symbols import yahoo_symbol
from slcore.detection.compiled import Floats
from slcore.errors import SlcoreError
from slcore.phrases import some
from slcore.prepare.arguments import as_prices
from slcore.prepare.market import ordinary
from slcore.prepare.trading_days import trading_days

EQUAL_WEIGHTED = "the equal-weighted panel"


@dataclass(frozen=True)
class Returns:
    """Arrays of series × days. Column t of `values` runs from day t − 1 to day t, so column 0 is missing."""

    prices: Floats
    values: Floats
    stale: np.ndarray
    flagged: np.ndarray
    """Returns that the quality checks flag as a spike or a split-sized jump."""

    @classmethod
    def of(cls, prices: Floats) -> "Returns":
        prices = np.ascontiguousarray(prices)
        real = np.where((prices > 0) & (prices < np.inf), prices, np.nan)
        stale, flagged = np.zeros((2, *prices.shape), bool)
        for series, padded, odd in zip(real, stale, flagged, strict=True):
            rows = np.flatnonzero(series > 0)
            moves, rows = np.diff(np.log(series[rows])), rows[1:]
            for at, kind, _ in jumps(moves):
                odd[rows[at : at + 1 + kind.startswith("spike")]] = True
            runs = np.flatnonzero(np.diff(moves == 0, prepend=False, append=False)).reshape(-1, 2)
            for start, stop in runs[runs[:, 1] - runs[:, 0] >= STALE_REPEATS]:
                padded[rows[start:stop]] = True
        real[stale] = np.nan
        values = np.full(prices.shape, np.nan)
        values[:, 1:] = real[:, 1:] / real[:, :-1] - 1
        return cls(prices, values, stale, flagged & ~np.isnan(values))


@dataclass(frozen=True)
class Observed:
    """Stocks and their market on one calendar. `index` is None where the stocks' own mean is the market."""

    days: pd.DatetimeIndex
    tickers: pd.Index
    stocks: Returns
    index: Returns | None
    market_name: str
    notes: list[str]

    def market(self) -> Floats:
        """The index, or the stocks' mean without any flagged return that stands far from the others."""
        if self.index is not None:
            return self.index.values[0]
        values, flagged = self.stocks.values, self.stocks.flagged
        used = ~np.isnan(values)
        days = np.flatnonzero(flagged.any(axis=0))
        odd = flagged[:, days]
        used[:, days] &= ~odd | (ordinary(values[:, days]) & (odd.sum(axis=0) > 1))
        with np.errstate(invalid="ignore"):
            return values.sum(axis=0, where=used) / used.sum(axis=0)


def observe(prices: Any, market: Any = None, wanted: Iterable[str] | None = None) -> Observed:
    """`market` is a column's name or a Series of levels. Stocks that are neither `wanted` nor needed are skipped."""
    prices = _daily(as_prices(prices))
    index, name = None, EQUAL_WEIGHTED
    if isinstance(market, pd.Series):
        index, name = _daily(as_prices(market)).iloc[:, 0].reindex(prices.index), str(market.name or "the index")
    elif market is not None:
        if not isinstance(market, str | int) or (column := match([str(market)], prices.columns)[0]) < 0:
            raise SlcoreError(
                f"The market must be a Series of index levels or a column of the prices, and {str(market)[:40]!r} "
                f"is neither. The columns are {some(list(prices.columns), 6)}."
            )
        name = prices.columns[column]
        index, prices = prices[name], prices.drop(columns=name)
    if prices.empty:
        raise SlcoreError("The prices hold only the market. Add the stocks to study.")
    if index is not None and (index < 0).sum() > index.count() / 10:
        raise SlcoreError(f"The market, {name}, is often negative, like a return. Give the levels of the index.")
    shared, notes = trading_days(prices)
    traded = prices.index.isin(shared.index)
    if index is not None:  # stocks that miss a weekday of the market's were halted
        traded |= index.notna().to_numpy() & (prices.index.day_of_week < 5)
        notes = [] if traded.all() else notes
    if traded.sum() < 2:
        raise SlcoreError("There are no returns to study. Give prices on more dates.")
    if index is not None and wanted is not None:
        columns = np.unique(match(wanted, prices.columns))
        prices = prices.iloc[:, columns[columns >= 0]]
    levels = None if index is None else Returns.of(index.to_numpy()[None, traded])
    return Observed(prices.index[traded], prices.columns, Returns.of(prices.to_numpy()[traded].T), levels, name, notes)


def match(tickers: Iterable[str], known: pd.Index) -> np.ndarray:
    """Each ticker's place in `known`, or −1. Case, a share class's dot and leading zeros need not agree."""

    def loose(ticker: str) -> str:
        return ticker.lstrip("0") if ticker.isdigit() else yahoo_symbol(ticker)

    alike: dict[str, int] = {}
    for place, ticker in enumerate(known):
        alike[loose(ticker)] = -1 if loose(ticker) in alike else place
    exact = {ticker: place for place, ticker in enumerate(known)}
    codes, names = pd.factorize(np.array(list(tickers), object))
    return np.array([exact.get(name, alike.get(loose(name), -1)) for name in names], int)[codes]


def _daily(prices: pd.DataFrame) -> pd.DataFrame:
    days = prices.index.normalize().as_unit("us")
    if days.has_duplicates:
        raise SlcoreError(f"{days[days.duplicated()][0]:%Y-%m-%d} has several prices. Keep each day's close only.")
    return prices.set_axis(days)
