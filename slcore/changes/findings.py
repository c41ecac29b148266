"""What a search hands on: change-points with their stocks, and the events that they form."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from slcore.detection.compiled import Floats, Ints
from slcore.detection.search import ChangePoint

SHIFT, SHOCK, GROUP_SHOCK = "lasting shift", "short shock", "group shock"


@dataclass(frozen=True)
class Point:
    """A change-point. `columns` are its stocks, strongest first, and the other arrays follow that order.

    `before` and `after` are the rows that were compared, and `unusual` the rows of a shock.
    """

    change: ChangePoint
    kind: str
    breadth: str
    evidence: float  # over the rows compared. It ranks changes better than a score that only just passed c.
    before: slice
    after: slice
    unusual: slice
    columns: Ints
    rising: np.ndarray
    z: Floats
    shares: Floats
    suspect: str = ""


class Side(NamedTuple):
    """The stocks of an event that went one way, with the means of their figures."""

    tickers: list[str]
    rising: bool
    was: float
    now: float

    @property
    def total(self) -> float:
        return len(self.tickers) * abs(self.now - self.was)


@dataclass(frozen=True)
class Event:
    """What a reader would call one thing that happened.

    A move is told as each stock's return `now` over the rows `during`, and `was` is zero. A change of level is told as
    the level that `was` in the rows `before`, and is `now`. `start` and `end` span the days on which it happened.
    """

    key: str  # names it in links and labels: its date, and ".2" for a second event on that date
    date: pd.Timestamp
    start: pd.Timestamp
    end: pd.Timestamp
    score: float
    evidence: float
    kind: str
    breadth: str
    points: range  # of the result's change-points
    lead: int  # the strongest of them
    before: slice | None
    during: slice
    columns: Ints
    stocks: list[str]
    was: Floats
    now: Floats
    suspect: str = ""
    years: float | None = None

    @property
    def rising(self) -> np.ndarray:
        return self.now > self.was

    @property
    def sides(self) -> list[Side]:
        """Those that rose and those that fell, with the larger total change first."""
        stocks, up = np.array(self.stocks, object), self.rising
        halves = [half for half in (up, ~up) if half.any()]
        sides = [Side(stocks[h].tolist(), bool(up[h][0]), self.was[h].mean(), self.now[h].mean()) for h in halves]
        return sorted(sides, key=lambda side: -side.total)


class Findings(NamedTuple):
    points: list[Point]
    events: list[Event]
