"""Which column of a grid holds the dates."""

import numpy as np

from slcore.readers import words
from slcore.readers.grid import Grid
from slcore.readers.spellings import is_date, is_plain_date, spell

_EDGE = 30


def find_date_column(grid: Grid) -> int | None:
    """A column named as dates wins over one that merely looks like them."""
    if not len(grid):
        return None
    rows = np.unique(np.r_[: min(len(grid), 100), np.linspace(0, len(grid) - 1, 60).astype(int)])
    width = int(grid.lengths.max())
    found = []
    for index in sorted({*range(min(width, _EDGE)), *range(max(width - _EDGE, 0), width)}):
        cells = grid.column(index, rows).to_pylist()
        names = list(filter(_names_dates, cells[:100]))
        with_digits = [cell for cell in cells if any(map(str.isdigit, cell))]
        dates = list(filter(is_date if names else is_plain_date, with_digits))
        if not names and index == 0 and len(dates) * 2 <= len(with_digits):
            dates = _numbered_days(with_digits)
        if len(dates) * 2 > len(with_digits):
            bare = not is_plain_date(dates[0])
            rank = min(map(words.rank, names), default=0)
            found.append((len(dates) * 10 < len(rows), len(set(dates)) == 1, not names, rank, bare, index))
    return min(found)[-1] if found else None


def find_date_row(grid: Grid) -> int | None:
    """The row of dates in a table that has a row per series."""
    for index in range(min(len(grid), _EDGE)):
        cells = [cell for cell in grid.row(index) if cell]
        dates = set(filter(is_plain_date, cells[:200]))
        if len(dates) >= 3 and len(dates) * 2 > len(cells[:200]):
            return index
    return None


def _names_dates(cell: str) -> bool:
    return words.role(cell) is words.Role.DATE and (cell == "DATE" or not words.looks_like_ticker(cell))


def _numbered_days(cells: list[str]) -> list[str]:
    """Unnamed numbers are dates only if they advance as a calendar does, which prices do not."""
    spellings = {cell: spelling for cell in cells if (spelling := spell(cell))}
    days = [next(iter(spelling.days.values())).toordinal() for spelling in spellings.values()]
    steps = np.diff(days)
    if all(spelling.form == "digits" for spelling in spellings.values()):
        return [cell for cell in cells if cell in spellings]
    one_way = len(steps) > 1 and max((steps > 0).mean(), (steps < 0).mean()) > 0.95
    whole = len({spelling.seconds for spelling in spellings.values()}) <= 2
    return [cell for cell in cells if cell in spellings] if one_way and whole else []
