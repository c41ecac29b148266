"""The exchange on which each series trades, and that exchange's trading days and closing times."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from slcore.data.companies import are_american
from slcore.data.markets import MARKETS
from slcore.data.members import UnreadableError
from slcore.data.spellings import AMERICA, listing

SETTLING = pd.Timedelta(minutes=45)
"""How long after the close a vendor may still change the day's price."""
_AMERICAN_SPELLING = r"(?i)[A-Z]{1,5}(?:[ ./-][A-Z])?"
_FIRST_YEAR = 1970  # the calendars have no holidays before it
_LAST_YEAR = 2200
_SESSIONS_AROUND = 11  # enough that half days are few among them
_NOT_ON_AN_EXCHANGE = r".*(?:=[XF]|-(?:USD|USDT|EUR|GBP|BTC))|\^.*"  # currencies, futures, coins and indices


class Sessions(NamedTuple):
    """An exchange's `closes` on its own clock, with no zone, by trading day. They are known from `first` to `last`."""

    closes: pd.Series
    zone: ZoneInfo
    first: pd.Timestamp
    last: pd.Timestamp

    def closing_times(self, dates: pd.Series) -> pd.Series:
        """Give the time from midnight to the close on each date. With no session it is the usual one of those days."""
        seconds = (self.closes - self.closes.index).dt.total_seconds()
        usual = seconds.rolling(_SESSIONS_AROUND, min_periods=1, center=True).median()
        days = pd.DatetimeIndex(dates)
        found = seconds.reindex(days).to_numpy()
        found = np.where(np.isnan(found), usual.reindex(days, method="nearest"), found)
        return pd.Series(pd.to_timedelta(found, "s"), dates.index)


def listings(tickers: Sequence[str], from_yahoo: bool = False) -> pd.DataFrame:
    """Give each ticker's `market`, its `exchange` and the usual `currency` of its quotes, or "" where unknown.

    A ticker that names no exchange is American if it is Yahoo's, or if the tickers are American when taken together.
    """
    labels = pd.Index(tickers, dtype="str", name="ticker")
    markets = pd.Series([listing(ticker).market for ticker in labels], labels, dtype="str")
    bare = (markets == "") & ~labels.str.fullmatch(_NOT_ON_AN_EXCHANGE)
    if not from_yahoo:
        bare &= labels.str.fullmatch(_AMERICAN_SPELLING)
    if bare.any() and (from_yahoo or _seem_american(list(labels))):
        markets[bare] = AMERICA
    known = pd.DataFrame(MARKETS.values(), list(MARKETS)).reindex(markets).set_axis(labels).fillna("")
    return pd.DataFrame({"market": markets, "exchange": known["calendar"], "currency": known["currency"]})


def _seem_american(tickers: list[str]) -> bool:
    """Say whether the tickers are known to be American, which they are not without the lists of members."""
    try:
        return are_american(tickers)
    except UnreadableError:
        return False


def sessions(exchange: str, first: pd.Timestamp, last: pd.Timestamp) -> Sessions | None:
    """Look up an exchange's sessions in the years from `first` to `last`, or None if none of those is recorded."""
    return _sessions(exchange, max(first.year, _FIRST_YEAR), min(last.year, _LAST_YEAR))


def last_settled(exchange: str, now: pd.Timestamp) -> pd.Timestamp | None:
    """Find the last session whose close was final at the time `now`, or None if the exchange's are unknown."""
    if not exchange or (known := sessions(exchange, now - pd.Timedelta(days=30), now)) is None:
        return None
    clock = now.tz_convert(known.zone).tz_localize(None)
    settled = known.closes.index[known.closes + SETTLING <= clock]
    return settled[-1] if len(settled) and clock.normalize() <= known.last else None


def is_closed(exchange: str, dates: pd.DatetimeIndex) -> np.ndarray:
    """Mark the dates on which an exchange is known to have had no session. An unknown exchange is ""."""
    if not exchange or dates.empty or (known := sessions(exchange, dates.min(), dates.max())) is None:
        return np.zeros(len(dates), bool)
    days = dates.normalize()
    return (days >= known.first) & (days <= known.last) & ~days.isin(known.closes.index)


@lru_cache(maxsize=32)
def _sessions(exchange: str, first_year: int, last_year: int) -> Sessions | None:
    from exchange_calendars import get_calendar  # takes a sixth of a second, which most calls need not wait for

    if first_year > last_year:
        return None
    first = pd.Timestamp(first_year, 1, 1)
    last = pd.Timestamp(last_year, 12, 31)
    try:
        calendar = get_calendar(exchange, start=first, end=last)
    except ValueError:  # this exchange's holidays are recorded for fewer years
        recorded = get_calendar(exchange)
        first = max(first, recorded.bound_min() or first)
        last = min(last, recorded.bound_max() or last)
        if first >= last:
            return None
        calendar = get_calendar(exchange, start=first, end=last)
    closes = calendar.closes.dt.tz_convert(calendar.tz).dt.tz_localize(None)
    return Sessions(closes, calendar.tz, first, last)
