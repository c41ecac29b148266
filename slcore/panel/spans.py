"""The time that each return covers. It is more than a day after a stock's halt, or after a gap in the dates.

Rows are those of the returns: row k ends at price k + 1. Nothing here depends on a later row.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from slcore.arrays import Floats, Ints
from slcore.data import exchanges
from slcore.panel.robust import median
from slcore.panel.spells import Mask, latest_row
from slcore.panel.trading_days import SMALLEST_EXCHANGE
from slcore.panel.weekends import repeats

LONGEST_HOLIDAY = 2
"""More weekdays in a row than this with no prices are a hole in the dates."""
MOST_BY_CHANCE = 0.2
"""When a larger share of the prices stand still on a day on which the others move, they are stale."""
LARGE_MARKET_MOVE = 0.02
NEVER = -1


@dataclass(frozen=True, eq=False)
class Spans:
    """Where each return starts, and how many trading days each row stands for.

    `closes` are the dates of the prices. The next two are closes × stocks. `is_real` marks the prices that are there
    and are no part of a halt. `latest_real` is the position in `closes` of the stock's last real price up to and with
    that close, or `NEVER`. It is given during a halt too, and after a halt of any length.
    `resumed` marks the returns that start before the previous close. `days` has a count for each row.
    """

    closes: pd.DatetimeIndex
    tickers: pd.Index
    is_real: Mask
    latest_real: NDArray[np.int32]
    resumed: Mask
    days: Ints

    @property
    def last_real(self) -> NDArray[np.int32]:
        """The position in `closes` of each stock's last real price before each row's own close, as rows × stocks."""
        return self.latest_real[:-1]

    @cached_property
    def last_traded(self) -> pd.DataFrame:
        """The date of each stock's last real price before each row, as dates × tickers. NaT if it had none."""
        dates = np.where(self.last_real == NEVER, np.datetime64("NaT"), self.closes.to_numpy()[self.last_real])
        return pd.DataFrame(dates, self.closes[1:], self.tickers)

    def first(self, rows: int) -> "Spans":
        """Keep the first `rows` returns, in views of the same arrays."""
        closes = slice(rows + 1)
        return Spans(
            closes=self.closes[closes],
            tickers=self.tickers,
            is_real=self.is_real[closes],
            latest_real=self.latest_real[closes],
            resumed=self.resumed[:rows],
            days=self.days[:rows],
        )

    def summed(self, by_row: np.ndarray) -> Floats:
        """Add up a value of each row over the rows that each return covers, as rows × stocks. A NaN gives NaN."""
        sums = np.repeat(by_row.astype(float)[:, None], len(self.tickers), axis=1)
        rows, columns = np.nonzero(self.resumed)
        lengths = rows - self.last_real[rows, columns]
        for lag in range(1, lengths.max(initial=0) + 1):
            reached = lengths >= lag
            sums[rows[reached], columns[reached]] += by_row[rows[reached] - lag]
        return sums

    def widened(self, rows: slice, columns: Ints) -> slice:
        """Move the start of `rows` back until they hold the whole span of every return of these stocks in them."""
        starts = self.last_real[rows, columns][self.resumed[rows, columns]]
        start = int(starts.min(initial=rows.start))
        return rows if start == rows.start else self.widened(slice(start, rows.stop), columns)


def halts(prices: pd.DataFrame, is_at_home: Mask) -> tuple[Mask, NDArray[np.int32]]:
    """Mark the real prices, and find the row of each stock's last real price up to each row of `prices`.

    A missing price is a halt. So is a repeated one, unless it may be chance and directly follows a new price. A second
    repeat dates the halt from before the first. On a day when the median stock moved by `LARGE_MARKET_MOVE`, a repeat
    may be chance only if they are few and the stock `is_at_home`, so that no other exchange's holiday explains it.
    """
    values = prices.to_numpy()
    repeated = repeats(prices)
    is_new = ~np.isnan(values) & ~repeated
    changes = np.where(is_new[1:], np.log(values[1:] / values[:-1]), np.nan)
    is_calm = ~(np.abs(median(changes, 1)) >= LARGE_MARKET_MOVE)
    real = is_new.copy(order="K")
    priced = (~np.isnan(values[1:])).sum(axis=1, keepdims=True)
    are_few = repeated[1:].sum(axis=1, keepdims=True) <= np.maximum(MOST_BY_CHANCE * priced, 1)
    real[1:] |= repeated[1:] & is_new[:-1] & (is_calm | (are_few & is_at_home))
    last_real = latest_row(real)
    halted_since_then = latest_row(repeated & ~real) > last_real
    return real, np.where(halted_since_then, latest_row(is_new), last_real)


def days_between(closes: pd.DatetimeIndex, given: pd.DataFrame, exchange: str) -> Ints:
    """Count the trading days from each of `closes` to the next. `given` are the prices before any date was dropped.

    They are the sessions of the `exchange`, as far as those are known.
    """
    apparent = _apparent_days(closes, given)
    if not exchange or closes.empty or (known := exchanges.sessions(exchange, closes[0], closes[-1])) is None:
        return apparent
    sessions = np.diff(known.closes.index.searchsorted(closes.normalize(), "right"))
    return np.where((closes[:-1] >= known.first) & (closes[1:] <= known.last), np.maximum(sessions, 1), apparent)


def _apparent_days(closes: pd.DatetimeIndex, given: pd.DataFrame) -> Ints:
    """Count the trading days between `closes` from the prices alone.

    A dropped weekday counts if enough stocks to be an exchange had a new price on it. In a hole every weekday counts.
    """
    dates = closes.to_numpy().astype("datetime64[D]")
    weekdays_lacking = np.maximum(np.busday_count(dates[:-1] + 1, dates[1:]), 0)
    days_dropped = np.zeros(len(weekdays_lacking), int)
    if len(closes) < len(given):
        priced = given.notna().to_numpy().sum(axis=1)
        new = priced - repeats(given).sum(axis=1)
        traded = new >= SMALLEST_EXCHANGE * np.maximum.accumulate(np.maximum(priced, 1))
        dropped = given.index[traded & (given.index.day_of_week < 5) & ~given.index.isin(closes)]
        days_dropped = np.diff(dropped.searchsorted(closes))
    return 1 + np.where(weekdays_lacking > LONGEST_HOLIDAY, weekdays_lacking, days_dropped)
