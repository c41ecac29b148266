"""Series that stand side by side, each with its own column of dates, as terminals export them."""

import re

import numpy as np

from slcore.readers import words
from slcore.readers.date_column import names_dates, numbered_days
from slcore.readers.date_formats import is_plain_date
from slcore.readers.grid import Grid
from slcore.readers.numbers import is_missing, is_number
from slcore.readers.words import Role

_SEARCH_WIDTH = 60
"""The second column of dates is sought among this many columns, so that a wide table costs little."""


def split(grid: Grid) -> list[tuple[str, Grid]]:
    """Cut a grid into the name and cells of each series with its own dates. The list is empty if it is one table."""
    if len(grid) < 2:
        return []
    rows = np.unique(np.r_[: min(len(grid), 30), np.linspace(0, len(grid) - 1, 20).astype(int)])
    width = int(grid.lengths.max())
    if len(dated := _date_columns(grid, rows, min(width, _SEARCH_WIDTH))) < 2:
        return []
    dated = _date_columns(grid, rows, width)
    starts = list(dated)
    step = int(np.diff(list(dated)).min())
    top = min(dated.values())
    heads = [grid.row(row) + [""] * width for row in range(top)]
    names = next((row for row in reversed(heads) if any(row)), [""] * 2 * width)
    # The other dates of one table, such as a dividend's, have names of their own, and so have their neighbours.
    corners = {"date" if _heads_dates(*names[start : start + 2]) else names[start] for start in starts}
    fields = {names[start + 1] for start in starts if start + 1 < len(names)}
    if step < 2 or starts[-1] == width - 1 or (len(corners) > 1 and len(fields) > 1):
        return []
    # A security that the terminal did not know has a place, but no dates.
    if corners == {"date"}:
        starts = sorted({*starts, *(index for index in range(width) if names[index] == names[starts[0]])})
    elif not (np.diff(starts) % step).any():
        starts = list(range(starts[0] % step, width, step))
    before = int(starts[0] > 0 and all(words.role(names[s - 1]) in (Role.TICKER, Role.ID) for s in starts))
    pieces = [
        (words.tidy(_series_name(heads, start)), grid.columns(start - before, stop - before))
        for start, stop in zip(starts, [*starts[1:], width + before], strict=True)
    ]
    return [(name, piece) for name, piece in pieces if piece.filled().any()]


def _date_columns(grid: Grid, rows: np.ndarray, width: int) -> dict[int, int]:
    """Map each column of distinct dates, among the first `width`, to the row on which its dates begin."""
    found = {}
    for index in range(width):
        cells = grid.column(index, rows).to_pylist()
        named = next((place for place, cell in enumerate(cells) if _names_dates(cell)), -1)
        entries = [
            (row, cell) for row, cell in zip(rows[named + 1 :], cells[named + 1 :], strict=True) if not is_missing(cell)
        ]
        if named < 0 and not any(is_plain_date(cell) for _, cell in entries[-8:]):
            continue
        dates = {cell: row for row, cell in entries if is_plain_date(cell)}
        if named >= 0 and not dates:
            days = set(numbered_days([cell for _, cell in entries]))
            dates = {cell: row for row, cell in entries if cell in days}
        if len(dates) * 2 > len(entries):
            found[index] = int(min(dates.values()))
    return found


def _names_dates(cell: str) -> bool:
    """Say whether a header cell names dates, also with the suffix that pandas or R gives a repeat: Date.1, Date...4."""
    return names_dates(re.sub(r"[._ ]*\d+$", "", cell))


def _heads_dates(cell: str, beside: str = "") -> bool:
    """Say whether a header cell names dates, either as Date or as AAPL Date `beside` AAPL Close."""
    name = re.sub(r"(?i)^dates?[ _.]|[ _.]dates?$", "", cell)
    return _names_dates(cell) or (name != cell and name in beside)


def _series_name(heads: list[list[str]], start: int) -> str:
    """Find in the header rows the name of the series whose dates are in column `start`."""
    for row in heads:
        if words.role(row[start]) is Role.TICKER and row[start + 1]:
            return row[start + 1]
    for cell, beside in (row[start : start + 2] for row in reversed(heads)):
        word = words.role(cell) or _names_dates(cell) or is_missing(cell) or (is_number(cell) and not cell.isdigit())
        may_be_name = not word or (words.looks_like_ticker(cell) and cell != "DATE")
        no_name_beside = not beside or words.role(beside)
        if may_be_name and no_name_beside:
            return cell
    return f"column {start + 2}"
