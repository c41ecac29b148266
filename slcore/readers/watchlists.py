"""A watchlist, from tickers that are typed or from a file that holds them."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from slcore.errors import SlcoreError
from slcore.readers.lists import read_sheets
from slcore.readers.model import Log

_FILE_NAME = re.compile(r".*\.(txt|csv|tsv|xlsx?|parquet)|.*[/\\].{2,}", re.IGNORECASE)  # BRK/B is a ticker
_HEADING = re.compile(r"(tickers?|symbols?|stocks?|codes?|watchlist)", re.IGNORECASE)


def read_watchlist(items: Sequence[str], tickers: pd.Index) -> list[str]:
    """Collect a watchlist from `items`, each a file or tickers between commas. `tickers` are those of the prices."""
    known = set(tickers.str.upper())
    wanted = []
    for item in items:
        if item.upper() not in known and os.path.isfile(item):
            wanted += _from_file(item, known)
        elif item.upper() not in known and _FILE_NAME.fullmatch(item):
            raise SlcoreError(f"There is no file {item!r} for the watchlist. Check its path.")
        else:
            wanted += _split(item, known)
    return wanted


def _split(text: str, known: set[str]) -> list[str]:
    """Split text into tickers, unless the whole of it is the name of a `known` series. `#` starts a comment."""
    text = text.strip()
    return [text] if text.upper() in known else re.findall(r"[^\s,;|]+", text.partition("#")[0])


def _from_file(name: str, known: set[str]) -> list[str]:
    """Read a file's tickers from the column headed as such, else the only one with `known` tickers, else every cell."""
    wanted = []
    for sheet in read_sheets(Path(name), Log()):
        rows = [row for row in [sheet.header, *sheet.cells.fillna("").to_numpy().tolist()] if any(row)]
        if sheet.separator == " ":
            rows = [[" ".join(row).strip()] for row in rows]
        rows = [row for row in rows if not row[0].lstrip().startswith("#")]
        headings = [
            (r, c) for r, row in enumerate(rows) for c, cell in enumerate(row) if _HEADING.fullmatch(cell.strip())
        ]
        holding = {c for row in rows for c, cell in enumerate(row) if cell.strip().upper() in known}
        if headings:
            below, column = headings[0]
            cells = [row[column] for row in rows[below + 1 :]]
        elif len(holding) == 1 and len(rows) > 1:
            cells = [row[min(holding)] for row in rows]
        else:
            cells = [cell for row in rows for cell in row]
        wanted += [ticker for cell in cells for ticker in _split(cell, known)]
    if not wanted:
        raise SlcoreError(f"{name} holds no tickers. Write one on each line.")
    return wanted
