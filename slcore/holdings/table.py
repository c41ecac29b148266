"""The table of holdings, from each of the forms in which a caller or the saved list has them."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from slcore.data.saved_list import STOCK, Entry
from slcore.errors import SlcoreError
from slcore.panel.arguments import as_tickers
from slcore.phrases import some
from slcore.readers.holdings.model import COLUMNS, check_size

AMOUNTS = ["quantity", "value", "weight"]


def as_holdings(given: Any, argument: str = "holdings") -> pd.DataFrame:
    """Turn a table, a mapping of weights or a list of stocks into the columns of `read_holdings`."""
    holdings = _as_table(given, argument).reindex(columns=COLUMNS).reset_index(drop=True)
    check_size(len(holdings))
    for column in holdings.columns.difference(["ticker", *AMOUNTS]):
        blank = STOCK if column == "kind" else ""
        holdings[column] = pd.Series([blank if pd.isna(text) else str(text) for text in holdings[column]], dtype=object)
    tickers = [None if pd.isna(ticker) else str(ticker).strip() or None for ticker in holdings["ticker"]]
    holdings["ticker"] = pd.Series(tickers, dtype=object)
    for column in AMOUNTS:
        numbers = pd.to_numeric(holdings[column], errors="coerce").astype(float)
        if (unreadable := holdings[column].notna() & ~np.isfinite(numbers)).any():
            label = labels(holdings[unreadable]).iloc[0]
            raise SlcoreError(
                f"The {column} of {label} is {holdings[column][unreadable].iloc[0]}. It must be a finite number."
            )
        holdings[column] = numbers
    return holdings


def _as_table(holdings: Any, argument: str) -> pd.DataFrame:
    """Put each form of holdings into a table that has some of the columns."""
    if isinstance(holdings, pd.DataFrame):
        table = holdings.rename(columns=lambda name: str(name).lower())
        others = table.columns.difference([column for column in COLUMNS if column not in AMOUNTS])
        is_named = "ticker" in table or "name" in table
        if not is_named or table.columns.has_duplicates or (len(others) and not others.isin(AMOUNTS).any()):
            raise SlcoreError(
                "A table of holdings needs one column `ticker`, and its amounts under `weight`, `value` or `quantity`. "
                f"This one has {some(list(table.columns)) or 'no columns'}. Rename them, or use read_holdings."
            )
        return table
    if isinstance(holdings, PathLike) or (isinstance(holdings, str) and holdings.lower().endswith((".csv", ".xlsx"))):
        raise SlcoreError(f"{argument} is a file's name. Read the file first, with slcore.read_holdings.")
    is_series_of_tickers = isinstance(holdings, pd.Series) and pd.api.types.is_string_dtype(holdings)
    if isinstance(holdings, Mapping | pd.Series) and not is_series_of_tickers:
        weights = [(str(ticker), weight) for ticker, weight in holdings.items()]
        return pd.DataFrame(weights, columns=["ticker", "weight"])
    return pd.DataFrame({"ticker": list(as_tickers(holdings, argument))})


def from_entries(entries: Iterable[Entry]) -> pd.DataFrame:
    """Turn the entries of the saved list into a table of holdings."""
    rows = [(entry.ticker, entry.kind, entry.quantity, entry.weight) for entry in entries]
    return as_holdings(pd.DataFrame(rows, columns=["ticker", "kind", "quantity", "weight"]))


def labels(rows: pd.DataFrame) -> pd.Series:
    """Name each holding by its ticker, or else its name, or else its kind."""
    triples = zip(rows["ticker"], rows["name"], rows["kind"], strict=True)
    named = [ticker if isinstance(ticker, str) else name.strip() or kind for ticker, name, kind in triples]
    return pd.Series(named, rows.index, dtype=object)
