"""Group shocks against the paper's detector, and the questions about a few stocks as the panel widens."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

import slcore
from benchmarks.measure import Measure, peak_bytes, seconds

ROWS, STOCKS, INDUSTRY = 18 * 252, 500, 10


def _prices(stocks: int) -> pd.DataFrame:
    """A market, industries and each stock's own news, all with heavy tails."""
    rng = np.random.default_rng(0)
    returns = rng.standard_t(4, (ROWS, stocks)) + rng.standard_t(4, (ROWS, 1))
    returns += 0.7 * rng.standard_t(4, (ROWS, stocks // INDUSTRY)).repeat(INDUSTRY, axis=1)
    dates = pd.bdate_range("2006-01-02", periods=ROWS)
    return pd.DataFrame(100 * np.exp(0.008 * returns.cumsum(axis=0)), dates).add_prefix("SIM")


def _analyze(prices: pd.DataFrame, recipe: str = "group-shocks") -> None:
    if slcore.analyze(prices, recipe, count=8).events.empty:
        raise RuntimeError("Nothing was found, so the whole analysis did not run.")


def _peak(prices: pd.DataFrame, recipe: str) -> float:
    """In GB, with the prices."""
    return (peak_bytes(partial(_analyze, prices, recipe)) + prices.memory_usage().sum()) / 1e9


def measures() -> Iterator[Measure]:
    usual, wide = _prices(STOCKS), _prices(10 * STOCKS)
    shocks, adjusted = seconds(partial(_analyze, usual), partial(_analyze, usual, "market-adjusted"), rounds=3)
    detail = f"{shocks:.2f} s against {adjusted:.2f} s"
    yield Measure("Group shocks over market-adjusted, 500 stocks × 18 years", shocks / adjusted, "≤", 2, "×", detail)
    small, large = seconds(partial(_analyze, usual), partial(_analyze, wide), rounds=1)
    detail = f"{large:.1f} s against {small:.2f} s"
    yield Measure("Group shocks, ten times the stocks", large / small, "≤", 20, "×", detail)
    before, after = (_peak(prices, "group-shocks") for prices in (usual, wide))
    yield Measure("Group shocks, memory for 5,000 stocks", after, "≤", 4, " GB", "peak of arrays, with the prices")
    for recipe in ("beta", "company-news"):
        small, large = (_peak(prices, recipe) for prices in (usual, wide))
        detail = f"{small:.2f} to {large:.2f} GB; group shocks {before:.2f} to {after:.2f} GB"
        name = f"`{recipe}`, memory's growth at ten times the stocks, over group shocks'"
        yield Measure(name, (large / small) / (after / before), "≤", 1, "×", detail)
