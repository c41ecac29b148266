"""The company behind each series: its name, sector and industry."""

import re
from datetime import date
from functools import cache

import numpy as np
import pandas as pd

from slcore.data import members
from slcore.data.members import UNKNOWN_SECTOR

_WEEKS_APART = 6
"""How long before or after its removal from the index a company that was taken over may last trade."""


def describe(prices: pd.DataFrame) -> pd.DataFrame:
    """`name`, `sector` and `industry` by column. A stranger's name is its ticker.

    Tickers are used again, so the dates of a series' prices help to tell whose it is.
    """
    rows = []
    for label, (first, last, stopped) in zip(prices.columns, _lives(prices), strict=True):
        name, *kind = _company(members.latest_ticker(str(label)), first, last, stopped)
        rows.append((name or str(label), *(kind or [UNKNOWN_SECTOR] * 2)))
    return pd.DataFrame(rows, pd.Index(list(prices.columns), name="ticker"), ["name", "sector", "industry"])


def successors(prices: pd.DataFrame) -> list[str]:
    """The series that begin after their ticker last left the index, and so are another company's."""
    return [
        label
        for label, (first, _, _) in zip(prices.columns, _lives(prices), strict=True)
        if label in members.spells() and first > max(members.spells()[label][-1].end, prices.index[0].date())
    ]


def _company(ticker: str, first: date, last: date, stopped: bool) -> tuple[str | None, ...]:
    """The name, and the sector and industry if they are known."""
    stays = members.spells().get(ticker, [])
    holder, since = _holders().get(ticker, ((), date.max))
    if stays and stays[-1].end == date.max:
        gone = [stay for stay in stays if stopped and abs((stay.end - last).days) < 7 * _WEEKS_APART]
        return (gone[0].name,) if gone else holder or (stays[-1].name,)
    name = stays[-1].name if stays and first <= stays[-1].end else None
    # Most who leave go to the mid-cap or the small-cap index, which gives their sector.
    if holder and (_first_word(name) == _first_word(holder[0]) if name else since <= last):
        return holder
    return (name,)


@cache
def _holders() -> dict[str, tuple[tuple[str, ...], date]]:
    """Who has each ticker in the S&P 1500 today, and a day from which on that company has surely had it."""
    found = {}
    for index in ("sp600", "sp400", "sp500"):
        stays, known_from = members.spells(index), members.known_from(index)
        for ticker, *company in members.directory(index).itertuples():
            found[ticker] = tuple(company), max(stays[ticker][-1].start, known_from) if ticker in stays else date.max
    return found


def _first_word(name: str) -> str:
    return re.sub(r"^the |[.'’]", "", name.casefold()).replace(",", " ").split()[0]


def _lives(prices: pd.DataFrame) -> list[tuple[date, date, bool]]:
    """The first and last day of each series, and whether it stops before the panel does."""
    if not isinstance(prices.index, pd.DatetimeIndex) or prices.empty or prices.index.hasnans:
        return [(date.min, date.min, False)] * prices.shape[1]
    order = np.argsort(prices.index)
    days, known = prices.index.date[order], prices.notna().to_numpy()[order]
    firsts, lasts = days[known.argmax(axis=0)], days[::-1][known[::-1].argmax(axis=0)]
    return [(first, last, (days[-1] - last).days > 14) for first, last in zip(firsts, lasts, strict=True)]
