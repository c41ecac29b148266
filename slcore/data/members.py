"""Who was in the S&P 500 and when, offline, from the pitindex package."""

import re
import warnings
from datetime import date
from functools import cache
from importlib import import_module
from typing import NamedTuple

import numpy as np
import pandas as pd
import pitindex

from slcore.data.symbols import parse_tickers, yahoo_symbol
from slcore.errors import SlcoreError

__all__ = ["SURVIVORSHIP", "as_of", "changes", "directory", "parse_tickers", "universe", "while_members"]

SURVIVORSHIP = (
    "These prices have survivorship bias: companies that failed or were taken over are mostly absent, "
    "so past crises look milder than they were."
)
UNKNOWN_SECTOR = "Unknown"
_RENAME = re.compile(r"rename → ([A-Z.]+):")
_SUCCESSOR = re.compile(r"\b([A-Z]+) (?:->|changed to) ([A-Z]+)\b")


class UnreadableError(SlcoreError):
    """The installed pitindex is not as slcore expects, or its data is damaged."""

    def __init__(self, cause: Exception) -> None:
        super().__init__(
            f"The pitindex package's lists of index members cannot be read ({cause!r}). Reinstall it with "
            'pip install "pitindex==0.2.1", and delete any data that pitindex.update() has fetched.'
        )


def known_from(index: str = "sp500") -> date:
    """Return the first day that the membership list covers."""
    return _coverage(index)[0]


def as_of() -> date:
    """Return the last day that the membership list covers."""
    return _coverage("sp500")[1]


def directory(index: str = "sp500") -> pd.DataFrame:
    """Return the `name`, `sector` and `industry` of an index's latest members, by ticker."""
    return _directory(index).copy()


def universe(
    *,
    on: date | None = None,
    throughout: tuple[date, date] | None = None,
    ever: tuple[date, date] | None = None,
    sector: str | None = None,
) -> list[str]:
    """List the latest members, those `on` a date, those who stayed `throughout` a range, or those `ever` in it.

    A renamed company appears under its latest ticker, where Yahoo keeps its history.
    A sector holds latest members only.
    """
    if sum(choice is not None for choice in (on, throughout, ever)) > 1:
        raise SlcoreError("Choose the members on one date, throughout a range or at any time in it, not several.")
    period = throughout or ever or (on or as_of(), on or as_of())
    first, last = (pd.Timestamp(day).date() for day in period)
    if last < first:
        raise SlcoreError(f"The range ends on {last}, before it starts on {first}. Swap the dates.")
    if first < known_from():
        raise SlcoreError(f"Membership is known from {known_from()} on. Choose a later date than {first}.")
    first = min(first, as_of())
    last = min(last, as_of())
    joined_by, stayed_past = (last, first) if ever else (first, last)
    tickers = sorted(
        ticker for ticker, own in spells().items() if any(s.start <= joined_by and stayed_past < s.end for s in own)
    )
    if sector is None:
        return tickers
    sectors = _directory("sp500")["sector"]
    inside = sectors.index[sectors.str.casefold() == sector.strip().casefold()]
    if inside.empty:
        raise SlcoreError(f"There is no sector {sector!r}. Choose from {', '.join(sorted(set(sectors)))}.")
    return [ticker for ticker in tickers if ticker in inside]


def changes() -> pd.DataFrame:
    """List the `date`, latest `ticker` and `change`, "addition" or "removal", of each change that is no mere rename."""
    rows = [
        (pd.Timestamp(day), ticker, change)
        for ticker, own in spells().items()
        for spell in own
        for day, change in ((spell.start, "addition"), (spell.end, "removal"))
        if date.min < day < date.max
    ]
    return pd.DataFrame(sorted(rows), columns=["date", "ticker", "change"])


def while_members(prices: pd.DataFrame) -> pd.DataFrame:
    """Keep each stock's prices on its days in the index. The first and last known members stand for the days beyond."""
    days = prices.index.to_numpy("datetime64[D]")
    inside = np.zeros(prices.shape, bool)
    for column, ticker in enumerate(prices.columns):
        for spell in spells().get(latest_ticker(str(ticker)), ()):
            inside[:, column] |= (np.datetime64(spell.start) <= days) & (days < np.datetime64(spell.end))
    return prices.where(inside).dropna(axis=1, how="all").dropna(how="all")


class Spell(NamedTuple):
    """Membership of an index from `start` to the day before `end`. An unknown one is date.min or date.max."""

    start: date
    end: date
    name: str | None


class _Change(NamedTuple):
    """A line of pitindex's change log. `action` is "added" or "removed"."""

    date: date
    action: str
    ticker: str
    name: str | None
    reason: str


@cache
def _change_log(index: str) -> tuple[list[str], list[_Change]]:
    """Load an index's first known members, and its changes since.

    pitindex's public queries show a rename as a departure. Only its private loader gives the reasons that tell the
    two apart, so any failure of that becomes an `UnreadableError`, which callers may do without.
    """
    try:
        loader = import_module("pitindex._loader")
        log = [_Change(e.date, e.action, e.ticker, e.name, e.reason or "") for e in loader.load_events(index)]
        return list(loader.load_seed(index)[1]), log
    except Exception as error:
        raise UnreadableError(error) from error


@cache
def spells(index: str = "sp500") -> dict[str, list[Spell]]:
    """List each member's periods of membership in date order, under its latest ticker."""
    first_members, log = _change_log(index)
    found = {yahoo_symbol(ticker): [Spell(date.min, date.max, None)] for ticker in first_members}
    for event in log:
        own = found.setdefault(yahoo_symbol(event.ticker), [])
        inside = bool(own) and own[-1].end == date.max
        if renamed := _RENAME.match(event.reason):
            # Whoever held the new ticker before is another company, whose prices are not under it any more.
            found[yahoo_symbol(renamed[1])] = found.pop(yahoo_symbol(event.ticker))
        elif event.action == "removed" and inside:
            own[-1] = Spell(own[-1].start, event.date, event.name or own[-1].name)
        elif event.action == "added" and not inside:
            if (old := _SUCCESSOR.search(event.reason)) and old[2] == event.ticker and old[1] in found:
                own += found.pop(old[1])
            start = own.pop().start if own and own[-1].end == event.date else event.date
            own.append(Spell(start, date.max, event.name))
    return {ticker: own for ticker, own in found.items() if own}


def latest_ticker(ticker: str) -> str:
    """Spell a ticker as Yahoo does, and follow it through renames unless another member has taken it since."""
    symbol = yahoo_symbol(ticker)
    for _ in _renames():
        if symbol in spells() or symbol not in _renames():
            break
        symbol = _renames()[symbol]
    return symbol


def rename_days() -> dict[str, date]:
    """Map each former ticker of a renamed S&P 500 member to the day on which it was given up."""
    return {yahoo_symbol(event.ticker): event.date for event in _change_log("sp500")[1] if _RENAME.match(event.reason)}


@cache
def _renames() -> dict[str, str]:
    """Map each former ticker of a renamed S&P 500 member to the one that followed it."""
    found = ((event.ticker, _RENAME.match(event.reason)) for event in _change_log("sp500")[1])
    return {yahoo_symbol(old): yahoo_symbol(new[1]) for old, new in found if new}


@cache
def issuers() -> dict[str, str]:
    """Map each of the latest members to its SEC Central Index Key, which share classes have in common."""
    members = pitindex.get_constituents(_coverage("sp500")[1], "sp500").dropna(subset="cik")
    return dict(zip(members["ticker"].map(yahoo_symbol), members["cik"], strict=True))


@cache
def _coverage(index: str) -> tuple[date, date]:
    """Return the first and the last day for which an index's members are known."""
    # pitindex warns once, when it first loads, and every other query here comes after this one.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pitindex.StaleDataWarning)
        try:
            info = pitindex.info(index)
        except Exception as error:  # damaged data can raise anything
            raise UnreadableError(error) from error
    return date.fromisoformat(info["start_date"]), min(date.fromisoformat(info["end_date"]), date.today())


@cache
def _directory(index: str) -> pd.DataFrame:
    """Build the table of an index's latest members' names, sectors and industries. It is shared, so do not alter it."""
    members = pitindex.get_constituents(_coverage(index)[1], index)
    members.attrs = {}
    members = members.set_index(members["ticker"].map(yahoo_symbol))
    return pd.DataFrame(
        {
            "name": members["name"].fillna(members["ticker"]),
            "sector": members["gics_sector"].fillna(UNKNOWN_SECTOR),
            "industry": members["gics_sub_industry"].fillna(UNKNOWN_SECTOR),
        }
    ).sort_index()
