"""Cut prices to a date range, bridge short gaps, and set aside series that cannot be used."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.panel.arguments import as_day, as_prices, as_tickers
from slcore.panel.reasons import Cause, Reason
from slcore.panel.spells import LONGEST_GAP, MIN_PRICES, MOST_MISSING, Spells, listed
from slcore.panel.trading_days import priced_days, shared_calendar
from slcore.phrases import counted


@dataclass(frozen=True)
class Coverage:
    """The usable prices of a date range, dates × tickers.

    `prices` is positive, and complete unless ragged. `bridged` marks the cells that repeat a neighbouring price.
    `repairs` describe small, routine changes to the prices, and `notes` larger ones, which a reader should see at
    once. `suggestion` is a date range that would keep more series.
    """

    prices: pd.DataFrame
    bridged: pd.DataFrame
    left_out: dict[str, Reason]
    repairs: list[str]
    notes: list[str]
    suggestion: tuple[pd.Timestamp, pd.Timestamp] | None

    @cached_property
    def log_returns(self) -> pd.DataFrame:
        """The log return to each date but the first."""
        return np.log(self.prices).diff().iloc[1:]


def cover(
    prices: Any,
    start: Any = None,
    end: Any = None,
    exclude: Collection[str] = (),
    ragged: bool = False,
    liquid: bool = False,
) -> Coverage:
    """With `ragged`, a series keeps its usable spells. With `liquid` too, those must be actively traded."""
    whole, exclude = as_prices(prices), as_tickers(exclude)
    if unknown := [ticker for ticker in exclude if ticker not in whole.columns]:
        raise SlcoreError(f"Cannot exclude {unknown[0]!r}: the prices have no such ticker. Check its spelling.")
    left_out = dict.fromkeys(exclude, Reason(Cause.BY_USER))
    if len(left_out) == whole.shape[1]:
        raise SlcoreError("Every series is excluded. Keep at least one.")
    prices, repairs = priced_days(_cut(whole.drop(columns=list(left_out)), start, end))
    prices, notes = shared_calendar(prices, holidays=ragged)
    if len(prices) < MIN_PRICES:
        raise SlcoreError(
            f"Too few rows: the range holds {len(prices)} dates with prices, and at least {MIN_PRICES} are "
            f"needed. Widen it: the data runs from {whole.index[0]:%Y-%m-%d} to {whole.index[-1]:%Y-%m-%d}."
        )
    suggestion = None
    if ragged:
        prices, present, faults, cuts = Spells.of(prices, liquid)
        repairs += cuts
    else:
        present, faults = np.ones(prices.shape, bool), _faults(prices)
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
    kept = ~prices.columns.isin(list(faults))
    rows = listed(present[:, kept].sum(axis=1) > 0)
    prices, present = prices.loc[rows, kept].copy(), present[:, kept][rows]  # in one block: pandas is slow on many
    bridged = prices.isna() & present
    if cells := int(bridged.to_numpy().sum()):
        repairs.append(
            f"Bridged {counted(cells, 'missing price')} in {bridged.any().sum()} series with the last known price "
            f"(gaps of up to {LONGEST_GAP} rows)."
        )
        prices = prices.ffill().bfill().where(present)
    return Coverage(prices, bridged, left_out | faults, repairs, notes, suggestion)


def _cut(prices: pd.DataFrame, start: Any, end: Any) -> pd.DataFrame:
    days = prices.index.normalize()
    first = days[0] if start is None else as_day("start", start)
    last = days[-1] if end is None else as_day("end", end, last=True)
    if start is not None and end is not None and first > last:
        raise SlcoreError(f"The start, {first:%Y-%m-%d}, is after the end, {last:%Y-%m-%d}. Swap them.")
    return prices[(days >= first) & (days <= last)]


def _faults(prices: pd.DataFrame) -> dict[str, Reason]:
    """The series that do not cover all the dates, short gaps apart."""
    values, days = prices.to_numpy(), prices.index
    invalid = (values <= 0) | np.isinf(values)
    faults = {}
    for column in np.flatnonzero((np.isnan(values) | invalid).any(axis=0)):
        ticker, known = prices.columns[column], np.flatnonzero(~np.isnan(values[:, column]))
        gaps = np.diff(known, prepend=-1, append=len(days)) - 1
        if not len(known):
            faults[ticker] = Reason(Cause.NO_PRICES)
        elif invalid[:, column].any():
            row = invalid[:, column].argmax()
            words = f"price of {values[row, column]:g} on {days[row]:%Y-%m-%d}, which has no log"
            faults[ticker] = Reason(Cause.NOT_POSITIVE, words)
        elif gaps[0] > LONGEST_GAP:
            faults[ticker] = Reason(Cause.PARTLY_LISTED, f"starts late, on {days[known[0]]:%Y-%m-%d}")
        elif gaps[-1] > LONGEST_GAP:
            faults[ticker] = Reason(Cause.PARTLY_LISTED, f"ends early, on {days[known[-1]]:%Y-%m-%d}")
        elif gaps.max() > LONGEST_GAP:
            words = f"gap of {gaps.max()} rows after {days[known[gaps.argmax() - 1]]:%Y-%m-%d}"
            faults[ticker] = Reason(Cause.PARTLY_LISTED, words)
        elif gaps.sum() > MOST_MISSING * len(days):
            faults[ticker] = Reason(Cause.MISSING, f"{gaps.sum() / len(days):.0%} of its prices are missing")
    return faults


def _better_range(prices: pd.DataFrame, faults: int) -> tuple[pd.Timestamp, pd.Timestamp] | None:
    """The range between a late quantile of first dates and an early one of last dates."""
    alive = listed(prices.notna().to_numpy())
    alive = alive[:, alive.any(axis=0)]
    firsts, lasts = alive.argmax(axis=0), len(alive) - 1 - alive[::-1].argmax(axis=0)
    for share in (0.9, 0.75, 0.5):
        first = int(np.quantile(firsts, share, method="higher"))
        last = int(np.quantile(lasts, 1 - share, method="lower"))
        if last - first >= MIN_PRICES and len(_faults(prices.iloc[first : last + 1])) < faults:
            return prices.index[first], prices.index[last]
    return None
