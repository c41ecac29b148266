"""A choice of tickers to download, with the name that the cache keeps for it."""

from datetime import date

from slcore.data import members
from slcore.errors import SlcoreError

START = date(2007, 1, 1)
_EVER = "at any time"


def choose(
    typed: str | None = None,
    on: date | None = None,
    throughout: tuple[date, date] | None = None,
    sector: str | None = None,
    ever: tuple[date, date] | None = None,
) -> tuple[list[str], str]:
    """The tickers and the name of a universe. `typed` is a user's list as text. The rest are `members.universe`'s."""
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
    else:
        when = "from {} to {}".format(*throughout) if throughout else f"on {min(on or date.max, members.as_of())}"
    return tickers, f"S&P 500 {sector + ' ' if sector else ''}members {when}"


def since(start: date) -> tuple[date, date]:
    """The range from `start` on, as far as membership is known."""
    return max(start, members.known_from()), date.max


def has_leavers(label: str) -> bool:
    """Whether the universe of this name is everyone who was a member in a range."""
    return _EVER in label


def survivorship(leavers: bool) -> str:
    """The caution for a universe with or without the index's former members."""
    if not leavers:
        return members.SURVIVORSHIP
    return (
        "Former members are included, but survivorship bias remains: "
        "Yahoo drops most companies that failed or were taken over."
    )
