"""The user's own list of stocks, kept on their machine."""

import json
import math
import os
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from filelock import FileLock, Timeout
from platformdirs import user_config_path

from slcore.errors import SlcoreError
from slcore.saving import write_atomically

VERSION = 1
STOCK = "stock"
LOCK_SECONDS = 10


@dataclass(frozen=True)
class Entry:
    """A stock that is watched, or a position that is held.

    `weight` is a fraction of the portfolio, and `quantity` a number of shares. Either is negative for a short position.
    `kind` is "stock", or what else the position is, such as "cash" or "option".
    """

    ticker: str
    weight: float | None = None
    quantity: float | None = None
    kind: str = STOCK

    def __post_init__(self) -> None:
        for name, text in (("ticker", self.ticker), ("kind", self.kind)):
            if not isinstance(text, str) or not text.strip():
                raise SlcoreError(f"An entry's {name} is {text!r}. It must be text, and not empty.")
        for name, amount in (("weight", self.weight), ("quantity", self.quantity)):
            is_number = isinstance(amount, int | float) and not isinstance(amount, bool) and math.isfinite(amount)
            if amount is not None and not is_number:
                raise SlcoreError(f"The {name} of {self.ticker} is {amount!r}. It must be a finite number.")


@dataclass(frozen=True)
class _Saved:
    """The file's contents: the `entries`, those `before` the last change, and the portfolio's `currency`, if chosen."""

    entries: list[Entry]
    before: list[Entry] | None = None
    currency: str = ""


def config_dir() -> Path:
    """Return the folder of the user's own files: SLCORE_CONFIG_DIR, else the system's folder for settings."""
    if chosen := os.environ.get("SLCORE_CONFIG_DIR"):
        return Path(chosen).expanduser()
    return user_config_path("slcore", appauthor=False)


def path() -> Path:
    """Return the file that holds the list."""
    return config_dir() / "watchlist.json"


def load() -> list[Entry]:
    """Read the saved list, which is empty until one is saved."""
    return _read().entries


def currency() -> str:
    """Return the currency that the user chose for holdings that have several, or ""."""
    return _read().currency


def can_undo() -> bool:
    """Say whether the list has a change that can be taken back."""
    return _read().before is not None


def _read() -> _Saved:
    try:
        content = path().read_bytes()
    except FileNotFoundError:
        return _Saved([])
    except OSError as error:
        raise SlcoreError(
            f"The saved list, {path()}, cannot be read ({error.strerror}). "
            "Check its permissions, or set SLCORE_CONFIG_DIR to another folder."
        ) from error
    try:
        stored = json.loads(content)
        version = stored["version"]
        if version == VERSION and isinstance(stored["entries"], list):
            entries = [Entry(**entry) for entry in stored["entries"]]
            before = [Entry(**entry) for entry in stored["before"]] if "before" in stored else None
            return _Saved(entries, before, str(stored.get("currency", "")))
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError) as error:
        raise _damaged() from error
    if isinstance(version, int) and version > VERSION:
        raise SlcoreError(
            f"The saved list, {path()}, has format {version}, and this slcore reads format {VERSION}. "
            "It is left as it is. Upgrade slcore, or move the file away to start a new list."
        )
    raise _damaged()


def tickers() -> list[str]:
    """List the saved stocks, without cash and other kinds of position."""
    return list(dict.fromkeys(entry.ticker for entry in load() if entry.kind == STOCK))


def save(entries: Iterable[Entry]) -> None:
    """Replace the saved list. A file that cannot be read is not replaced."""
    _update(lambda old: _changed(old, list(entries)))


def undo() -> None:
    """Take back the last change to the list. Doing so again brings it back."""
    _update(lambda old: old if old.before is None else _changed(old, old.before))


def choose_currency(code: str) -> None:
    """Save the currency for holdings that have several."""
    _update(lambda old: replace(old, currency=code))


def _changed(old: _Saved, entries: list[Entry]) -> _Saved:
    """Put these entries in place of the old ones, which are kept for `undo` if they differ."""
    return old if entries == old.entries else replace(old, entries=entries, before=old.entries)


def edit(add: Iterable[str] = (), remove: Iterable[str] = ()) -> None:
    """Add and remove stocks. Every other entry keeps its amounts."""
    removed = set(remove)

    def edited(entries: list[Entry]) -> list[Entry]:
        kept = [entry for entry in entries if entry.kind != STOCK or entry.ticker not in removed]
        present = {entry.ticker for entry in kept if entry.kind == STOCK}
        return kept + [Entry(ticker) for ticker in dict.fromkeys(add) if ticker not in present]

    _update(lambda old: _changed(old, edited(old.entries)))


def _damaged() -> SlcoreError:
    """Make the error for a file that is not a list of format 1."""
    return SlcoreError(
        f"The saved list, {path()}, is damaged. It is left as it is. Mend it, or move it away to start a new list."
    )


def _update(change: Callable[[_Saved], _Saved]) -> None:
    """Read, change and write the list under one lock, so that no other writer's edit is lost."""
    try:
        config_dir().mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(config_dir() / "watchlist.lock", timeout=LOCK_SECONDS):
            _write(change(_read()))
    except Timeout as error:
        raise SlcoreError(f"Another program is writing to {path()}. Try again when it is done.") from error
    except OSError as error:
        cause = error.strerror or error
        raise SlcoreError(
            f"The list cannot be saved in {config_dir()} ({cause}), so it is unchanged. "
            "Check the folder's permissions and free space, or set SLCORE_CONFIG_DIR to another folder."
        ) from error


def _rows(entries: list[Entry]) -> list[dict[str, object]]:
    return [{name: value for name, value in asdict(entry).items() if value is not None} for entry in entries]


def _write(content: _Saved) -> None:
    """Replace the file, which no other user may read."""
    stored: dict[str, object] = {"version": VERSION, "entries": _rows(content.entries)}
    if content.before is not None:
        stored["before"] = _rows(content.before)
    if content.currency:
        stored["currency"] = content.currency
    text = json.dumps(stored, indent=2) + "\n"
    write_atomically(path().resolve(), text.encode(), private=True)
