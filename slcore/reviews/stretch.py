"""The days that a review is asked for, and the closes between which their returns run."""

import re
from datetime import date
from typing import Any, NamedTuple

import pandas as pd

from slcore.data import exchanges
from slcore.errors import SlcoreError
from slcore.panel.arguments import as_day
from slcore.panel.panel import Panel

UNITS = {"day": "D", "week": "W", "month": "M", "quarter": "Q", "year": "Y"}
PREVIOUS = "previous"
YEAR_BEFORE = "year-before"
_WEEK = re.compile(r"(\d{4})-?W(\d{1,2})")
_DAY = pd.Timedelta(days=1)
_RECENT_ROWS = 30


class Stretch(NamedTuple):
    """The calendar days from `first` to `last`, both included."""

    first: pd.Timestamp
    last: pd.Timestamp

    @classmethod
    def around(cls, day: pd.Timestamp, unit: str) -> "Stretch":
        """Make the week, month, quarter or year that has this day, or the day alone."""
        period = day.to_period(UNITS[unit])
        return cls(period.start_time, period.end_time.normalize())

    @property
    def unit(self) -> str:
        """The one of `UNITS` that it is, or "" for any other days."""
        return next((unit for unit in UNITS if self == self.around(self.first, unit)), "")

    @property
    def text(self) -> str:
        """It as `stretch_of` reads it."""
        codes = {"day": "%Y-%m-%d", "week": "%G-W%V", "month": "%Y-%m", "quarter": f"%YQ{self.first.quarter}"}
        code = (codes | {"year": "%Y"}).get(self.unit)
        return self.first.strftime(code) if code else f"{self.first:%Y-%m-%d}..{self.last:%Y-%m-%d}"


def stretch_of(asked: Any, panel: Panel, name: str = "period") -> Stretch:
    """Read a caller's period. One of `UNITS` stands for the latest such that the prices cover whole."""
    if isinstance(asked, str):
        asked = asked.strip()
        if asked.lower() in UNITS:
            return _latest(panel, asked.lower())
        if week := _WEEK.fullmatch(asked.upper()):
            return _iso_week(int(week[1]), int(week[2]), name)
        asked = asked.upper().split("..") if ".." in asked else asked.upper()
    ends = list(asked) if isinstance(asked, list | tuple) else [asked, asked]
    try:
        first, last = ends
        stretch = Stretch(as_day(name, first), as_day(name, last, last=True))
    except (SlcoreError, ValueError):
        raise SlcoreError(
            f"{name} is {asked!r}. Write it as 2023, 2023Q1, 2024-07, 2024-W32 or 2024-08-05, or give two dates."
        ) from None
    if stretch.first > stretch.last:
        raise SlcoreError(f"{name} starts on {stretch.first:%Y-%m-%d}, which is after its end. Swap the dates.")
    return stretch


def _iso_week(year: int, week: int, name: str) -> Stretch:
    try:
        return Stretch.around(pd.Timestamp(date.fromisocalendar(year, week, 1)), "week")
    except ValueError:
        raise SlcoreError(f"{name} names week {week} of {year}, which has no such week. Check the number.") from None


def _latest(panel: Panel, unit: str) -> Stretch:
    """Find the last stretch that has prices and no trading day still to come, or else the only one."""
    days = panel.closes.index.normalize()
    stretch = Stretch.around(days[-1], unit)
    earlier = days[1:][days[1:] < stretch.first]
    if len(earlier) and has_trading_day(panel, days[-1] + _DAY, stretch.last):
        return Stretch.around(earlier[-1], unit)
    return stretch


def has_trading_day(panel: Panel, first: pd.Timestamp, last: pd.Timestamp) -> bool:
    """Say whether the panel's stocks would trade on any day from `first` to `last`."""
    days = pd.date_range(first, last)
    if (panel.closes.index[-_RECENT_ROWS:].day_of_week < 5).all():
        days = days[days.day_of_week < 5]
    return bool(len(days)) and not exchanges.is_closed(panel.exchange, days).all()


def neighbour(stretch: Stretch, panel: Panel, forward: bool) -> Stretch | None:
    """Find the stretch of the same kind just before or after this one, or None if the prices end there."""
    days = panel.closes.index[1:].normalize()
    beyond = days[days > stretch.last] if forward else days[days < stretch.first][::-1]
    if beyond.empty:
        return None
    if stretch.unit:
        return Stretch.around(beyond[0], stretch.unit)
    count = max(int(((days >= stretch.first) & (days <= stretch.last)).sum()), 1)
    return Stretch(beyond[:count].min(), beyond[:count].max())


def compared_stretch(asked: Any, own: Stretch, panel: Panel) -> Stretch:
    """Read the period to set beside `own`, which may also be `PREVIOUS` or `YEAR_BEFORE`."""
    if not isinstance(asked, str) or asked not in (PREVIOUS, YEAR_BEFORE):
        return stretch_of(asked, panel, "compare")
    if asked == PREVIOUS:
        if (previous := neighbour(own, panel, forward=False)) is None:
            raise SlcoreError("These prices have no earlier period to compare with. Choose a later one.")
        return previous
    if own.unit in ("month", "quarter", "year"):
        return Stretch.around(own.first - pd.DateOffset(years=1), own.unit)
    return Stretch(own.first - pd.Timedelta(weeks=52), own.last - pd.Timedelta(weeks=52))
