"""The cells of a text file or a sheet, before anything is known about them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from slcore.readers import limits

_PADDING = " \t\r\n\x00\x1a\xa0\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"


@dataclass(frozen=True)
class Grid:
    """Trimmed text cells, row after row in one array. Rows may differ in length."""

    cells: pa.Array
    starts: np.ndarray
    lengths: np.ndarray
    name: str = ""
    separator: str = ""
    ends_mid_line: bool = False

    @classmethod
    def from_rows(
        cls, rows: Iterable[list[str]], name: str = "", separator: str = "", ends_mid_line: bool = False
    ) -> "Grid":
        """Build a grid from rows of text, trimming each cell."""
        rows = iter(rows)
        cells = [pa.array([], pa.large_string())]
        lengths = [np.empty(0, np.int64)]
        while batch := list(islice(rows, 500)):
            lists = pa.array(batch, pa.list_(pa.large_string()))
            cells.append(pc.utf8_trim(lists.values, _PADDING))
            lengths.append(np.diff(lists.offsets.to_numpy()))
            limits.check(lengths[-1].max(), limits.MAX_COLUMNS, "columns")
        sizes = np.concatenate(lengths)
        return cls(pa.concat_arrays(cells), np.cumsum(sizes) - sizes, sizes, name, separator, ends_mid_line)

    def __len__(self) -> int:
        return len(self.lengths)

    def row(self, index: int) -> list[str]:
        """Return the cells of one row."""
        return self.cells.slice(self.starts[index], self.lengths[index]).to_pylist()

    def column(self, index: int, rows: np.ndarray) -> pa.Array:
        """Return the cells of one column on these rows. A row that is too short gives an empty cell."""
        places = pa.array(self.starts[rows] + index, mask=self.lengths[rows] <= index)
        return self.cells.take(places).fill_null("")

    def filled(self, beyond: int = 0) -> np.ndarray:
        """Count the cells of each row that hold something, leaving out the row's first `beyond` cells."""
        holds = pc.not_equal(self.cells, "").to_numpy(zero_copy_only=False)
        before = np.zeros(len(holds) + 1, np.int32)
        np.cumsum(holds, out=before[1:])
        return before[self.starts + self.lengths] - before[self.starts + np.minimum(beyond, self.lengths)]

    def replaced(self, places: np.ndarray, texts: list[str]) -> "Grid":
        """Return a copy of the grid with `texts` at these ascending `places` of `cells`."""
        mask = np.zeros(len(self.cells), bool)
        mask[places] = True
        return replace(self, cells=pc.replace_with_mask(self.cells, pa.array(mask), pa.array(texts, self.cells.type)))

    def columns(self, start: int, stop: int) -> "Grid":
        """Return a grid of the columns from `start` up to `stop`."""
        places = np.arange(start, stop)
        beyond = self.lengths[:, None] <= places
        cells = self.cells.take(pa.array((self.starts[:, None] + places).ravel(), mask=beyond.ravel())).fill_null("")
        return Grid(cells, np.arange(len(self)) * len(places), np.full(len(self), len(places)), "", self.separator)

    def transposed(self, first_row: int) -> "Grid":
        """Return a grid whose columns are this grid's rows from `first_row` on."""
        rows = np.arange(first_row, len(self))
        width = int(self.lengths[rows].max())
        limits.check(len(rows), limits.MAX_COLUMNS, "series")
        limits.check(width * len(rows), limits.MAX_TEXT_CELLS, "cells of text")
        cells = pa.concat_arrays([self.column(index, rows) for index in range(width)])
        return Grid(cells, np.arange(width) * len(rows), np.full(width, len(rows)), self.name, self.separator)
