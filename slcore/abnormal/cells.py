"""Lists of events and of factors as plain cells of text, whatever they came in."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.readers import inputs, limits, parquet, workbook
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


def read_sheets(source: Any, log: Log) -> Iterator[Sheet]:
    for name, data in inputs.contents(source, log):
        try:
            if parquet.is_parquet(data):
                table = parquet.read_table(data)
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
