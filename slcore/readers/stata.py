"""A Stata file as Parquet, which has the same typed columns."""

import io
import re
import warnings

import pandas as pd
import pyarrow as pa

from slcore.errors import SlcoreError
from slcore.readers import limits, words


def is_stata(data: bytes) -> bool:
    """Say whether the bytes start as a Stata file of any version does."""
    return bool(re.match(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01", data))


def to_parquet(data: bytes) -> bytes:
    """Convert a Stata file's bytes to those of a Parquet file. Labelled codes become their labels."""
    limits.check(len(data), limits.MAX_TEXT_BYTES, "bytes in a Stata file")
    try:
        with warnings.catch_warnings(action="ignore"):
            frame = pd.read_stata(io.BytesIO(data), convert_categoricals=False)
            # An encoded ticker is a number with a label.
            text = [name for name in frame if words.role(name) not in (*words.FIELD_ROLES, words.Role.DATE)]
            labelled = _labelled(data, text)
        return pd.DataFrame({name: _plain(name, labelled.get(name, frame[name])) for name in frame}).to_parquet()
    except Exception as error:  # pandas meets damage with errors of every kind
        raise SlcoreError(f"The Stata file cannot be read ({error}). Save it again, or export it as CSV.") from error


def _labelled(data: bytes, names: list[str]) -> pd.DataFrame:
    """Read the named columns of a Stata file with labels in place of codes, or none if the labels clash."""
    try:
        return pd.read_stata(io.BytesIO(data), columns=names) if names else pd.DataFrame()
    except ValueError:  # two values share a label
        return pd.DataFrame()


def _plain(name: str, column: pd.Series) -> pd.Series:
    """Convert a Stata column for Parquet: text to categories, day counts to dates, and floats to double precision."""
    if column.dtype.kind == "O":
        column = column.astype("category")
        return column.cat.rename_categories(column.cat.categories.astype(str))
    if column.dtype.kind in "if" and words.role(name) is words.Role.DATE and column.between(3000, 60_000).all():
        return pd.to_datetime(column, unit="D", origin="1960-01-01")  # a date that was never given its format
    if column.dtype == "float32":  # 89.17 is stored as 89.169998
        return pd.Series(pa.array(column).cast(pa.string()).cast(pa.float64()).to_numpy(zero_copy_only=False))
    return column
