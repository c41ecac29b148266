"""A table of values as it is: a column per series, beside any row numbers, dates or times. Nothing is transformed."""

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from slcore.errors import SlcoreError
from slcore.phrases import counted
from slcore.readers import formats, inputs, limits
from slcore.readers.dates import read_stamps
from slcore.readers.grid import Grid
from slcore.readers.inputs import Source
from slcore.readers.model import Log, Options, Table, ambiguous, chosen_column, listing, with_file_name
from slcore.readers.numbers import is_missing, is_number, is_numeric, read_numbers

VALUES = "values"
"""What `kind` is for such a table."""
_ROW_NAMES = re.compile(r"(?i)|date\w*|day|time\w*|year|index|row|step|sample|t|unnamed: 0|__index_level_0__")
_TOTAL = re.compile(r"(?i)(grand )?(totals?|sum|mean|average):?")
_TOP_ROWS = 50  # in which the header is looked for


@dataclass(frozen=True, eq=False)
class ValueTable:
    """The `frame` of a file, with `notes` on how it was read and `warnings` that its user must see."""

    name: str
    frame: pd.DataFrame
    notes: list[str]
    warnings: list[str]

    @property
    def caption(self) -> str:
        return f"The values of {self.name}, as they are."


def read_values(source: Source | list[Source], options: Options) -> ValueTable:
    """Read one file's table of values."""
    log = Log()
    files = list(inputs.contents(source, log))
    if len(files) != 1:
        raise SlcoreError(
            f"A table of values is one file, and here are {len(files)}. Put the series side by side in one."
        )
    name, data = files[0]
    try:
        content = formats.open_file(data, options.encoding, log)
        table = content if isinstance(content, Table) else _table(_sheet(content, options.table), log)
        frame = _frame(table, options, log)
    except SlcoreError as error:
        with_file_name(name, error)
        raise
    log.notes.append(f"{frame.shape[1]:,} series over {counted(len(frame), 'row')}.")
    return ValueTable(name, frame, log.notes, log.warnings)


def _sheet(grids: list[Grid], wanted: str | None) -> Grid:
    """Pick the only sheet that has cells, or the `wanted` one."""
    filled = [grid for grid in grids if grid.lengths.any()]
    if not filled:
        raise SlcoreError("The file has no cells. Export it again.")
    if wanted:
        return filled[chosen_column(dict(enumerate(grid.name for grid in filled)), wanted, "table")]
    if len(filled) > 1:
        raise ambiguous("The workbook has several sheets.", "table", {grid.name: grid.name for grid in filled})
    return filled[0]


def _table(grid: Grid, log: Log) -> Table:
    """Cut a grid into its header, if it has one, and the rows from the first that is mostly numbers to the last."""
    rows = np.flatnonzero(grid.filled() > 0)
    half_full = np.median(grid.filled()[rows]) / 2

    def holds_values(row: int) -> bool:
        cells = [cell for cell in grid.row(row) if not is_missing(cell)]
        if cells and _TOTAL.fullmatch(cells[0]):
            return False
        return len(cells) > half_full and sum(map(is_number, cells)) >= max(len(cells) - 2, len(cells) / 3, 1)

    first = next((place for place, row in enumerate(rows[:_TOP_ROWS]) if holds_values(row)), None)
    if first is None:
        raise SlcoreError("There is no table of numbers. Give a column per series, and a row per observation.")
    if first + 1 < len(rows) and _numbers_the_series(grid.row(rows[first]), grid.row(rows[first + 1])):
        first += 1
    last = next(place for place in reversed(range(len(rows))) if holds_values(rows[place]) or place <= first)
    body = rows[first : last + 1]
    width = int(grid.lengths[body].max())
    limits.check(len(body) * width, limits.MAX_PRICES, "values (series × rows)")
    headers = [row for row in rows[:first] if grid.filled()[row] > half_full]
    if skipped := first - bool(headers) + len(rows) - 1 - last:
        log.warnings.append(f"Skipped {counted(skipped, 'line')} above or below the table.")
    names = grid.row(headers[0]) if headers else []
    if len(names) == width - 1 and grid.filled(width - 1)[body].any():  # R names no column of row names
        names = ["", *names]
    names += [""] * (width - len(names))
    return Table(
        [names[:width]], [grid.column(column, body) for column in range(width)], 0, body.tolist(), "", grid.separator
    )


def _numbers_the_series(row: list[str], following: list[str]) -> bool:
    """Say whether a row of numbers is a header: distinct whole ones, which count or stand over fractions."""
    names = [cell for cell in row if is_number(cell)]
    if len(names) < 2 or not all(map(str.isdecimal, names)) or len(set(names)) < len(names):
        return False
    counts = len(names) > 2 and set(np.diff(list(map(int, names)))) == {1}
    return counts or not any(cell.lstrip("-").isdecimal() for cell in following[1:])


def _frame(table: Table, options: Options, log: Log) -> pd.DataFrame:
    """Read the series that vary, under the labels of the rows."""
    names = dict(enumerate(table.header[-1]))
    kinds = {column: is_numeric(table.columns[column]) for column in names}
    numeric = {column: name for column, name in names.items() if kinds[column]}
    if not numeric:
        raise SlcoreError("No column holds numbers. Give a column per series, and a row per observation.")
    values = dict(zip(numeric, read_numbers(table, numeric, options.decimal, log).values, strict=True))
    labelling = [column for column in names if kinds[column] is False and _is_label(table, column, min(numeric))]
    labelling += [column for column in values if _counts_rows(names[column], values[column], column == min(numeric))]
    if options.date_column:
        labelling = [chosen_column(names, options.date_column, "date_column")]
    if text := [
        names[column] or str(column + 1) for column in names if kinds[column] is False and column not in labelling
    ]:
        log.warnings.append(f"Skipped columns of text: {listing(text)}.")
    series = [column for column in values if column not in labelling]
    labels = [names[column] or f"Column {column + 1}" for column in series]
    if len(repeated := pd.Index(labels)[pd.Index(labels).duplicated()]):
        raise SlcoreError(f"Several columns are named {repeated[0]!r}. Give each series a name of its own.")
    frame = pd.DataFrame({label: values[column] for label, column in zip(labels, series, strict=True)})
    if len(frame.columns) and labelling:
        frame = _labelled(frame, table, sorted(labelling), log)
    return _varying(frame, log)


def _is_label(table: Table, column: int, first_numeric: int) -> bool:
    """Say whether a column of text names the rows: it stands before the numbers, or it holds dates or times."""
    return column < first_numeric or pa.types.is_temporal(table.columns[column].type)


def _counts_rows(name: str, values: np.ndarray, is_first: bool) -> bool:
    """Say whether a column of numbers only counts the rows or the time."""
    steps = np.diff(values)
    if len(steps) < 2:
        return False
    is_even = bool(np.allclose(steps, steps[0]) and steps[0])
    is_ordered = bool((steps > 0).all() or (steps < 0).all())
    return (is_first and is_even) or (is_ordered and bool(_ROW_NAMES.fullmatch(name)) and (is_first or bool(name)))


def _labelled(frame: pd.DataFrame, table: Table, columns: list[int], log: Log) -> pd.DataFrame:
    """Label the rows with the text of these columns, and turn them round if the latest comes first."""
    texts = [table.columns[column].to_pandas().astype("str").fillna("") for column in columns]
    if len(texts) > 1 and texts[0].duplicated().any() and not texts[-1].str.match(r"\d+[:./-]\d").all():
        raise SlcoreError("The table seems to have a row per series and time. Give each series a column of its own.")
    labels = pd.Index(texts[0].str.cat(texts[1:], sep=" ") if texts[1:] else texts[0]).str.removesuffix(" 00:00:00")
    log.notes.append(
        f"Rows are named by {listing([table.header[-1][each] or f'column {each + 1}' for each in columns])}."
    )
    order = pd.to_numeric(labels, errors="coerce")
    if order.equals(pd.RangeIndex(len(frame))):
        return frame
    with suppress(SlcoreError):  # they need not be dates
        stamps = read_stamps(pa.array(labels), table.rows, None, Log())
        order = pd.Index(stamps.moments[stamps.codes])
    frame = frame.set_axis(labels.rename(None))
    if order.is_monotonic_decreasing and order[0] > order[-1]:
        log.notes.append("The latest row came first, so their order is reversed.")
        return frame[::-1]
    return frame


def _varying(frame: pd.DataFrame, log: Log) -> pd.DataFrame:
    """Drop the series that never change from one row to the next, and warn of them and of empty cells."""
    varies = (frame.diff().fillna(0) != 0).any()
    if not varies.any():
        raise SlcoreError("No column of numbers varies. Give a column per series, and a row per observation.")
    if not varies.all():
        log.warnings.append(f"Left out series that never vary: {listing(list(frame.columns[~varies]))}.")
    frame = frame.loc[:, varies]
    if empty := int(frame.isna().sum().sum()):
        log.warnings.append(f"{counted(empty, 'cell')} had no value. A series counts only over rows without a gap.")
    return frame
