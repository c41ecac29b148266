"""The market that a question measures against: an index, a column of the prices, or the mean of the stocks."""

from dataclasses import replace
from typing import Any, cast

import numpy as np
import pandas as pd

from slcore.data.symbols import MARKET
from slcore.errors import SlcoreError
from slcore.event_studies.market import index_market
from slcore.event_studies.panel import index_levels
from slcore.panel.bars import Bars, date_bars
from slcore.panel.frequency import period
from slcore.panel.market import Index
from slcore.panel.panel import Panel
from slcore.panel.prepared import Prepared
from slcore.phrases import counted
from slcore.readers.model import Log
from slcore.settings.choices import INDEX, INDEX_FOR_BETA

SP500_NAME = "the S&P 500 index"
MOST_UNKNOWN = 0.05
"""The share of rows on which the stocks' mean may stand in for an index that has no return."""


def benchmark_for(panel: Panel, market: Any) -> tuple[Panel, str | None]:
    """Turn a caller's `market` into the setting `benchmark`, and a panel that holds those levels.

    `market` is None, a column's name, the levels of an index, or "index" for the panel's own.
    """
    if market is None:
        return panel, None
    if isinstance(market, str) and market in (INDEX, MARKET) and market not in panel.prices:
        if panel.market is None:
            raise SlcoreError("These prices come with no index. Name the column that holds the market's levels.")
        return panel, INDEX
    levels = cast(pd.Series, index_levels(market, panel.prices))
    name = str(levels.name)
    if isinstance(market, pd.Series | pd.DataFrame) and not _is_column(levels, panel.prices):
        return replace(panel, market=levels, market_label=_in_words(name)), INDEX
    return panel, name


def _is_column(levels: pd.Series, prices: pd.DataFrame) -> bool:
    """Tell whether these levels are the prices' column of the same name, which must not count as a stock too."""
    if levels.name not in prices:
        return False
    own = prices[levels.name].dropna()
    return bool(np.array_equal(own, levels.reindex(own.index)))


def _in_words(name: str) -> str:
    """Spell out the ticker of the S&P 500, and leave any other name as it is."""
    return SP500_NAME if name == MARKET else name


def market_column(panel: Panel, benchmark: str | None) -> str | None:
    """Return the column of the prices that is the market, and so no stock, if the setting `benchmark` names one."""
    if benchmark == INDEX_FOR_BETA and panel.market is None:
        benchmark = MARKET
    return benchmark if benchmark in panel.prices.columns else None


def benchmark_levels(panel: Panel, benchmark: str | None) -> pd.Series | None:
    """Return the levels that the setting `benchmark` names, or None for the equal-weighted mean of the stocks."""
    if column := market_column(panel, benchmark):
        return panel.prices[column].rename(_in_words(column))
    if benchmark in (INDEX, INDEX_FOR_BETA) and panel.market is not None:
        return panel.market.rename(panel.market_name)
    return None


def aligned_index(panel: Panel, benchmark: str | None, prepared: Prepared) -> tuple[Index | None, list[str]]:
    """Measure the benchmark over the rows of a prepared panel, and note how it differs from what was asked for."""
    if (levels := benchmark_levels(panel, benchmark)) is None:
        if benchmark in (None, INDEX_FOR_BETA):
            return None, []
        lacking = "index" if benchmark == INDEX else f"column {benchmark}"
        return None, [f"These prices have no {lacking}, so the market is the equal-weighted mean of the stocks."]
    returns = _returns_by_row(levels, prepared)
    unknown = returns.index[returns.isna()]
    name = str(levels.name)
    unit = period(returns.index)
    if not len(unknown):
        return Index(name, returns), []
    gaps = f"The market, {name}, has no return on {len(unknown):,} of the {counted(len(returns), unit)} analysed"
    if len(unknown) <= MOST_UNKNOWN * len(returns):
        note = f"{gaps}, the first on {unknown[0]:%Y-%m-%d}. There the mean of the stocks stands for it."
        return Index(name, returns), [note]
    if benchmark == INDEX_FOR_BETA:
        return None, [f"{gaps}, so betas are against the equal-weighted mean of the stocks."]
    raise SlcoreError(
        f"{gaps}, from {unknown[0]:%Y-%m-%d} to {unknown[-1]:%Y-%m-%d}. "
        "Give its level on each date of the prices, or analyse only the dates that it covers."
    )


def _returns_by_row(levels: pd.Series, prepared: Prepared) -> pd.Series:
    """Compute the simple return of `levels` over each row of the panel, which may be a week or a month."""
    prices = prepared.coverage.prices
    stock_returns = (prices / prices.shift() - 1).to_numpy().T

    def returns_under(bars: Bars) -> np.ndarray:
        return index_market(levels, bars, stock_returns).returns

    bars = date_bars(prices.index, None, stock_returns, {"the market": returns_under}, Log())
    return pd.Series(returns_under(bars), prices.index).iloc[1:]
