"""The file that records what one reader has been told."""

import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, dataclass, field
from datetime import date, datetime
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from slcore.errors import SlcoreError
from slcore.saving import saved

FORMAT = "slcore told"
VERSION = 1
LOCK_MINUTES = 30.0


@dataclass(frozen=True)
class Entry:
    """An alert or a large move at the close of `day`, by which it is known again after prices are revised.

    A move runs from the close of `since`, has no `stocks` if it is the market's, and has a return as its `size`.
    An alert's `since` is the day before `day`, and its `size` is its score.
    """

    kind: str
    day: date
    since: date
    stocks: tuple[str, ...]
    size: float


@dataclass(frozen=True)
class Record:
    """The `entries` that were told. Nothing before `since` is news any more; that is None before the first run.

    `standing` names the warnings that were told and still hold, and `dropped` the tickers that Yahoo no longer has.
    `daily` names the warnings that are told once a day, and that were told on `daily_on`.
    """

    since: date | None = None
    entries: list[Entry] = field(default_factory=list)
    standing: list[str] = field(default_factory=list)
    dropped: list[str] = field(default_factory=list)
    daily: list[str] = field(default_factory=list)
    daily_on: date | None = None


class DamagedRecordError(SlcoreError):
    """A record that cannot be understood."""


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Keep other runs away from this record. The system frees the lock if the process is killed."""
    if path.exists() and not path.is_file():
        raise SlcoreError(f"{path} is not a file, so it cannot hold the record. Name a file with --state.")
    real = path.resolve()
    real.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with ExitStack() as stack:
        try:
            stack.enter_context(FileLock(f"{real}.lock", timeout=60 * LOCK_MINUTES))
        except Timeout:
            raise SlcoreError(
                f"Another run has been using {path} for over {LOCK_MINUTES:g} minutes. Stop it, and try again."
            ) from None
        yield


def read(path: Path) -> Record:
    """Read a record, or return an empty one if there is no file. Refuse another kind of file, or a newer format."""
    try:
        content = json.loads(path.read_bytes())
    except FileNotFoundError:
        return Record()
    except ValueError as error:
        raise DamagedRecordError(f"{path} is damaged.") from error
    if isinstance(content, dict) and content and content.get("format") != FORMAT:
        raise SlcoreError(f"{path} is not a record of what the monitor has told. Name another file with --state.")
    try:
        if content["version"] <= VERSION:
            return _record_from(content)
    except (KeyError, TypeError, ValueError) as error:
        raise DamagedRecordError(f"{path} is damaged.") from error
    raise SlcoreError(f"{path} was written by a newer slcore. Upgrade slcore, or name another file with --state.")


def write(record: Record, path: Path) -> None:
    """Replace the file, whole or not at all."""
    content = {"format": FORMAT, "version": VERSION, **asdict(record)}
    saved(json.dumps(content, indent=1, default=date.isoformat) + "\n", path)


def keep_copy(path: Path) -> Path:
    """Copy a damaged file to a new name beside it, since it may be one that was named by mistake."""
    copy = path.with_name(f"{path.name}.damaged-{datetime.now():%Y%m%d-%H%M%S}")
    saved(path.read_bytes(), copy)
    return copy


def _record_from(content: dict[str, Any]) -> Record:
    """Build a record from the file's JSON, and raise if a field is missing or of the wrong type."""
    return Record(
        since=date.fromisoformat(content["since"]),
        entries=[_entry_from(entry) for entry in content["entries"]],
        standing=_texts(content["standing"]),
        dropped=_texts(content["dropped"]),
        daily=_texts(content["daily"]),
        daily_on=None if content["daily_on"] is None else date.fromisoformat(content["daily_on"]),
    )


def _entry_from(content: dict[str, Any]) -> Entry:
    """Build an entry from its JSON."""
    return Entry(
        kind=str(content["kind"]),
        day=date.fromisoformat(content["day"]),
        since=date.fromisoformat(content["since"]),
        stocks=tuple(_texts(content["stocks"])),
        size=float(content["size"]),
    )


def _texts(value: object) -> list[str]:
    """Return `value` if it is a list of strings, and raise if it is not."""
    if not isinstance(value, list) or not all(isinstance(text, str) for text in value):
        raise TypeError("This is not a list of strings.")
    return value
