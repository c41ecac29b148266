"""A choice of tickers to download, with the name that the cache keeps for it."""

import re
from datetime import date
from typing import Any

from slcore.data import members
from slcore.errors import SlcoreError

START = date(2007, 1, 1)
_EVER = "at any time"
_DAY = r"\d{4}-\d\d-\d\d"
_LABEL = re.compile(
    rf"S&P 500 (?:(?P<sector>.+) )?members (?P<when>on|from|{_EVER} from) (?P<first>{_DAY})(?: to (?P<last>{_DAY}))?"
)


def choose(
    typed: str | None = None,
    on: date | None = None,
    throughout: tuple[date, date] | None = None,
    sector: str | None = None,
    ever: tuple[date, date] | None = None,
) -> tuple[list[str], str]:
    """Return a universe's tickers and label. `typed` is a user's list, and the rest are as in `members.universe`."""
    if typed is not None:
        if sector:
            raise SlcoreError("A sector narrows the index's members, not typed tickers. Give only one of them.")
        if on or throughout or ever:
            raise SlcoreError("Dates choose among the index's members, not typed tickers. Give only one of them.")
        return members.parse_tickers(typed), "Your tickers"
    if ever and sector:
        raise SlcoreError("Most former members have no known sector. Download them all, without a sector.")
    tickers = members.universe(on=on, throughout=throughout, ever=ever, sector=sector)
    if ever:
        when = f"{_EVER} from {ever[0]} to {max(ever[0], min(ever[1], members.as_of()))}"
    elif throughout:
        when = f"from {throughout[0]} to {throughout[1]}"
    else:
        when = f"on {min(on or date.max, members.as_of())}"
    return tickers, f"S&P 500 {sector + ' ' if sector else ''}members {when}"


def recall(label: str, tickers: list[str]) -> dict[str, Any]:
    """Return the one keyword of `choose` that gives a stored universe again, or none for the latest members.

    A universe that no single keyword describes, such as a sector on a past date, comes back as `typed` tickers.
    """
    as_typed = {"typed": ", ".join(tickers)}
    match = _LABEL.fullmatch(label)
    if match is None:
        return as_typed
    first = date.fromisoformat(match["first"])
    last = date.fromisoformat(match["last"] or match["first"])
    latest = match["when"] == "on" and first == members.as_of()
    if match["sector"]:
        return {"sector": match["sector"].strip()} if latest else as_typed
    if match["when"] == "on":
        return {} if latest else {"on": first}
    return {"throughout" if match["when"] == "from" else "ever": (first, last)}


def since(start: date) -> tuple[date, date]:
    """Return the range of dates from `start` on, as far as membership is known."""
    return max(start, members.known_from()), date.max


def has_leavers(label: str) -> bool:
    """Say whether the universe of this name is everyone who was a member in a range."""
    return _EVER in label


def survivorship(leavers: bool) -> str:
    """Word the caution on survivorship bias for a universe with or without the index's former members."""
    if not leavers:
        return members.SURVIVORSHIP
    return (
        "Former members are included, but survivorship bias remains: "
        "Yahoo drops most companies that failed or were taken over."
    )
