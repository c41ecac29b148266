"""Checks of the prices and dates that callers hand over."""

import re
import warnings
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError, SlcoreWarning

_YEAR_OR_MONTH = re.compile(r"\d{4}(-\d{1,2}|-?Q[1-4])?")
_DAY_AND_MONTH = re.compile(r"(\d{1,2})[/.-](\d{1,2})[/.-]\d{2,4}")
_NEGATIVE_SHARE = 0.15  # of a series' values, above which it is taken for returns


def as_day(name: str, value: Any, last: bool = False) -> pd.Timestamp:
    """A date. A year, a quarter or a month stands for its first day, or with `last` for its last."""
    given = str(value).strip() if isinstance(value, Integral | str) else value
    try:
        if isinstance(given, str) and _YEAR_OR_MONTH.fullmatch(given):
            given = pd.Period(given)
        if isinstance(given, pd.Period):
            given = given.end_time if last else given.start_time
        day = pd.NaT if isinstance(given, Real) else pd.Timestamp(given)
        day.date()  # a year that Python's dates lack
    except (TypeError, ValueError, NotImplementedError):
        day = pd.NaT
    if pd.isna(day):
        raise SlcoreError(f"{name} is {value!r}, which is not a date. Write it as YYYY-MM-DD.")
    if isinstance(given, str) and _DAY_AND_MONTH.fullmatch(given) and day.month != day.day <= 12:
        message = f"{name} is {value!r}, which was read as {day.day} {day:%B %Y}. Write it as YYYY-MM-DD to be sure."
        warnings.warn(message, SlcoreWarning, stacklevel=3)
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
    values = prices.to_numpy(np.float64, na_value=np.nan)
    _refuse_returns(values)
    return pd.DataFrame(values, prices.index, prices.columns)


def _refuse_returns(values: np.ndarray) -> None:
    """Returns are negative about half the time, in every series. A price never is."""
    negative, known = (values < 0).sum(axis=0), np.isfinite(values).sum(axis=0)
    if negative.any() and np.mean((negative > _NEGATIVE_SHARE * known)[known > 0]) >= 0.9:
        raise SlcoreError(
            f"These look like returns, not prices: {negative.sum() / known.sum():.0%} of the values are negative. "
            'Pass prices, such as (1 + returns).cumprod(), or read the file with kind="returns" (--kind returns).'
        )


def as_tickers(tickers: Any, name: str = "exclude") -> tuple[str, ...]:
    """One label or several, as the text that `as_prices` makes of them."""
    if tickers is None:
        return ()
    if isinstance(tickers, bool):
        raise SlcoreError(f"{name} is {tickers!r}. Give a ticker, or a list of them.")
    return tuple(map(str, tickers)) if pd.api.types.is_list_like(tickers) else (str(tickers),)
