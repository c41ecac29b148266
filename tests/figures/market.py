"""The figures that users see, from the prices in plain pandas. Nothing here uses slcore."""

import numpy as np
import pandas as pd


def _within_fence(values, axis, floor=lambda sigma: sigma):
    """Within 8 robust standard deviations of the median along that axis."""
    distance = values.sub(values.median(axis=axis), axis=1 - axis).abs()
    return distance.le(8 * floor(1.4826 * distance.median(axis=axis)), axis=1 - axis)


class Market:
    """Each figure is a Series by ticker, over the returns dated `first` to `last`."""

    def __init__(self, prices, index=None, analysed=None):
        """The average stock is that of all the `prices`. Other figures are for the `analysed` stocks."""
        average = (prices / prices.shift() - 1).iloc[1:].mean(axis=1)
        self.prices = prices = prices if analysed is None else prices[analysed]
        self.simple = (prices / prices.shift() - 1).iloc[1:]
        self.log = np.log1p(self.simple)
        self.index = None if index is None else index[prices.index].pct_change().iloc[1:]
        self.market = average if index is None else self.index
        self.name = "the average stock" if index is None else "the S&P 500"
        self.dates = self.simple.index
        self.residuals = self._residuals()

    def _residuals(self):
        fitted_on = self.log[_within_fence(self.log, 1, lambda sigma: sigma.clip(lower=sigma.median()))].mean(axis=1)
        if self.index is not None:
            fitted_on = np.log1p(self.index)
        ordinary, residuals = _within_fence(self.log.sub(fitted_on, axis=0), 0), {}
        for ticker, returns in self.log.items():
            slope, intercept = np.polyfit(fitted_on[ordinary[ticker]], returns[ordinary[ticker]], 1)
            residuals[ticker] = returns - intercept - slope * fitted_on
        return pd.DataFrame(residuals)

    def shifted(self, day, rows):
        return self.dates[self.dates.get_loc(day) + rows]

    def rows(self, first, last):
        return len(self.simple.loc[first:last])

    def _market_while_listed(self, first, last):
        return (0 * self.simple.loc[first:last]).add(self.market.loc[first:last], axis=0)

    def move(self, first, last, against_market):
        benchmark = (1 + self._market_while_listed(first, last)).prod() if against_market else 1
        return (1 + self.simple.loc[first:last]).prod(min_count=1) - benchmark

    def _annualised(self, returns):
        years = (self.dates[-1] - self.dates[0]).days / 365.25
        return np.sqrt((returns**2).mean() * (len(self.dates) - 1) / years)

    def _beta(self, first, last):
        market = self._market_while_listed(first, last)
        market -= market.mean()
        return (market * self.simple.loc[first:last]).sum() / (market**2).sum()

    def correlations(self, first, last, stocks, group):
        """Of each stock with the group's mean return, once both are regressed on the market."""
        days = self.simple.loc[first:last]
        found = {}
        for ticker in stocks:
            table = pd.concat([days[ticker], days[group].mean(axis=1), self.market[days.index]], axis=1).dropna()
            precision = np.linalg.inv(table.cov())
            found[ticker] = -precision[0, 1] / np.sqrt(precision[0, 0] * precision[1, 1])
        return pd.Series(found)

    @property
    def levels(self):
        """By the words that a sentence has for it, a function of `first` and `last`."""
        return {
            "mean daily return": lambda *days: self.simple.loc[slice(*days)].mean(),
            f"mean daily return against {self.name}": lambda *days: (
                self.simple.sub(self.market, axis=0).loc[slice(*days)].mean()
            ),
            "volatility": lambda *days: self._annualised(self.log.loc[slice(*days)]),
            "own volatility": lambda *days: self._annualised(self.residuals.loc[slice(*days)]),
            "beta": self._beta,
        }

    @property
    def means(self):
        """What `mean_before` and `mean_after` may be: a level, or the mean of what a question searches."""
        searched = self.log, self.log.abs(), self.log.diff(), self.residuals
        means = [lambda *days, values=values: values.loc[slice(*days)].mean() for values in searched]
        return [*means, *self.levels.values()]
