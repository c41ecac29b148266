"""The top of a file as it stands, for a user to choose its columns from."""

from dataclasses import dataclass
from itertools import islice

import pandas as pd

from slcore.readers import formats, inputs, words
from slcore.readers.date_formats import is_plain_date
from slcore.readers.inputs import Source
from slcore.readers.model import Log, Options, Table
from slcore.readers.numbers import is_number

_ROWS = 8
_COLUMNS = 120
_BYTES = 1 << 20


@dataclass(frozen=True)
class Preview:
    """`columns` has, for each of the `cells`' columns, the value of an option that picks it, with a label."""

    name: str
    cells: pd.DataFrame
    columns: dict[str, str]


def preview(source: Source, options: Options) -> Preview:
    """Return the first rows of the first file, uninterpreted."""
    name, data = next(inputs.contents(source, Log()))
    if formats.is_text(data) and len(data) > _BYTES:
        end = data.rfind(b"\n", 0, _BYTES) + 1 or _BYTES
        # In little-endian UTF-16, the line feed has a second byte.
        inside_character = end % 2 == 1 and data[end : end + 1] == b"\0" and data[end - 2 : end - 1] == b"\0"
        data = data[: end + 1 if inside_character else end]
    content = formats.open_file(data, options.encoding, Log())
    if isinstance(content, Table):
        body = zip(*(column[:_ROWS].to_pylist() for column in content.columns[:_COLUMNS]), strict=True)
        rows = [*content.header, *(["" if cell is None else str(cell) for cell in row] for row in body)]
    elif content:
        grid = max(content, key=lambda grid: (grid.name == options.table, len(grid)))
        rows = list(islice(filter(any, map(grid.row, range(len(grid)))), 4 * _ROWS))
    else:
        rows = []
    cells = pd.DataFrame([[_shown(cell) for cell in row[:_COLUMNS]] for row in rows]).fillna("")
    if cells.empty:
        return Preview(name, cells, {})
    # The header is the last row of words before the numbers begin.
    numbers = cells.map(lambda cell: is_number(cell) or is_plain_date(cell)).sum(axis=1)
    filled = (cells != "").sum(axis=1)
    start = int(((numbers > 0) & (filled * 2 > filled.max())).argmax())
    header = cells.iloc[start - 1].tolist() if start else [""] * cells.shape[1]
    columns = {}
    for number, cell in enumerate(header, 1):
        usable_name = cell and header.count(cell) == 1 and not cell.isdigit() and len(cell) < 60
        key = cell if usable_name else str(number)
        columns[key] = f"{number}: {cell}" if cell else f"Column {number}"
    return Preview(name, cells[start : start + _ROWS].set_axis(list(columns.values()), axis=1), columns)


def _shown(cell: str) -> str:
    """Shorten a cell for display, without a time of midnight or the exponent that marks a workbook's numbers."""
    text = words.tidy(cell[:60]).removesuffix(" 00:00:00")
    return text.removesuffix("e0") if is_number(text) else text
