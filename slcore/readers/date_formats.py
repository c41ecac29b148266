"""The ways to write one date."""

import re
import unicodedata
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

_MONTH_STARTS = [
    "jan ene gen", "feb fev", "mar mrz maa mrt", "apr avr abr", "may mai mag mei", "jun juin giu",
    "jul juil lug", "aug aou ago", "sep set", "oct okt ott out", "nov", "dec dez dic",
]  # fmt: skip
_MONTHS = {start: month for month, starts in enumerate(_MONTH_STARTS, 1) for start in starts.split()}
_TIME = re.compile(
    r"(?:t|,? +|_)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? *([ap]m)? *"
    r"(z|(?:utc|gmt)? ?[+-]\d\d?(?::?\d\d)?|[a-z]{2,5}|[a-z]+/[a-z_]+)?$"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +")
_GAP = r"(?:[-/.,] ?| )"
_NUMERIC = re.compile(rf"(\d{{1,4}}){_GAP}(\d\d?){_GAP}(\d{{1,4}})\.?")
_ASIAN = re.compile(r"(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]")
_NAME = r"([a-z]{3,10})\.?"
_DAY = r"(\d\d?)(?:st|nd|rd|th)?"
_DAY_NAME_YEAR = re.compile(rf"{_DAY}(?: de |{_GAP}?){_NAME}(?: de |{_GAP}?)(\d{{4}}|\d\d)")
_NAME_DAY_YEAR = re.compile(rf"{_NAME}{_GAP}{_DAY}{_GAP}(\d{{4}}|\d\d)")
_YEAR_NAME_DAY = re.compile(rf"(\d{{4}}){_GAP}{_NAME}{_GAP}(\d\d?)")
_NAME_YEAR = re.compile(rf"{_NAME}{_GAP}(\d{{4}}|\d\d)")
_YEAR_MONTH = re.compile(r"(\d{4})[-/m](\d\d?)")
_MONTH_YEAR = re.compile(r"(\d\d?)[-/](\d{4})")
_NUMBER = re.compile(r"(\d{4,19})(?:[.,](\d+))?(?:e0)?")
_EXCEL_EPOCH = date(1899, 12, 30)


class ParsedDate(NamedTuple):
    """What one cell says as a date.

    `days` has the day under each order that gives one: "dmy", "mdy", "ymd", or "" for a fixed order. `form` is
    "text", "month", "digits", "YYYYMM", "Excel serial" or "Unix time". `seconds` is the time of day as written, and
    `offset` the seconds by which its zone is ahead of UTC, if the cell gives that.
    """

    days: dict[str, date]
    form: str = "text"
    seconds: int = 0
    offset: int | None = None


def is_date(cell: str) -> bool:
    """Say whether the cell can be a date, also as a bare number such as an Excel serial."""
    return parse_date(cell) is not None


def is_plain_date(cell: str) -> bool:
    """Say whether the cell is a date that could not as well be a price or a volume."""
    parsed = parse_date(cell)
    return parsed is not None and parsed.form in ("text", "month")


@lru_cache(maxsize=1 << 15)
def parse_date(cell: str) -> ParsedDate | None:
    """Work out the cell's possible dates and its time of day, or None if it is no date."""
    if not 4 <= len(cell) <= 60:
        return None
    text = " ".join(cell.lower().strip("'\"").split())
    if not text.isascii():
        text = unicodedata.normalize("NFKC", re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text)))
        text = re.sub("[\u2010-\u2015\u2212]", "-", text)
    if time := _TIME.search(text):
        text = text[: time.start()]
    try:
        parsed = _number(text) or _day(_WEEKDAY.sub("", text)) or _month(text)
    except (ValueError, KeyError, OverflowError):
        return None
    if parsed is None or not parsed.days:
        return None
    return parsed._replace(seconds=_seconds(time), offset=_offset(time[5] or "")) if time else parsed


def clock_seconds(cell: str) -> int | None:
    """Return the seconds since midnight, if the cell is a time of day alone, such as 16:05 or 4:05 PM ET."""
    time = _TIME.fullmatch(" " + cell.lower().strip())
    return _seconds(time) if time and int(time[1]) < 24 and int(time[2]) < 60 else None


def _seconds(time: re.Match[str]) -> int:
    """Convert a match of `_TIME` to seconds since midnight."""
    hours, minutes, seconds, am_or_pm, _ = time.groups()
    hour = int(hours)
    if am_or_pm:
        hour = hour % 12 + (12 if am_or_pm == "pm" else 0)
    return hour * 3600 + int(minutes) * 60 + int(seconds or 0)


def _offset(zone: str) -> int | None:
    """Return the seconds by which a written zone is ahead of UTC, or None for a name such as IST, which is unclear."""
    if found := re.search(r"([+-])(\d\d?):?(\d\d)?$", zone):
        return (3600 * int(found[2]) + 60 * int(found[3] or 0)) * (-1 if found[1] == "-" else 1)
    return 0 if zone in ("z", "utc", "gmt") else None


def _number(text: str) -> ParsedDate | None:
    """Parse a bare number as an Excel serial, eight digits of a date, YYYYMM or a Unix time."""
    if not (match := _NUMBER.fullmatch(text)):
        return None
    digits = match[1]
    fraction = float(f"0.{match[2] or 0}")
    if len(digits) <= 5 and 3000 <= int(digits) < 73000:
        return ParsedDate(
            {"": _EXCEL_EPOCH + timedelta(int(digits))}, "Excel serial", min(round(fraction * 86400), 86399)
        )
    if fraction:
        return None
    if len(digits) == 8:
        days = _possible(digits[:4], digits[4:6], digits[6:]) or _possible(digits[:2], digits[2:4], digits[4:])
        return ParsedDate(days, "digits")
    if len(digits) == 6:
        return ParsedDate({"": _month_end(digits[:4], int(digits[4:]))}, "YYYYMM")
    if len(digits) in (9, 10, 12, 13, 15, 16, 18, 19):
        ticks_per_second = 1000 ** (len(digits) // 3 - 3)  # seconds, or milli-, micro- or nanoseconds
        moment = datetime.fromtimestamp(int(digits) // ticks_per_second, UTC)
        return ParsedDate({"": moment.date()}, "Unix time", moment.hour * 3600 + moment.minute * 60, 0)
    return None


def _day(text: str) -> ParsedDate | None:
    """Parse a day, month and year in any order, with the month as a number or a name."""
    if match := _NUMERIC.fullmatch(text) or _ASIAN.fullmatch(text):
        return ParsedDate(_possible(*match.groups()))
    if match := _DAY_NAME_YEAR.fullmatch(text):
        day, name, year = match.groups()
    elif match := _NAME_DAY_YEAR.fullmatch(text):
        name, day, year = match.groups()
    elif match := _YEAR_NAME_DAY.fullmatch(text):
        year, name, day = match.groups()
    else:
        return None
    return ParsedDate({"": date(_year(year), _month_number(name), int(day))})


def _month(text: str) -> ParsedDate | None:
    """Parse a month and a year, such as 2024-01 or Jan 2024, as that month's last day."""
    if match := _YEAR_MONTH.fullmatch(text):
        return ParsedDate({"": _month_end(match[1], int(match[2]))}, "month")
    if match := _MONTH_YEAR.fullmatch(text):
        return ParsedDate({"": _month_end(match[2], int(match[1]))}, "month")
    if match := _NAME_YEAR.fullmatch(text):
        return ParsedDate({"": _month_end(match[2], _month_number(match[1]))}, "month")
    return None


def _possible(first: str, second: str, third: str) -> dict[str, date]:
    """Map each order ("dmy", "mdy", "ymd") in which three numbers form a date to that date.

    A leading four-digit year fixes the order, and the key is then "".
    """
    orders = {"dmy": (third, second, first), "mdy": (third, first, second), "ymd": (first, second, third)}
    if len(first) == 4:
        orders = {"": orders["ymd"]}
    days = {}
    for order, (year, month, day) in orders.items():
        try:
            days[order] = date(_year(year), int(month), int(day))
        except ValueError:
            continue
    return days


def _year(digits: str) -> int:
    """Convert digits to a year. Two digits mean this century, unless that is later than next year."""
    year = int(digits)
    if len(digits) == 2:
        return year + (2000 if 2000 + year <= date.today().year + 1 else 1900)
    if not 1700 <= year <= 2200:
        raise ValueError(f"{digits} is not a year")
    return year


def _month_number(name: str) -> int:
    """Return the number of a month from its name in a Western European language, or raise KeyError."""
    return _MONTHS.get(name[:4]) or _MONTHS[name[:3]]


def _month_end(year: str, month: int) -> date:
    """Return the last day of a month."""
    return (date(_year(year), month, 28) + timedelta(4)).replace(day=1) - timedelta(1)
