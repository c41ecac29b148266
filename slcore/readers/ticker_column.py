"""The columns that identify the series of each row of a long table."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from slcore.errors import SlcoreError
from slcore.readers import vendors, words
from slcore.readers.model import Options, chosen_column, option_name
from slcore.readers.numbers import is_number
from slcore.readers.words import Role

_SAMPLE = 500_000


def find_keys(
    names: dict[int, str], numeric: dict[int, bool | None], columns: list[pa.Array], days: np.ndarray, options: Options
) -> dict[Role, int]:
    """Find the columns that identify and describe a row's series. None are found unless the table is long."""
    sample = _Sample(columns, days)
    for index, name in names.items():  # NA is a ticker, and not a missing one.
        if numeric[index] is None and words.role(name) is Role.TICKER and "NA" in sample.encoded(index)[1]:
            numeric = numeric | {index: False}
    filled = sorted((i for i in names if numeric[i] is not None), key=lambda index: words.rank(names[index]))
    known = {words.meaning(names[index]): index for index in reversed(filled)}
    ticker = known.get(Role.TICKER)
    permanent = known.get(Role.PERMANENT)
    share = known.get(Role.CLASS, next((i for i in filled if is_segment(names[i])), None))
    codes = [index for index in filled if words.role(names[index]) is Role.ID and index != share]
    keys: dict[Role, int | None]
    if options.ticker_column is not None:
        own = chosen_column(names, options.ticker_column, "ticker_column")
        keys = {Role.TICKER: own}
        if not sample.holds_labels(own):
            raise SlcoreError(f"Column {own + 1} does not hold tickers. Change {option_name('ticker_column')}.")
    elif permanent is not None and sample.holds_codes(permanent):
        keys = {Role.TICKER: ticker, Role.PERMANENT: permanent, Role.ISSUE: known.get(Role.ISSUE)}
    elif (best := _best_key_column(names, numeric, sample)) is None:
        return {}
    elif ticker is None or (share is None and sample.distinct_rows(ticker) * 2 < sample.distinct_rows(best)):
        keys = {Role.TICKER: best}
    else:
        whole = (index for index in codes if sample.holds_codes(index) and not sample.has_blanks(index))
        keys = {Role.TICKER: ticker, Role.PERMANENT: next(whole, None) if sample.has_blanks(ticker) else None}
    found = {role: index for role, index in keys.items() if index is not None}
    if share is None and options.duplicates is None:
        share = _tie_breaker([i for i in filled if not numeric[i] or i in codes], list(found.values()), sample)
    described = {Role.CLASS: share} | {role: known.get(role) for role in (Role.NAME, Role.SECTOR, Role.INDUSTRY)}
    return found | {role: i for role, i in described.items() if i is not None and i not in found.values()}


def is_segment(name: str) -> bool:
    """Say whether a column's name, such as Series, means a market segment when it stands beside a ticker."""
    return any(words.same(name, segment) for segment in vendors.SEGMENTS)


def encode(column: pa.Array) -> tuple[np.ndarray, list[str]]:
    """Encode a column as (codes, cells), where row i holds `cells[codes[i]]`. A cell such as 10107.0 loses its ".0"."""
    encoded = pc.dictionary_encode(column)
    cells = [re.sub(r"^(\d+)\.0$", r"\1", str(cell)) for cell in encoded.dictionary.to_pylist()]
    codes = encoded.indices.cast(pa.int32()).fill_null(len(cells)).to_numpy()
    return codes, [*cells, ""] if column.null_count else cells


class _Sample:
    """The rows of a long table on about 20 of its days, or all of a small table. Keys are judged on these."""

    def __init__(self, columns: list[pa.Array], times: np.ndarray) -> None:
        self.columns = columns
        self.rows = None
        if len(times) > _SAMPLE:
            self.rows = np.flatnonzero(np.isin(times, times[:: len(times) // 20]))
        self.times = times if self.rows is None else times[self.rows]
        self.size = len(self.times)
        self.days = len(pd.unique(self.times))
        self._encoded: dict[int, tuple[np.ndarray, list[str]]] = {}

    def encoded(self, index: int) -> tuple[np.ndarray, list[str]]:
        """Return a column's sampled rows as (codes, cells), encoding each column only once."""
        if index not in self._encoded:
            column = self.columns[index]
            self._encoded[index] = encode(column if self.rows is None else column.take(self.rows))
        return self._encoded[index]

    def distinct_rows(self, *indices: int) -> int:
        """Count how many rows these columns and the date tell apart."""
        keys = self.times.astype(np.int64)
        for codes, cells in map(self.encoded, indices):
            keys = pd.factorize(keys * len(cells) + codes)[0]
        return int(keys.max()) + 1

    def distinct(self, index: int) -> int:
        """Count the distinct entries of a column."""
        return len(pd.unique(self.encoded(index)[0]))

    def has_blanks(self, index: int) -> bool:
        """Say whether a column has an empty cell."""
        return "" in self.encoded(index)[1]

    def holds_labels(self, index: int) -> bool:
        """Say whether a column holds neither prices nor times. A CUSIP can look like a number, but has no decimals."""
        if pa.types.is_temporal(self.columns[index].type) or pa.types.is_boolean(self.columns[index].type):
            return False
        cells = [cell for cell in self.encoded(index)[1][:50] if cell]
        others = [c for c in cells if (is_number(c) and not c.isalnum()) or re.match(r"\d\d?:\d\d", c)]
        return len(others) * 2 < len(cells)

    def holds_segments(self, index: int) -> bool:
        """Say whether a column holds the NSE's segments: two characters each, and mostly those of shares."""
        codes, cells = self.encoded(index)
        of_shares = np.isin(cells, vendors.EQUITY_SERIES)[codes]
        return all(len(cell) <= 2 for cell in cells) and bool(of_shares.mean() > 0.5)

    def holds_codes(self, index: int) -> bool:
        """Say whether a column holds labels that come again on other days, as the numbers of rows do not."""
        return self.holds_labels(index) and (self.days == 1 or self.distinct(index) < self.size)


def _best_key_column(names: dict[int, str], numeric: dict[int, bool | None], sample: _Sample) -> int | None:
    """Find the column that best tells apart the rows of one day."""
    days_repeat = sample.days <= 0.75 * sample.size
    has_price = any(words.role(name) in words.PRICE_ROLES for name in names.values())
    found = []
    for index, name in names.items():
        role = words.role(name)
        unknown_number = role is None and numeric[index]
        if role not in (Role.TICKER, Role.ID, None) or numeric[index] is None:
            continue
        if unknown_number and not (days_repeat and index < 10):
            continue
        if not sample.holds_labels(index):
            continue
        if is_segment(name) and sample.holds_segments(index):
            continue
        apart = sample.distinct_rows(index)
        distinct = sample.distinct(index)
        if unknown_number:
            # Whole prices repeat too, but a code is in nearly every day's rows, and in each once.
            each_day = distinct * sample.days < 3 * sample.size or distinct * 10 < sample.size
            usable = apart > 0.98 * sample.size and each_day and sample.holds_codes(index) and len(names) > 1
        elif days_repeat:
            usable = (apart > 1.3 * sample.days and sample.holds_codes(index)) or role is Role.TICKER
        elif role is Role.TICKER:
            usable = not numeric[index] or (has_price and distinct == 1)
        else:
            single = distinct == 1 and has_price and words.rank(name) < words.rank("id")
            usable = role is Role.ID and (single or (apart > sample.days and distinct * 2 < sample.size))
        if usable:
            found.append((bool(unknown_number), -round(apart / sample.size, 2), words.rank(name), index))
    return min(found)[-1] if found else None


def _tie_breaker(candidates: list[int], keys: list[int], sample: _Sample) -> int | None:
    """Find a column, such as the exchange, that tells apart rows which keep sharing a ticker and a day."""
    apart = sample.distinct_rows(*keys)
    if sample.size - apart < min(3, sample.days):
        return None
    usable = (index for index in candidates if index not in keys and sample.holds_codes(index))
    return next((index for index in usable if sample.distinct_rows(*keys, index) == sample.size), None)
