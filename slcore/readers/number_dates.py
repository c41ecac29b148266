"""Dates written as numbers that only their whole column can tell: YYMMDD, and Unix times near or before 1970."""

import re
from datetime import datetime, timedelta

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from slcore.readers.date_column import names_dates
from slcore.readers.date_formats import parse_date
from slcore.readers.grid import Grid
from slcore.readers.model import Log

_TOP_ROWS = 30
_LEFT_COLUMNS = 30
_WHOLE_NUMBER = r"^[-−–(]?\d{1,19}(\.0+)?[-)]?$"
_EPOCH = datetime(1970, 1, 1)
_SHORTEST_DAY = 23 * 3600
_MOST_SECONDS = 7e9
"""On either side of 1970, which stays within the years that the reader takes."""


def with_number_dates(grid: Grid, chosen: str | None, log: Log) -> Grid:
    """Write out such dates in each column that is headed as dates, or is `chosen` as such by its name."""
    headed: dict[int, int] = {}
    for row in range(min(len(grid), _TOP_ROWS)):
        cells = grid.cells.slice(grid.starts[row], min(grid.lengths[row], _LEFT_COLUMNS)).to_pylist()
        for column, cell in enumerate(cells):
            if names_dates(cell) or cell in ("TIME", chosen):
                headed.setdefault(column, row)
    for column, top in headed.items():
        rows = top + 1 + np.flatnonzero(grid.lengths[top + 1 :] > column)
        texts = grid.column(column, rows)
        whole = pc.match_substring_regex(texts, _WHOLE_NUMBER).to_numpy(zero_copy_only=False)
        if 2 * whole.sum() <= pc.sum(pc.not_equal(texts, ""), min_count=0).as_py():
            continue
        encoded = texts.filter(pa.array(whole)).dictionary_encode()
        numbers = list(map(_plain, encoded.dictionary.to_pylist()))
        if dates := _six_digit_days(numbers) or _early_unix_times(numbers, log):
            places = grid.starts[rows[whole]] + column
            grid = grid.replaced(places, [dates[code] for code in encoded.indices.to_pylist()])
    return grid


def _plain(cell: str) -> str:
    """Write a whole number as its digits, after a plain minus if it is negative in any notation."""
    sign = "-" if re.search(r"[-−–(]", cell) else ""
    return sign + re.findall(r"\d+", cell)[0]


def _six_digit_days(numbers: list[str]) -> list[str]:
    """Write YYMMDD, DDMMYY or MMDDYY with dashes, whose order is then found as for any date. Return [] for others."""
    if not all(re.fullmatch(r"\d{3,6}", number) for number in numbers):
        return []
    padded = [number.zfill(6) for number in numbers]  # a spreadsheet drops the leading zeros
    dashed = [f"{digits[:2]}-{digits[2:4]}-{digits[4:]}" for digits in padded]
    parsed_dates = [parsed for text in dashed if (parsed := parse_date(text))]
    if len(parsed_dates) < len(dashed):
        return []
    orders = set.intersection(*(set(parsed.days) for parsed in parsed_dates))
    if not orders:
        return []
    if any(len(number) < 6 for number in numbers):
        # Such numbers skip from the 31st to the next hundred, where Excel's serials rise by one a day.
        days = min(np.ptp([parsed.days[order].toordinal() for parsed in parsed_dates]) for order in orders)
        skips = len(numbers) >= 12 and days < np.ptp([int(number) for number in numbers])
        return dashed if skips and max(map(len, numbers)) > 4 else []
    if not all(map(parse_date, numbers)):
        return dashed
    # 201001 is also January 2010. Trading days skip the weekends, where months skip nothing.
    months = sorted(int(number[:4]) * 12 + int(number[4:]) for number in numbers)
    on_weekdays = all("ymd" in parsed.days and parsed.days["ymd"].weekday() < 5 for parsed in parsed_dates)
    one_month = len({number[:4] for number in numbers}) == 1
    return dashed if on_weekdays and one_month and {1, 3} <= set(np.diff(months)) else []


def _early_unix_times(numbers: list[str], log: Log) -> list[str]:
    """Write out daily or longer Unix times, some of which are negative or too short to tell alone. Else return []."""
    ticks = sorted(map(int, numbers))
    if len(ticks) < 2:
        return []
    step = np.median(np.diff(np.array(ticks, float)))
    # The unit is the finest in which the bars are still a day apart.
    unit = next((unit for unit in (10**9, 10**6, 10**3, 1) if step >= _SHORTEST_DAY * unit), None)
    if unit is None or any(tick % (60 * unit) or abs(tick) > _MOST_SECONDS * unit for tick in ticks):
        return []
    if ticks[0] >= 10**8 * unit:  # from March 1973 on, a cell's length gives its unit
        return []
    log.notes.append("Dates are Unix times.")
    return [f"{_EPOCH + timedelta(seconds=int(number) // unit):%Y-%m-%dT%H:%M}Z" for number in numbers]
