"""Who was in the S&P 500 and when: the pitindex package's history, and the public list that a download last fetched.

Every change is dated up to `history_end`. After that, the members are known only on the list's day, `as_of`.
"""

import re
import warnings
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache, lru_cache
from importlib import import_module
from typing import NamedTuple

import numpy as np
import pandas as pd
import pitindex

from slcore.data import member_list
from slcore.data.member_list import MemberList
from slcore.data.symbols import parse_tickers, yahoo_symbol
from slcore.errors import SlcoreError

__all__ = ["SURVIVORSHIP", "as_of", "changes", "directory", "parse_tickers", "universe", "while_members"]

SURVIVORSHIP = (
    "These prices have survivorship bias: companies that failed or were taken over are mostly absent, "
    "so past crises look milder than they were."
)
UNKNOWN_SECTOR = "Unknown"
_DATING_SLACK = timedelta(days=7)  # by which two sources may differ on the day of one change
_RENAME = re.compile(r"rename → ([A-Z.]+):")
_SUCCESSOR = re.compile(r"\b([A-Z]+) (?:->|changed to) ([A-Z]+)\b")


class UnreadableError(SlcoreError):
    """The installed pitindex is not as slcore expects, or its data is damaged."""

    def __init__(self, cause: Exception) -> None:
        super().__init__(
            f"The pitindex package's lists of index members cannot be read ({cause!r}). Reinstall it with "
            'pip install "pitindex==0.2.1".'
        )


def known_from(index: str = "sp500") -> date:
    """Return the first day that the membership list covers."""
    return _coverage(index)[0]


def history_end() -> date:
    """Return the last day up to which every change of members is known."""
    return _coverage("sp500")[1]


def as_of() -> date:
    """Return the last day on which the members are known."""
    return membership().as_of


def last_known(day: date) -> date:
    """Return the last day, up to `day`, on which the members are known."""
    return as_of() if day >= as_of() else min(day, history_end())


def update() -> None:
    """Fetch today's members into the cache, unless they are known. Raise `UnavailableError` if they cannot be had."""
    if as_of() == date.today():
        return
    listed = member_list.fetch()
    last_addition = max(own[-1].start for own in _logged().spells.values() if own[-1].end == date.max)
    if max(member.added or date.min for member in listed.members) < last_addition - _DATING_SLACK:
        raise member_list.UnavailableError("the list on GitHub is out of date")
    member_list.save(listed)


def directory() -> pd.DataFrame:
    """Return the `name`, `sector` and `industry` of the latest members, by ticker."""
    known = membership()
    return known.companies.loc[sorted(ticker for ticker, own in known.spells.items() if own[-1].end == date.max)]


def universe(
    *,
    on: date | None = None,
    throughout: tuple[date, date] | None = None,
    ever: tuple[date, date] | None = None,
    sector: str | None = None,
) -> list[str]:
    """List the latest members, those `on` a date, those who stayed `throughout` a range, or those `ever` in it.

    A renamed company appears under its latest ticker, where Yahoo keeps its history.
    A sector holds latest members only. A day on which the members are unknown stands for the `last_known` before it.
    """
    if sum(choice is not None for choice in (on, throughout, ever)) > 1:
        raise SlcoreError("Choose the members on one date, throughout a range or at any time in it, not several.")
    period = throughout or ever or (on or as_of(), on or as_of())
    first, last = (pd.Timestamp(day).date() for day in period)
    if last < first:
        raise SlcoreError(f"The range ends on {last}, before it starts on {first}. Swap the dates.")
    if first < known_from():
        raise SlcoreError(f"Membership is known from {known_from()} on. Choose a later date than {first}.")
    first, last = last_known(first), last_known(last)
    joined_by, stayed_past = (last, first) if ever else (first, last)
    tickers = sorted(
        ticker
        for ticker, own in membership().spells.items()
        if any(s.start <= joined_by and stayed_past < s.end for s in own)
    )
    if sector is None:
        return tickers
    sectors = directory()["sector"]
    inside = sectors.index[sectors.str.casefold() == sector.strip().casefold()]
    if inside.empty:
        raise SlcoreError(f"There is no sector {sector!r}. Choose from {', '.join(sorted(set(sectors)))}.")
    return [ticker for ticker in tickers if ticker in inside]


def changes() -> pd.DataFrame:
    """List the `date`, latest `ticker` and `change`, "addition" or "removal", of each dated change but renames."""
    known = membership()
    rows = [
        (pd.Timestamp(day), known.latest_ticker(ticker), change)
        for ticker, own in _logged().spells.items()
        for spell in own
        for day, change in ((spell.start, "addition"), (spell.end, "removal"))
        if date.min < day < date.max
    ]
    return pd.DataFrame(sorted(rows), columns=["date", "ticker", "change"])


def while_members(prices: pd.DataFrame) -> pd.DataFrame:
    """Keep each stock's prices on its days in the index. The first and last known members stand for the days beyond."""
    days = prices.index.to_numpy("datetime64[D]")
    known = membership()
    inside = np.zeros(prices.shape, bool)
    for column, ticker in enumerate(prices.columns):
        for spell in known.spells.get(known.latest_ticker(str(ticker)), ()):
            inside[:, column] |= (np.datetime64(spell.start) <= days) & (days < np.datetime64(spell.end))
    return prices.where(inside).dropna(axis=1, how="all").dropna(how="all")


class Spell(NamedTuple):
    """Membership of an index from `start` to the day before `end`. An unknown one is date.min or date.max."""

    start: date
    end: date
    name: str | None


@dataclass(frozen=True, eq=False)
class Membership:
    """All that is known of the S&P 500's members up to `as_of`. It is shared, so do not alter it."""

    as_of: date
    spells: dict[str, list[Spell]]  # in date order, under each member's latest ticker
    renames: dict[str, tuple[str, date]]  # for each former ticker, the next, and the earliest day it may have changed
    companies: pd.DataFrame  # `name`, `sector` and `industry` of the members on `history_end` or `as_of`
    issuers: dict[str, int]  # their SEC Central Index Keys, which share classes have in common

    def latest_ticker(self, ticker: str) -> str:
        """Spell a ticker as Yahoo does, and follow it through renames unless another member has taken it since."""
        symbol = yahoo_symbol(ticker)
        for _ in self.renames:
            if symbol in self.spells or symbol not in self.renames:
                break
            symbol = self.renames[symbol][0]
        return symbol


def membership() -> Membership:
    """Return pitindex's history, continued by the cache's list if that is newer."""
    listed = member_list.stored()
    return _continued(listed) if listed and history_end() < listed.day <= date.today() else _logged()


@cache
def _logged() -> Membership:
    """Gather what pitindex knows."""
    end = history_end()
    found = ((event, _RENAME.match(event.reason)) for event in _change_log("sp500")[1])
    renames = {yahoo_symbol(event.ticker): (yahoo_symbol(new[1]), event.date) for event, new in found if new}
    latest = pitindex.get_constituents(end, "sp500").dropna(subset="cik")
    issuers = {yahoo_symbol(ticker): int(cik) for ticker, cik in zip(latest["ticker"], latest["cik"], strict=True)}
    return Membership(end, logged_spells("sp500"), renames, logged_directory("sp500"), issuers)


@lru_cache(maxsize=1)
def _continued(listed: MemberList) -> Membership:
    """Continue pitindex's history to the day of a newer list.

    The list dates additions but not removals, so a stock that it lacks counts as a member until the list's day.
    """
    logged = _logged()
    renamed = _renamed_since(logged, listed)
    found = {ticker: list(own) for ticker, own in logged.spells.items()}
    for old, new in renamed.items():
        found[new] = found.pop(old)
    tickers = [member.ticker for member in listed.members]
    for ticker in found.keys() - tickers:
        last = found[ticker][-1]
        if last.end == date.max:
            found[ticker][-1] = Spell(last.start, listed.day, logged.companies["name"].get(ticker, last.name))
    for member in listed.members:
        own = found.setdefault(member.ticker, [])
        joined = member.added if member.added and logged.as_of < member.added <= listed.day else None
        if not own or own[-1].end != date.max:
            own.append(Spell(joined or listed.day, date.max, member.name))
        elif joined and joined > own[-1].start + _DATING_SLACK:  # it left and came back, or another took its ticker
            own[-1:] = [own[-1]._replace(end=joined), Spell(joined, date.max, member.name)]
    companies = pd.DataFrame(listed.members).set_index("ticker")[logged.companies.columns]
    return Membership(
        listed.day,
        found,
        logged.renames | {old: (new, logged.as_of) for old, new in renamed.items()},
        companies.combine_first(logged.companies),
        logged.issuers | {member.ticker: member.cik for member in listed.members},
    )


def _renamed_since(logged: Membership, listed: MemberList) -> dict[str, str]:
    """Map each ticker that the list lacks to its issuer's new one, if that issuer lost one ticker and gained one."""
    now = {member.ticker: member.cik for member in listed.members}
    renamed = {}
    for issuer in set(now.values()):
        before = {ticker for ticker, cik in logged.issuers.items() if cik == issuer and ticker in logged.spells}
        after = {ticker for ticker, cik in now.items() if cik == issuer}
        lost, gained = before - now.keys(), after - logged.issuers.keys()
        if len(lost) == len(gained) == 1:
            renamed[lost.pop()] = gained.pop()
    return renamed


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
def logged_spells(index: str) -> dict[str, list[Spell]]:
    """List each member's periods of membership in pitindex's history, in date order, under its last ticker there."""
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
def logged_directory(index: str) -> pd.DataFrame:
    """Tabulate the names, sectors and industries of an index's last members in pitindex. Do not alter the table."""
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
