"""Lists of events and of factors as plain cells of text, whatever they came in."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.readers import inputs, limits, parquet, workbook
from slcore.readers.date_formats import parse_date
from slcore.readers.delimited import read_text
from slcore.readers.model import Log

MOST_CELLS = 10_000_000


@dataclass(frozen=True)
class Sheet:
    """`header` is empty unless the format keeps it apart from the cells. `spaced` means cut at spaces."""

    name: str
    header: list[str]
    cells: pd.DataFrame
    spaced: bool = False

    def recut(self) -> pd.DataFrame:
        """The cells, with typed lines that no one separator fits cut around their dates."""
        cells = self.cells
        if self.header or cells.empty:
            return cells
        loose = cells if self.spaced else cells[(cells.iloc[:, 1:] == "").all(axis=1) & (cells[0] != "")]
        if loose.empty:
            return cells
        lines = [re.findall(r"[^\s,;|]+", " ".join(row)) for row in loose.to_numpy().tolist()]
        width = max(3, len(lines[0])) if self.spaced and not re.search(r"\d", "".join(lines[0])) else 3
        cut = pd.DataFrame([_around_date(line, width) for line in lines], loose.index, dtype="str")
        return pd.concat([cells.drop(loose.index), cut]).sort_index().fillna("")


def _around_date(words: list[str], width: int) -> list[str]:
    """A date of several words is one cell, and so is all that overflows the last column."""
    runs = ((start, start + size) for size in (4, 3, 2) for start in range(min(len(words) - size + 1, width)))
    for start, stop in runs:
        if (found := parse_date(" ".join(words[start:stop]))) and found.form == "text":
            words = [*words[:start], " ".join(words[start:stop]), *words[stop:]]
            break
    return [*words[: width - 1], " ".join(words[width - 1 :])]


def read_sheets(source: Any, log: Log) -> Iterator[Sheet]:
    for name, data in inputs.contents(source, log):
        try:
            if parquet.is_parquet(data):
                table = parquet.read_columns(data)
                frame = pd.concat([column.to_pandas() for column in table.columns], axis=1, keys=table.header[-1])
                yield from_frame(frame, name)
                continue
            if not data.strip():
                raise SlcoreError("The file is empty. Export it again.")
            for grid in workbook.read_sheets(data) if workbook.is_workbook(data) else [read_text(data, None, Log())]:
                rows, width = np.arange(len(grid)), int(grid.lengths.max(initial=0))
                limits.check(len(rows) * width, MOST_CELLS, "cells in the list")
                columns = {column: grid.column(column, rows).to_pandas() for column in range(width)}
                yield Sheet(name, [], pd.DataFrame(columns), grid.separator == " ")
        except SlcoreError as error:
            error.args = (f"{name}: {error}",)
            raise


def from_frame(frame: pd.DataFrame, name: str = "") -> Sheet:
    """An index counts as columns, unless it only numbers the rows."""
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(drop=set(frame.index.names) <= set(frame.columns), allow_duplicates=True)
    limits.check(frame.size, MOST_CELLS, "cells in the list")
    columns = []
    for _, values in frame.items():
        codes, distinct = pd.factorize(values.map(str, "ignore") if values.dtype == object else values)
        if isinstance(distinct, pd.DatetimeIndex):
            distinct = distinct.tz_localize(None).astype(str)
        texts = [str(int(c) if isinstance(c, float) and c.is_integer() else c).strip() for c in distinct.tolist()]
        columns.append(pd.array([*texts, ""], "str").take(codes))
    header = [label if isinstance(label, str) else "" for label in frame.columns]
    return Sheet(name, header, pd.DataFrame(dict(enumerate(columns))))
