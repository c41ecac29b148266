"""Apply a recipe to prices, keeping account of everything that was left out or bridged."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from slcore.detection.checks import finite_number, whole_number
from slcore.detection.compiled import Floats
from slcore.detection.noise import Noise, least_squares
from slcore.errors import SlcoreError
from slcore.prepare import filters
from slcore.prepare.coverage import Coverage, cover
from slcore.prepare.recipes import RECIPES, Recipe


@dataclass(frozen=True)
class Prepared:
    """`returns` holds every series that reached the filters; `measured` and `panel` those that passed."""

    recipe: Recipe
    coverage: Coverage
    returns: pd.DataFrame
    measured: pd.DataFrame
    panel: pd.DataFrame
    noise: Noise
    variance: float
    max_skew: float | None
    left_out: dict[str, str]

    @property
    def dates(self) -> pd.DatetimeIndex:
        return self.panel.index

    @cached_property
    def portfolio(self) -> pd.Series:
        """Simple returns of the analysed stocks, equally weighted."""
        return np.expm1(self.returns.loc[self.dates, self.tickers]).mean(axis=1)

    @property
    def innovations(self) -> Floats:
        """The panel with its autocorrelation taken out, for tests that assume independent rows."""
        return self.noise.whiten((self.panel - self.panel.mean()).to_numpy())[len(self.noise.phi) :]

    @property
    def tickers(self) -> pd.Index:
        return self.panel.columns


def prepare(
    prices: Any,
    recipe: str = "returns",
    *,
    start: Any = None,
    end: Any = None,
    max_skew: float | None = 0.5,
    exclude: Collection[str] = (),
    order: int = 1,
) -> Prepared:
    if not isinstance(recipe, str) or recipe not in RECIPES:
        raise SlcoreError(f"There is no recipe {recipe!r}. Choose one of {', '.join(RECIPES)}.")
    steps = RECIPES[recipe]
    if max_skew == np.inf or not steps.filters_skewness:
        max_skew = None
    coverage = cover(prices, start, end, exclude)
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
    measured = steps.measure(kept)
    if recipe == "volatility":  # a bridged day is unknown, not calm
        measured = measured.mask(coverage.bridged.loc[measured.index, measured.columns])
    panel = steps.standardise(measured).fillna(0.0)
    centred = panel.to_numpy() - panel.to_numpy().mean()
    noise = least_squares(centred, whole_number("order", order, 1))
    variance = float(noise.whiten(centred)[order:].var(ddof=order + 1)) / noise.innovation_variance
    return Prepared(steps, coverage, returns, measured, panel, noise, variance, max_skew, left_out)
