"""The day on which news can first move a price, from its time of day or from an earnings calendar's mark."""

import re
from datetime import time, tzinfo
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.phrases import counted
from slcore.readers.date_formats import clock_seconds, parse_date
from slcore.readers.model import Log

USUAL_CLOSE = 16 * 3600
_AFTER = re.compile(r"amc|(time)?(after|post)(the)?(market)?(close|hours|bell|market)")
_BEFORE = re.compile(r"bmo|dm[ht]|(time)?(before|pre|during)(the)?(market)?(open|hours|bell|market)")
_UNKNOWN = re.compile(r"tas|tns|(time)?notsupplied|unknown")


class Close(NamedTuple):
    """When the market closes, in `seconds` after midnight. Stamps with an offset are converted to its `zone`."""

    seconds: int
    zone: tzinfo | None = None

    def __str__(self) -> str:
        return f"{self.seconds // 3600:02d}:{self.seconds // 60 % 60:02d} {self.zone or ''}".strip()


def read_close(value: Any) -> Close | None:
    """The argument `close`: None, a `datetime.time`, or text such as "16:00" or "16:00 America/New_York"."""
    if value is None:
        return None
    if isinstance(value, time):
        return Close(3600 * value.hour + 60 * value.minute + value.second, value.tzinfo)
    found = isinstance(value, str) and re.fullmatch(r"(?i)\s*(\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?)(?: +(\S+))?\s*", value)
    if not found or (seconds := clock_seconds(found[1])) is None:
        raise SlcoreError(f'close is {value!r}. Give a time of day, such as "16:00" or "16:00 America/New_York".')
    try:
        return Close(seconds, ZoneInfo(found[2]) if found[2] else None)
    except (KeyError, ValueError, OSError):
        raise SlcoreError(f"close names no known time zone: {found[2]!r}. Give one such as America/New_York.") from None


def is_timing(cell: str) -> bool:
    """Whether the cell is a time of day, or a mark such as BMO (before the open) or AMC (after the close)."""
    letters = _letters(cell)
    return clock_seconds(cell) is not None or any(mark.fullmatch(letters) for mark in (_AFTER, _BEFORE, _UNKNOWN))


def event_days(stamps: pd.Series, offsets: pd.Series, timing: pd.Series, close: Close | None, log: Log) -> pd.DataFrame:
    """Each event's calendar `date`, and whether it came `after_close`. Without a `close` none did.

    `stamps` are the dates and times as written, in which midnight stands for no time. `offsets` are their seconds
    ahead of UTC, or NaN. `timing` is the text of a column of times or marks, blank if there is none. A mark
    takes precedence over a time.
    """
    cells = timing.unique()
    clocks = {cell: parse_date(f"2000-01-01 {cell}") for cell in cells if clock_seconds(cell) is not None}
    own_seconds = timing.map({cell: clock.seconds for cell, clock in clocks.items() if clock}).astype(float)
    own_offsets = timing.map({cell: clock.offset for cell, clock in clocks.items() if clock}).astype(float)
    marks = {cell: bool(_AFTER.fullmatch(_letters(cell))) for cell in cells if _is_mark(cell)}
    marked = timing.map(marks).astype(float)

    dates = stamps.dt.normalize()
    stamps = stamps.mask(own_seconds.notna(), dates + pd.to_timedelta(own_seconds.fillna(0), "s"))
    offsets, timed = own_offsets.fillna(offsets), stamps.notna() & (stamps != dates)
    if close is not None and close.zone is not None:
        utc = (stamps - pd.to_timedelta(offsets.fillna(0), "s")).dt.tz_localize("UTC")
        converted = offsets.notna() & stamps.notna() & (timed | (timed.any() & (offsets == 0)))
        stamps, timed = stamps.mask(converted, utc.dt.tz_convert(close.zone).dt.tz_localize(None)), timed | converted
        dates = stamps.dt.normalize()
    late = (stamps - dates).dt.total_seconds() >= (USUAL_CLOSE if close is None else close.seconds)
    late = marked.fillna(late.astype(float)).astype(bool) & dates.notna()
    timed = (timed | marked.notna()) & dates.notna()
    if close is None:
        _note_ignored_times(int(timed.sum()), int(late.sum()), log)
    else:
        _note_close(close, int(timed.sum()), int(late.sum()), int(dates.count()), log)
        if close.zone is None and (offsets[timed & marked.isna()] == 0).any():
            log.warnings.append(
                f"Times in UTC were compared with {close} as they are written. "
                f'To convert them, add the exchange\'s zone to close, as in "{close} America/New_York".'
            )
    return pd.DataFrame({"date": dates.astype("datetime64[s]"), "after_close": np.asarray(late) & (close is not None)})


def _note_ignored_times(timed: int, late: int, log: Log) -> None:
    if 2 * late > timed:
        log.notes.append(
            "Most of the events' times are at or after 16:00, so that news moves the price on day +1. "
            'To make that day 0, set close to "16:00", or to when the market closes.'
        )
    elif timed:
        log.notes.append("Times of day are ignored, so news after the close moves the price on day +1.")


def _note_close(close: Close, timed: int, late: int, dated: int, log: Log) -> None:
    if not timed:
        log.warnings.append("close has no effect, since the list has no times of day and no column of BMO and AMC.")
        return
    untimed = f" With no time, and so taken as before it: {counted(dated - timed, 'event')}." * (dated > timed)
    log.notes.append(
        f"Day 0 is the next trading day for {counted(late, 'event')} at or after the close, {close}.{untimed}"
    )


def _is_mark(cell: str) -> bool:
    return bool(_AFTER.fullmatch(_letters(cell)) or _BEFORE.fullmatch(_letters(cell)))


def _letters(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell.lower())
