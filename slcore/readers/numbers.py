"""Columns of text as numbers."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from slcore.errors import SlcoreError
from slcore.phrases import counted
from slcore.readers import words
from slcore.readers.model import DECIMALS, Log, Table, ambiguous, option_name

_MISSING = r"(?i)^(|[-–—.?*]+|n[./]?[ad]\.?|nan|nat|<na>|null|none|nil|missing|\\n|k\.a\.|#.*|\$\$er.*)$"
_MISSING_NUMBERS = (-99.99, -999.0, -999.99, -9999.0, -99999.0)
_NO_RETURN = r"^\.?[A-Z]?$"  # CRSP gives a letter as the reason
_RETURN_ROLES = (words.Role.RETURN, words.Role.DELISTING)
_CODES = "USD|EUR|GBP|GBp|GBX|JPY|CHF|CAD|AUD|NZD|CNY|HKD|SGD|INR|KRW|SEK|NOK|DKK|BRL|MXN|ZAR|PLN|CZK|TRY|RUB"
_DECORATION = rf"[A-Z]{{0,2}}\p{{Sc}}|{_CODES}|^(Rs|Fr|kr)\.?|(kr|zł|Kč|円|元|원|p|%)$|^\+|[\s\p{{Zs}}'’]"
_EXPONENT = r"([eE][+-]?\d+)?"
_GROUPED = r"[1-9]\d{0,2}(,\d{2,3})*,\d{3}"
_PATTERNS = {
    ".": rf"^-?((\d+\.?\d*|\.\d+){_EXPONENT}|{_GROUPED}(\.\d*)?)$",
    ",": rf"^-?((\d+,?\d*|,\d+){_EXPONENT}|[1-9]\d{{0,2}}(\.\d{{3}})+(,\d*)?)$",
}
_FULL_WIDTH = str.maketrans("－＋．，", "-+.,")
_ANY_NUMBER = re.compile(r"[-+(−]?(?:[A-Z]{0,3} ?[$€£¥₹]? ?)-?[.,]?\d[\d.,\s'’]*(?:[eE][+-]?\d+)? ?\D{0,3}")


@dataclass(frozen=True)
class Numbers:
    """A float vector for each column read. `percent` says that some cell ended in %."""

    values: list[np.ndarray]
    percent: bool


def is_number(cell: str) -> bool:
    """Say whether a cell looks like a number in any notation. The test is loose, to tell data from names."""
    cell = cell.translate(_FULL_WIDTH)
    return bool(_ANY_NUMBER.fullmatch(cell)) and not re.match(r"[A-Z]+\d|\d+\.?[A-Z]{1,2}$", cell)


def is_missing(cell: str) -> bool:
    """Say whether the cell is empty, or a mark for a missing value such as NA or #N/A."""
    return bool(re.match(_MISSING, cell))


def is_numeric(column: pa.Array, name: str = "") -> bool | None:
    """Say whether most of a column's entries are numbers, or None if it has no entries."""
    if _is_typed_number(column):
        return True if column.null_count < len(column) else None
    if not _is_text(column):
        return False if column.null_count < len(column) else None
    text = _as_text(column[:: max(len(column) // 40, 1)])
    entries = [cell for cell in text.to_pylist() if not is_missing(cell)]
    if len(entries) < 10 < len(text):
        distinct = _as_text(pc.unique(column))
        entries = distinct.filter(pc.invert(pc.match_substring_regex(distinct, _MISSING)))[:40].to_pylist()
    if entries and words.meaning(name) is words.Role.DELISTING:  # its one entry may be damaged, which must be said
        return True
    coded = words.meaning(name) in _RETURN_ROLES and bool(words.vendor(name))
    numbers = sum(is_number(cell) or bool(coded and re.match(_NO_RETURN, cell)) for cell in entries)
    return numbers * 2 >= len(entries) if entries else None


def read_numbers(table: Table, names: dict[int, str], mark: str | None, log: Log, coded_gaps: bool = True) -> Numbers:
    """Read the named columns as floats. A column's own cells decide its decimal mark, or failing that the rest.

    With `coded_gaps`, numbers such as -999 stand for missing values.
    """
    parsed = [_Column(table.columns[index], name, table.rows, mark) for index, name in names.items()]
    proven = {column.mark for column in parsed if column.mark}
    undecided = [column for column in parsed if column.ambiguous_cell]
    if mark is None and undecided:
        mark = next(iter(proven)) if len(proven) == 1 else _likely_mark(undecided, table)
    if "," in {*proven, mark}:
        log.notes.append("Numbers have a decimal comma.")
    values = [column.values(column.mark or mark or ".") for column in parsed]
    if faults := [column for column in parsed if len(column.unreadable)]:
        first = faults[0]
        total = sum(len(column.unreadable) for column in faults)
        log.warnings.append(
            f"Left empty, as not a number: {counted(total, 'cell')}, first {first.cite(first.unreadable[0])}."
        )
    marks = 0
    for index, series in enumerate(values):
        if coded_gaps and (series < -99).any() and words.meaning(parsed[index].name) is not words.Role.SIGNED:
            gone = np.isin(series, _MISSING_NUMBERS)
            marks += int(gone.sum())
            values[index] = np.where(gone, np.nan, series)
    if marks:
        log.warnings.append(f"Took {counted(marks, 'value')} such as -99.99 or -999 for missing.")
    return Numbers(values, any(column.percent for column in parsed))


class _Column:
    """`mark` is the decimal mark that the cells prove. Without one, `ambiguous_cell` cites one that needs it."""

    def __init__(self, cells: pa.Array, name: str, rows: Sequence[int], chosen: str | None) -> None:
        self.cells = cells
        self.name = name
        self.rows = rows
        self.mark: str | None = None
        self.ambiguous_cell = ""
        self.percent = False
        self.unreadable = np.empty(0, int)
        self.ready: np.ndarray | None = None
        if _is_typed_number(cells):
            exact = cells.cast(pa.string()) if pa.types.is_decimal(cells.type) else cells
            self.ready = exact.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
            return
        text = _as_text(cells)
        if words.meaning(name) in _RETURN_ROLES:
            text = pc.if_else(pc.match_substring_regex(text, _NO_RETURN), "", text)
        if chosen != "," and _matches(text[:: max(len(text) // 50, 1)], r"\.(\d\d?|\d{4,})(e|$)").any():
            with suppress(pa.ArrowInvalid):
                blanked = pc.if_else(pc.equal(text, ""), None, text)
                self.ready = blanked.cast(pa.float64()).to_numpy(zero_copy_only=False)
                self.mark = "."
                return
        self.percent = bool(_matches(text, "%$").any())
        self.present = ~_matches(text, _MISSING)
        self.text = _undecorated(text)
        self.fits = {mark: _matches(self.text, pattern) for mark, pattern in _PATTERNS.items()}
        # A sheet's own numbers arrive with an exponent. They say nothing about the text beside them.
        self.native = self.fits["."] & _matches(self.text, "e")
        self._find_mark(chosen)

    def cite(self, index: int) -> str:
        """Quote one cell with its row and column, for a message."""
        return f"{str(self.cells[index].as_py())[:40]!r} in row {self.rows[index] + 1}, column {self.name!r}"

    def values(self, mark: str) -> np.ndarray:
        """Convert the cells to floats with this decimal `mark`, and record which of them are `unreadable`."""
        if self.ready is not None:
            values = self.ready
            bad = np.isinf(self.ready)
        else:
            plain = pc.replace_substring(self.text, "," if mark == "." else ".", "")
            plain = pc.if_else(self.native, self.text, pc.replace_substring(plain, ",", "."))
            plain = pc.if_else(self.fits[mark] | self.native, plain, None)
            values = plain.cast(pa.float64()).to_numpy(zero_copy_only=False)
            bad = self.present & ~np.isfinite(values)
        self.unreadable = np.flatnonzero(bad)
        return np.where(bad, np.nan, values) if len(self.unreadable) else values

    def _find_mark(self, chosen: str | None) -> None:
        """Set `mark` or `ambiguous_cell` from the cells. Refuse mixed marks, and one other than the `chosen`."""
        only = {  # the cells that are numbers with this mark and not with the other
            ".": np.flatnonzero(self.fits["."] & ~self.fits[","] & ~self.native),
            ",": np.flatnonzero(self.fits[","] & ~self.fits["."] & ~self.native),
        }
        if len(only["."]) and len(only[","]):
            raise SlcoreError(
                f"The numbers mix decimal marks: {self.cite(only['.'][0])} and {self.cite(only[','][0])}. "
                "Use one mark throughout."
            )
        self.mark = next((mark for mark, places in only.items() if len(places)), None)
        if chosen and self.mark not in (None, chosen):
            raise SlcoreError(
                f"{self.cite(only[self.mark][0])} does not have the decimal mark {chosen!r}. "
                f"Change the option {option_name('decimal')}."
            )
        marked = self.fits["."] & ~self.native & _matches(self.text, "[.,]")
        if self.mark is None and marked.any():
            self.ambiguous_cell = self.cite(int(marked.argmax()))


def _likely_mark(undecided: list[_Column], table: Table) -> str:
    """Infer the decimal mark of columns such as 1.234, from the table's other columns or from its separator."""
    marks = set()
    for index, cells in enumerate(table.columns[:20]):
        if index != table.date_column and is_numeric(cells):
            with suppress(SlcoreError):
                marks.add(_Column(cells[:1000], "", table.rows, None).mark)
    if len(proven := [mark for mark in marks if mark]) == 1:
        return proven[0]
    written = {mark for mark in ".," if any(_matches(column.text, f"[{mark}]").any() for column in undecided)}
    if table.separator == "," and written == {"."}:
        return "."
    if table.separator != "," and len(written) == 1 and _groups_no_thousands(undecided, table):
        return written.pop()
    raise ambiguous(f"{undecided[0].ambiguous_cell} has either a decimal or a thousands mark.", "decimal", DECIMALS)


def _groups_no_thousands(undecided: list[_Column], table: Table) -> bool:
    """Say whether a column of volumes shows that the file writes no thousands mark.

    Every price must also have its three digits, and not all end in 0, as prices in won or rupiah do.
    """
    for column in undecided:
        if not _matches(column.text, r"[.,]\d{3}$")[column.present].all() or not _matches(column.text, "[1-9]$").any():
            return False
    others = (_as_text(cells[:200]) for index, cells in enumerate(table.columns[:20]) if index != table.date_column)
    return any(
        _matches(text, r"^\d*$").all() and _matches(text, r"\d{5}").any() and len(text.unique()) * 2 > len(text)
        for text in others
    )


def _undecorated(text: pa.Array) -> pa.Array:
    """Strip currency signs, units and spaces from numbers, and write each negative one with a leading minus."""
    if _matches(text, "[\uff01-\uff5e]").any():
        text = pa.array([unicodedata.normalize("NFKC", cell) for cell in text.to_pylist()])
    text = pc.replace_substring_regex(text, _DECORATION, "")
    text = pc.replace_substring_regex(text, r"^[−–](.+)$", r"-\1")
    text = pc.replace_substring_regex(text, r"^([\d.,]*\d)[-−–]$", r"-\1")  # as accounting software writes it
    return pc.replace_substring_regex(text, r"^\((.+)\)$", r"-\1")


def _matches(text: pa.Array, pattern: str) -> np.ndarray:
    """Tell for each cell whether the regular expression is found in it."""
    return pc.match_substring_regex(text, pattern).to_numpy(zero_copy_only=False)


def _as_text(column: pa.Array) -> pa.Array:
    """Cast a column to text, with missing cells empty."""
    return column.cast(pa.large_string()).fill_null("")


def _is_text(column: pa.Array) -> bool:
    """Say whether a column's type is text, plain or encoded as a dictionary."""
    return pa.types.is_dictionary(column.type) or column.type in (pa.string(), pa.large_string())


def _is_typed_number(column: pa.Array) -> bool:
    """Say whether a column's type is float, integer or decimal."""
    return any(test(column.type) for test in (pa.types.is_floating, pa.types.is_integer, pa.types.is_decimal))
