"""Excel sheets as grids of cells."""

import io
import re
import zipfile
from collections import Counter
from datetime import date
from typing import IO

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from slcore.errors import SlcoreError
from slcore.readers import limits
from slcore.readers.grid import Grid
from slcore.readers.model import Log, listing

_TAG = rb"<(?:\w+:)?"
# A cell that is only formatted closes at once, or has nothing inside.
_FILLED_CELL = re.compile(_TAG + rb"c(\s[^<>]*+|)(?<!/)>(?!\s*+(?:" + _TAG + rb"v\s*/>)?</)")
_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)(\d+)["']""")
_SHARED_TEXT = re.compile(rb"""\st\s*=\s*["']s["'][^<>]*+>\s*+(?:""" + _TAG + rb"v>(\d{1,9})<)?")


def is_workbook(data: bytes) -> bool:
    """Say whether the bytes start as an XLSX or XLS file does."""
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_sheets(data: bytes, log: Log | None = None) -> list[Grid]:
    """Read every visible worksheet as a grid of text, and warn of hidden ones."""
    try:
        if data.startswith(b"PK"):
            _check_size(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        hidden = [sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible]
        if hidden and log:
            log.warnings.append(f"Skipped hidden sheets: {listing(hidden)}.")
        visible = [sheet.name for sheet in sheets if sheet.name not in hidden]
        return [_grid(book.get_sheet_by_name(name, load_merged_cells=True)) for name in visible]
    except (SlcoreError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine's Rust code is not an Exception.
        raise SlcoreError(
            f"The workbook cannot be opened ({error}). Remove any password and save it again as XLSX or CSV."
        ) from error


def _check_size(data: bytes) -> None:
    """Refuse an XLSX file that would load as too many cells or too much text, without loading it."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if "xl/workbook.xml" not in archive.namelist():
            raise SlcoreError("This document is not an XLSX workbook. Save the prices as XLSX or CSV.")
        limits.check(sum(part.file_size for part in parts), limits.MAX_TEXT_BYTES, "bytes in the workbook")
        shared = [archive.read(part) for part in parts if "sharedstrings" in part.filename.lower()]
        lengths = [len(text) for data in shared for text in re.split(_TAG + rb"si[\s/>]", data)[1:]]
        cells = text = 0
        for part in parts:
            if "sheet" in part.filename.lower():
                with archive.open(part) as stream:
                    area, expanded = _measure(stream, lengths)
                cells = cells + area
                text = text + expanded
                limits.check(cells, limits.MAX_SHEET_CELLS, "cells in the workbook's used range")
                limits.check(text, limits.MAX_TEXT_BYTES, "bytes of text in the workbook's cells")


def _measure(sheet: IO[bytes], lengths: list[int]) -> tuple[int, int]:
    """Count the cells and the bytes of shared text that a sheet loads as.

    It loads as the rectangle around its values, and with a copy of a shared text in each cell that points to it.
    """
    height = width = 0
    count = 0
    text = 0
    rest = b""
    longest = max(lengths, default=0)
    while chunk := rest + (more := sheet.read(1 << 22)):
        end = chunk.rfind(b"c>") + 2 if more else len(chunk)
        chunk, rest = chunk[:end], chunk[end:]
        filled = _FILLED_CELL.findall(chunk)
        count += len(filled)
        if places := _PLACE.findall(b"".join(filled)):
            columns, rows = zip(*places, strict=True)
            height = max(height, *map(int, set(rows)))
            width = max(width, *map(_column_number, set(columns)))
        for number, uses in Counter(_SHARED_TEXT.findall(chunk)).items():
            text += uses * (lengths[int(number)] if number and int(number) < len(lengths) else longest)
    return max(height * width, count), text


def _column_number(letters: bytes) -> int:
    """Convert a column's letters to its number, so that A is 1 and AA is 27."""
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()[:8])))


def _grid(sheet: CalamineSheet) -> Grid:
    """Turn a worksheet into a grid of text, repeating a label down the cells that are merged with it."""
    rows = sheet.to_python(skip_empty_area=False)
    # pandas merges the repeats of an index level, which leaves them empty.
    copied = 0
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right and top < len(rows) and left < len(rows[top]):
            copied += len(str(rows[top][left])) * (min(bottom, len(rows)) - top)
            limits.check(copied, limits.MAX_TEXT_BYTES, "bytes of text in the workbook's cells")
            for row in rows[top + 1 : bottom + 1]:
                if left < len(row) and isinstance(rows[top][left], str | date):
                    row[left] = rows[top][left]
    return Grid.from_rows(([_text(cell) for cell in row] for row in rows), sheet.name)


def _text(cell: object) -> str:
    """Write a worksheet's cell as text from which its exact value can be read again."""
    if not isinstance(cell, float):
        return str(cell)
    if cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    # With an exponent, 1.234 cannot be taken for a number with a thousands point.
    text = repr(cell)
    return text if "e" in text else text + "e0"
