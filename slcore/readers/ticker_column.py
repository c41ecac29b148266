"""The column that says whose price each row of a long table is."""

import unicodedata
from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from slcore.errors import SlcoreError
from slcore.readers import limits, words
from slcore.readers.model import Log
from slcore.readers.numbers import is_number
from slcore.readers.words import Role

_SAMPLE = 500_000


def find_ticker_column(
    names: dict[int, str], numeric: dict[int, bool | None], columns: list[pa.Array], days: np.ndarray
) -> int | None:
    """The column that best tells apart the rows of one day. None means that the table is not long."""
    step = slice(None) if len(days) <= _SAMPLE else np.flatnonzero(np.isin(days, days[:: len(days) // 20]))
    sample = days[step].astype(np.int64)
    distinct_days = len(pd.unique(sample))
    days_repeat = distinct_days <= 0.75 * len(sample)
    has_price = any(words.role(name) in words.PRICE_ROLES for name in names.values())
    found = []
    for index, name in names.items():
        role = words.role(name)
        if role not in (Role.TICKER, Role.ID) and (numeric[index] is not False or role is not None):
            continue
        if pa.types.is_temporal(columns[index].type) or pa.types.is_boolean(columns[index].type):
            continue
        column = columns[index] if isinstance(step, slice) else columns[index].take(step)
        codes, cells = _encode(column)
        if numeric[index] and any(is_number(cell) and not cell.isdigit() for cell in cells[:50]):
            continue
        keys = len(pd.unique(sample * len(cells) + codes))
        if days_repeat:
            counter = len(np.unique(codes)) == len(sample) and distinct_days > 1
            usable = (keys > 1.3 * distinct_days and not counter) or role is Role.TICKER
        else:
            single = len(cells) == 1 and has_price and role is Role.ID and words.rank(name) < words.rank("id")
            usable = (
                (role is Role.TICKER and not numeric[index])
                or (role is Role.TICKER and has_price and len(cells) == 1)
                or single
            )
            usable = usable or (role is Role.ID and keys > distinct_days and len(cells) * 2 < len(sample))
        if usable and any(cells):
            found.append((-round(keys / len(sample), 2), words.rank(name), index))
    return min(found)[-1] if found else None


def read_tickers(column: pa.Array, rows: Sequence[int], log: Log) -> tuple[np.ndarray, list[str]]:
    """(codes, tickers), in order of first appearance."""
    codes, cells = _encode(column)
    limits.check(len(cells), 2 * limits.MAX_SERIES, "series")
    counts = np.bincount(codes, minlength=len(cells))
    names = [words.tidy(cell) for cell in cells]
    if blanks := [code for code, name in enumerate(names) if not name and counts[code]]:
        row = rows[int(np.argmax(codes == blanks[0]))]
        raise SlcoreError(f"Row {row + 1} has no ticker. Fill it in or delete the row.")
    usual: dict[str, str] = {}
    for code in np.argsort(-counts, kind="stable"):
        name = names[code]
        names[code] = usual.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
        if names[code] != name and counts[code]:
            log.warnings.append(f"Took the ticker {name!r} for {names[code]!r}.")
    tickers = list(dict.fromkeys(names[code] for code in pd.unique(codes)))
    places = {ticker: place for place, ticker in enumerate(tickers)}
    return np.array([places.get(name, 0) for name in names], np.int32)[codes], tickers


def _encode(column: pa.Array) -> tuple[np.ndarray, list[str]]:
    encoded = pc.dictionary_encode(column)
    cells = [str(int(c) if isinstance(c, float) and c.is_integer() else c) for c in encoded.dictionary.to_pylist()]
    codes = encoded.indices.cast(pa.int32()).fill_null(len(cells)).to_numpy()
    return codes, [*cells, ""] if column.null_count else cells
