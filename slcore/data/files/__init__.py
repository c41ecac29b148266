"""Users' files: bytes become cells, cells become tables, and a table becomes a panel of prices."""

from slcore.data.files.limits import MAX_FILE_BYTES
from slcore.data.files.reader import Reading, read_files, read_prices
from slcore.errors import AmbiguousFileError

__all__ = ["MAX_FILE_BYTES", "AmbiguousFileError", "Reading", "read_files", "read_prices"]
