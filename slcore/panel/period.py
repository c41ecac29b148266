"""The period over which a stock or a portfolio is told, with the market over it."""

import threading
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd
from cachetools import LRUCache, cached

from slcore.errors import SlcoreError
from slcore.panel import frequency
from slcore.panel.arguments import as_day
from slcore.panel.market import Market
from slcore.panel.panel import Panel
from slcore.panel.returns import holding_returns

FEWEST_IN_MARKET = 3


@dataclass(frozen=True, eq=False)
class Period:
    """The rows from the close of `first` to that of `last`.

    With no index and too few stocks there is no `market`. `notes` say how it differs from the one asked for.
    """

    panel: Panel
    first: pd.Timestamp
    last: pd.Timestamp
    market: Market | None
    notes: list[str]

    @property
    def prices(self) -> pd.DataFrame:
        """The closes from `first` to `last`, on the dates on which any series has one."""
        return self.panel.closes.loc[self.first : self.last].dropna(how="all")

    @property
    def market_name(self) -> str:
        """The market's name, or "" if there is none."""
        return "" if self.market is None else self.market.name

    @property
    def unit(self) -> str:
        """What one row is called: "day", "week", "month" or "row"."""
        return frequency.period(self.panel.closes.index)

    def flags_of(self, flags: pd.DataFrame, tickers: Collection[str]) -> pd.DataFrame:
        """Keep those of the panel's `flags` that these stocks have in the period, and add each one's `return`."""
        own = flags[flags["ticker"].isin(list(tickers)) & flags["date"].between(self.first, self.last, "right")]
        returns = holding_returns(self.panel.closes[own["ticker"].unique()])
        return own.assign(**{"return": [returns.at[flag.date, flag.ticker] for flag in own.itertuples()]})

    def market_returns(self, dates: pd.DatetimeIndex) -> pd.Series:
        """Compute the market's simple return to each date from the one before. It is NaN where unknown."""
        levels = self._market_levels.reindex(dates)
        return levels / levels.shift() - 1

    def market_growth(self, dates: pd.DatetimeIndex) -> pd.Series | None:
        """Follow 1 held in the market from the first of these dates, or return None if there is no market."""
        if self.market is None:
            return None
        levels = self._market_levels[dates].bfill()
        return levels / levels.iloc[0]

    @cached_property
    def _market_levels(self) -> pd.Series:
        """The market's level on all dates, for trailing figures."""
        dates = self.panel.closes.index
        if self.market is None:
            return pd.Series(float("nan"), dates)
        if self.market.index is None:
            return self.panel.average_levels(dates)
        return self.panel.index_levels.fillna(self.market.levels)


def known_at(panel: Panel, start: Any, end: Any) -> Panel:
    """Drop the prices after a period's `end`, so that none of its figures can use them. Refuse an empty period."""
    if end is None:
        return panel
    _ends(panel.closes.index, start, end)
    return _until(panel, as_day("end", end, last=True) + pd.Timedelta(days=1))


@cached(LRUCache(2), condition=threading.Condition())
def _until(panel: Panel, end: pd.Timestamp) -> Panel:
    """Cut a panel once for all who ask, so that they share what it has worked out."""
    return panel.until(end)


def period_of(panel: Panel, start: Any = None, end: Any = None) -> Period:
    """Find the period from the last close on or before `start` to the last one on or before `end`.

    A `start` before the prices begin stands for their first close.
    """
    is_priced = panel.closes[panel.stocks].notna()
    dates = is_priced.index[is_priced.any(axis=1)]
    first, last = _ends(dates, start, end)
    market = panel.market_on(dates[(dates >= first) & (dates <= last)])
    if market.index is None and is_priced.any().sum() < FEWEST_IN_MARKET:
        lacking = f"There is no market to compare with. That takes an index, or {FEWEST_IN_MARKET} stocks or more."
        return Period(panel, first, last, None, [lacking])
    return Period(panel, first, last, market, market.notes)


def _ends(dates: pd.DatetimeIndex, start: Any, end: Any) -> tuple[pd.Timestamp, pd.Timestamp]:
    """Find the first and the last close of the period, and refuse one that holds no return."""
    if len(dates) < 2:
        raise SlcoreError("These prices have no stock with two closes, so there is no return. Add prices.")
    days = dates.normalize()
    first_day = days[0] if start is None else as_day("start", start)
    last_day = days[-1] if end is None else as_day("end", end, last=True)
    if start is not None and end is not None and first_day > last_day:
        raise SlcoreError(f"The start, {first_day:%Y-%m-%d}, is after the end, {last_day:%Y-%m-%d}. Swap them.")
    first = 0 if start is None else max(days.searchsorted(first_day, "right") - 1, 0)
    last = days.searchsorted(last_day, "right") - 1
    if last <= first:
        raise SlcoreError(
            f"There is no return from the close of {first_day:%Y-%m-%d} to that of {last_day:%Y-%m-%d}. "
            f"Widen the period: the prices run from {days[0]:%Y-%m-%d} to {days[-1]:%Y-%m-%d}."
        )
    return dates[first], dates[last]
