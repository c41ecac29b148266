"""The user's own list of stocks, kept on their machine."""

import json
import math
import os
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

from filelock import FileLock, Timeout
from platformdirs import user_config_path

from slcore.errors import SlcoreError
from slcore.saving import saved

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
    try:
        content = path().read_bytes()
    except FileNotFoundError:
        return []
    except OSError as error:
        raise SlcoreError(
            f"The saved list, {path()}, cannot be read ({error.strerror}). "
            "Check its permissions, or set SLCORE_CONFIG_DIR to another folder."
        ) from error
    try:
        stored = json.loads(content)
        version = stored["version"]
        if version == VERSION and isinstance(stored["entries"], list):
            return [Entry(**entry) for entry in stored["entries"]]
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


def save(entries: Iterable[Entry]) -> list[Entry]:
    """Replace the saved list, and return the entries as they were. A file that cannot be read is not replaced."""
    return _update(lambda _: list(entries))


def edit(add: Iterable[str] = (), remove: Iterable[str] = ()) -> list[Entry]:
    """Add and remove stocks, and return the entries as they were. Every other entry keeps its amounts."""
    removed = set(remove)

    def edited(entries: list[Entry]) -> list[Entry]:
        kept = [entry for entry in entries if entry.kind != STOCK or entry.ticker not in removed]
        present = {entry.ticker for entry in kept if entry.kind == STOCK}
        return kept + [Entry(ticker) for ticker in dict.fromkeys(add) if ticker not in present]

    return _update(edited)


def _damaged() -> SlcoreError:
    """Make the error for a file that is not a list of format 1."""
    return SlcoreError(
        f"The saved list, {path()}, is damaged. It is left as it is. Mend it, or move it away to start a new list."
    )


def _update(change: Callable[[list[Entry]], list[Entry]]) -> list[Entry]:
    """Read, change and write the list under one lock, so that no other writer's edit is lost. Return the old list."""
    try:
        config_dir().mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(config_dir() / "watchlist.lock", timeout=LOCK_SECONDS):
            before = load()
            _write(change(before))
    except Timeout as error:
        raise SlcoreError(f"Another program is writing to {path()}. Try again when it is done.") from error
    except OSError as error:
        cause = getattr(error.__cause__ or error, "strerror", None) or error
        raise SlcoreError(
            f"The list cannot be saved in {config_dir()} ({cause}), so it is unchanged. "
            "Check the folder's permissions and free space, or set SLCORE_CONFIG_DIR to another folder."
        ) from error
    return before


def _write(entries: list[Entry]) -> None:
    """Replace the file. The new one is written in a private folder, so that at no time can another user read it."""
    rows = [{name: value for name, value in asdict(entry).items() if value is not None} for entry in entries]
    file = path().resolve()
    with tempfile.TemporaryDirectory(prefix=".slcore-", dir=file.parent) as private:
        draft = Path(private, file.name)
        saved(json.dumps({"version": VERSION, "entries": rows}, indent=2) + "\n", draft)
        draft.chmod(0o600)
        draft.replace(file)
