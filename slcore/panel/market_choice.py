"""A panel against the market that a user chose: its index, the average stock, a column, or levels of their own."""

from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from cachetools import LRUCache

from slcore.errors import SlcoreError
from slcore.panel.indices import as_levels, index_of
from slcore.panel.lookup import StockFinder
from slcore.panel.panel import AVERAGE, INDEX, Panel
from slcore.phrases import some

_CHOSEN: "WeakKeyDictionary[Panel, LRUCache[str, Panel]]" = WeakKeyDictionary()  # so that fits of one choice are shared


def against(panel: Panel, market: Any) -> Panel:
    """Apply a caller's `market`: None for the default, a text as in `market_named`, or the levels of an index."""
    if market is None:
        return panel
    if isinstance(market, pd.Series | pd.DataFrame):
        levels = as_levels(market)
        if _is_column(levels, panel.prices):
            panel = against(panel, levels.name)
        return replace(panel, index=index_of(levels), market_choice=INDEX)
    return against_setting(panel, market_named(panel, market))


def market_named(panel: Panel, market: Any) -> str:
    """Turn a typed market into the setting for it: a column's name, `INDEX` or `AVERAGE`. Refuse any other."""
    if isinstance(market, str | int | np.integer):
        # Companies' names are not tried, since Nasdaq and S&P are companies too.
        if len(columns := StockFinder(panel.prices.columns).spelled(str(market))) == 1:
            return columns[0]
        if market == AVERAGE:
            return AVERAGE
        if panel.index is not None and market in (INDEX, panel.index.ticker):
            return INDEX
        if market == INDEX:
            raise SlcoreError("These prices come with no index. Name the column that holds the market's levels.")
    given = repr(str(market)[:40]) if np.isscalar(market) else f"this {type(market).__name__}"
    raise SlcoreError(
        f'The market must be a column of the prices, "average" or a pandas Series of index levels, and {given} '
        f"is none of them. The columns are {some(list(panel.prices.columns), 6)}."
    )


def offers(panel: Panel, setting: str | None) -> bool:
    """Say whether these prices have the market that a setting names. A link may have been made for others."""
    return setting in (None, AVERAGE, *panel.prices.columns) or (setting == INDEX and panel.index is not None)


def unoffered_notes(panel: Panel, setting: str | None) -> list[str]:
    """Say so if a setting names a market that these prices lack."""
    lacking = "index" if setting == INDEX else f"column {setting}"
    return [] if offers(panel, setting) else [f"These prices have no {lacking}, so the market is {panel.market_name}."]


def against_setting(panel: Panel, setting: str | None) -> Panel:
    """Apply a setting of the market. One that the prices do not offer leaves the default."""
    if setting is None or not offers(panel, setting):
        return panel
    is_column = setting in panel.prices.columns
    if is_column and (setting, INDEX) == (panel.market_column, panel.market_choice):
        return panel
    if not is_column and setting == panel.market_choice:
        return panel
    chosen = _CHOSEN.setdefault(panel, LRUCache(3))
    if (found := chosen.get(setting)) is None:
        found = _against_column(panel, setting) if is_column else replace(panel, market_choice=setting)
        chosen[setting] = found
    return found


def _against_column(panel: Panel, column: str) -> Panel:
    """Make a column the market, and so no stock."""
    if list(panel.stocks) == [column]:
        raise SlcoreError(f"The prices hold only the market, {column}. Add the stocks to set beside it.")
    is_own_index = panel.index is not None and panel.index.ticker == column
    index = panel.index if is_own_index else index_of(as_levels(panel.prices[column]))
    return replace(
        panel, index=index, market_choice=INDEX, not_stocks=tuple(dict.fromkeys([*panel.not_stocks, column]))
    )


def _is_column(levels: pd.Series, prices: pd.DataFrame) -> bool:
    """Tell whether these levels are the prices' column of the same name, which must not count as a stock too."""
    if levels.name not in prices:
        return False
    own = prices[levels.name].dropna()
    return bool(np.array_equal(own, levels.reindex(own.index)))
