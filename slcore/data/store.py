"""The cache's files: where they are, and how each is read and safely written."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from filelock import FileLock, Timeout
from platformdirs import user_cache_path

from slcore.errors import SlcoreError
from slcore.saving import write_atomically

VERSION = 1
LOCK_SECONDS = 30
FILINGS = "filings"
"""The cache's folder of the SEC's lists."""
_COLUMNS = ["date", "close", "adjusted"]


class DamagedError(SlcoreError):
    """A cache file exists but cannot be trusted."""


@dataclass(frozen=True)
class History:
    """One ticker's closes. `start` is the first day asked for, which may precede its listing."""

    dates: np.ndarray  # datetime64[D], rising
    close: np.ndarray  # adjusted for splits only
    adjusted: np.ndarray  # also for dividends
    start: date
    fetched: datetime
    dividends_from: date | None = None  # of the index only: the first day from which `adjusted` has its dividends
    currency: str = ""  # as Yahoo writes it, so that pence are GBp
    volume: np.ndarray | None = None  # shares traded, adjusted for splits. Earlier releases stored none.


def cache_dir() -> Path:
    """Return the cache's folder: SLCORE_CACHE_DIR, else data_cache/ in a checkout, else the user's cache folder."""
    if chosen := os.environ.get("SLCORE_CACHE_DIR"):
        return Path(chosen).expanduser()
    root = Path(__file__).resolve().parents[2]
    if (root / "pyproject.toml").is_file() and (root / "data_cache").is_dir():
        return root / "data_cache"
    return user_cache_path("slcore", appauthor=False)


def history_path(ticker: str) -> Path:
    """Return the path of a ticker's file in the cache."""
    # Quoting removes path separators. The prefix keeps clear of Windows' device names, such as CON.
    return cache_dir() / "prices" / f"t_{quote(ticker, safe='')}.parquet"


def read_history(ticker: str) -> History | None:
    """Read a ticker's stored history, or return None if there is none. A damaged file raises `DamagedError`."""
    path = history_path(ticker)
    try:
        with pq.ParquetFile(pa.BufferReader(path.read_bytes()), page_checksum_verification=True) as file:
            about = json.loads(file.metadata.metadata[b"slcore"])
            _check_version(about, path)
            table = file.read(use_threads=False)
        dates, close, adjusted = (table[name].to_numpy() for name in _COLUMNS)
        if about["ticker"] != ticker or not 0 < len(dates) == about["rows"]:
            raise ValueError("the contents do not match their description")
        start = date.fromisoformat(about["start"])
        fetched = datetime.fromisoformat(about["fetched"])
        dividends_from = date.fromisoformat(about["dividends_from"]) if "dividends_from" in about else None
        volume = table["volume"].to_numpy() if "volume" in table.column_names else None
        return History(dates, close, adjusted, start, fetched, dividends_from, str(about.get("currency", "")), volume)
    except (FileNotFoundError, NotADirectoryError):
        return None
    except SlcoreError:
        raise
    except (OSError, ValueError, KeyError, TypeError, pa.ArrowException) as error:
        raise DamagedError(f"{path.name} is damaged. Download again to replace it.") from error


def write_history(ticker: str, history: History) -> None:
    """Replace a ticker's file. Call it inside `locked`."""
    about = {
        "version": VERSION,
        "ticker": ticker,
        "rows": len(history.dates),
        "start": history.start.isoformat(),
        "fetched": history.fetched.isoformat(),
        "currency": history.currency,
    }
    if history.dividends_from is not None:
        about["dividends_from"] = history.dividends_from.isoformat()
    columns = [history.dates.astype("datetime64[D]"), history.close, history.adjusted]
    table = pa.table(columns, names=_COLUMNS, metadata={"slcore": json.dumps(about)})
    if history.volume is not None:
        table = table.append_column("volume", pa.array(history.volume))
    buffer = pa.BufferOutputStream()
    pq.write_table(table, buffer, use_dictionary=False, write_page_checksum=True)
    replace(history_path(ticker), buffer.getvalue().to_pybytes())


def read_record(name: str) -> dict[str, Any] | None:
    """Read one of the cache's JSON files, or None if there is none."""
    path = cache_dir() / name
    try:
        record = json.loads(path.read_bytes())
        _check_version(record, path)
    except (FileNotFoundError, NotADirectoryError):
        return None
    except SlcoreError:
        raise
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise DamagedError(f"{name} is damaged. Download again to replace it.") from error
    return record


def write_record(name: str, record: dict[str, Any]) -> None:
    """Replace one of the JSON files, unless it is unchanged. Call it inside `locked`."""
    record = {"version": VERSION, **record}
    with suppress(DamagedError):
        if read_record(name) == record:
            return
    replace(cache_dir() / name, json.dumps(record, indent=1).encode())


@contextmanager
def locked() -> Iterator[None]:
    """Keep other writers out, and turn a failure of the disk into advice."""
    folder = cache_dir()
    try:
        (folder / "prices").mkdir(parents=True, exist_ok=True)
        with FileLock(folder / "write.lock", timeout=LOCK_SECONDS):
            yield
    except Timeout as error:
        raise SlcoreError(f"Another program is writing to {folder}. Try again when it is done.") from error
    except OSError as error:
        remedy = (
            "Close any program that has its files open" if isinstance(error, PermissionError) else "Free some space"
        )
        raise SlcoreError(
            f"The cache in {folder} cannot be written ({error.strerror or error}). "
            f"{remedy}, or set SLCORE_CACHE_DIR to another folder."
        ) from error


def replace(path: Path, content: bytes) -> None:
    """Write a file whole or not at all. Call it inside `locked`."""
    write_atomically(path, content, scratch=cache_dir() / "write.tmp")


def _check_version(about: dict[str, Any], path: Path) -> None:
    """Refuse a cache file whose description, `about`, gives a format newer than this slcore reads."""
    if about["version"] > VERSION:
        raise SlcoreError(
            f"{path} has cache format {about['version']}, and this slcore reads format {VERSION}. "
            "Upgrade slcore, or set SLCORE_CACHE_DIR to another folder."
        )
