"""Tables for slides: their cells as text, the widths of their columns, and their parts if one slide is too small."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

from slcore.present.documents.model import Facts, Table
from slcore.present.documents.slides import lettering
from slcore.present.tables.columns import LINK, as_text
from slcore.present.tables.journal import JournalTable

SIDE_MARGIN = 5
END_MARGIN = 2.5
INDENT = 10
"""Parts a column of text from the figures to its left."""
SIZES = (16, 14, 13, 12, 11, 10)
_SMALLEST = 9
_LARGEST_WRAPPED = 12
_MOST_LINES = 10
_MOST_EVENED = 4
_SHORT = 24
"""A cell of up to this many characters stays on one line, unless its table is shorter if it wraps."""
_FIGURE = re.compile(r"[-+−(<]? ?[\d.,]+(e[-+−]?\d+)?[%×σ)]*[*†‡]*( \(.*\)\**)?")

Row = tuple[str, ...]


@dataclass(frozen=True)
class Grid:
    """Rows of text under a `header`, which may be empty. In a `panelled` grid, a row of one cell heads a panel."""

    header: Row
    rows: tuple[Row, ...]
    panelled: bool = False

    def heads_panel(self, row: Row) -> bool:
        """Tell whether a row is the title of a panel."""
        return self.panelled and len(row) == 1

    @cached_property
    def columns(self) -> list[Row]:
        """The cells of each column, without the header and the panels' titles."""
        rows = [row for row in self.rows if not self.heads_panel(row)]
        return list(zip(*rows, strict=True)) or [("",) for _ in self.header]

    @cached_property
    def numeric(self) -> tuple[bool, ...]:
        """Whether each column is mostly figures, which are set at the right."""
        filled = [[cell for cell in cells if cell] for cells in self.columns]
        figures = [2 * sum(bool(_FIGURE.fullmatch(cell)) for cell in cells) > len(cells) for cells in filled]
        return tuple(bool(self.header) and is_figures for is_figures in figures)

    def indent(self, column: int) -> float:
        """Give the room that a column keeps at its left, beyond the margin."""
        return INDENT if column and self.numeric[column - 1] and not self.numeric[column] else 0

    def widths(self, size: float, wrap_short: bool = False) -> tuple[list[float], list[float]]:
        """Give each column's least width, and the width at which none of its cells wraps."""
        least = []
        full = []
        for number, cells in enumerate(self.columns):
            heading = self.header[number] if self.header else ""
            bold = not self.header and number == 0
            widest = max(lettering.width(cell, size, bold) for cell in cells)
            if self.numeric[number] or (max(map(len, cells)) <= _SHORT and not wrap_short):
                unbroken = widest
            else:
                unbroken = min(widest, max(_widest_word(" ".join(cells), size, bold), (7 if wrap_short else 15) * size))
            margins = 2 * SIDE_MARGIN + self.indent(number) + 0.25 * size
            least.append(max(unbroken, _widest_word(heading, size, True)) + margins)
            full.append(max(widest, lettering.width(heading, size, True)) + margins)
        return least, full

    def of_columns(self, numbers: list[int]) -> "Grid":
        """Keep these columns."""
        rows = tuple(row if self.heads_panel(row) else tuple(row[number] for number in numbers) for row in self.rows)
        return replace(self, header=tuple(self.header[number] for number in numbers), rows=rows)


@dataclass(frozen=True)
class SizedGrid:
    """A grid with the `size` of its font, the `widths` of its columns and the `spacing` that each row gains.

    `whole` is the grid that it is a part of, which decides how the columns are aligned.
    """

    grid: Grid
    size: float
    widths: tuple[float, ...]
    whole: Grid
    spacing: float = 0

    @property
    def shown_rows(self) -> list[Row]:
        """The header, if there is one, and then the rows."""
        return [self.grid.header, *self.grid.rows] if self.grid.header else list(self.grid.rows)

    @cached_property
    def height(self) -> float:
        return sum(map(self.row_height, self.shown_rows))

    def is_bold(self, row: Row, column: int) -> bool:
        """Tell whether a cell is a heading: of a column, of a panel or of a fact."""
        return row is self.grid.header or self.grid.heads_panel(row) or (not self.grid.header and column == 0)

    def cells(self, row: Row) -> list[str]:
        """Give a row's cells as they are shown, with any very long one cut."""
        return [
            lettering.shortened(cell, self.size, self._room(row, column), _MOST_LINES, self.is_bold(row, column))
            for column, cell in enumerate(row)
        ]

    def cut_cells(self) -> list[str]:
        """List in full the cells that are not shown in full."""
        pairs = (pair for row in self.shown_rows for pair in zip(row, self.cells(row), strict=True))
        return [cell for cell, shown in pairs if cell != shown]

    def row_height(self, row: Row) -> float:
        """Estimate the height of a row from its tallest cell."""
        tallest = max(
            lettering.height(cell, self.size, self._room(row, column), self.is_bold(row, column))
            for column, cell in enumerate(row)
        )
        return min(tallest, _MOST_LINES * self.size * lettering.LEADING) + 2 * END_MARGIN + self.spacing

    def spread(self, height: float) -> "SizedGrid":
        """Space the rows out a little, if that height leaves room."""
        return replace(self, spacing=max(min((height - self.height) / len(self.shown_rows) - 0.01, 0.6 * self.size), 0))

    def parts(self, first: float, later: float) -> list["SizedGrid"]:
        """Split the rows evenly over the fewest pages, given the height of the `first` and of the `later` ones."""
        parts = self._filled(first, later)
        if len(parts) <= _MOST_EVENED:
            for share in (0.6, 0.7, 0.8, 0.9):
                if len(even := self._filled(share * first, share * later)) == len(parts):
                    return even
        return parts

    def _filled(self, first: float, later: float) -> list["SizedGrid"]:
        parts: list[SizedGrid] = []
        rest = self
        while rest.grid.rows:
            part, rest = rest._split(later if parts else first)
            parts.append(part)
        return parts

    def _split(self, height: float) -> tuple["SizedGrid", "SizedGrid"]:
        """Part the rows that fit in that height, at least one, from the rest. A panel that runs on is named again."""
        rows = self.grid.rows
        used = self.row_height(self.grid.header) if self.grid.header else 0
        count = 0
        while count < len(rows) and (used := used + self.row_height(rows[count])) <= height:
            count += 1
        titles = [number for number, row in enumerate(rows[: count + 1]) if self.grid.heads_panel(row)]
        if count < len(rows) and titles and titles[-1] > 0:
            count = titles[-1]
        count = max(count, 2 if titles else 1)
        rest = rows[count:]
        if rest and titles and not self.grid.heads_panel(rest[0]):
            rest = (rows[0], *rest)
        return self._of_rows(rows[:count]), self._of_rows(rest)

    def _of_rows(self, rows: tuple[Row, ...]) -> "SizedGrid":
        return replace(self, grid=replace(self.grid, rows=rows))

    def _room(self, row: Row, column: int) -> float:
        if self.grid.heads_panel(row):
            return sum(self.widths) - 2 * SIDE_MARGIN
        return self.widths[column] - 2 * SIDE_MARGIN - self.whole.indent(column)


def grid_of(block: Table | JournalTable | Facts) -> Grid:
    """Write a block's cells as the other formats print them."""
    if isinstance(block, Facts):
        return Grid((), tuple(_plain(pair) for pair in block.by_name.items()))
    if isinstance(block, Table):
        cells = as_text(block.rows.drop(columns=LINK, errors="ignore"), block.formats)
        return Grid(_plain(tuple(cells.columns)), tuple(map(_plain, cells.itertuples(index=False))))
    rows = []
    for panel, own in block.panels.items():
        rows += [_plain((panel,))] if panel else []
        rows += [_plain(tuple(_marked(*cell) for cell in row)) for row in own]
    return Grid(_plain(tuple(block.header)), tuple(rows), panelled=any(block.panels))


def _marked(words: str, marks: str) -> str:
    """Put a cell's marks after it. A letter goes in brackets, as in the table's note."""
    return words + re.sub("[a-z]", r" (\g<0>)", marks)


def _widest_word(words: str, size: float, bold: bool) -> float:
    return max((lettering.width(word[:_SHORT], size, bold) for word in set(words.split())), default=0)


def _plain(cells: tuple[object, ...]) -> Row:
    return tuple(map(lettering.plain, cells))


def sized(grid: Grid, size: float, width: float) -> SizedGrid | None:
    """Share a width among the columns so that the table is short, or give None if they need more at this size."""
    tables = []
    for wrap_short in (False, True):
        least, full = grid.widths(size, wrap_short)
        if sum(full) <= width:
            spare = width - sum(full)
            widths = [own + spare / len(full) for own in full] if grid.header else [full[0], width - full[0]]
            return SizedGrid(grid, size, tuple(widths), grid)
        if sum(least) <= width:
            wanted = [min(most, 2 * width) - own for own, most in zip(least, full, strict=True)]
            if not grid.header:
                least[0] = max(least[0], min(full[0], width - least[1], width / 3))
                wanted[0] = 0
            share = (width - sum(least)) / (sum(wanted) or 1)
            widths = [own + share * more for own, more in zip(least, wanted, strict=True)]
            tables.append(SizedGrid(grid, size, tuple(widths), grid))
    return min(tables, key=lambda table: table.height, default=None)


def whole(grid: Grid, width: float, height: float, largest: float = SIZES[0]) -> SizedGrid | None:
    """Set a grid in the largest font at which all of it fits, or give None."""
    for size in SIZES:
        roomy = size <= _LARGEST_WRAPPED or not grid.header or sum(grid.widths(size)[1]) <= width
        may_fit = roomy and size <= largest and len(grid.rows) * size * lettering.LEADING <= height
        if may_fit and (table := sized(grid, size, width)) and table.height <= height:
            return table
    return None


def continued(grid: Grid, width: float, first: float, later: float) -> list[SizedGrid]:
    """Split a grid over the fewest pages, given the height of the `first` and of the `later` ones.

    If it is too wide for a page, each part has the first column and some of the others.
    """
    tables = [table for size in SIZES if size <= _LARGEST_WRAPPED and (table := sized(grid, size, width))]
    if not tables and (smallest := sized(grid, _SMALLEST, width)):
        tables = [smallest]
    if tables:
        return min((table.parts(first, later) for table in tables), key=len)
    count = len(grid.columns)
    if count <= 2:
        return SizedGrid(grid, _SMALLEST, (width / count,) * count, grid).parts(first, later)
    middle = (count + 1) // 2
    left = continued(grid.of_columns(list(range(middle))), width, first, later)
    return left + continued(grid.of_columns([0, *range(middle, count)]), width, later, later)
