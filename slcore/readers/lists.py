"""Tables that hold no prices, such as lists of events and factors, as cells of text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.readers import formats, inputs, limits
from slcore.readers.date_formats import parse_date
from slcore.readers.grid import Grid
from slcore.readers.inputs import Source
from slcore.readers.model import Log, Table, with_file_name

MAX_CELLS = 10_000_000


@dataclass(frozen=True)
class Sheet:
    """One table of a file. `cells` has its text, with rows and columns numbered from 0.

    A DataFrame, Parquet or Stata file also has a `header`, and its `typed` columns by number.
    """

    file: str
    cells: pd.DataFrame
    title: str = ""
    separator: str = ""
    header: list[str] = field(default_factory=list)
    typed: dict[int, pd.Series] = field(default_factory=dict)


def read_sheets(source: Source | list[Source], log: Log, called: str = "") -> Iterator[Sheet]:
    """Yield each table that has cells, from files in any format that prices may have.

    Messages about a file's contents give its name, or what it is `called` instead.
    """
    for own_name, data in inputs.contents(source, log, "a list"):
        name = called or own_name
        try:
            opening = Log()
            content = formats.open_file(data, None, opening)
            if opening.warnings and formats.is_text(data):  # the reader's own words name an option that lists lack
                log.warnings.append(f"{name} is not UTF-8. If its names look wrong, save it as UTF-8.")
            else:
                log.warnings += opening.warnings
            if isinstance(content, Table):
                columns = [column.to_pandas() for column in content.columns]
                yield from_frame(pd.concat(columns, axis=1, keys=content.header[-1]), name)
            else:
                yield from (_from_grid(grid, name) for grid in content if grid.lengths.any())
        except SlcoreError as error:
            with_file_name(name, error)
            raise


def from_frame(frame: pd.DataFrame, file: str = "") -> Sheet:
    """Turn a DataFrame into a sheet. Its index counts as columns, unless it only numbers the rows."""
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(drop=set(frame.index.names) <= set(frame.columns), allow_duplicates=True)
    limits.check(frame.size, MAX_CELLS, "cells in the list")
    typed = {number: values.reset_index(drop=True) for number, (_, values) in enumerate(frame.items())}
    cells = pd.DataFrame({number: _as_text(values) for number, values in typed.items()})
    return Sheet(file, cells, header=[label if isinstance(label, str) else "" for label in frame.columns], typed=typed)


def _as_text(values: pd.Series) -> pd.Series:
    """Write a typed column as text, with whole numbers free of a decimal point and missing values empty."""
    codes, distinct = pd.factorize(values.map(str, "ignore") if values.dtype == object else values)
    cells = distinct.astype(str) if isinstance(distinct, pd.DatetimeIndex) else distinct.tolist()
    texts = [str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).strip() for cell in cells]
    return pd.Series([*texts, ""], dtype="str").take(codes).reset_index(drop=True)


def _from_grid(grid: Grid, file: str) -> Sheet:
    """Turn a grid into a sheet, padding short rows with empty cells."""
    rows = np.arange(len(grid))
    width = int(grid.lengths.max())
    limits.check(len(rows) * width, MAX_CELLS, "cells in the list")
    cells = pd.DataFrame({column: grid.column(column, rows).to_pandas() for column in range(width)})
    return Sheet(file, cells, grid.name, grid.separator)


def split_typed_lines(sheet: Sheet) -> pd.DataFrame:
    """Return a sheet's cells, with hand-typed lines such as "PFE 9 Nov 2020 good news" cut around their dates."""
    cells = sheet.cells
    spaced = sheet.separator == " "
    if sheet.header or cells.empty:
        return cells
    loose = cells if spaced else cells[(cells.iloc[:, 1:] == "").all(axis=1) & (cells[0] != "")]
    if loose.empty:
        return cells
    lines = [re.findall(r"[^\s,;|]+", " ".join(row)) for row in loose.to_numpy().tolist()]
    width = max(3, len(lines[0])) if spaced and not re.search(r"\d", "".join(lines[0])) else 3
    cut = pd.DataFrame([_around_date(line, width) for line in lines], loose.index)
    return pd.concat([cells.drop(loose.index), cut]).sort_index().fillna("").astype("str")


def _around_date(words: list[str], width: int) -> list[str]:
    """Group a line's words into at most `width` cells. A date of several words is one, and so is any overflow."""
    runs = ((start, start + size) for size in (4, 3, 2) for start in range(min(len(words) - size + 1, width)))
    for start, stop in runs:
        if (found := parse_date(" ".join(words[start:stop]))) and found.form == "text":
            words = [*words[:start], " ".join(words[start:stop]), *words[stop:]]
            break
    return [*words[: width - 1], " ".join(words[width - 1 :])]
