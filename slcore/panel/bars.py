"""Which days a row of prices covers.

A weekly or monthly bar holds the close of its last day. pandas and CRSP date it by that day, Yahoo by its first.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from slcore.arrays import Floats
from slcore.readers.dates import frequency
from slcore.readers.model import Log

DATINGS = {"first": "By its first day", "last": "By its last day"}
"""How a weekly, monthly or quarterly row may be dated."""
_PERIODS = {"daily": "day", "weekly": "week", "monthly": "month", "quarterly": "quarter", "irregular": "row"}
_MONTHS = {"month": 1, "quarter": 3}
# The pandas period, and the days between a bar's date and a day that is well inside it.
_CALENDAR = {"week": ("W", 2), "month": ("M", 14), "quarter": ("Q", 45)}
_MONDAY, _FRIDAY, _SUNDAY = 0, 4, 6
_DAY = pd.Timedelta(days=1)
MIN_FISHER_Z = 2.5
"""How far apart two correlations must be, in standard errors of Fisher's z, to decide between two datings."""


@dataclass(frozen=True)
class Bars:
    """The T rows of a panel, each `dated` by its "first" or its "last" day."""

    days: pd.DatetimeIndex
    dated: str = "last"

    @cached_property
    def period(self) -> str:
        """The word for one row: "day", "week", "month", "quarter" or, if they are irregular, "row"."""
        return _PERIODS[frequency(self.days)]

    @property
    def multi_day(self) -> bool:
        """Whether a row is a week, a month or a quarter."""
        return self.period in _CALENDAR

    @cached_property
    def ends(self) -> pd.DatetimeIndex:
        """The last day whose news each row's price reflects."""
        days = self.days
        if self.dated == "last" or not self.multi_day:
            return days
        if self.period == "week":
            to_friday = pd.to_timedelta((_FRIDAY - days.day_of_week) % 7, "D")
            ends = days + (to_friday if _usual_weekday(days) in (_SUNDAY, _MONDAY) else 6 * _DAY)
        else:
            starts = days.to_period("M").to_timestamp() if _start_months(days) else days
            ends = starts + pd.DateOffset(months=_MONTHS[self.period]) - _DAY
        ends = ends.as_unit(days.unit)
        return pd.DatetimeIndex(np.minimum(ends[:-1], days[1:] - _DAY)).append(ends[-1:]).as_unit(days.unit)

    @cached_property
    def dated_by_trading(self) -> bool:
        """Whether each row bears the date of its last close, and not that of the calendar's last or first day."""
        if self.dated == "first":
            return False
        if self.period == "week":
            return _usual_weekday(self.days) <= _FRIDAY
        return not self.days[:-1].is_month_end.all()

    def rows_of(self, dates: pd.Series) -> np.ndarray:
        """The first row whose price can reflect news of each date, or T after the last. A missing date gives 0."""
        return self.ends.searchsorted(dates.fillna(self.days[0]).astype(self.ends.dtype))

    def rows_in(self, other: pd.DatetimeIndex) -> np.ndarray:
        """For each row, the position of its calendar day, week, month or quarter among the `other` dates, or −1."""
        unit, margin = _CALENDAR.get(self.period, ("D", 0))
        shift = 0 if shares_dates(self.days, other) else margin if self.dated == "first" else -margin
        positions = pd.Series(np.arange(len(other)), other.to_period(unit))
        positions = positions[~positions.index.duplicated(keep=False)]
        return positions.reindex((self.days + shift * _DAY).to_period(unit), fill_value=-1).to_numpy()


def shares_dates(days: pd.DatetimeIndex, other: pd.DatetimeIndex) -> bool:
    """Whether two series of one frequency are dated alike: where both run, they have most dates in common."""
    both = days[(days >= other.min()) & (days <= other.max())]
    return bool(2 * both.isin(other).sum() > len(both))


def apparent_dating(days: pd.DatetimeIndex) -> str | None:
    """What the dates alone suggest. Sundays give None: pandas ends a week on them, and investing.com starts it."""
    period = Bars(days).period
    if period == "week":
        return {_MONDAY: "first", _SUNDAY: None}.get(_usual_weekday(days), "last")
    return "first" if period in _MONTHS and _start_months(days) else "last"


def date_bars(
    days: pd.DatetimeIndex,
    dated: str | None,
    returns: Floats,
    benchmarks: Mapping[str, Callable[[Bars], Floats]],
    log: Log,
) -> Bars:
    """The rows with their dating: the caller's, else the one that a benchmark supports, else the apparent one.

    `returns` is N stocks × T rows. Each of the `benchmarks`, by its name, gives the market's T returns under a
    dating. Under the wrong one it is a row out of step with the stocks.
    """
    if not (bars := Bars(days)).multi_day:
        if dated == "first":
            log.warnings.append("dated has no effect, since the prices are not weekly, monthly or quarterly.")
        return bars
    given, reason = dated is not None, "as you set"
    for name, benchmark in benchmarks.items():
        if dated is None:
            dated = best_match(returns, {each: benchmark(Bars(days, each)) for each in DATINGS})
            reason = f"to judge by {name}"
    if dated is None:
        dated, reason = apparent_dating(days), "to judge by the dates"
    if dated is None:
        log.warnings.append(
            "The weeks are dated on Sundays, which were taken as their last days, as pandas has them. If they are "
            "their first days, as at investing.com, each event is measured a week late: set dated to first."
        )
        return bars
    other = "last" if dated == "first" else "first"
    log.notes.append(
        f"Each {bars.period} is dated by its {dated} day, {reason}, and an event falls in the {bars.period} that holds "
        f"its date.{'' if given else f' If that is wrong, set dated to {other}.'}"
    )
    return Bars(days, dated)


def best_match(returns: Floats, candidates: Mapping[str, Floats]) -> str | None:
    """Which of two series of T returns clearly moves more with the stocks' mean, if either does.

    With Spearman's correlations r over n rows, that needs |atanh r₁ − atanh r₂| · √((n − 3) / 2) > `MIN_FISHER_Z`.
    """
    table = pd.DataFrame(candidates).assign(stocks=pd.DataFrame(returns).mean()).dropna()
    if len(table) < 10:
        return None
    z = np.arctanh(table.corr("spearman")["stocks"].drop("stocks").fillna(0).clip(0, 0.999))
    return str(z.idxmax()) if (z.max() - z.min()) * np.sqrt((len(table) - 3) / 2) > MIN_FISHER_Z else None


def _usual_weekday(days: pd.DatetimeIndex) -> int:
    return int(np.bincount(days.day_of_week).argmax())


def _start_months(days: pd.DatetimeIndex) -> bool:
    """Whether the dates are months' first days, or their first trading days."""
    return bool(np.median(days.day) <= 3 and np.mean(days.day <= 10) >= 0.8)
