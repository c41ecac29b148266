"""A file's tables, found by their headings, and which of them hold the positions."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from slcore.errors import SlcoreError
from slcore.readers import numbers, words
from slcore.readers.holdings.headings import Field, columns_of
from slcore.readers.lists import Sheet

_TRADED = re.compile(r"(?i)\b(buy|sell|bought|sold|bot|sld|kauf|verkauf|koop|verkoop|achat|vente)\b")
AMOUNTS = (Field.QUANTITY, Field.VALUE, Field.WEIGHT, Field.AMOUNT)


@dataclass
class Section:
    """A row of headings and the `rows` below it, each under its position in the file."""

    headings: list[str]
    columns: dict[Field, int]
    separator: str
    rows: dict[int, list[str]] = field(default_factory=dict)

    def cell(self, row: int, wanted: Field) -> str:
        """Return a row's cell for a field, or "" if it is empty or the table has no such column."""
        text = self.rows[row][self.columns[wanted]] if wanted in self.columns else ""
        if wanted is Field.SYMBOL:
            text = text.partition(" #")[0]
        is_ticker = wanted is Field.SYMBOL and text in ("NA", "NAN", "ND", "NAD", "NIL")
        return "" if numbers.is_missing(text) and not is_ticker else text

    def heading(self, wanted: Field) -> str:
        """Return the heading of a field's column, or ""."""
        return self.headings[self.columns[wanted]] if wanted in self.columns else ""

    def has(self, *wanted: Field) -> bool:
        """Say whether any row has a cell for one of these fields."""
        return not self._filled.isdisjoint(wanted)

    @cached_property
    def _filled(self) -> set[Field]:
        return {each for each in self.columns if any(self.cell(row, each) for row in self.rows)}


def rows_of(sheet: Sheet) -> dict[int, list[str]]:
    """Return a sheet's rows by their position, without the empty ones and the comments."""
    rows = [sheet.header] if sheet.header else []
    rows += sheet.cells.fillna("").to_numpy().tolist()
    tidied = ([re.sub(r'^="(.*)"$', r"\1", words.tidy(cell)) for cell in row] for row in rows)
    kept = {number: row for number, row in enumerate(tidied) if any(row) and not _is_comment(row)}
    return {number: ["" if cell.startswith("###") else cell for cell in row] for number, row in kept.items()}


def find_sections(sheet: Sheet) -> list[Section]:
    """Cut a sheet at each row of headings."""
    sections: list[Section] = []
    for number, row in rows_of(sheet).items():
        columns = columns_of(row)
        if _are_headings(row, columns, first=not sections):
            if sections:
                _drop_title(sections[-1])
            sections.append(Section(row, columns, sheet.separator))
        elif sections:
            sections[-1].rows[number] = row
    return sections


def with_positions(sections: list[Section]) -> list[Section]:
    """Choose the tables that say most about what is held, and refuse a file that has only trades."""
    held = [section for section in sections if not _lists_trades(section)]
    if len(held) < len(sections) and not any(section.has(*AMOUNTS) for section in held):
        raise SlcoreError(
            "This is a history of trades, which need not show all that is held today. "
            "Export the positions or holdings instead."
        )
    best = max(map(_completeness, held), default=0)
    return [section for section in held if _completeness(section) == best]


def _is_comment(row: list[str]) -> bool:
    """Say whether a row is a comment or names Excel's separator. A lone # heads row numbers, and ### a section."""
    is_followed = row[0] == "#" or row[0].startswith("###")
    return row[0].startswith("sep=") or (row[0].startswith("#") and not (is_followed and any(row[1:])))


def _are_headings(row: list[str], columns: dict[Field, int], first: bool) -> bool:
    """Say whether a row heads a table of securities. "Ticker Symbol:" is a label, and EPIC may be a ticker."""
    naming = [row[columns[each]] for each in (Field.SYMBOL, Field.NAME, Field.IDENTIFIER) if each in columns]
    if not naming or any(numbers.is_number(cell) for cell in row):
        return False
    if len(columns) > 1:
        return True
    is_label = naming[0].endswith(":") and any(row[1:])
    may_be_ticker = words.looks_like_ticker(naming[0]) and naming[0] != "CODE"
    return first and Field.SYMBOL in columns and not is_label and not may_be_ticker


def _drop_title(section: Section) -> None:
    """Remove a last row of one cell from a wider table, since it is the next table's title, such as an account."""
    last = max(section.rows, default=None)
    if last is not None and sum(map(bool, section.rows[last])) == 1 < len(section.columns):
        del section.rows[last]


def _lists_trades(section: Section) -> bool:
    """Say whether a table's rows are purchases and sales."""
    if Field.TRADE in section.columns:
        return True
    actions = (section.cell(row, each) for row in section.rows for each in (Field.ACTION, Field.SIDE))
    return section.has(Field.QUANTITY, Field.AMOUNT) and any(map(_TRADED.search, actions))


def _completeness(section: Section) -> int:
    """Rate a table: amounts count most, and then what a summary of accounts lacks, which is codes or quantities."""
    return 2 * section.has(*AMOUNTS) + section.has(Field.SYMBOL, Field.IDENTIFIER, Field.QUANTITY)
