"""Apply a recipe to prices, keeping account of everything that was left out or bridged."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from slcore.arguments import finite_number, whole_number
from slcore.detection.compiled import Floats
from slcore.detection.noise import Noise, least_squares
from slcore.errors import SlcoreError
from slcore.prepare import filters
from slcore.prepare.coverage import Coverage, cover
from slcore.prepare.recipes import RECIPES, Recipe

_FEWEST_IN_MARKET = 3


@dataclass(frozen=True)
class Prepared:
    """`returns` are the log returns of every series that reached the filters, and `tickers` those that passed.

    Tables are NaN where a series of a ragged panel is not listed.
    """

    recipe: Recipe
    coverage: Coverage
    returns: pd.DataFrame
    tickers: pd.Index
    order: int
    max_skew: float | None
    left_out: dict[str, str]

    @cached_property
    def measured(self) -> pd.DataFrame:
        measured = self.recipe.measure(self.returns[self.tickers])
        if self.recipe.risk:  # a bridged day is unknown, not calm
            return measured.mask(self.coverage.bridged.loc[measured.index, measured.columns])
        return measured

    @cached_property
    def panel(self) -> pd.DataFrame:
        panel = self.recipe.standardise(self.measured)
        return panel.fillna(0.0).where(self.returns[self.tickers].notna()) if self.recipe.risk else panel

    @cached_property
    def dates(self) -> pd.DatetimeIndex:
        return (self.returns if self.recipe.groups else self.measured).index

    @cached_property
    def listed(self) -> pd.Series:
        """The number of stocks in the search, by date."""
        return self.returns[self.tickers].count(axis=1)

    def _centred(self) -> Floats:
        return self.panel.to_numpy() - np.nanmean(self.panel.to_numpy())

    @cached_property
    def noise(self) -> Noise:
        return least_squares(self._centred(), self.order)

    @cached_property
    def variance(self) -> float:
        innovations = self.noise.whiten(self._centred())[self.order :]
        return float(np.nanvar(innovations, ddof=self.order + 1)) / self.noise.innovation_variance

    @property
    def innovations(self) -> Floats:
        """The panel with its autocorrelation taken out, for tests that assume independent rows."""
        return self.noise.whiten((self.panel - self.panel.mean()).to_numpy())[self.order :]


def recipe_named(name: Any) -> Recipe:
    if not isinstance(name, str) or name not in RECIPES:
        raise SlcoreError(f"There is no recipe {name!r}. Choose one of {', '.join(RECIPES)}.")
    return RECIPES[name]


def prepare(
    prices: Any,
    recipe: str = "returns",
    *,
    start: Any = None,
    end: Any = None,
    max_skew: float | None = 0.5,
    exclude: Collection[str] = (),
    order: int = 1,
    ragged: bool = False,
) -> Prepared:
    steps = recipe_named(recipe)
    if max_skew == np.inf or not steps.filters_skewness:
        max_skew = None
    coverage = cover(prices, start, end, exclude, ragged or steps.always_ragged, liquid=not steps.filters_skewness)
    left_out = dict(coverage.left_out)

    def sift(returns: pd.DataFrame, test: Callable[[pd.DataFrame], dict[str, str]], remedy: str) -> pd.DataFrame:
        reasons = test(returns)
        if len(reasons) == returns.shape[1]:
            ticker, reason = next(iter(reasons.items()))
            raise SlcoreError(f"Every series was left out ({ticker}: {reason}). {remedy}")
        left_out.update(reasons)
        return returns.drop(columns=list(reasons)).copy() if reasons else returns

    kept = returns = sift(np.log(coverage.prices).diff().iloc[1:], filters.constant, "Check the prices.")
    if max_skew is not None:
        max_skew = finite_number("max_skew", max_skew, "a limit of 0 or more, or None for no filter", 0)
        remedy = "Raise the skewness limit (the cut-off under Advanced, or --max-skew), or ask another question."
        kept = sift(kept, partial(filters.skewed, limit=max_skew), remedy)
    if not steps.filters_skewness:
        kept = sift(kept, filters.stale, "Use weekly prices, or the returns recipe.")
        kept = sift(kept, filters.twins, "Add other stocks.")
    if steps.relative and (thin := kept.count(axis=1) < _FEWEST_IN_MARKET).any():
        kept, returns = kept.mask(thin, axis=0), returns.mask(thin, axis=0)
        kept = sift(kept, filters.without_market, "This question needs at least 3 stocks. Add some, or ask another.")
        returns = returns.drop(columns=list(filters.without_market(returns)))
    return Prepared(steps, coverage, returns, kept.columns, whole_number("order", order, 1), max_skew, left_out)
