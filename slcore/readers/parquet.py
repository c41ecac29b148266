"""A Parquet file as a table."""

import ast
import json
from contextlib import suppress

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from slcore.errors import SlcoreError
from slcore.readers import limits, words
from slcore.readers.date_formats import is_date, is_plain_date
from slcore.readers.dates import is_calendar
from slcore.readers.model import NoPricesError, Table, chosen_column, option_name
from slcore.readers.numbers import is_numeric


def is_parquet(data: bytes) -> bool:
    """Say whether the bytes start as a Parquet file does."""
    return data.startswith(b"PAR1")


def read_columns(data: bytes) -> Table:
    """Read a Parquet file as a table. Its `date_column` is 0 until `find_dates` has chosen one."""
    try:
        metadata = pq.read_metadata(pa.BufferReader(data))
        _check_size(metadata)
        schema = metadata.schema.to_arrow_schema()
        levels = len((schema.pandas_metadata or {}).get("column_indexes", ()))
        flat = [field.name for field in schema if not pa.types.is_nested(field.type)]
        # As dictionaries, a long file's tickers take four bytes a row however long they are.
        texts = [field.name for field in schema if field.type in (pa.string(), pa.large_string())]
        with pq.ParquetFile(pa.BufferReader(data), read_dictionary=texts) as file:
            table = file.read(columns=None if len(flat) == len(schema) else flat)
        names = table.column_names
        chunked = table.columns
        periods = [_period(field) for field in table.schema]
        del table
        columns = [_plain(chunked.pop(0).combine_chunks(), period) for period in periods]
    except SlcoreError:
        raise
    except (OSError, ValueError, KeyError, TypeError, AttributeError, pa.ArrowException) as error:
        raise SlcoreError(f"The Parquet file is damaged ({error}). Export it again.") from error
    if not metadata.num_rows:
        raise SlcoreError("The file has no rows. Export it again.")
    names = [_index_name(name, column) for name, column in zip(names, columns, strict=True)]
    labels = [_levels(name, max(levels, 1)) for name in names]
    header = [list(row) for row in zip(*labels, strict=True)]
    return Table(header, columns, 0, range(metadata.num_rows))


def _check_size(metadata: pq.FileMetaData) -> None:
    """Refuse a Parquet file whose metadata shows too many rows, columns, cells or bytes."""
    limits.check(metadata.num_rows, limits.MAX_PARQUET_ROWS, "rows")
    limits.check(metadata.num_columns, limits.MAX_COLUMNS, "columns")
    limits.check(metadata.num_rows * metadata.num_columns, limits.MAX_PARQUET_CELLS, "cells")
    unpacked = sum(metadata.row_group(group).total_byte_size for group in range(metadata.num_row_groups))
    limits.check(unpacked, 2 * limits.MAX_FILE_BYTES, "bytes once unpacked")


def _period(field: pa.Field) -> str | None:
    """Return the frequency of a column of pandas periods. Arrow knows that type only once pandas has used it."""
    if (field.metadata or {}).get(b"ARROW:extension:name") == b"pandas.period":
        return json.loads(field.metadata[b"ARROW:extension:metadata"])["freq"]
    return getattr(field.type, "freq", None)


def _plain(column: pa.Array, period: str | None) -> pa.Array:
    """Convert a column to a type that the reader knows. Periods of the frequency `period` become their last days."""
    column = getattr(column, "storage", column)
    if period:
        return pa.array(pd.PeriodIndex.from_ordinals(column.to_numpy(), freq=period).end_time.normalize())
    if pa.types.is_string_view(column.type):
        return column.cast(pa.large_string()).dictionary_encode()
    if pa.types.is_dictionary(column.type) and column.type.value_type not in (pa.string(), pa.large_string()):
        return column.dictionary_decode()
    return column


def _index_name(name: str, column: pa.Array) -> str:
    """Return a column's name, or for an index that pandas saved without one, "Date", "row" or "" by its contents."""
    if not name.startswith("__index_level_"):
        return name
    if not pa.types.is_integer(column.type):
        return ""
    first = str(column[0].as_py())
    return "Date" if len(first) == 8 and is_date(first) else "row"


def _levels(name: str, levels: int) -> list[str]:
    """Split a column's name into a label per header level. pandas stores several as the text of a tuple."""
    if levels > 1 and len(name) < 500:
        with suppress(ValueError, SyntaxError, TypeError):
            if isinstance(labels := ast.literal_eval(name), tuple) and len(labels) == levels:
                return [str(label) for label in labels]
    return [name] * levels


def find_dates(table: Table, wanted: str | None) -> int:
    """Find the index of the column of dates. `wanted` is the option `date_column`."""
    names = table.header[0]
    columns = table.columns
    if wanted is not None:
        return chosen_column(dict(enumerate(names)), wanted, "date_column")
    found = []
    for index, (name, column) in enumerate(zip(names, columns, strict=True)):
        named = words.role(name) is words.Role.DATE
        if is_calendar(column):
            found.append((not named, words.rank(name), False, index))
        elif pa.types.is_dictionary(column.type) or (named and is_numeric(column)):
            sample = [str(cell).strip() for cell in pc.drop_null(column[:50]).to_pylist()]
            if sum(map(is_date if named else is_plain_date, sample)) * 2 > len(sample):
                found.append((not named, words.rank(name), True, index))
    if not found:
        raise NoPricesError(
            "No column holds dates such as 2024-01-31.", f"Add one, or name it with {option_name('date_column')}."
        )
    return min(found)[-1]
