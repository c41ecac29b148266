"""The period over which a stock or a portfolio is told, with the stocks' and the market's simple returns."""

from dataclasses import dataclass
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from slcore.analysis.benchmark import benchmark_for, benchmark_levels, market_column
from slcore.errors import SlcoreError
from slcore.event_studies.market import equal_weighted_market, index_market
from slcore.event_studies.panel import simple_returns
from slcore.panel import frequency
from slcore.panel.arguments import as_day
from slcore.panel.bars import Bars, date_bars
from slcore.panel.panel import Panel
from slcore.panel.spells import has_log
from slcore.panel.trading_days import priced_days
from slcore.phrases import counted
from slcore.readers.model import Log
from slcore.settings.choices import INDEX_FOR_BETA

FEWEST_IN_MARKET = 3
_LONGEST_HOLIDAY = pd.Timedelta(days=6)


class History(NamedTuple):
    """The stocks' usable `prices` and their simple `returns` on all dates, as dates × tickers.

    A return runs from the stock's last known price, so the one after a gap spans the gap. It is NaN with no price.
    """

    prices: pd.DataFrame
    returns: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Period:
    """The rows from the close of `first` to that of `last`.

    `history` and `market_history` cover all dates, for trailing figures. The market's are simple returns, and NaN where
    unknown. With no index and too few stocks there is no market: `market_name` is empty, and all its returns are NaN.
    `benchmark` is the setting to give a survey, and `notes` say how the market differs from the one asked for.
    """

    panel: Panel
    benchmark: str | None
    first: pd.Timestamp
    last: pd.Timestamp
    history: History
    market_history: pd.Series
    market_name: str
    notes: list[str]

    @property
    def prices(self) -> pd.DataFrame:
        """The closes from `first` to `last`."""
        return self.history.prices.loc[self.first : self.last]

    @property
    def returns(self) -> pd.DataFrame:
        """The stocks' simple returns on the rows after `first`."""
        return self.history.returns.loc[self.first : self.last].iloc[1:]

    @property
    def market_returns(self) -> pd.Series:
        """The market's simple returns on the rows after `first`."""
        return self.market_history.loc[self.first : self.last].iloc[1:]

    @property
    def unit(self) -> str:
        """What one row is called: "day", "week", "month" or "row"."""
        return frequency.period(self.history.prices.index)


def with_market(panel: Panel, market: Any) -> tuple[Panel, str]:
    """Turn a caller's `market` into a panel and a benchmark. None means the index, if the prices have one."""
    panel, benchmark = benchmark_for(panel, market)
    return panel, benchmark or INDEX_FOR_BETA


def period_of(panel: Panel, benchmark: str | None, start: Any = None, end: Any = None) -> Period:
    """Find the period from the last close on or before `start` to the last one on or before `end`.

    `benchmark` is as in `FitSettings`. A `start` before the prices begin stands for their first close.
    """
    history = _history(panel, market_column(panel, benchmark))
    first, last = _ends(history.prices.index, start, end)
    notes = []
    if (levels := benchmark_levels(panel, benchmark)) is not None:
        name = str(levels.name)
        returns, carried = _index_returns(levels, history)
        unknown = returns.loc[first:last].iloc[1:].isna()
        if not unknown.any():
            if count := int(carried.loc[first:last].sum()):
                notes.append(f"The market, {name}, has no level on {counted(count, 'date')}. Its last one stands.")
            return Period(panel, benchmark, first, last, history, returns, name, notes)
        gaps = f"The market, {name}, has no return on {counted(int(unknown.sum()), 'date')} of this period"
        if benchmark != INDEX_FOR_BETA:
            raise SlcoreError(f"{gaps}, the first on {unknown.idxmax():%Y-%m-%d}. Choose dates that it covers.")
        notes.append(f"{gaps}, so it is not used.")
    stocks = int(history.prices.notna().any().sum())
    if stocks < FEWEST_IN_MARKET:
        notes.append(f"There is no market to compare with. That takes an index, or {FEWEST_IN_MARKET} stocks or more.")
        return Period(panel, benchmark, first, last, history, pd.Series(np.nan, history.prices.index), "", notes)
    name = f"the equal-weighted mean of the {stocks:,} stocks"
    return Period(panel, benchmark, first, last, history, _mean_returns(history.prices), name, notes)


def growth(returns: pd.Series, first: pd.Timestamp) -> pd.Series:
    """Compound simple returns into the value of 1 held from the close of `first`. A missing return counts as 0."""
    return pd.concat([pd.Series([1.0], [first]), (1 + returns.fillna(0)).cumprod()]).rename(returns.name)


_HISTORIES: "WeakKeyDictionary[Panel, dict[str | None, History]]" = WeakKeyDictionary()


def _history(panel: Panel, market: str | None) -> History:
    """Return the history of every column but the `market`. The latest is kept for as long as the panel is."""
    if (history := _HISTORIES.get(panel, {}).get(market)) is None:
        given = panel.prices if market is None else panel.prices.drop(columns=market)
        values = given.to_numpy(np.float64)
        prices = pd.DataFrame(np.where(has_log(values), values, np.nan), given.index, given.columns).dropna(how="all")
        history = History(prices, prices / prices.ffill().shift() - 1)
        _HISTORIES[panel] = {market: history}
    return history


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


def _index_returns(levels: pd.Series, history: History) -> tuple[pd.Series, pd.Series]:
    """Measure an index over each row of the prices, and mark the rows on which its last level had to stand."""
    dates = history.prices.index
    levels = levels[has_log(levels.to_numpy(np.float64))]
    if frequency.period(dates) not in ("week", "month"):
        aligned = levels.reindex(dates, method="ffill", tolerance=_LONGEST_HOLIDAY)
        return aligned / aligned.shift() - 1, aligned.notna() & ~dates.isin(levels.index)
    stock_returns = history.returns.to_numpy().T

    def returns_under(bars: Bars) -> np.ndarray:
        return index_market(levels, bars, stock_returns).returns

    bars = date_bars(dates, None, stock_returns, {"the market": returns_under}, Log())
    return pd.Series(returns_under(bars), dates), pd.Series(False, dates)


def _mean_returns(prices: pd.DataFrame) -> pd.Series:
    """Average the stocks' simple returns, without flagged ones. The mean is 0 on a date when most have no price."""
    traded, _ = priced_days(prices)
    mean = pd.Series(equal_weighted_market(simple_returns(traded)).returns, traded.index)
    return mean.reindex(prices.index).fillna(0).where(prices.index > prices.index[0])
