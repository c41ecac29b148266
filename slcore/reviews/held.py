"""Shares that are bought at a period's first close and held: R = Σ w(i) · r(i), with w the weights at that close."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from slcore.holdings.book import Book
from slcore.holdings.clusters import Cluster, clusters, recent_returns
from slcore.holdings.risk import expected_shortfall, trailing_risk, trailing_rows


class Exposure(NamedTuple):
    """The risk of the weights at one close, over the trailing window that ends there. Unknown figures are NaN."""

    date: pd.Timestamp
    volatility: float = np.nan
    beta: float = np.nan
    shortfall: float = np.nan
    groups: tuple[Cluster, ...] = ()


@dataclass(frozen=True, eq=False)
class Held:
    """A book's holdings over the period of `closes`, which have no gaps."""

    book: Book
    closes: pd.DataFrame

    @cached_property
    def weights(self) -> pd.Series:
        """The weights at the first close: from the quantities if they are known, and otherwise as they were stated."""
        return self.book.weighed.at(self.closes.iloc[0])

    @cached_property
    def _gains(self) -> pd.DataFrame:
        """What each holding has added to 1 by each close."""
        return (self.closes / self.closes.iloc[0] - 1).fillna(0) * self.weights

    @property
    def contributions(self) -> pd.Series:
        return self._gains.iloc[-1]

    @cached_property
    def levels(self) -> pd.Series:
        return 1 + self._gains.sum(axis=1)

    @property
    def worth(self) -> float:
        """The money that the weights are shares of, or NaN if that is unknown."""
        weighed = self.book.weighed
        if weighed.quantities is None:
            return weighed.worth
        return float((weighed.quantities * self.closes.iloc[0]).abs().sum() / self.weights.abs().sum())

    def contribution(self, tickers: list[str], first: pd.Timestamp, last: pd.Timestamp) -> float:
        """Compute what some holdings added to the period's return on its days from `first` to `last`."""
        return float(self._gains[tickers].diff().loc[first:last].sum(axis=None))

    @cached_property
    def at_start(self) -> Exposure:
        return self._exposure(self.closes.index[0], self.weights)

    @cached_property
    def at_end(self) -> Exposure:
        if (level := self.levels.iloc[-1]) <= 0:
            return Exposure(self.closes.index[-1])
        return self._exposure(self.closes.index[-1], (self.weights + self.contributions) / level)

    def _exposure(self, day: pd.Timestamp, weights: pd.Series) -> Exposure:
        """Measure the risk that these weights would have had over the trailing window to a day."""
        dates = self.book.prices.loc[:day].index
        window = replace(self.book.period, first=dates[-trailing_rows(self.book.prices.index) - 1 :][0], last=day)
        largest_first = weights.sort_values(ascending=False, key=abs, kind="stable")
        book = replace(self.book, period=window, weighed=replace(self.book.weighed, weights=largest_first))
        if (recent := recent_returns(book)).empty:
            return Exposure(day)
        risk = trailing_risk(book.history, book.market_history).loc[day]
        shortfall = expected_shortfall(book.history[recent.index])
        return Exposure(day, risk["volatility"], risk["beta"], shortfall, tuple(clusters(book)))
