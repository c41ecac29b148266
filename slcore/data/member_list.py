"""The public list of today's S&P 500 members: how it is fetched, checked and kept in the cache."""

import csv
import io
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from slcore.data import store
from slcore.data.offline import is_offline
from slcore.data.symbols import is_symbol, yahoo_symbol
from slcore.errors import SlcoreError

URL = "https://raw.githubusercontent.com/datasets/s-and-p-500-companies/main/data/constituents.csv"
FILE = "members.json"
_HEADERS = ("Symbol", "Security", "GICS Sector", "GICS Sub-Industry", "CIK", "Date added")
_SIZES = range(495, 516)  # 500 companies, of which a few have two share classes
_TIMEOUT_SECONDS = 15


class Member(NamedTuple):
    """A row of the list. `cik` is the SEC's Central Index Key, and `added` the day on which it joined, if known."""

    ticker: str
    name: str
    sector: str
    industry: str
    cik: int
    added: date | None


@dataclass(frozen=True, eq=False)
class MemberList:
    """The members on the `day` on which the list was fetched."""

    day: date
    members: tuple[Member, ...]


class UnavailableError(SlcoreError):
    """Today's list could not be had. The message is the reason, as a clause."""


def fetch() -> MemberList:
    """Fetch today's list, with the HTTP client that yfinance uses."""
    if is_offline():
        raise UnavailableError("downloads are off")
    from curl_cffi import requests  # loads slowly

    try:
        reply = requests.get(URL, timeout=_TIMEOUT_SECONDS)
    except OSError as error:
        raise UnavailableError("GitHub cannot be reached") from error
    if reply.status_code != 200:
        raise UnavailableError(f"GitHub answered with status {reply.status_code}")
    try:
        rows = csv.DictReader(io.StringIO(reply.content.decode("utf-8-sig")), restval="")
        return _checked(date.today(), [[row[header] for header in _HEADERS] for row in rows])
    except (KeyError, ValueError, csv.Error) as error:
        raise UnavailableError("the page on GitHub is no whole list of members") from error


def save(listed: MemberList) -> None:
    """Replace the cache's list."""
    rows = [["" if cell is None else str(cell) for cell in member] for member in listed.members]
    with store.locked():
        store.write_record(FILE, {"date": listed.day.isoformat(), "members": rows})


def stored() -> MemberList | None:
    """Return the cache's list, or None if it has none that can be read. It is one object while the file stays."""
    path = store.cache_dir() / FILE
    try:
        status = path.stat()
    except OSError:
        return None
    return _read((path, status.st_ino, status.st_mtime_ns, status.st_size))


@lru_cache(maxsize=1)
def _read(_file_identity: tuple[Path, int, int, int]) -> MemberList | None:
    """Read the cache's list, once for each state of its file."""
    try:
        record = store.read_record(FILE) or {}
        return _checked(date.fromisoformat(record["date"]), record["members"])
    except (SlcoreError, AttributeError, KeyError, TypeError, ValueError):
        return None


def _checked(day: date, rows: list[list[str]]) -> MemberList:
    """Make a list of rows of text. Raise `ValueError` unless they could be the whole S&P 500."""
    members = tuple(_member(*(cell.strip() for cell in row)) for row in rows)
    if len(members) not in _SIZES or len({member.ticker for member in members}) < len(members):
        raise ValueError("the list has too few, too many or repeated tickers")
    return MemberList(day, members)


def _member(ticker: str, name: str, sector: str, industry: str, cik: str, added: str) -> Member:
    """Read one row. Raise `ValueError` if it lacks anything but the day on which the stock was added."""
    symbol = yahoo_symbol(ticker)
    if not (is_symbol(symbol) and name and sector and industry):
        raise ValueError(f"the row of {ticker!r} is incomplete")
    try:
        day = date.fromisoformat(added)
    except ValueError:
        day = None
    return Member(symbol, name, sector, industry, int(cik), day)
