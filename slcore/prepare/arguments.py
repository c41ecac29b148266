"""Checks of the prices and dates that callers hand over."""

from typing import Any

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError


def as_day(name: str, value: Any) -> pd.Timestamp:
    try:
        day = pd.Timestamp(str(value) if isinstance(value, int) else value)
    except (TypeError, ValueError):
        day = pd.NaT
    if pd.isna(day):
        raise SlcoreError(f"{name} is {value!r}, which is not a date. Write it as YYYY-MM-DD.")
    return day.tz_localize(None).normalize()


def as_prices(prices: Any) -> pd.DataFrame:
    """Check a caller's prices, and return them sorted, with text labels and no time zone."""
    if isinstance(prices, pd.Series):
        prices = prices.to_frame("price" if prices.name is None else prices.name)
    if not isinstance(prices, pd.DataFrame) or not isinstance(prices.index, pd.DatetimeIndex):
        raise SlcoreError(
            "Prices must be a DataFrame with a DatetimeIndex and one column per ticker. "
            "slcore.read_prices reads a file into that form; slcore.detect takes a plain array."
        )
    if prices.empty:
        raise SlcoreError("The price table is empty. Pass at least one ticker with some dates.")
    if isinstance(prices.columns, pd.MultiIndex):
        raise SlcoreError('The columns have several levels. Select one field first, as in prices["Close"].')
    prices = prices.set_axis(prices.columns.map(str), axis=1).tz_localize(None).sort_index()
    if prices.index.hasnans:
        raise SlcoreError("A row has no date (NaT). Drop it or give it one.")
    for labels, kind in ((prices.index, "date"), (prices.columns, "ticker")):
        if labels.has_duplicates:
            raise SlcoreError(f"The {kind} {labels[labels.duplicated()][0]} appears twice. Keep one of them.")
    for ticker, dtype in prices.dtypes.items():
        if dtype.kind not in "fiu":
            raise SlcoreError(f"Column {ticker!r} holds {dtype}, not prices. Drop it or make it numeric.")
    return pd.DataFrame(prices.to_numpy(np.float64, na_value=np.nan), prices.index, prices.columns)


def as_tickers(tickers: Any) -> tuple[str, ...]:
    """One label or several, as the text that `as_prices` makes of them."""
    if tickers is None:
        return ()
    return tuple(map(str, tickers)) if pd.api.types.is_list_like(tickers) else (str(tickers),)
