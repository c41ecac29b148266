"""A column of dates, read in the one way that fits all of it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from slcore.errors import SlcoreError
from slcore.readers import limits
from slcore.readers.model import Log, ambiguous, option_name
from slcore.readers.spellings import Spelling, spell

_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_FORMS = {
    "Excel serial": "Dates are Excel serial numbers, counted from 1900.",
    "Unix time": "Dates are Unix times.",
    "month": "Months are dated by their last day.",
    "YYYYMM": "Months are dated by their last day.",
}
_DAY = np.timedelta64(1, "D")


def read_dates(column: pa.Array, rows: Sequence[int], dayfirst: bool | None, log: Log) -> tuple[np.ndarray, np.ndarray]:
    """(codes, moments): row i is at `moments[codes[i]]`, in the file's own local time."""
    if column.null_count:
        row = rows[pc.index(column.is_null(), True).as_py()]
        raise SlcoreError(f"Row {row + 1} has no date. Fill it in or delete the row.")
    encoded = column.dictionary_encode()
    codes, cells = encoded.indices.to_numpy(), encoded.dictionary
    limits.check(len(cells), 10 * limits.MAX_DATES, "timestamps")
    if is_calendar(cells):
        zone = getattr(cells.type, "tz", None)
        local = pc.local_timestamp(cells) if zone else cells
        moments = local.to_numpy(zero_copy_only=False).astype("datetime64[s]")
        if moments.min() < np.datetime64("1700") or moments.max() > np.datetime64("2201"):
            raise SlcoreError("Some dates lie outside the years 1700 to 2200. Correct them.")
        return codes, _undo_utc(moments, log) if zone in ("UTC", "+00:00") else moments

    texts = [str(cell).strip() for cell in cells.to_pylist()]
    places = np.zeros(len(texts), int)
    places[codes[::-1]] = np.arange(len(codes))[::-1]
    spellings, where = [], []
    for text, place in zip(texts, places, strict=True):
        where.append(f"{text[:40]!r} in row {rows[place] + 1}")
        if (spelling := spell(text)) is None:
            raise SlcoreError(f"{where[-1]} is not a date. Write it like 2024-01-31.")
        spellings.append(spelling)
    order = _order(spellings, where, dayfirst)
    if order:
        log.notes.append(f"Dates are {_ORDERS[order]}.")
    log.notes += sorted({_FORMS[spelling.form] for spelling in spellings if spelling.form in _FORMS})
    moments = _days(spellings, order) + np.array([s.seconds for s in spellings], "timedelta64[s]")
    return codes, _undo_utc(moments, log) if all(spelling.utc for spelling in spellings) else moments


def is_calendar(column: pa.Array) -> bool:
    return pa.types.is_timestamp(column.type) or pa.types.is_date(column.type)


def frequency(index: pd.DatetimeIndex) -> str:
    step = np.median(np.diff(index.to_numpy()) / _DAY) if len(index) > 1 else 1
    spans = {"daily": (1, 4), "weekly": (5, 9), "monthly": (27, 33), "quarterly": (88, 94)}
    return next((name for name, (low, high) in spans.items() if low <= step <= high), "irregular")


def _days(spellings: list[Spelling], order: str) -> np.ndarray:
    return np.array([s.days.get("") or s.days[order] for s in spellings], "datetime64[D]")


def _order(spellings: list[Spelling], where: list[str], dayfirst: bool | None) -> str:
    loose = [index for index, spelling in enumerate(spellings) if "" not in spelling.days]
    if not loose:
        return ""
    against = {o: next((where[i] for i in loose if o not in spellings[i].days), None) for o in _ORDERS}
    readings = {order: _days(spellings, order) for order in _ORDERS if against[order] is None}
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
                f"{against[order]} cannot be read {_ORDERS[order]}. Change the option {option_name('dayfirst')}."
            )
        return order
    if not readings:
        raise SlcoreError(
            f"The dates mix two orders: {against['mdy']} is day first, and {against['dmy']} is month first. "
            "Write them all like 2024-01-31."
        )
    if len(readings) == 1 or (readings["dmy"] == readings["mdy"]).all():
        return next(iter(readings))
    regular = [order for order, days in readings.items() if _is_regular(days)]
    if len(regular) == 1 and len(spellings) > 12:
        return regular[0]
    first = int(np.argmax(readings["dmy"] != readings["mdy"]))
    as_day, as_month = (f"{readings[order][first].item():%d %B %Y}" for order in ("dmy", "mdy"))
    raise ambiguous(
        f"The dates can be read day first or month first: {where[first]} is {as_day} or {as_month}.",
        "dayfirst",
        {True: f"Day first ({as_day})", False: f"Month first ({as_month})"},
    )


def _is_regular(days: np.ndarray) -> bool:
    steps = np.diff(np.unique(days)) / _DAY
    return len(steps) > 0 and steps.max() <= 1.5 * steps.min() + 5


def _undo_utc(moments: np.ndarray, log: Log) -> np.ndarray:
    """Midnight in the east is the evening before in UTC, so the week seems to run Sunday to Thursday."""
    times = pd.DatetimeIndex(moments)
    if (times.hour >= 11).all() and (times.day_of_week == 6).any() and not times.day_of_week.isin([4, 5]).any():
        shift = times.hour >= 11
    elif (times.hour == 0).any() and times.hour.isin([0, 23]).all():
        shift = times.hour == 23  # London, where only summer time differs from UTC.
    else:
        return moments
    if shift.any():
        log.warnings.append("The times look like local midnights converted to UTC, so they were moved back.")
    return np.where(shift, moments.astype("datetime64[D]") + _DAY, moments)
