"""Excel sheets as grids of cells."""

import io
import re
import zipfile
from datetime import date
from typing import IO

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from slcore.errors import SlcoreError
from slcore.readers import limits
from slcore.readers.grid import Grid

_CELL_REFERENCE = re.compile(rb"""\sr=["']([A-Za-z]+)(\d+)["']""")


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_sheets(data: bytes) -> list[Grid]:
    """Every visible worksheet."""
    try:
        if data.startswith(b"PK"):
            _check_size(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return [
            _grid(book.get_sheet_by_name(sheet.name))
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
        ]
    except (SlcoreError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine's Rust code is not an Exception.
        raise SlcoreError(
            f"The workbook cannot be opened ({error}). Remove any password and save it again as XLSX or CSV."
        ) from error


def _check_size(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if "xl/workbook.xml" not in archive.namelist():
            raise SlcoreError("This document is not an XLSX workbook. Save the prices as XLSX or CSV.")
        limits.check(sum(part.file_size for part in parts), limits.MAX_TEXT_BYTES, "bytes in the workbook")
        cells = 0
        for part in parts:
            if "sheet" in part.filename.lower():
                with archive.open(part) as stream:
                    cells += _area(stream)
                limits.check(cells, limits.MAX_SHEET_CELLS, "cells in the workbook's used range")


def _area(sheet: IO[bytes]) -> int:
    """A sheet loads as a full rectangle, so one far cell costs as much as all those before it."""
    height, width, tail = 0, 0, b""
    while chunk := sheet.read(1 << 22):
        if references := _CELL_REFERENCE.findall(tail + chunk):
            columns, rows = zip(*references, strict=True)
            height = max(height, *map(int, set(rows)))
            width = max(width, *map(_column_number, set(columns)))
        tail = chunk[-32:]
    return height * width


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()[:8])))


def _grid(sheet: CalamineSheet) -> Grid:
    rows = sheet.to_python(skip_empty_area=False)
    # pandas merges the repeats of an index level, which leaves them empty.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right:
            for row in rows[top + 1 : bottom + 1]:
                if left < len(row) and isinstance(rows[top][left], str | date):
                    row[left] = rows[top][left]
    return Grid.from_rows(([_text(cell) for cell in row] for row in rows), sheet.name)


def _text(cell: object) -> str:
    if not isinstance(cell, float):
        return str(cell)
    if cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    # With an exponent, 1.234 cannot be taken for a number with a thousands point.
    text = repr(cell)
    return text if "e" in text else text + "e0"
