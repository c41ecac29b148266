"""Tables with a row per field, as `melt` and `stack` leave them."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from slcore.readers import words
from slcore.readers.model import Log, Options, Table
from slcore.readers.price_column import choose_price


def keep_price_rows(table: Table, options: Options, log: Log) -> tuple[Table, Options]:
    """Keep only the price's rows of a table in which one column's entries are Open, Close, Volume and the like."""
    for index, column in enumerate(table.columns[:10]):
        if not _holds_fields(column[:20].to_pylist()):
            continue
        fields = pc.unique(column)[:50].to_pylist()
        if not _holds_fields(fields) or not {words.role(name) for name in fields} & {*words.PRICE_ROLES}:
            continue
        field = fields[choose_price(dict(enumerate(fields)), [pa.array([name]) for name in fields], options)]
        keep = pc.equal(column, field).to_numpy(zero_copy_only=False)
        log.notes.append(f"A row per field, of which those for {field!r} were read.")
        table = replace(
            table,
            header=[row[:index] + row[index + 1 :] for row in table.header],
            columns=[other.filter(pa.array(keep)) for other in table.columns if other is not column],
            date_column=table.date_column - (index < table.date_column),
            rows=np.asarray(table.rows)[keep].tolist(),
        )
        return table, replace(options, column=None)
    return table, options


def _holds_fields(cells: list[object]) -> bool:
    """Say whether all the cells name fields, such as Open and Close, and are not just tickers such as LOW."""
    names = [cell for cell in cells if isinstance(cell, str) and words.role(cell) in words.FIELD_ROLES]
    return len(names) == len(cells) and not all(map(words.looks_like_ticker, names))
