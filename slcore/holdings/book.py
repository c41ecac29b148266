"""What today's holdings would have gone through: R(t) = Σ w(i) · r(i, t), with the weights w held constant.

A holding with no return on a date adds nothing to it, as if its weight were cash.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.holdings.risk import Fall, trailing_risk, worst_fall
from slcore.holdings.table import labels
from slcore.holdings.weights import Weights
from slcore.panel.panel import Panel
from slcore.panel.period import Period, period_of
from slcore.panel.returns import holding_returns
from slcore.phrases import date_span, some

EXTREME_DAYS = 5
"""How many of the worst days are listed, and how many of the best."""
MOST_DRIVERS = 3
_MOST_REASONS = 5
_MOST_WITHOUT_RATE = 0.01  # of the days, over which a return then spans


class Day(NamedTuple):
    """One of the worst or best days. `drivers` are weight × return of the holdings that pushed it most that way."""

    date: pd.Timestamp
    portfolio_return: float
    market_return: float
    drivers: pd.Series


@dataclass(frozen=True, eq=False)
class Book:
    """Weighted holdings over a period, whose prices are in their currency. `source` has the prices as quoted."""

    period: Period
    weighed: Weights
    source: Panel

    @property
    def weights(self) -> pd.Series:
        return self.weighed.weights

    @cached_property
    def prices(self) -> pd.DataFrame:
        """The holdings' closes on all the dates on which one has any. One of them may be the market's column."""
        return self.period.panel.mended.closes[self.weights.index].dropna(how="all")

    @cached_property
    def stock_history(self) -> pd.DataFrame:
        """The holdings' simple returns on those dates."""
        return holding_returns(self.prices)

    @cached_property
    def market_history(self) -> pd.Series:
        """The market's simple returns on those dates."""
        return self.period.market_returns(self.prices.index)

    @cached_property
    def history(self) -> pd.Series:
        """The portfolio's returns on all dates, with NaN where no holding has one."""
        return (self.stock_history * self.weights).sum(axis=1, min_count=1)

    @cached_property
    def stock_returns(self) -> pd.DataFrame:
        """The holdings' simple returns in the period."""
        return self.stock_history.loc[self.period.first : self.period.last].iloc[1:]

    @cached_property
    def parts(self) -> pd.DataFrame:
        """Each holding's weight times its return, in the period."""
        return self.stock_returns.fillna(0) * self.weights

    @cached_property
    def returns(self) -> pd.Series:
        return self.parts.sum(axis=1).rename("return").rename_axis("date")

    @cached_property
    def levels(self) -> pd.Series:
        """The value of 1 held from the first close. It stays at 0 once all is lost, which takes a short position."""
        return self.growth(self.returns)

    @cached_property
    def market_levels(self) -> pd.Series | None:
        return self.period.market_growth(self.levels.index)

    @cached_property
    def fall(self) -> Fall | None:
        return worst_fall(self.levels)

    @cached_property
    def risk(self) -> pd.DataFrame:
        """The `trailing_risk` on each date of the period."""
        return trailing_risk(self.history, self.market_history).loc[self.period.first : self.period.last]

    @cached_property
    def days(self) -> list[Day]:
        """The worst losses and the best gains, from the worst to the best."""
        ordered = self.returns.sort_values(kind="stable")
        chosen = pd.concat([ordered[ordered < 0].head(EXTREME_DAYS), ordered[ordered > 0].tail(EXTREME_DAYS)])
        days = []
        for date, total in chosen.items():
            parts = self.parts.loc[date]
            drivers = parts[np.sign(parts) == np.sign(total)].sort_values(key=abs, ascending=False, kind="stable")
            days.append(Day(date, total, self.market_history[date], drivers.head(MOST_DRIVERS)))
        return days

    @cached_property
    def priced_spans(self) -> pd.DataFrame:
        """Each holding's `first` and `last` date with a price, on all dates."""
        is_priced = self.prices.notna()
        return pd.DataFrame({"first": is_priced.idxmax(), "last": is_priced.iloc[::-1].idxmax()})

    def growth(self, returns: pd.Series) -> pd.Series:
        """Compound simple returns in the period into the value of 1 held from its first close."""
        levels = (1 + returns.fillna(0).clip(lower=-1)).cumprod()
        return pd.concat([pd.Series([1.0], [self.period.first]), levels]).rename(returns.name)

    def parts_between(self, first: pd.Timestamp, last: pd.Timestamp) -> pd.Series:
        """Compute each holding's weight times its compounded return over the rows from `first` to `last`."""
        return self.weights * ((1 + self.stock_history.loc[first:last]).prod() - 1)


def book_of(panel: Panel, weighed: Weights, start: Any = None, end: Any = None) -> Book:
    """Hold the weights through a period, which is cut to the dates on which some holding has prices."""
    if weighed.weights.empty:
        raise _nothing_priced(weighed)
    tickers = weighed.weights.index
    period = period_of(weighed.converted(panel), start, end)
    _check_rates(period_of(panel, start, end).prices[tickers], period.panel, weighed.currency)
    priced = Book(period, weighed, panel).prices.loc[period.first : period.last].index
    if len(priced) < 2:
        raise SlcoreError(
            f"None of {some(list(tickers))} has a return from {period.first:%Y-%m-%d} to {period.last:%Y-%m-%d}. "
            "Choose other dates."
        )
    return Book(replace(period, first=priced[0], last=priced[-1]), weighed, panel)


def _check_rates(quoted: pd.DataFrame, converted: Panel, currency: str) -> None:
    """Refuse closes of which some were lost in their conversion, for want of a rate."""
    lost = quoted.notna() & converted.prices.reindex(quoted.index)[quoted.columns].isna()
    if len(days := lost.index[lost.any(axis=1)]) > len(quoted) * _MOST_WITHOUT_RATE:
        raise SlcoreError(
            f"The exchange rates into {currency} lack {date_span(days[0], days[-1])}. Add them, or choose other dates."
        )


def _nothing_priced(weighed: Weights) -> SlcoreError:
    """Make the error for holdings of which none can be followed."""
    left_out = weighed.left_out
    if left_out.empty:
        return SlcoreError("There are no holdings. Give tickers, with or without weights or quantities.")
    by_reason = labels(left_out).groupby(left_out["reason"], sort=False)
    reasons = [f"{reason} ({some(list(own))})." for reason, own in by_reason][:_MOST_REASONS]
    return SlcoreError(f"No holding is a stock in these prices. {' '.join(reasons)} Check the list, or add the prices.")
