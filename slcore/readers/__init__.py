"""Users' files: bytes become cells, cells become tables, and a table becomes a panel of prices."""

from slcore.errors import AmbiguousFileError
from slcore.readers.limits import MAX_FILE_BYTES
from slcore.readers.model import Options
from slcore.readers.preview import Preview, preview
from slcore.readers.reader import Reading, read_files, read_prices

__all__ = [
    "MAX_FILE_BYTES",
    "AmbiguousFileError",
    "Options",
    "Preview",
    "Reading",
    "preview",
    "read_files",
    "read_prices",
]
