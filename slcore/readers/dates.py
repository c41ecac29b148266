"""A column of dates, read in the one way that fits all of it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from slcore.errors import SlcoreError
from slcore.readers import limits
from slcore.readers.date_formats import ParsedDate, parse_date
from slcore.readers.model import Log, ambiguous, option_name

_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_FORMS = {
    "Excel serial": "Dates are Excel serial numbers, counted from 1900.",
    "Unix time": "Dates are Unix times.",
    "month": "Months are dated by their last day.",
    "YYYYMM": "Months are dated by their last day.",
}
_DAY = np.timedelta64(1, "D")
_FRIDAY = 4
_SUNDAY = 6


class Stamps(NamedTuple):
    """A column of dates. Row i is at `moments[codes[i]]`, in datetime64[s] and as the file writes it.

    `offsets` has, for each moment, the seconds by which it is ahead of UTC, or NaN where the file does not say.
    """

    codes: np.ndarray
    moments: np.ndarray
    offsets: np.ndarray


def read_dates(column: pa.Array, rows: Sequence[int], dayfirst: bool | None, log: Log) -> tuple[np.ndarray, np.ndarray]:
    """Read a column of dates in the exchange's local time, where that can be told.

    Returns (codes, moments): row i is at `moments[codes[i]]`.
    """
    codes, moments, offsets = read_stamps(column, rows, dayfirst, log)
    if (offsets == 0).all():
        return codes, local_midnights(moments, log)
    weekdays = pd.DatetimeIndex(moments).day_of_week
    if np.ptp(offsets) <= 3600 and {_FRIDAY, _SUNDAY} <= set(weekdays):  # two exchanges in the western one's zone
        utc = moments - offsets.astype("timedelta64[s]")
        moved = local_midnights(utc, log)
        moments = np.where(moved != utc, moved, moments)
    return codes, moments


def read_stamps(column: pa.Array, rows: Sequence[int], dayfirst: bool | None, log: Log) -> Stamps:
    """Read a column of dates and times as written. `rows` has each cell's position in the file, for messages."""
    if column.null_count:
        row = rows[pc.index(column.is_null(), True).as_py()]
        raise SlcoreError(f"Row {row + 1} has no date. Fill it in or delete the row.")
    encoded = column.dictionary_encode()
    codes = encoded.indices.to_numpy()
    cells = encoded.dictionary
    limits.check(len(cells), 10 * limits.MAX_DATES, "timestamps")
    if is_calendar(cells):
        zone = getattr(cells.type, "tz", None)
        local = pc.local_timestamp(cells) if zone else cells
        moments = local.to_numpy(zero_copy_only=False).astype("datetime64[s]")
        if moments.min() < np.datetime64("1700") or moments.max() > np.datetime64("2201"):
            raise SlcoreError("Some dates lie outside the years 1700 to 2200. Correct them.")
        ahead = moments - cells.to_numpy(zero_copy_only=False).astype("datetime64[s]")
        return Stamps(codes, moments, ahead.astype(float) if zone else np.full(len(moments), np.nan))

    texts = [str(cell).strip() for cell in cells.to_pylist()]
    places = np.zeros(len(texts), int)
    places[codes[::-1]] = np.arange(len(codes))[::-1]
    parsed_dates = []
    where = []
    for text, place in zip(texts, places, strict=True):
        where.append(f"{text[:40]!r} in row {rows[place] + 1}")
        if (parsed := parse_date(text)) is None:
            raise SlcoreError(f"{where[-1]} is not a date. Write it like 2024-01-31.")
        parsed_dates.append(parsed)
    order = _order(parsed_dates, where, dayfirst)
    if order:
        log.notes.append(f"Dates are {_ORDERS[order]}.")
    log.notes += sorted({_FORMS[parsed.form] for parsed in parsed_dates if parsed.form in _FORMS})
    moments = _days(parsed_dates, order) + np.array([s.seconds for s in parsed_dates], "timedelta64[s]")
    return Stamps(codes, moments, np.array([parsed.offset for parsed in parsed_dates], float))


def is_calendar(column: pa.Array) -> bool:
    """Say whether the column is typed as dates or timestamps."""
    return pa.types.is_timestamp(column.type) or pa.types.is_date(column.type)


def frequency(index: pd.DatetimeIndex) -> str:
    """Name the sorted dates' median step: "daily", "weekly", "monthly", "quarterly" or "irregular"."""
    step = np.median(np.diff(index.to_numpy()) / _DAY) if len(index) > 1 else 1
    spans = {"daily": (1, 4), "weekly": (5, 9), "monthly": (27, 33), "quarterly": (88, 94)}
    return next((name for name, (low, high) in spans.items() if low <= step <= high), "irregular")


def _days(parsed_dates: list[ParsedDate], order: str) -> np.ndarray:
    """Return the day of each parsed cell, reading those that depend on it in this `order`."""
    return np.array([s.days.get("") or s.days[order] for s in parsed_dates], "datetime64[D]")


def _order(parsed_dates: list[ParsedDate], where: list[str], dayfirst: bool | None) -> str:
    """Find the order, "dmy", "mdy" or "ymd", that fits every cell, or "" if none needs one. `where` cites each."""
    order_dependent = [index for index, parsed in enumerate(parsed_dates) if "" not in parsed.days]
    if not order_dependent:
        return ""
    counterexample = {
        o: next((where[i] for i in order_dependent if o not in parsed_dates[i].days), None) for o in _ORDERS
    }
    readings = {order: _days(parsed_dates, order) for order in _ORDERS if counterexample[order] is None}
    # 21-01-04 is a date in three orders. Taking the days for years would scatter them over decades.
    if "ymd" in readings:
        spans = {order: np.ptp(days) for order, days in readings.items()}
        if all(spans["ymd"] * 2 < span for order, span in spans.items() if order != "ymd"):
            return "ymd"
        del readings["ymd"]
    if dayfirst is not None:
        order = "dmy" if dayfirst else "mdy"
        if order not in readings:
            raise SlcoreError(
                f"{counterexample[order]} cannot be read {_ORDERS[order]}. Change the option {option_name('dayfirst')}."
            )
        return order
    if not readings:
        raise SlcoreError(
            f"The dates mix two orders: {counterexample['mdy']} is day first, and {counterexample['dmy']} is month "
            "first. Write them all like 2024-01-31."
        )
    if len(readings) == 1 or (readings["dmy"] == readings["mdy"]).all():
        return next(iter(readings))
    regular = [order for order, days in readings.items() if _is_regular(days)]
    if len(regular) == 1 and len(parsed_dates) > 12:
        return regular[0]
    first = int(np.argmax(readings["dmy"] != readings["mdy"]))
    as_day, as_month = (f"{readings[order][first].item():%d %B %Y}" for order in ("dmy", "mdy"))
    raise ambiguous(
        f"The dates can be read day first or month first: {where[first]} is {as_day} or {as_month}.",
        "dayfirst",
        {True: f"Day first ({as_day})", False: f"Month first ({as_month})"},
    )


def _is_regular(days: np.ndarray) -> bool:
    """Say whether the distinct days are about evenly spaced, allowing for weekends and holidays."""
    steps = np.diff(np.unique(days)) / _DAY
    return len(steps) > 0 and steps.max() <= 1.5 * steps.min() + 5


def local_midnights(moments: np.ndarray, log: Log) -> np.ndarray:
    """Move the UTC moments that are a midnight east of Greenwich to the day that began there.

    Such a midnight is the evening before in UTC, so its week seems to run from Sunday to Thursday. Each time of day
    is judged apart, since each exchange in a file has its own.
    """
    times = pd.DatetimeIndex(moments)
    clock = times - times.normalize()
    sundays, fridays = (clock[times.day_of_week == day].unique() for day in (_SUNDAY, _FRIDAY))
    hour = pd.Timedelta(hours=1)  # of summer time
    on_sundays = clock.isin(sundays) | (clock - hour).isin(sundays) | (clock + hour).isin(sundays)
    eastern = (times.hour >= 11) & on_sundays & ~clock.isin(fridays)
    if (times.hour == 0).any() and times.hour.isin([0, 23]).all():
        eastern = times.hour == 23  # London, where only summer time differs from UTC
    elif not (times.day_of_week[eastern] == _SUNDAY).any() or _is_intraday(times):
        return moments
    if eastern.any():
        log.warnings.append("The times look like local midnights converted to UTC, so they were moved back.")
    return np.where(eastern, moments.astype("datetime64[D]") + _DAY, moments)


def _is_intraday(times: pd.DatetimeIndex) -> bool:
    """Say whether these are bars or trades within the day. A futures market also opens on Sunday evening."""
    steps = pd.Series(times.unique().sort_values()).diff().value_counts(normalize=True)
    evenly_spaced = len(steps) > 0 and steps.index[0] <= pd.Timedelta(hours=8) and steps.iloc[0] > 0.7
    return bool(evenly_spaced or (times - times.normalize()).nunique() > 24 or (times.minute % 15 != 0).any())
