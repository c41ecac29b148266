"""Headers and dates that a file gives in short, written out so that the later steps know them."""

import re
from collections.abc import Sequence

import numpy as np

from slcore.readers import vendors, words
from slcore.readers.grid import Grid
from slcore.readers.model import Log, Options

_YEAR = re.compile(r"(1[7-9]|2[01])\d\d")
_TOP_ROWS = 30
_LEFT_COLUMNS = 3
_MAX_TICKER_LENGTH = 6


def full_names(header: Sequence[str], options: Options, log: Log) -> list[str]:
    """Write out the initials of a bar (o, h, l, c, v, t) in a header as words.

    Each of these is also a ticker, so all four prices must be there, and no name that could be another stock's.
    A column that an option names keeps its initial.
    """
    names = [name for name in header if name]
    known = all(
        name.lower() in vendors.INITIALS or words.role(name) or len(name) > _MAX_TICKER_LENGTH for name in names
    )
    if not known or not set("ohlc") <= {name.lower() for name in names}:
        return list(header)
    full = {name: vendors.INITIALS.get(name.lower(), name) for name in names}
    if "T" in full and "t" in full:
        full["T"] = "Ticker"
    if options.column is None:
        log.notes.append("The columns o, h, l and c were taken for the open, high, low and close.")
    else:
        full = {name: word for name, word in full.items() if words.role(word) is words.Role.DATE}
    named = (options.date_column, options.ticker_column)
    return [name if name in named else full.get(name, name) for name in header]


def with_full_names(grid: Grid, options: Options, log: Log) -> Grid:
    """Return the grid with the initials of a bar written out as words, in the first row that has them."""
    for row in range(min(len(grid), _TOP_ROWS)):
        if grid.lengths[row] <= 2 * len(vendors.INITIALS):
            cells = grid.row(row)
            if (names := full_names(cells, options, log)) != cells:
                return grid.replaced(grid.starts[row] + np.arange(len(names)), names)
    return grid


def with_dated_years(grid: Grid, log: Log) -> Grid | None:
    """Rewrite a grid's row or column of consecutive years as each year's last day, or return None if it has none.

    Four digits may as well be a price or a Tokyo ticker, so this is for a grid that has no other dates.
    """
    lines = [grid.starts[row] + np.arange(grid.lengths[row]) for row in range(min(len(grid), _TOP_ROWS))]
    lines += [grid.starts[grid.lengths > column] + column for column in range(_LEFT_COLUMNS)]
    for places in lines:
        if len(places) > 1000:
            continue
        cells = grid.cells.take(places).to_pylist()
        years = {place: int(cell) for place, cell in zip(places, cells, strict=True) if _YEAR.fullmatch(cell)}
        consecutive = set(np.diff(list(years.values()))) in ({1}, {-1})
        if consecutive and len(years) >= 3 and 2 * len(years) > sum(map(bool, cells)):
            log.notes.append("Years are dated by their last day.")
            return grid.replaced(np.array(list(years)), [f"{year}-12-31" for year in years.values()])
    return None
