"""What a question finds: events, each with its stocks and their figures.

Rows and columns are positions in the question's `dates` and `tickers`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from slcore.arrays import Floats, Ints
from slcore.phrases import date_span

SHIFT = "lasting shift"
SHOCK = "short shock"
GROUP_SHOCK = "group shock"
SPARSE = "sparse"
BROAD = "broad"
MARKET_WIDE = "market-wide"
WORTH_TELLING = 0.2
"""A second side or leg of an event is told if it has at least this share of the size of the first."""


def breadth(named: int, series: int, diffuse: bool = False) -> str:
    """Class an event that names `named` of the panel's `series` as sparse, broad or market-wide.

    `diffuse` says that the stocks which are not named carry most of the score.
    """
    if series == 1 or (not diffuse and named <= min(max(5, series / 10), series / 2)):
        return SPARSE
    return MARKET_WIDE if diffuse or named > series / 3 else BROAD


def length(rows: slice) -> int:
    """Count the rows of a slice."""
    return rows.stop - rows.start


@dataclass(frozen=True)
class Point:
    """A row of a result's `table`. `columns` are its stocks, strongest first, and `z` and `shares` follow them.

    `z` compares the rows `after` with the rows `before`. `unusual` are the rows of a shock, and `decisive` those in
    which one bad price could have made this row. `strength` is the score over
    all the rows compared, which ranks changes better than a `score` that only just passed c.
    """

    position: int
    score: float
    window: int
    p_value: float | None
    kind: str
    breadth: str
    strength: float
    before: slice
    after: slice
    unusual: slice
    decisive: slice
    columns: Ints
    z: Floats
    shares: Floats
    suspect: str = ""


def strongest(points: Sequence[Point]) -> Point:
    """Return the change-point with the highest score over all the rows compared."""
    return max(points, key=lambda point: point.strength)


class Side(NamedTuple):
    """The stocks of an event that went one way, with the means of their figures."""

    tickers: list[str]
    columns: Ints
    rising: bool
    before: float
    after: float

    @property
    def total(self) -> float:
        return len(self.tickers) * abs(self.after - self.before)


@dataclass(frozen=True)
class Figures:
    """What each of an event's stocks did, strongest first.

    For a move, `after` is the return over `rows`, `before` is 0 and there is no `baseline`. For a change of level,
    `before` is the level over the rows `baseline`, and `after` the level over `rows`.
    """

    columns: Ints
    stocks: list[str]
    before: Floats
    after: Floats
    rows: slice
    days: tuple[pd.Timestamp, pd.Timestamp]  # of the first and the last of `rows`
    baseline: slice | None = None

    @property
    def is_move(self) -> bool:
        return self.baseline is None

    @property
    def all_rows(self) -> slice:
        return slice((self.baseline or self.rows).start, self.rows.stop)

    @property
    def rising(self) -> np.ndarray:
        return self.after > self.before

    @cached_property
    def sides(self) -> list[Side]:
        """The stocks that rose and those that fell, with the larger total change first."""
        stocks = np.array(self.stocks, object)
        sides = []
        for rising in (True, False):
            if (own := self.rising == rising).any():
                means = self.before[own].mean(), self.after[own].mean()
                sides.append(Side(stocks[own].tolist(), self.columns[own], rising, *means))
        return sorted(sides, key=lambda side: -side.total)

    def each_of(self, side: Side) -> list[Side]:
        """Split a side into one for each of its stocks, with that stock's own figures."""
        places = [self.stocks.index(ticker) for ticker in side.tickers]
        return [Side([self.stocks[k]], self.columns[[k]], side.rising, self.before[k], self.after[k]) for k in places]

    def side_of(self, ticker: str) -> Side:
        """Find the side that one of the stocks is on."""
        return next(side for side in self.sides if ticker in side.tickers)


class Tie(NamedTuple):
    """Some stocks' `figures` with a group, whose columns are the `peers`."""

    figures: Figures
    peers: tuple[int, ...]


class Leg(NamedTuple):
    """The mean return of an event's leading stocks over the rows just before or after its main move."""

    rows: slice
    move: float


@dataclass(frozen=True)
class Event:
    """What a reader would call one thing that happened.

    The whole episode runs from `start` to `end`, and `date` is its strongest day. That day may be a rebound, so
    whatever stands beside the event's sentence is dated by `days`, `day` or `when`.
    """

    key: str  # names it in links and labels: its date, and ".2" for a second event on that date
    date: pd.Timestamp
    start: pd.Timestamp
    end: pd.Timestamp
    score: float  # what the threshold was compared with
    strength: float  # what ranks it among the others
    kind: str
    breadth: str
    figures: Figures
    points: tuple[Point, ...] = ()  # its change-points, if it was found by a change-point search
    z: Floats | None = None  # otherwise, each stock's move in its own standard deviations
    counter_leg: Leg | None = None  # if its stocks turned
    peers: tuple[int, ...] = ()  # the columns of the stocks that its own are compared with
    other_tie: Tie | None = None  # if some of its stocks went the other way with another group
    suspect: str = ""  # the flagged prices that it rests on, if it does
    years: float | None = None  # these prices score as high about once in this many years
    number: int = 0  # from 1, by date
    rank: int = 0  # from 1, by strength, and after all the others if it is suspect

    @property
    def stocks(self) -> list[str]:
        return self.figures.stocks

    @property
    def told_sides(self) -> list[Side]:
        """The sides that its sentence tells of: both, unless it is the whole market's and the second is small."""
        sides = self.figures.sides
        least = WORTH_TELLING * sides[0].total if sides and self.breadth == MARKET_WIDE else 0
        return [side for side in sides if side.total >= least]

    @property
    def days(self) -> tuple[pd.Timestamp, pd.Timestamp]:
        """The first and last day that its sentence tells of. A lasting shift has one: the first at the new level."""
        if self.kind == SHIFT:
            return self.date, self.date
        return self.figures.days

    @property
    def day(self) -> pd.Timestamp:
        """The first day that its sentence tells of."""
        return self.days[0]

    @property
    def when(self) -> str:
        """The days that its sentence tells of, as one date or as a span."""
        return date_span(*self.days)

    def days_from(self, key: str) -> int:
        """Count the calendar days between its `date` and the date in a link's key."""
        return abs(self.date - pd.Timestamp(key[:10])).days

    @property
    def lead(self) -> Point | None:
        """Its strongest change-point, if it was found by a change-point search."""
        return strongest(self.points) if self.points else None

    @property
    def p_value(self) -> float | None:
        return min((point.p_value for point in self.points if point.p_value is not None), default=None)
