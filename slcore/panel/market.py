"""What the market is: an index, or else the average stock."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from slcore.arrays import Floats
from slcore.data import exchanges
from slcore.panel.bars import DATINGS, Bars, apparent_dating, best_match, date_bars, shares_dates
from slcore.panel.indices import Index
from slcore.panel.returns import halted_closes, holding_returns, row_returns, stale_closes
from slcore.panel.robust import ordinary
from slcore.panel.spells import Mask, latest_row
from slcore.readers.model import Log

AVERAGE_STOCK = "the average stock"
MOST_ESTIMATED = 0.05
"""The share of rows on which the average stock may stand in for an index that has no level."""


@dataclass(frozen=True, eq=False)
class Market:
    """The market's `levels` on some dates. `index` is None where it is the average of so many `stocks`.

    `estimated` are the dates on which the index has no level, so that it moves as the average stock does. `notes`
    say how this is not quite the market that was asked for.
    """

    levels: pd.Series
    index: Index | None
    stocks: int
    estimated: pd.DatetimeIndex = field(default_factory=lambda: pd.DatetimeIndex([]))
    notes: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        """Its name, in words that fit into a sentence."""
        return AVERAGE_STOCK if self.index is None else self.index.name

    @cached_property
    def returns(self) -> pd.Series:
        """The simple return to each date but the first."""
        return (self.levels / self.levels.shift() - 1).iloc[1:]

    def name_on(self, day: pd.Timestamp) -> str:
        """Name the market of a figure that ends on this day."""
        return AVERAGE_STOCK if day in self.estimated else self.name


class Average(NamedTuple):
    """The average stock's simple return on each row, and the `members` (rows × stocks) whose returns make it."""

    returns: Floats
    members: Mask


def average_stock(closes: pd.DataFrame, spoilt: Mask | None) -> Average:
    """Average each row's returns with equal weights, without stale prices, halts and `spoilt` returns.

    A spoilt return stays in if several are spoilt on its row and it is no outlier there.
    """
    closes = closes.mask(stale_closes(closes, hindsight=False) | halted_closes(closes))
    returns = row_returns(closes).to_numpy(copy=True)
    members = ~np.isnan(returns)
    is_priced = closes.notna().to_numpy()
    if len(rows := 1 + np.flatnonzero(~members[1:].any(axis=1) & is_priced[1:].any(axis=1))):
        # Series that are priced on alternate rows, such as weekly ones on two weekdays, have no return of one row.
        priced_rows = is_priced.any(axis=1).cumsum()
        spans = np.maximum(priced_rows[rows, None] - priced_rows[latest_row(is_priced)[rows - 1]], 1)
        returns[rows] = (1 + holding_returns(closes).to_numpy()[rows]) ** (1 / spans) - 1
        members = ~np.isnan(returns)
    if spoilt is not None and len(rows := np.flatnonzero(spoilt.any(axis=1))):
        is_shared = spoilt[rows].sum(axis=1, keepdims=True) > 1
        members[rows] &= ~spoilt[rows] | (is_shared & ordinary(returns[rows].T).T)
    with np.errstate(invalid="ignore"):
        return Average(returns.sum(axis=1, where=members) / members.sum(axis=1), members)


def index_closes(levels: pd.Series, bars: Bars, stock_returns: Floats) -> Floats:
    """Find an index's level at the end of each row, however it is dated, or NaN where it has none.

    Where its dates do not show that, the dating that moves most with `stock_returns` (N stocks × T rows) is taken.
    """
    dates = levels.index

    def at(positions: np.ndarray) -> Floats:
        return np.append(levels.to_numpy(), np.nan)[positions]

    def dated(dating: str) -> Floats:
        tolerance = pd.Timedelta(days=3 if bars.period == "week" else 5)
        return at(Bars(dates, dating).ends.get_indexer(bars.ends, "nearest", tolerance=tolerance))

    if dates.normalize().is_unique and bars.days.normalize().is_unique:
        dates = dates.normalize()
        bars = Bars(bars.days.normalize(), bars.dated)
    if not bars.multi_day or levels.empty:
        return at(dates.get_indexer(bars.days))
    if (period := Bars(dates).period) == "day":
        return at(dates.get_indexer(bars.ends, "pad", tolerance=pd.Timedelta(days=6)))
    if period == bars.period and shares_dates(bars.days, dates):
        return dated(bars.dated)
    own = apparent_dating(dates) or best_match(stock_returns, {each: _changes(dated(each)) for each in DATINGS})
    return dated(own or "last")


def index_beside(index: Index, closes: pd.DataFrame) -> pd.Series:
    """Find an index's level on each date of the stocks' `closes`. While its exchange is closed, the last one stands."""
    dates = closes.index
    bars = Bars(dates)
    if bars.multi_day:
        stock_returns = row_returns(closes).to_numpy().T

        def returns_under(dated: Bars) -> Floats:
            return _changes(index_closes(index.levels, dated, stock_returns))

        bars = date_bars(dates, None, stock_returns, {"the market": returns_under}, Log())
        return pd.Series(index_closes(index.levels, bars, stock_returns), dates)
    levels = pd.Series(index_closes(index.levels, bars, np.empty((0, len(dates)))), dates)
    lacking = dates[levels.isna() & levels.ffill().notna()]
    is_closed = (lacking.day_of_week >= 5) | exchanges.is_closed(index.exchange, lacking)
    open_days = levels.drop(lacking[is_closed])
    return open_days.reindex(dates, method="ffill")


def filled(index_levels: pd.Series, average_levels: pd.Series) -> pd.Series:
    """Fill the holes in an index's levels, in which it moves as the average stock does."""
    ratio = (index_levels / average_levels).ffill().bfill()
    return index_levels.fillna(ratio * average_levels)


def _changes(levels: Floats) -> Floats:
    """Turn levels into the simple return to each, with NaN for the first."""
    return row_returns(pd.DataFrame(levels)).to_numpy()[:, 0]
