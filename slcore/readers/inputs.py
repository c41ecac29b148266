"""Paths, folders, uploads and archives as named blocks of bytes."""

import bz2
import gzip
import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from typing import IO, Any

from slcore.errors import SlcoreError
from slcore.readers import limits
from slcore.readers.model import Log, listing

Source = str | os.PathLike[str] | IO[bytes]

_DECOMPRESSORS: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_ARCHIVES = (".gz", ".bz2", ".xz", ".zip")
_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".parquet", ".pq", ".dta")
_CHUNK = 1 << 22
_UNPACKING_ERRORS = (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


def contents(source: Source | list[Source], log: Log, unnamed: str = "prices") -> Iterator[tuple[str, bytes]]:
    """Yield the name and unpacked bytes of each file, one at a time. A lone file with no name is called `unnamed`."""
    files = [file for item in _items(source) for file in _expand(item, log)]
    if not files:
        raise SlcoreError("No file was given. Name a CSV, TSV, XLSX or Parquet file, or a folder of them.")
    limits.check(len(files), limits.MAX_SERIES, "files")
    bytes_read = 0
    for number, file in enumerate(files, 1):
        name, data = _load(file, unnamed if len(files) == 1 else f"file {number}", bytes_read)
        try:
            for member, unpacked in _unpack(name, data, bytes_read, log):
                bytes_read += len(unpacked)
                yield member, unpacked
        except (*_UNPACKING_ERRORS, UnicodeError) as error:
            raise SlcoreError(f"{name} cannot be unpacked ({error}). Unpack or export it again.") from error


def stem(name: str) -> str:
    """Return a file's name without its extensions, so that GSK.L.csv.gz gives GSK.L."""
    for endings in (_ARCHIVES, _TABLES):
        if name.lower().endswith(endings):
            name = name.rpartition(".")[0]
    return name


def _items(source: Any) -> list[Any]:
    """Return one source, or a list or tuple of them, as a list."""
    return list(source) if isinstance(source, list | tuple) else [source]


def _expand(item: Any, log: Log) -> list[Any]:
    """List the files that one source stands for: itself, or the table files directly in a folder."""
    if hasattr(item, "read"):
        return [item]
    if not isinstance(item, str | os.PathLike):
        raise SlcoreError(f"The source is of type {type(item).__name__}. Give a path, a folder or an open file.")
    if item == "":  # Path would take it for the working folder
        raise SlcoreError('The source is an empty name. Give a path, or "." for every file in the working folder.')
    path = Path(os.path.expanduser(item))
    if not os.path.isdir(path):
        return [path]
    try:
        entries = sorted(path.iterdir())
    except OSError as error:
        raise SlcoreError(f"{path} cannot be listed ({error.strerror}). Check its permissions.") from error
    return [path / name for name in _tables_among([entry.name for entry in entries], str(path), log)]


def _tables_among(names: list[str], place: str, log: Log) -> list[str]:
    """Pick the table files among the `names` in a folder or archive, called `place`, and warn of the others."""
    visible = [name for name in names if not PurePosixPath(name).name.startswith((".", "~$"))]
    tables = [name for name in visible if name.lower().endswith(_TABLES + _ARCHIVES)]
    tables = [name for name in tables if not PurePosixPath(name).name.lower().startswith(("readme", "licen"))]
    if not tables:
        raise SlcoreError(f"{place} holds no CSV, TSV, XLSX or Parquet file. Put the price files directly in it.")
    if others := sorted(set(visible) - set(tables)):
        log.warnings.append(f"Skipped in {place}, as not table files: {listing(others)}.")
    return tables


def _load(file: Any, unnamed: str, bytes_read: int) -> tuple[str, bytes]:
    """Return the name and bytes of a path or an open file. `bytes_read` so far count towards the limit on size."""
    name = getattr(file, "name", None)
    name = os.path.basename(name) if isinstance(name, str) and name else unnamed
    try:
        if isinstance(file, Path):
            _check_bytes(bytes_read + file.stat().st_size)
            with file.open("rb") as stream:
                return name, _read(stream, bytes_read)
        if getattr(file, "seekable", bool)():
            _check_bytes(bytes_read + file.seek(0, os.SEEK_END))
            file.seek(0)
        return name, _read(file, bytes_read)
    except SlcoreError:
        raise
    except FileNotFoundError:
        raise SlcoreError(f"There is no file {file}. Check the path.") from None
    except (OSError, ValueError) as error:
        raise SlcoreError(f"{name} cannot be read ({error}). Check the file and its permissions.") from error


def _read(stream: IO[Any], bytes_read: int) -> bytes:
    """Read a stream to its end, unless it takes the `bytes_read` so far past the limit on size."""
    buffer = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        buffer.write(chunk.encode() if isinstance(chunk, str) else chunk)
        _check_bytes(bytes_read + buffer.tell())
    return buffer.getvalue()


def _unpack(name: str, data: bytes, bytes_read: int, log: Log) -> Iterator[tuple[str, bytes]]:
    """Yield the name and bytes of each table file in an archive, or of the file itself if it is no archive."""
    for magic, opener in _DECOMPRESSORS.items():
        if data.startswith(magic):
            # Measure first and keep nothing, so that a small file cannot swell to fill the memory.
            with opener(io.BytesIO(data)) as stream:
                size = 4
                parquet = stream.read(4) == b"PAR1"
                while chunk := stream.read(_CHUNK):
                    size += len(chunk)
                    _check_unpacked(size, bytes_read, parquet)
            with opener(io.BytesIO(data)) as stream:
                yield name, stream.read()
            return
    if not data.startswith(b"PK\x03\x04"):
        yield name, data
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        sizes = {info.filename: info.file_size for info in archive.infolist() if not info.is_dir()}
        if "[Content_Types].xml" in sizes or "mimetype" in sizes:
            yield name, data
            return
        members = _tables_among(sorted(sizes), name, log)
        limits.check(len(members), limits.MAX_SERIES, "files")
        _check_bytes(bytes_read + sum(sizes[member] for member in members))
        for member in members:
            _check_unpacked(sizes[member], bytes_read, member.lower().endswith((".parquet", ".pq")))
            with archive.open(member) as stream:
                yield PurePosixPath(member).name, stream.read(sizes[member])


def _check_unpacked(size: int, bytes_read: int, parquet: bool) -> None:
    """Refuse an unpacked file of `size` bytes if it is too large, alone or with the `bytes_read` so far."""
    _check_bytes(bytes_read + size)
    if not parquet:
        limits.check(size, limits.MAX_TEXT_BYTES, "bytes of text")


def _check_bytes(size: int) -> None:
    """Refuse a total `size` in bytes that is above the limit for one call."""
    limits.check(size, limits.MAX_FILE_BYTES, "bytes to read")
