"""Users' files: bytes become cells, cells become tables, and tables become a panel of prices.

A wide table has a column per series, and a long one a row per series and date. A field is what a column holds, such
as Open or Close, and a bar is one period's open, high, low and close. `reader.read_files` runs these steps:

inputs    Paths, folders and archives, as named bytes.
formats   Bytes as a `grid.Grid` of text cells, cut into a `model.Table` for each run of dated rows.
parts     Each table's dates, numbers and tickers, by its `layout`. `vendors` says what column names mean.
assembly  All of them as one panel of dates × tickers, after any `adjustment` for splits and dividends.
"""

from slcore.errors import AmbiguousFileError
from slcore.readers.limits import MAX_FILE_BYTES
from slcore.readers.model import Options
from slcore.readers.preview import Preview, preview
from slcore.readers.reader import Reading, read_files, read_prices, read_volume

__all__ = [
    "MAX_FILE_BYTES",
    "AmbiguousFileError",
    "Options",
    "Preview",
    "Reading",
    "preview",
    "read_files",
    "read_prices",
    "read_volume",
]
