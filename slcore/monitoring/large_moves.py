"""Large moves of the watched stocks and of the market. Unlike alerts they have no quota, so none is missed.

Every rule uses the move's own close and earlier ones alone.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from slcore.arrays import Floats
from slcore.monitoring.scan import Scan
from slcore.panel.filings import Filed, filed_before
from slcore.panel.spans import NEVER
from slcore.panel.volume import times_usual
from slcore.questions.suspect import in_words

DEFAULT_LARGE_MOVE = 0.10
STOCK_SIGMAS = 6.0
"""A return beyond the market is extreme for a stock at this many of its trailing standard deviations."""
LEAST_STOCK_MOVE = 0.05
"""However calm a stock has been, a move is not extreme below this beyond the market, or below half of it plain."""
LARGE_MARKET_MOVE = 0.04
MARKET_SIGMAS = 3.5
LEAST_MARKET_MOVE = 0.02
TRAILING_DAYS = 250
FEWEST_TRAILING_DAYS = 60
MISSING_HALT = 2
REPEATED_HALT = 3
"""The move that follows this many missing or repeated prices is told whatever its size. Two repeats come by chance."""


_UNKNOWN = Filed()


class Move(NamedTuple):
    """A simple return from the close of `since` to that of `date`, which are `days` trading days apart.

    `ticker` is None for the market. `market_return` is that of the `market`, named in words, over the same days.
    `halted` says that the stock had no new price in between.
    `sigmas` is the move beyond the market in trailing standard deviations, or NaN. `times_volume` is that of its
    last day over the usual, or NaN.
    """

    date: pd.Timestamp
    ticker: str | None
    since: pd.Timestamp
    days: int
    simple_return: float
    market_return: float
    sigmas: float
    market: str
    halted: bool = False
    suspect: str = ""
    times_volume: float = np.nan
    filed: Filed = _UNKNOWN

    @property
    def against_market(self) -> float:
        """The return less the market's. The market's own move has none."""
        return np.nan if self.ticker is None else self.simple_return - self.market_return


class Stop(NamedTuple):
    """A watched stock that has had no new price since `last_traded`, from the close `first_missed` on.

    With `repeats`, its price is there but stands still.
    """

    ticker: str
    last_traded: pd.Timestamp
    first_missed: pd.Timestamp
    repeats: bool


def large_moves(scan: Scan, first_row: int, watched: Sequence[str], large_move: float) -> list[Move]:
    """List the large moves from `first_row` of the returns on: by date, the market's first, then from the largest."""
    moves = _of_market(scan, first_row)
    for ticker in watched:
        for move in _of_stock(scan, first_row, ticker, large_move):
            volume = times_usual(scan.panel, [ticker], move.date, move.date).iloc[0]
            filed = filed_before(scan.panel, ticker, move.since + pd.Timedelta(days=1), move.date)
            moves.append(move._replace(times_volume=volume, filed=filed))
    return sorted(moves, key=lambda move: (move.date, move.ticker is not None, -abs(move.simple_return)))


def _trailing_sigma(daily_returns: Floats) -> Floats:
    """Compute, for each row, the standard deviation of the known returns in the `TRAILING_DAYS` rows before it."""
    return pd.Series(daily_returns).rolling(TRAILING_DAYS, min_periods=FEWEST_TRAILING_DAYS).std().shift().to_numpy()


def _in_sigmas(returns: Floats, sigma: Floats, days: np.ndarray) -> Floats:
    """Divide each return by the standard deviation of one over as many days, σ√days."""
    return returns / (np.where(sigma > 0, sigma, np.nan) * np.sqrt(days))


def _of_market(scan: Scan, first_row: int) -> list[Move]:
    """Find the market's moves of `LARGE_MARKET_MOVE` or more, and those that are extreme for it."""
    spans = scan.spans
    market = scan.moves.market
    sigmas = _in_sigmas(market, _trailing_sigma(np.where(spans.days == 1, market, np.nan)), spans.days)
    is_extreme = (np.abs(sigmas) >= MARKET_SIGMAS) & (np.abs(market) >= LEAST_MARKET_MOVE)
    is_large = _reaches(market, LARGE_MARKET_MOVE) | is_extreme
    return [
        Move(
            date=spans.closes[row + 1],
            ticker=None,
            since=spans.closes[row],
            days=int(spans.days[row]),
            simple_return=market[row],
            market_return=market[row],
            sigmas=sigmas[row],
            market=scan.market.name_on(spans.closes[row + 1]),
        )
        for row in first_row + np.flatnonzero(is_large[first_row:])
    ]


def _reaches(returns: Floats, size: float) -> np.ndarray:
    """Tell which returns are at least this large either way. From 100 to 90 is 10%, though it rounds to less."""
    return np.abs(returns) >= size - 1e-12


def _of_stock(scan: Scan, first_row: int, ticker: str, large_move: float) -> list[Move]:
    """Find one stock's large moves. Each runs from its last real price, however long ago that was."""
    spans = scan.spans
    column = spans.tickers.get_loc(ticker)
    prices = scan.prepared.panel.closes[ticker].reindex(spans.closes).to_numpy()
    starts = spans.last_real[:, column]
    ends = np.arange(1, len(prices))
    own = np.where(starts == NEVER, np.nan, prices[ends] / prices[starts] - 1)
    market_level = scan.market.levels.to_numpy()
    market = market_level[ends] / market_level[starts] - 1
    days_so_far = np.cumsum(np.append(0, spans.days))
    days = np.maximum(days_so_far[ends] - days_so_far[starts], 1)
    closes_missed = ends - starts - 1

    traded = (spans.is_real[1:, column] | (prices[1:] == 0)) & np.isfinite(own)
    excess = own - market
    sigmas = _in_sigmas(excess, _trailing_sigma(np.where(traded & (days == 1), excess, np.nan)), days)
    is_extreme = (np.abs(sigmas) >= STOCK_SIGMAS) & _reaches(excess, LEAST_STOCK_MOVE)
    is_extreme &= _reaches(own, LEAST_STOCK_MOVE / 2)
    is_large = _reaches(own, large_move) | _reaches(excess, large_move) | is_extreme
    ends_halt = closes_missed >= np.where(np.isnan(prices[:-1]), MISSING_HALT, REPEATED_HALT)
    is_told = traded & (is_large | ends_halt)
    return [
        Move(
            date=spans.closes[row + 1],
            ticker=ticker,
            since=spans.closes[starts[row]],
            days=int(days[row]),
            simple_return=float(own[row]),
            market_return=float(market[row]),
            sigmas=float(sigmas[row]),
            market=scan.market.name_on(spans.closes[row + 1]),
            halted=bool(closes_missed[row]),
            suspect=in_words([flag for flag in scan.flags.within(slice(row, row + 1)) if flag.column == column]),
        )
        for row in first_row + np.flatnonzero(is_told[first_row:])
    ]


def stops(scan: Scan, watched: Sequence[str]) -> list[Stop]:
    """List the watched stocks that lack the last close's price, or repeated one `REPEATED_HALT` times."""
    spans = scan.spans
    last_prices = scan.prepared.coverage.prices.iloc[-1]
    found = []
    for ticker in watched:
        last_real = int(spans.latest_real[-1, spans.tickers.get_loc(ticker)])
        closes_missed = len(spans.closes) - 1 - last_real
        repeats = bool(np.isfinite(last_prices[ticker]))
        if ticker in scan.prepared.panel.losses:  # that is told as a move
            continue
        if last_real != NEVER and closes_missed >= (REPEATED_HALT if repeats else 1):
            found.append(Stop(ticker, spans.closes[last_real], spans.closes[last_real + 1], repeats))
    return found
