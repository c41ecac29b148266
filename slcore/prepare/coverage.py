"""Cut prices to a date range, bridge short gaps, and set aside series that cannot be used."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError

MIN_PRICES = 12
LONGEST_GAP = 5
MOST_MISSING = 0.2


@dataclass(frozen=True)
class Coverage:
    """`prices` is complete and positive. `bridged` marks the cells that repeat a neighbouring price."""

    prices: pd.DataFrame
    bridged: pd.DataFrame
    left_out: dict[str, str]
    notes: list[str]
    suggestion: tuple[pd.Timestamp, pd.Timestamp] | None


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


def cover(prices: Any, start: Any = None, end: Any = None, exclude: Collection[str] = ()) -> Coverage:
    whole = as_prices(prices)
    exclude = [exclude] if isinstance(exclude, str) else list(exclude)
    if unknown := [ticker for ticker in exclude if ticker not in whole.columns]:
        raise SlcoreError(f"Cannot exclude {unknown[0]!r}: the prices have no such ticker. Check its spelling.")
    left_out = dict.fromkeys(exclude, "excluded by you")
    if len(left_out) == whole.shape[1]:
        raise SlcoreError("Every series is excluded. Keep at least one.")
    prices, notes = _trading_days(_cut(whole.drop(columns=exclude), start, end))
    if len(prices) < MIN_PRICES:
        raise SlcoreError(
            f"Too few rows: the range holds {len(prices)} dates with prices, and at least {MIN_PRICES} are "
            f"needed. Widen it: the data runs from {whole.index[0]:%Y-%m-%d} to {whole.index[-1]:%Y-%m-%d}."
        )
    faults = _faults(prices)
    suggestion = _better_range(prices, len(faults)) if 2 * len(faults) > prices.shape[1] else None
    advice = f"The range {suggestion[0]:%Y-%m-%d} to {suggestion[1]:%Y-%m-%d} keeps more." if suggestion else ""
    if len(faults) == prices.shape[1]:
        ticker, reason = next(iter(faults.items()))
        raise SlcoreError(
            f"No series is usable over this range ({ticker}: {reason}). "
            + (advice or "Choose another range, or correct the prices.")
        )
    if suggestion:
        notes.append(f"{len(faults)} of {prices.shape[1]} series do not cover this range. {advice}")
    prices = prices.drop(columns=list(faults)).copy()  # in one block again: pandas is slow on many
    bridged = prices.isna()
    if cells := int(bridged.to_numpy().sum()):
        notes.append(
            f"Bridged {cells:,} missing prices in {bridged.any().sum()} series with the last known price "
            f"(gaps of up to {LONGEST_GAP} rows)."
        )
        prices = prices.ffill().bfill()
    return Coverage(prices, bridged, left_out | faults, notes, suggestion)


def bridge(prices: pd.DataFrame) -> pd.DataFrame:
    """Trading days only, with short gaps filled. Unlike `cover`, it keeps series that have long ones."""
    prices = _trading_days(prices)[0]
    row = pd.DataFrame(np.where(prices.notna(), np.arange(len(prices))[:, None], np.nan))
    return prices.ffill().where((row.bfill() - row.ffill() <= LONGEST_GAP + 1).to_numpy())


def _cut(prices: pd.DataFrame, start: Any, end: Any) -> pd.DataFrame:
    days = prices.index.normalize()
    first = days[0] if start is None else as_day("start", start)
    last = days[-1] if end is None else as_day("end", end)
    if start is not None and end is not None and first > last:
        raise SlcoreError(f"The start, {first:%Y-%m-%d}, is after the end, {last:%Y-%m-%d}. Swap them.")
    return prices[(days >= first) & (days <= last)]


def _listed(present: np.ndarray) -> np.ndarray:
    """True from each series' first price to its last."""
    return np.maximum.accumulate(present) & np.maximum.accumulate(present[::-1])[::-1]


def _trading_days(prices: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    present = prices.notna().to_numpy()
    traded = present.sum(axis=1)
    keep = (traded > 0) & (2 * traded >= _listed(present).sum(axis=1))
    if skipped := int((~keep & (traded > 0)).sum()):
        return prices[keep], [f"Skipped {skipped:,} dates on which most series have no price."]
    return prices[keep], []


def _faults(prices: pd.DataFrame) -> dict[str, str]:
    values, days = prices.to_numpy(), prices.index
    invalid = (values <= 0) | np.isinf(values)
    faults = {}
    for column in np.flatnonzero((np.isnan(values) | invalid).any(axis=0)):
        ticker, known = prices.columns[column], np.flatnonzero(~np.isnan(values[:, column]))
        gaps = np.diff(known, prepend=-1, append=len(days)) - 1
        if not len(known):
            faults[ticker] = "no prices in this range"
        elif invalid[:, column].any():
            row = invalid[:, column].argmax()
            faults[ticker] = f"price of {values[row, column]:g} on {days[row]:%Y-%m-%d}, which has no log"
        elif gaps[0] > LONGEST_GAP:
            faults[ticker] = f"starts late, on {days[known[0]]:%Y-%m-%d}"
        elif gaps[-1] > LONGEST_GAP:
            faults[ticker] = f"ends early, on {days[known[-1]]:%Y-%m-%d}"
        elif gaps.max() > LONGEST_GAP:
            faults[ticker] = f"gap of {gaps.max()} rows after {days[known[gaps.argmax() - 1]]:%Y-%m-%d}"
        elif gaps.sum() > MOST_MISSING * len(days):
            faults[ticker] = f"{gaps.sum() / len(days):.0%} of its prices are missing"
    return faults


def _better_range(prices: pd.DataFrame, faults: int) -> tuple[pd.Timestamp, pd.Timestamp] | None:
    """The range between a late quantile of first dates and an early one of last dates."""
    listed = _listed(prices.notna().to_numpy())
    listed = listed[:, listed.any(axis=0)]
    firsts, lasts = listed.argmax(axis=0), len(listed) - 1 - listed[::-1].argmax(axis=0)
    for share in (0.9, 0.75, 0.5):
        first = int(np.quantile(firsts, share, method="higher"))
        last = int(np.quantile(lasts, 1 - share, method="lower"))
        if last - first >= MIN_PRICES and len(_faults(prices.iloc[first : last + 1])) < faults:
            return prices.index[first], prices.index[last]
    return None
