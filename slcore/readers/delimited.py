"""CSV and its relatives as a grid of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

from bs4 import UnicodeDammit

from slcore.errors import SlcoreError
from slcore.readers import limits
from slcore.readers.date_formats import is_plain_date
from slcore.readers.grid import Grid
from slcore.readers.model import Log, NoPricesError, option_name

_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_SAMPLE = 300_000
_BINARY = re.compile(r"[\x01-\x08\x0e-\x19]|\x00[^\x00]\x00|^%PDF")


def read_text(data: bytes, encoding: str | None, log: Log) -> Grid:
    """Cut a text file into cells. The separator is worked out, and so is the `encoding` unless it is given."""
    limits.check(len(data), limits.MAX_TEXT_BYTES, "bytes of text")
    text, encoding = _decode(data, encoding, log)
    if _BINARY.search(text[:4096]):
        raise NoPricesError(
            "This is not a table of text.",
            f"Save the prices as CSV, XLSX, Parquet or Stata, or set the option {option_name('encoding')}.",
        )
    if re.match(r"\s*(<[!?]|<html|<table|\{\s*\"|\[\s*[{\[])", text, re.IGNORECASE):
        raise NoPricesError("This is HTML, XML or JSON, not a table.", "Export the prices as CSV or XLSX.")
    limits.check(max(text.count("\n"), text.count("\r")), limits.MAX_TEXT_ROWS, "rows of text")
    declared = re.match(r'"?sep=([\t;|, ])"?[\r\n]', text)
    separator = declared[1] if declared else _separator(text[:_SAMPLE])
    if separator == " ":
        text = re.sub(r"(?m)^ +| +(?= |\r|$)", "", text)
    limits.check(text.count(separator), limits.MAX_TEXT_CELLS, "cells of text")
    log.notes.append(f"Text in {encoding}, separated by {_SEPARATORS[separator]}.")
    return Grid.from_rows(_rows(text, separator), "", separator, not text.endswith(("\n", "\r")))


def _decode(data: bytes, encoding: str | None, log: Log) -> tuple[str, str]:
    """Turn bytes into text, and name their encoding. Unless given, it is Unicode if it can be, or else Windows-1252."""
    if encoding is None:
        decoded = UnicodeDammit(data, user_encodings=["utf-8", "windows-1252"])
        encoding = (decoded.original_encoding or "utf-8").upper()
        if not encoding.startswith("UTF"):
            log.warnings.append(
                f"The text is not UTF-8 and was read as {encoding}. "
                f"If names look wrong, set the option {option_name('encoding')}."
            )
        return decoded.unicode_markup or "", encoding
    try:
        return data.decode(encoding).lstrip("\ufeff"), encoding
    except (LookupError, ValueError) as error:
        raise SlcoreError(
            f"The text cannot be read as {encoding} ({error}). "
            f"Set the option {option_name('encoding')}, or save the file as UTF-8."
        ) from error


def _reader(text: str, separator: str) -> Any:
    """Open a `csv.reader` on the text."""
    stream = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), "utf-8", newline="")
    return csv.reader(stream, delimiter=separator, skipinitialspace=True)


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    """Yield the cells of each row, and refuse an unclosed quotation mark that swallows the rows after it."""
    reader = _reader(text, separator)
    line = 0
    swallowed_row = re.compile(rf"[\r\n].*\d{re.escape(separator)}.*\d")
    try:
        for row in reader:
            if reader.line_num > line + 1 and any(swallowed_row.search(cell) for cell in row):
                raise csv.Error
            line = reader.line_num
            yield row
    except csv.Error:
        raise SlcoreError(
            f"Line {line + 1} opens a quotation mark that does not close, or has a huge cell. Correct it."
        ) from None


def _separator(sample: str) -> str:
    """Find the separator that sets dates apart from other cells and gives rows of one length."""

    def score(separator: str) -> tuple[bool, bool, float]:
        """Rate a separator: whether it splits enough rows, whether it sets dates apart, and how many rows agree."""
        try:
            rows = [row for row in islice(_reader(sample, separator), 300) if any(row)]
        except csv.Error:
            return False, False, 0
        lengths = Counter(len(row) for row in rows if len(row) > 1)
        dated = sum(any(is_plain_date(c.strip()) for c in row[:20] + row[-3:]) for row in rows if len(row) > 1)
        usable = lengths.total() * 4 >= len(rows) and (separator != " " or dated * 2 > len(rows))
        return usable and separator != " ", dated * 2 > lengths.total(), max(lengths.values(), default=0)

    scores = {separator: score(separator) for separator in _SEPARATORS}
    dated = [separator for separator, (_, has_dates, _) in scores.items() if has_dates]
    if dated == [" "] and not any(usable for usable, _, _ in scores.values()):
        return " "
    return max("\t;|,", key=scores.__getitem__)
