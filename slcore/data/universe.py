"""A choice of tickers to download, with the name that the cache keeps for it."""

import re
from datetime import date
from typing import Any, NamedTuple

from slcore.data import member_list, members
from slcore.errors import SlcoreError

START = date(2007, 1, 1)
_EVER = "at any time"
_DAY = r"\d{4}-\d\d-\d\d"
_LABEL = re.compile(
    rf"S&P 500 (?:(?P<sector>.+) )?members (?P<when>on|from|{_EVER} from) (?P<first>{_DAY})(?: to (?P<last>{_DAY}))?"
    rf"(?P<latest>, and on {_DAY})?"
)


class Choice(NamedTuple):
    """A universe, and a `warning` if it is not of the days that were asked for."""

    tickers: list[str]
    label: str
    warning: str | None


def choose_updated(
    typed: str | None = None,
    on: date | None = None,
    throughout: tuple[date, date] | None = None,
    sector: str | None = None,
    ever: tuple[date, date] | None = None,
) -> Choice:
    """Fetch today's list of members unless the tickers are `typed`, and then `choose`."""
    failure = None
    if typed is None:
        try:
            members.update()
        except member_list.UnavailableError as error:
            failure = error
    tickers, label = choose(typed, on, throughout, sector, ever)
    days = [min(day, date.today()) for day in throughout or ever or [on or date.max]]
    unknown = [day for day in days if members.last_known(day) < day] if typed is None else []
    if not unknown:
        return Choice(tickers, label, None)
    if failure and unknown[-1] > members.as_of():
        cause = f"Today's list of S&P 500 members could not be had, as {failure}"
    else:
        cause = f"The S&P 500's members on {unknown[-1]} are not known"
    return Choice(tickers, label, f"{cause}. The list of {members.last_known(unknown[-1])} is used in its place.")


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
    first, last = map(members.last_known, ever or throughout or (on or date.max, on or date.max))
    if first == last:
        when = f"on {last}"
    elif throughout:
        when = f"from {first} to {last}"
    else:
        # A stock that both joined and left after the history's end is on no list.
        when = f"{_EVER} from {first} to {min(last, members.history_end())}"
        if last > members.history_end():
            when += f", and on {last}"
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
    if match["latest"] or last >= members.history_end():  # the universe reached to the latest members
        last = date.today()
    latest = match["when"] == "on" and last == date.today()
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
