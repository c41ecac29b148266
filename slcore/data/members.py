"""S&P 500 members, names and sectors, offline, from the pitindex package."""

import warnings
from collections.abc import Iterable
from datetime import date
from functools import cache, lru_cache
from importlib.resources import files

import pandas as pd
import pitindex

from slcore.data.symbols import parse_tickers, yahoo_symbol
from slcore.errors import SlcoreError

__all__ = ["SURVIVORSHIP", "as_of", "describe", "directory", "parse_tickers", "universe"]

SURVIVORSHIP = (
    "These prices have survivorship bias: companies that failed or were taken over are mostly absent, "
    "so past crises look milder than they were."
)
UNKNOWN_SECTOR = "Unknown"


def as_of() -> date:
    """The last day that the membership list covers."""
    return _coverage()[1]


def directory() -> pd.DataFrame:
    """The `name` and `sector` of the latest members, by ticker."""
    return _directory().copy()


def describe(tickers: Iterable[str]) -> pd.DataFrame:
    """The `name` and `sector` of any tickers, indexed as given. A stranger's name is its ticker."""
    index = pd.Index(list(tickers), name="ticker")
    known = _directory()
    symbols = [yahoo_symbol(str(ticker)) for ticker in index]
    symbols = [symbol if symbol in known.index else _renamed(symbol, date.min) for symbol in symbols]
    found = known.reindex(symbols).set_axis(index)
    names = [name if isinstance(name, str) else str(ticker) for ticker, name in zip(index, found["name"], strict=True)]
    return found.assign(name=names).fillna(UNKNOWN_SECTOR)


def universe(
    *, on: date | None = None, throughout: tuple[date, date] | None = None, sector: str | None = None
) -> list[str]:
    """The latest members, those `on` a date, or those who stayed `throughout` a range.

    A renamed company appears under its latest ticker, where Yahoo keeps its history.
    Sectors are known for the latest members only.
    """
    if on is not None and throughout is not None:
        raise SlcoreError("Choose the members on one date or throughout a range, not both.")
    first, last = (pd.Timestamp(day).date() for day in throughout or (on or as_of(),) * 2)
    if last < first:
        raise SlcoreError(f"The range ends on {last}, before it starts on {first}. Swap the dates.")
    if first < _coverage()[0]:
        raise SlcoreError(f"Membership is known from {_coverage()[0]} on. Choose a later date than {first}.")
    tickers = sorted(_stayed(min(first, as_of()), min(last, as_of())))
    if sector is None:
        return tickers
    sectors = _directory()["sector"]
    inside = sectors.index[sectors.str.casefold() == sector.strip().casefold()]
    if inside.empty:
        raise SlcoreError(f"There is no sector {sector!r}. Choose from {', '.join(sorted(set(sectors)))}.")
    return [ticker for ticker in tickers if ticker in inside]


@cache
def _coverage() -> tuple[date, date]:
    # pitindex warns once, when it first loads, and every other call here comes after this one.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pitindex.StaleDataWarning)
        info = pitindex.info()
    return date.fromisoformat(info["start_date"]), min(date.fromisoformat(info["end_date"]), date.today())


@cache
def _directory() -> pd.DataFrame:
    members = pitindex.get_constituents(as_of())
    members.attrs = {}
    members = members.set_index(members["ticker"].map(yahoo_symbol))
    return pd.DataFrame(
        {
            "name": members["name"].fillna(members["ticker"]),
            "sector": members["gics_sector"].fillna(UNKNOWN_SECTOR),
            "industry": members["gics_sub_industry"].fillna(UNKNOWN_SECTOR),
        }
    ).sort_index()


@lru_cache(maxsize=32)
def _stayed(first: date, last: date) -> frozenset[str]:
    history = pitindex.get_constituents_history(first, last)
    rosters = []
    for day, tickers in history.groupby("as_of")["ticker"]:
        since = date.fromisoformat(str(day))
        rosters.append({_renamed(ticker, since) for ticker in tickers.tolist()})
    return frozenset(map(yahoo_symbol, set.intersection(*rosters)))


def _renamed(ticker: str, since: date) -> str:
    """Follow a ticker through the renames after `since`."""
    for day, new in _renames().get(ticker, ()):
        if day > since:
            return _renamed(new, day)
    return ticker


@cache
def _renames() -> dict[str, list[tuple[date, str]]]:
    """pitindex's queries show a rename as a departure. Only its change log tells the two apart."""
    with (files("pitindex") / "data" / "sp500_changes.csv").open("rb") as stream:
        log = pd.read_csv(stream, keep_default_na=False)
    log["new"] = log["reason"].str.extract(r"^rename → ([A-Z.]+):", expand=False)
    renames: dict[str, list[tuple[date, str]]] = {}
    for day, old, new in log.dropna(subset="new")[["date", "ticker", "new"]].to_numpy():
        renames.setdefault(old, []).append((date.fromisoformat(day), new))
    return renames
