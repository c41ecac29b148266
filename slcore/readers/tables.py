"""The tables in a grid: dated rows, set apart from titles, headers and footers."""

from dataclasses import dataclass, field

import numpy as np
import pyarrow.compute as pc

from slcore.errors import SlcoreError
from slcore.phrases import counted
from slcore.readers import limits, words
from slcore.readers.date_column import chosen_date_column, find_date_column, find_date_row
from slcore.readers.date_formats import clock_seconds, is_plain_date, parse_date
from slcore.readers.grid import Grid
from slcore.readers.model import Log, Table
from slcore.readers.numbers import is_missing, is_number

_HEADER_ROWS = 6


@dataclass
class Block:
    """Where one table lies in a grid. `build` cuts it out, so that faults in unread tables do not count."""

    grid: Grid
    date_column: int
    header: list[int]
    title: str
    runs: list[np.ndarray] = field(default_factory=list)
    undated_rows: list[int] = field(default_factory=list)
    """Rows inside or below the table that have something in them but no date."""
    transposed: bool = False

    def build(self, subject: str, log: Log) -> Table:
        """Cut out the table's header and dated rows. `subject` is the name of its series, if it has only one."""
        grid = self.grid
        rows = np.concatenate(self.runs)
        header = [grid.row(row) for row in self.header]
        self._report_undated_rows(int(rows[0]), int(rows[-1]), log)
        lengths = grid.lengths[rows]
        width = max(map(len, header), default=0) or int(np.median(lengths))
        # R writes no name above its row names.
        if len(header) == 1 and (lengths == width + 1).all() and self.date_column == 0 and grid.row(rows[0])[-1]:
            named = words.role(header[0][0]) is words.Role.DATE or not header[0][0]
            if not named:
                header = [["", *header[0]]]
                width += 1
        if len(long := rows[grid.filled(beyond=width)[rows] > 0]):
            raise SlcoreError(
                f"Row {long[0] + 1} has {grid.lengths[long[0]]} cells where {width} are expected. "
                "Put quotation marks around any value that contains the separator."
            )
        if grid.ends_mid_line and rows[-1] == len(grid) - 1 and len(rows) > 1 and lengths[-1] < lengths[-2]:
            log.warnings.append(f"Skipped row {rows[-1] + 1}, the last, which looks cut off.")
            rows = rows[:-1]
            lengths = lengths[:-1]
        if len(short := rows[(lengths < min(width, lengths.max())) & (lengths > 1)]):
            log.warnings.append(
                f"Too few cells in {counted(len(short), 'row')}, first row {short[0] + 1}. "
                "The last columns were taken to be the empty ones."
            )
        if self.transposed:
            log.notes.append("The dates run across, so rows and columns were swapped.")
        width = max(width, self.date_column + 1)
        limits.check(width * len(rows), 2 * limits.MAX_TEXT_CELLS, "cells of text")
        header = [cells + [""] * (width - len(cells)) for cells in header]
        columns = [grid.column(index, rows) for index in range(width)]
        return Table(header, columns, self.date_column, rows.tolist(), self.title, grid.separator, subject)

    def _report_undated_rows(self, first: int, last: int, log: Log) -> None:
        """Log the rows that are skipped for lack of a date. Refuse one with numbers between rows `first` and `last`."""
        lost = []
        for row in self.undated_rows:
            label, values = _split(self.grid, row, self.date_column)
            if any(map(is_number, values)) or (row < last and any(map(str.isdigit, label))):
                lost.append((row, label))
                if first < row < last and values and (not label or label[0].isdigit()):
                    raise SlcoreError(_not_a_date(row, label))
        if lost:
            row, label = lost[0]
            log.warnings.append(
                f"Skipped {counted(len(lost), 'row')} without a date, first row {row + 1} ({label[:40]!r})."
            )
        if len(self.undated_rows) > len(lost):
            log.notes.append(f"Skipped {counted(len(self.undated_rows) - len(lost), 'row')} of remarks.")


def find_blocks(grid: Grid, date_column: str | None = None) -> list[Block]:
    """Find the tables in a grid, from the top. Where the dates run across, the grid is transposed first."""
    if date_column is not None:
        return _blocks(grid, chosen_date_column(grid, date_column)) if grid.filled().any() else []
    column = find_date_column(grid)
    across = find_date_row(grid)
    blocks = _blocks(grid, column) if column is not None else []
    if across is not None and sum(len(run) for block in blocks for run in block.runs) <= 1:
        blocks = _blocks(grid.transposed(across), 0)
        for block in blocks:
            block.transposed = True
    return blocks


def _blocks(grid: Grid, column: int) -> list[Block]:
    """Cut a grid into tables, each a header and the runs of rows below it that have a date in this `column`."""
    filled = grid.filled()
    dated = _dated_rows(grid, column)
    if not len(used := np.flatnonzero(filled)):
        return []
    stretches = np.split(used, np.flatnonzero(np.diff(dated[used])) + 1)
    blocks: list[Block] = []
    above: list[int] = []
    for stretch in stretches:
        # A dated line with no number near it, such as the time of export, is a remark.
        if not dated[stretch[0]] or (len(stretch) < 3 and not blocks and _is_remark(grid, stretch, column)):
            above += stretch.tolist()
            continue
        # A quote page heads its history with the latest trade, which has a time and no date.
        latest = []
        if above and not blocks:
            label, _ = _split(grid, above[-1], column)
            if clock_seconds(label) is not None:
                latest = [above[-1]]
        above = [row for row in above if row not in latest]
        header = _header(grid, above, filled, column, first=not blocks)
        titles = [row for row in above if row not in header and filled[row] == 1]
        title = next(filter(None, grid.row(titles[-1]))) if titles else ""
        names = [grid.row(row) for row in header]
        continues = False
        if blocks:
            same_title = title in ("", blocks[-1].title)
            same_names = names == [grid.row(row) for row in blocks[-1].header]
            continues = not header or (same_title and same_names)
            blocks[-1].undated_rows += [row for row in above if row not in header and (continues or row not in titles)]
        if not continues:
            blocks.append(Block(grid, column, header, words.tidy(title), undated_rows=latest))
            limits.check(len(blocks), limits.MAX_TABLES, "tables")
        blocks[-1].runs.append(stretch)
        above = []
    if blocks:
        blocks[-1].undated_rows += above
    return blocks


def _dated_rows(grid: Grid, column: int) -> np.ndarray:
    """Tell for each row whether this `column` holds a date, in the column's usual form or as text."""
    encoded = pc.dictionary_encode(grid.column(column, np.arange(len(grid))))
    limits.check(len(encoded.dictionary), 10 * limits.MAX_DATES, "timestamps")
    parsed_dates = [parse_date(cell) for cell in encoded.dictionary.to_pylist()]
    forms = [parsed.form if parsed else "" for parsed in parsed_dates]
    usual = max(set(forms) - {""}, key=forms.count, default="text")
    # Among YYYYMMDD dates, five digits are a damaged date and not an Excel serial.
    accepted = {usual, "text"} | ({"Excel serial"} if usual == "text" else set())
    return np.array([form in accepted for form in forms])[encoded.indices.to_numpy()]


def _is_remark(grid: Grid, rows: np.ndarray, column: int) -> bool:
    """Say whether dated rows hold neither numbers nor marks for missing ones, and so are no data."""
    values = [cell for row in rows for cell in _split(grid, row, column)[1]]
    return not any(map(is_number, values)) and not (values and all(map(is_missing, values)))


def _header(grid: Grid, above: list[int], filled: np.ndarray, column: int, first: bool) -> list[int]:
    """Pick the header among the rows `above` a run of dates. `first` says that no table precedes the run."""
    header: list[int] = []
    for row in reversed(above[-_HEADER_ROWS:]):
        if grid.row(row) == list(map(str, range(grid.lengths[row]))):  # pandas numbers columns that have no names
            break
        label, values = _split(grid, row, column)
        named = words.role(label) in (words.Role.DATE, words.Role.TICKER)
        numeric = any(map(is_number, values))
        decimals = bool(values) and all(is_number(cell) and not cell.isdigit() for cell in values[-2:])
        under_header = row > 0 and filled[row - 1] >= filled[row] and row - 1 in above
        if first and not header and numeric and (label[:1].isdigit() or (decimals and under_header)):
            raise SlcoreError(_not_a_date(row, label))
        if not first and not named and not header and (numeric or all(map(is_missing, values))):
            break
        is_title = not values and not named
        apart_from_header = header and header[0] - row > 1 and filled[header[0]] > 1
        if is_title or apart_from_header:
            if header or not first:
                break
            continue
        if not is_plain_date(label):
            header.insert(0, row)
    return header


def _split(grid: Grid, row: int, column: int) -> tuple[str, list[str]]:
    """Split a row into its cell in the date column and its other entries that are not empty."""
    cells = grid.row(row)
    label = cells.pop(column) if column < len(cells) else ""
    return label, [cell for cell in cells if cell]


def _not_a_date(row: int, label: str) -> str:
    """Word the message for a row of data whose cell in the date column, `label`, is no date."""
    cause = f"{label[:40]!r} in row {row + 1} is not a date" if label else f"Row {row + 1} has no date"
    return f"{cause}. Write it like 2024-01-31, or delete the row."
