"""Telling returns from prices, and compounding them."""

import re
from typing import NamedTuple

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
_ALIKE = 0.02
"""Simple and log returns are not told apart if they compound to ends that are this near, as a share."""
_AS_LOG = {"returns": "log-returns", "percent-returns": "percent-log-returns"}
_SAYS_LOG = re.compile(r"(?i)(?<![a-z])(log(?![a-z])|logarithm|(log|ln)[ _.-]?(ret|rend|diff)|continuously)")
_SAYS_SIMPLE = re.compile(
    r"(?i)(?<![a-z])(simple|arithmetic|discrete|total[ _.-]?ret|holding[ _.-]?period|(pct|percent(age)?|%)[ _.-]?ch)"
    r"|(value|equal)[ -]weight(ed)? returns|crsp"
)


class Headings(NamedTuple):
    """What a file calls its values: their own column, the table's title, the file's name and all the columns."""

    field: str
    title: str
    source: str
    header: tuple[str, ...]

    def say(self, pattern: re.Pattern[str]) -> bool:
        """Say whether the `pattern` is in a name that describes all the values. LOG.csv is a ticker's file."""
        names = [self.field, self.title, self.source.partition(".")[0]]
        if any(pattern.search(name) and not words.looks_like_ticker(name) for name in names):
            return True
        return not self.field and all(pattern.search(name) for name in self.header)

    @property
    def say_simple(self) -> bool:
        """Whether these are the words, or a vendor's names, for simple returns. Anyone may call a column ret."""
        others = [name for name in self.header if name != self.field]
        in_crsp = any(words.vendor(name) == "CRSP" or words.same(name, "permno") for name in others)
        named = words.role(self.field) is words.Role.RETURN
        by_vendor = named and (in_crsp or (self.field != "ret" and bool(words.vendor(self.field))))
        factors = any(name in vendors.FACTORS for name in self.header)
        return by_vendor or factors or self.say(_SAYS_SIMPLE)


def find_kind(values: pd.DataFrame, headings: Headings, percent: bool, log: Log) -> str:
    """Work out which of `KINDS` the `values` (dates × series) are.

    `percent` says that they end in %. Returns that are not called log returns count as simple here, and
    `simple_or_log` decides once all the files are joined.
    """
    field = headings.field
    sample = without_codes(values.iloc[:, :: max(values.shape[1] // 200, 1)], Log())
    series = {name: column[~np.isnan(column)] for name, column in zip(sample, sample.to_numpy().T, strict=True)}
    series = {name: column for name, column in series.items() if len(column)}
    return_like = [name for name, column in series.items() if _looks_like_returns(column)]
    named = words.role(field) is words.Role.RETURN
    if series and not percent and all(map(_looks_like_gross_returns, series.values())):
        if named:
            return "gross-returns"
        choices = {kind: KINDS[kind] for kind in ("gross-returns", "prices")}
        raise ambiguous("The values scatter around 1, as gross returns do and few prices.", "kind", choices)
    if not named and len(return_like) * 2 < max(len(series), 1) and not percent:
        if return_like:
            log.warnings.append(f"Read as prices, though they look like returns: {listing(return_like)}.")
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
    sizes = np.abs(np.concatenate(list(series.values())))
    size = np.median(sizes[sizes > 0]) if sizes.any() else 0
    if percent or re.search(r"(?i)%|percent|pct(?!.?ch)", field):
        kind = "percent-returns"
    elif size < _MAX_FRACTION.get(frequency(pd.DatetimeIndex(values.index)), 0.12):
        kind = "returns"
    elif _MIN_PERCENT <= size < 15:
        kind = "percent-returns"
    else:
        raise ambiguous(f"The values look like returns, of typical size {size:.2g}, in no clear unit.", "kind", KINDS)
    return _AS_LOG[kind] if headings.say(_SAYS_LOG) else kind


def simple_or_log(values: pd.DataFrame, kind: str) -> str:
    """Decide whether values of this `kind`, which no heading calls simple, are log returns. Ask if it matters."""
    if kind not in _AS_LOG:
        return kind
    fractions = as_fractions(values, kind)
    if (fractions < -1).any(axis=None):  # no simple return loses more than everything
        return _AS_LOG[kind]
    if (fractions == -1).any(axis=None):  # and no log return is a total loss
        return kind
    if_simple = np.log1p(fractions).sum()
    if_log = fractions.sum()
    gaps = if_log - if_simple
    if gaps.max() < np.log1p(_ALIKE):
        return kind
    name = gaps.idxmax()
    with np.errstate(over="ignore"):
        simple, logarithmic = (_as_factor(np.exp(ends[name])) for ends in (if_simple, if_log))
    raise ambiguous(
        f"The returns may be simple or log returns: {name} ends at {simple} if they are simple, "
        f"and at {logarithmic} if they are log returns.",
        "kind",
        {
            kind: f"Simple returns ({name} ends at {simple})",
            _AS_LOG[kind]: f"Log returns ({name} ends at {logarithmic})",
        },
    )


def as_fractions(values: pd.DataFrame, kind: str) -> pd.DataFrame:
    """Turn returns of this `kind` into fractions, in which 0.01 is a gain of about 1%. Log returns stay logs."""
    if kind == "gross-returns":
        return values - 1
    return values / 100 if kind.startswith("percent") else values


def _as_factor(growth: float) -> str:
    """Write what a series is multiplied by, as in ×6.45."""
    return f"×{growth:,.2f}" if growth >= 0.1 else f"×{growth:.2g}"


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
    if kind != "gross-returns" and not (numbers <= 0).any() and (numbers > 0).sum() > 20:
        log.warnings.append(f"None of these returns is negative. If they are prices, change {option_name('kind')}.")
    if not np.isnan(numbers[0]).all():
        values = values.reindex(values.index.insert(0, _day_before(pd.DatetimeIndex(values.index))))
        numbers = values.to_numpy()
    growth = as_fractions(values, kind).to_numpy()
    if kind not in _AS_LOG.values():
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
    if len(column) <= 20 or column.std() < 0.002:  # a pegged price
        return False
    return bool(abs(column.mean() - 1) < 0.05 and np.diff(column).std() > 1.2 * column.std())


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
