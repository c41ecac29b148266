"""Which column of a grid holds the dates."""

import re

import numpy as np

from slcore.readers import words
from slcore.readers.date_formats import is_date, is_plain_date, parse_date
from slcore.readers.grid import Grid
from slcore.readers.model import chosen_column

_SEARCH_WIDTH = 30


def find_date_column(grid: Grid) -> int | None:
    """Find the index of the column of dates, if any. One named as dates wins over one that only looks like them."""
    if not len(grid):
        return None
    rows = np.unique(np.r_[: min(len(grid), 100), np.linspace(0, len(grid) - 1, 60).astype(int)])
    width = int(grid.lengths.max())
    top = [grid.row(row) for row in rows[:10]] if width < 500 else []
    header = next((row for row in top if any(map(names_dates, row))), [])
    # In a file per day, the date is the same in every row.
    long = any(words.role(cell) in (words.Role.TICKER, words.Role.ID) for cell in header) and bool(header[0])
    named = {index for index, cell in enumerate(header) if names_dates(cell)}
    found = []
    leftmost = range(min(width, _SEARCH_WIDTH))
    rightmost = range(max(width - _SEARCH_WIDTH, 0), width)
    for index in sorted({*leftmost, *rightmost, *named}):
        cells = grid.column(index, rows).to_pylist()
        names = list(filter(names_dates, cells[:100]))
        with_digits = [cell for cell in cells if any(map(str.isdigit, cell))]
        dates = list(filter(is_date if names else is_plain_date, with_digits))
        if not names and index < 3 and len(dates) * 2 <= len(with_digits) and not any(map(_names_codes, cells[:100])):
            dates = numbered_days([cell for cell in with_digits if index == 0 or re.fullmatch(r"(19|20)\d{6}", cell)])
        if len(dates) * 2 > len(with_digits):
            constant = len(set(dates)) == 1 and not (names and long)
            sparse = len(dates) * 10 < len(rows)
            bare_number = not is_plain_date(dates[0])
            short = len(dates[0]) < 8  # five digits may as well be a code
            rank = min(map(words.rank, names), default=0)
            # The column with the fewest drawbacks wins, and the gravest drawback comes first.
            found.append((sparse, constant, not names, rank, bare_number, short, index))
    return min(found)[-1] if found else None


def chosen_date_column(grid: Grid, wanted: str) -> int:
    """Return the index of the column that the option `date_column` gives, by name or by number from 1."""
    top = [grid.row(row) for row in range(min(len(grid), 100))]
    header = next((row for row in top if any(words.same(cell, wanted) for cell in row)), None)
    return chosen_column(dict(enumerate(header or max(top, key=len, default=[]))), wanted, "date_column")


def find_date_row(grid: Grid) -> int | None:
    """Find the row of dates in a table that has a row per series."""
    for index in range(min(len(grid), _SEARCH_WIDTH)):
        cells = [cell for cell in grid.row(index) if cell]
        dates = set(filter(is_plain_date, cells[:200]))
        if len(dates) >= 3 and len(dates) * 2 > len(cells[:200]):
            return index
    return None


def names_dates(cell: str) -> bool:
    """Say whether a header cell names a column of dates. DAY and DT in capitals are tickers."""
    return words.role(cell) is words.Role.DATE and (cell == "DATE" or not words.looks_like_ticker(cell))


def _names_codes(cell: str) -> bool:
    """Say whether a header cell names a column of security codes, which can look like dates."""
    return words.meaning(cell) is words.Role.PERMANENT or words.same(cell, "cusip") or words.same(cell, "id")


def numbered_days(cells: list[str]) -> list[str]:
    """Return the cells that are dates written as bare numbers, such as 20240131 or an Excel serial.

    A serial could as well be a price, so serials count only if they advance as a calendar does.
    """
    parsed_dates = {cell: parsed for cell in cells if (parsed := parse_date(cell))}
    days = [next(iter(parsed.days.values())).toordinal() for parsed in parsed_dates.values()]
    steps = np.diff(days)
    if all(parsed.form == "digits" or len(cell) in (13, 16) for cell, parsed in parsed_dates.items()):
        return [cell for cell in cells if cell in parsed_dates]
    one_way = len(steps) > 1 and max((steps > 0).mean(), (steps < 0).mean()) > 0.95
    whole = len({parsed.seconds for parsed in parsed_dates.values()}) <= 2
    return [cell for cell in cells if cell in parsed_dates] if one_way and whole else []
