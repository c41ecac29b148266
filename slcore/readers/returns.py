"""Telling returns from prices, and compounding them."""

import re

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.phrases import counted
from slcore.readers import vendors, words
from slcore.readers.dates import frequency
from slcore.readers.model import KINDS, Log, ambiguous, listing, option_name

BASE = 100.0
_MAX_FRACTION = {"daily": 0.05, "weekly": 0.08}
"""The median size of a return below which it is a fraction. Monthly and other data get 0.12."""
_MIN_PERCENT = 0.2


def find_kind(values: pd.DataFrame, field: str, title: str, percent: bool, log: Log) -> str:
    """Work out which of `KINDS` the `values` (dates × series) are.

    `field` and `title` are what the file calls them, and `percent` says that they end in %.
    """
    sample = without_codes(values.iloc[:, :: max(values.shape[1] // 200, 1)], Log())
    series = {name: column[~np.isnan(column)] for name, column in zip(sample, sample.to_numpy().T, strict=True)}
    series = {name: column for name, column in series.items() if len(column)}
    return_like = [name for name, column in series.items() if _looks_like_returns(column)]
    named = words.role(field) is words.Role.RETURN
    if not named and len(return_like) * 2 < max(len(series), 1) and not percent:
        if return_like:
            log.warnings.append(f"Read as prices, though they look like returns: {listing(return_like)}.")
        elif series and all(_looks_like_gross_returns(column) for column in series.values()):
            log.warnings.append("Read as prices, though they look like gross returns. If they are, subtract 1.")
        columns = zip(values, values.to_numpy().T, strict=True)
        volume_like = [name for name, column in columns if _looks_like_volume(column)]
        if volume_like:
            log.warnings.append(
                f"Read as prices, though they jump about like volumes: {listing(volume_like)}. "
                "If they are, exclude them."
            )
        return "prices"
    levels = [name for name, column in series.items() if len(column) > 20 and column.min() > 0]
    if levels or not series:
        raise ambiguous(f"The values look like returns, but {listing(levels)} never fall below 0.", "kind", KINDS)
    if percent or re.search(r"(?i)%|percent|pct", field):
        return "percent-returns"
    sizes = np.abs(np.concatenate(list(series.values())))
    size = np.median(sizes[sizes > 0]) if sizes.any() else 0
    logarithmic = re.search(r"(?i)\blog", f"{field} {title}")
    if size < _MAX_FRACTION.get(frequency(pd.DatetimeIndex(values.index)), 0.12):
        return "log-returns" if logarithmic else "returns"
    if _MIN_PERCENT <= size < 15 and not logarithmic:
        return "percent-returns"
    raise ambiguous(f"The values look like returns, of typical size {size:.2g}, in no clear unit.", "kind", KINDS)


def without_codes(values: pd.DataFrame, log: Log) -> pd.DataFrame:
    """Blank CRSP's codes for a missing return, such as -66 and -99, if the other values are fractions."""
    numbers = values.to_numpy()
    codes = np.isin(numbers, vendors.NO_RETURN)
    if not codes.any() or (np.abs(numbers[~codes]) > 1).sum() > (np.abs(numbers[~codes]) <= 1).sum() / 4:
        return values
    log.warnings.append(f"Took {counted(int(codes.sum()), 'return')} such as -66 or -99 for missing.")
    return values.mask(codes)


def compound(values: pd.DataFrame, kind: str, log: Log) -> pd.DataFrame:
    """Compound returns (dates × series) to an index: BASE · Π(1 + r), or BASE · exp(Σ r) for log returns.

    It is BASE on the row before each series' first return. A missing return leaves a gap.
    """
    numbers = values.to_numpy()
    if not (numbers <= 0).any() and (numbers > 0).sum() > 20:
        log.warnings.append(f"None of these returns is negative. If they are prices, change {option_name('kind')}.")
    if not np.isnan(numbers[0]).all():
        values = values.reindex(values.index.insert(0, _day_before(pd.DatetimeIndex(values.index))))
        numbers = values.to_numpy()
    growth = numbers
    if kind != "log-returns":
        growth = numbers / (100 if kind == "percent-returns" else 1)
        if (growth < -1).any():
            row, column = np.argwhere(growth < -1)[0]
            raise SlcoreError(
                f"{values.columns[column]} would lose more than everything on {values.index[row]:%Y-%m-%d} "
                f"({numbers[row, column]:g}). Correct the value, or the option {option_name('kind')}."
            )
        with np.errstate(divide="ignore"):
            growth = np.log1p(growth)
    missing = np.isnan(numbers)
    with np.errstate(over="ignore"):
        index = BASE * np.exp(np.nancumsum(growth, axis=0))
    if np.isinf(index).any():
        raise SlcoreError(f"The values are too large to be returns. Check the option {option_name('kind')}.")
    index[missing] = np.nan
    started = np.flatnonzero(~missing.all(axis=0))
    index[missing.argmin(axis=0)[started] - 1, started] = BASE
    return pd.DataFrame(index, index=values.index, columns=values.columns)


def _looks_like_returns(column: np.ndarray) -> bool:
    """Say whether a series changes sign and size from day to day, as returns do and even negative prices do not."""
    negative = (column < 0).mean()
    sizes = np.abs(column)
    if len(column) < 8:
        return bool(negative > 0 and sizes.max() < 1)
    return bool(negative >= 0.1 and np.abs(np.diff(sizes)).mean() > 0.4 * sizes.mean() and column.max() > 0)


def _looks_like_gross_returns(column: np.ndarray) -> bool:
    """Say whether a series scatters around 1 without persistence, as 1 + r does."""
    return len(column) > 20 and abs(column.mean() - 1) < 0.05 and np.diff(column).std() > 1.2 * column.std() > 0


def _looks_like_volume(column: np.ndarray) -> bool:
    """Say whether a series jumps about like a traded volume.

    A volume moves by a tenth or more from day to day, and falls back. A price that moves so much drifts away.
    """
    recent = column[np.isfinite(column) & (column > 0)][-250:]
    if len(recent) <= (100 if (recent % 1).any() else 20):  # for a short while, a price in a crisis does the same
        return False
    levels = np.log(recent)
    near, far = (np.median(np.abs(levels[lag:] - levels[:-lag])) for lag in (1, 9))
    return bool(near > 0.1 and far < 2 * near)


def _day_before(index: pd.DatetimeIndex) -> pd.Timestamp:
    """Return the date one period before the first, at the dates' own frequency."""
    first = index[0]
    step = frequency(index)
    if step == "daily":
        return first - (pd.Timedelta(days=1) if (index.day_of_week >= 5).any() else pd.offsets.BDay())
    if months := {"monthly": 1, "quarterly": 3}.get(step):
        return first - (pd.offsets.MonthEnd(months) if first.is_month_end else pd.DateOffset(months=months))
    return first - (index[1] - first)
