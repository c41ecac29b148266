"""A choice of tickers to download, with the name that the cache keeps for it."""

from datetime import date

from slcore.data import members
from slcore.errors import SlcoreError


def choose(
    typed: str | None = None,
    on: date | None = None,
    throughout: tuple[date, date] | None = None,
    sector: str | None = None,
) -> tuple[list[str], str]:
    if typed is not None:
        if sector:
            raise SlcoreError("A sector narrows the index's members, not typed tickers. Give only one of them.")
        return members.parse_tickers(typed), "Your tickers"
    when = "from {} to {}".format(*throughout) if throughout else f"on {min(on or date.max, members.as_of())}"
    label = f"S&P 500 {sector + ' ' if sector else ''}members {when}"
    return members.universe(on=on, throughout=throughout, sector=sector), label
