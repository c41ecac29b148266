"""The day on which news can first move a price, from its time of day or from an earnings calendar's mark."""

import re
from datetime import time, tzinfo
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from slcore.data.exchanges import sessions
from slcore.errors import AmbiguousFileError, SlcoreError
from slcore.phrases import counted, some
from slcore.readers.date_formats import clock_seconds, parse_date
from slcore.readers.model import Log, listing, option_name
from slcore.readers.numbers import is_missing

_MARKET = r"(the)?(market|mkt|trading)?(clos(e|ing)|open(ing)?|hours|hrs)?(bell)?"
_AFTER = re.compile(rf"amc|ah|ac|(time)?(after|post){_MARKET}")
_BEFORE = re.compile(rf"bmo|bto|bo|dm[ht]|intraday|(time)?(before|pre|during){_MARKET}")
_UNKNOWN = re.compile(r"tas|tns|tb[ad]|(time)?notsupplied|unknown")
_TWO_MEANINGS = ("pre", "post", "before", "after", "during", "ah", "ac", "bo")  # as in before and after a reform
_NAMES_TIMING = re.compile(r"(?i)tim(e|ing)|when|session|hour|market|release|report|announce|call|bell|close")
_NAMES_CLOCK = re.compile(r"(?i)(time|tims|hhmm(ss)?|uhrzeit|heure|hora)\b")
_DIGITS_CLOCK = r"([01]?\d|2[0-3])[.h]?([0-5]\d)(?:[0-5]\d)?"
_EARLIEST_CLOSE = pd.Timedelta(hours=12)
"""No exchange closes earlier, even on a half day."""
_ZONE_AT_END = r"(?i):\d\d(?: *[ap]m)? *([a-z]{2,4}|[a-z]+/[a-z_]+)$"
_ZONES = {
    "America/New_York": "ET EST EDT",
    "America/Chicago": "CT CDT",  # CST is also China's
    "America/Denver": "MT MST MDT",
    "America/Los_Angeles": "PT PST PDT",
    "Europe/London": "BST",
    "Europe/Berlin": "CET CEST MEZ MESZ",
    "Asia/Tokyo": "JST",
    "Asia/Hong_Kong": "HKT",
    "Australia/Sydney": "AEST AEDT",
}
_ZONE_OF = {initials: zone for zone, line in _ZONES.items() for initials in line.split()}
_USUAL_CLOSES: dict[object, str] = {
    "16:00 America/New_York": "New York or Toronto, 16:00",
    "16:30 Europe/London": "London, 16:30",
    "17:30 Europe/Berlin": "Frankfurt or Paris, 17:30",
    "15:30 Asia/Kolkata": "Mumbai, 15:30",
    "15:00 Asia/Shanghai": "Shanghai, 15:00",
    "16:00 Asia/Hong_Kong": "Hong Kong, 16:00",
    "16:00 Australia/Sydney": "Sydney, 16:00",
}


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
    """Say whether a cell is a time of day, or a mark such as BMO (before the open) or AMC (after the close)."""
    return clock_seconds(cell) is not None or is_mark(cell) or bool(_UNKNOWN.fullmatch(_letters(cell)))


def is_mark(cell: str) -> bool:
    """Say whether a cell puts news before or after the close, without giving its time."""
    return bool(_AFTER.fullmatch(_letters(cell)) or _BEFORE.fullmatch(_letters(cell)))


def with_colons(heading: str, cells: pd.Series) -> pd.Series:
    """Write a column's times of day with a colon: 4pm and, under a `heading` such as time, 1630 or 16.30."""
    cells = cells.str.replace(r"(?i)^(\d\d?(?::\d\d)?) ?([ap])\.?m\.?", r"\1 \2m", regex=True)
    cells = cells.str.replace(r"(?i)^(\d\d?)( [ap]m)", r"\1:00\2", regex=True)
    entries = cells[cells != ""]
    if not _NAMES_CLOCK.search(heading) or entries.str.fullmatch(r"(19|20)\d\d").all():  # years
        return cells
    if entries.str.fullmatch(_DIGITS_CLOCK).all():
        return cells.str.replace(f"^{_DIGITS_CLOCK}$", r"\1:\2", regex=True)
    return cells


def holds_timing(heading: str, entries: list[str]) -> bool:
    """Say whether a column's `entries` time the news. Under a `heading` such as period, pre and post do not."""
    timings = list(filter(is_timing, entries))
    named = not heading or bool(_NAMES_TIMING.search(heading))
    if not named and all(_letters(cell) in _TWO_MEANINGS for cell in timings):
        return False
    return bool(timings) and (2 * len(timings) >= len(entries) or bool(heading and named))


def event_days(events: pd.DataFrame, close: Close | None, log: Log) -> pd.DataFrame:
    """Find each event's `date` on its exchange, whether it is `timed`, and whether it came `after_close`.

    Parameters
    ----------
    events
        `written` is the date's cell, `stamp` its date and time, and `offset` its seconds ahead of UTC, or NaN.
        `time` and `mark` are the cells of the columns that time the news, or "". A mark takes precedence over a
        time, and midnight stands for no time. `exchange` is the code of the `ticker`'s exchange, "" if that is
        unknown, and missing if the prices lack the stock.
    close
        It takes the place of every exchange's own close.
    """
    stamps, offsets = _moments(events)
    has_time = stamps.notna() & (stamps != stamps.dt.normalize())
    has_time |= has_time.any() & (offsets == 0)  # among times, midnight in UTC is New York's evening
    marks = {cell: bool(_AFTER.fullmatch(_letters(cell))) for cell in events["mark"].unique() if is_mark(cell)}
    marked_late = events["mark"].map(marks).astype(float)

    late = pd.Series(False, events.index)
    unclear = pd.Series(False, events.index)
    for exchange, own in stamps[has_time].groupby(events["exchange"]):
        local, late[own.index], unclear[own.index] = _against_close(own, offsets[own.index], str(exchange), close)
        stamps[own.index] = local
    unclear &= marked_late.isna()
    if unclear.any() and close is None:
        raise _which_close(events[unclear])
    if unclear.any():
        log.warnings.append(
            f"Times in UTC were compared with {close} as they are written. "
            f'To convert them, add the exchange\'s zone to close, as in "{close} America/New_York".'
        )

    days = pd.DataFrame({"date": stamps.dt.normalize().astype("datetime64[s]")})
    days["timed"] = (has_time | marked_late.notna()) & stamps.notna()
    days["after_close"] = marked_late.fillna(late.astype(float)).astype(bool) & stamps.notna()
    _note_timing(days, close, log)
    _warn_of_unread(events, log)
    return days


def _moments(events: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Join each event's date and time as written, and give their seconds ahead of UTC, or NaN."""
    clocks = {cell: parse_date(f"2000-01-01 {cell}") for cell in events["time"].unique() if cell}
    seconds = events["time"].map({cell: clock.seconds for cell, clock in clocks.items() if clock}).astype(float)
    offsets = events["time"].map({cell: clock.offset for cell, clock in clocks.items() if clock}).astype(float)
    with_own_time = events["stamp"].dt.normalize() + pd.to_timedelta(seconds, "s")
    stamps = with_own_time.where(seconds > 0, events["stamp"]).astype("datetime64[s]")
    offsets = offsets.fillna(events["offset"])
    names = events["time"].where(seconds > 0, events["written"]).str.extract(_ZONE_AT_END)[0]
    for name, own in stamps.dropna().groupby(names):
        if zone := _named_zone(str(name)):
            aware = own.dt.tz_localize(zone, ambiguous=np.ones(len(own), bool), nonexistent="shift_forward")
            offsets[own.index] = (own - aware.dt.tz_convert(None)).dt.total_seconds()
    return stamps, offsets


def _named_zone(name: str) -> ZoneInfo | None:
    """Find the zone that initials such as ET or a name such as Europe/Paris stand for, if that is clear."""
    try:
        return ZoneInfo(name if "/" in name else _ZONE_OF[name.upper()])
    except (KeyError, ValueError, OSError):
        return None


def _against_close(
    stamps: pd.Series, offsets: pd.Series, exchange: str, close: Close | None
) -> tuple[pd.Series, pd.Series, pd.Series]:
    """Put stamps on one exchange's clock. Return them, whether each is after the close, and whether that is unclear."""
    calendar = sessions(exchange, stamps.min(), stamps.max()) if exchange else None
    zone = (close.zone if close else None) or (calendar.zone if calendar else None)
    if zone is not None:
        in_utc = (stamps - pd.to_timedelta(offsets, "s")).dt.tz_localize("UTC")
        stamps = in_utc.dt.tz_convert(zone).dt.tz_localize(None).astype(stamps.dtype).fillna(stamps)
    dates = stamps.dt.normalize()
    times = stamps - dates
    unclear = (offsets == 0) & (zone is None)
    if close is not None:
        return stamps, times >= pd.Timedelta(seconds=close.seconds), unclear
    if calendar is not None:
        return stamps, times >= calendar.closing_times(dates), unclear
    return stamps, pd.Series(False, stamps.index), unclear | (times >= _EARLIEST_CLOSE)


def _which_close(events: pd.DataFrame) -> AmbiguousFileError:
    """Make the error that asks when the exchange of these events' stocks closes."""
    first = events.iloc[0]
    cause = (
        f"The news of {first['ticker']} at {f'{first.written} {first.time}'.strip()} may be before or after the close: "
        f"the exchange of {some(list(events['ticker'].unique()))} is not known."
    )
    remedy = f'Set {option_name("close")} to its closing time and zone, such as "16:00 America/New_York".'
    error = AmbiguousFileError(f"{cause} {remedy}", "close", _USUAL_CLOSES)
    error.cause = cause
    return error


def _note_timing(days: pd.DataFrame, close: Close | None, log: Log) -> None:
    """Note how many events came after the close, and how many have no time."""
    if not days["timed"].any():
        if close is not None:
            log.warnings.append("close has no effect, since the list has no times of day and no marks such as AMC.")
        return
    late = counted(int(days["after_close"].sum()), "event")
    note = f"Day 0 is the next trading day for {late} at or after the close{f', {close}' if close else ''}."
    if untimed := int(days["date"].count() - days["timed"].sum()):
        note += f" With no time, and so taken as before it: {counted(untimed, 'event')}."
    log.notes.append(note)


def _warn_of_unread(events: pd.DataFrame, log: Log) -> None:
    """Warn of the cells in the columns of times and marks that are neither."""
    cells = pd.concat([events["time"], events["mark"]]).unique()
    if unread := [cell for cell in cells if not is_missing(cell) and not is_timing(cell)]:
        log.warnings.append(
            f"The list's {listing(unread)} cannot be read as a time of day, and is ignored. "
            "Write a time such as 16:30, or AMC for after the close and BMO for before it."
        )


def _letters(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell.lower())
