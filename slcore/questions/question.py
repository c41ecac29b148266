"""A question: everything that differs from one recipe to the next, behind one interface."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np
import pandas as pd

from slcore.arrays import Floats, Ints
from slcore.prepare import transforms
from slcore.prepare.frequency import period
from slcore.prepare.market import Index, market_log_returns
from slcore.prepare.noise_model import NoiseModel
from slcore.prepare.panel import Prepared, StockRules
from slcore.progress import Progress
from slcore.questions.close_ups import Levels, PricePaths
from slcore.questions.events import Event, Figures, Point, Side
from slcore.questions.moves import Moves, column_means
from slcore.questions.quantity import Quantity
from slcore.questions.suspect import Flags, in_words

WHOLE_MARKET, FEW_STOCKS, ONE_COMPANY, THE_PAPER = FAMILIES = (
    "The whole market",
    "A few stocks",
    "One company",
    "The paper",
)
OPTIONS = frozenset({"alpha", "order", "method", "seed", "refine", "rival"})
MOST_POINTS = 4000
CLOSE_UP_MARGIN = 20  # rows on each side of a shock
_ROUNDING_ERROR = 1e-12
_EACH_ROW = {"day": "daily ", "week": "weekly ", "month": "monthly "}


class SearchOptions(NamedTuple):
    """As in `detect`."""

    order: int = 1
    method: str = "sl"
    seed: int = 0


class Threshold(NamedTuple):
    """One of `c`, `count` and `alpha`, as in `detect`."""

    c: Any = None
    count: Any = None
    alpha: Any = None
    refine: bool = False


class Answer(NamedTuple):
    """What passed a threshold, in date order: each one's row, and the question's own record of it."""

    threshold: float
    positions: list[int]
    found: tuple[Hashable, ...]
    notes: tuple[str, ...] = ()


class Step(NamedTuple):
    """A range (low, high] of thresholds, one value `c` within it, and the number of positions and events there."""

    c: float
    low: float
    high: float
    points: int
    events: int


class Bar(NamedTuple):
    """A position that is found for every threshold in (low, high]."""

    position: int
    low: float
    high: float


class Question(ABC):
    """One question put to one panel. It searches once, answers at many thresholds, and is safe to share among threads.

    The class attributes describe the question to menus. Rows and columns are positions in `dates` and `tickers`.
    Subclass `MeanShift` to look for shifts in some quantity, or `RankedShocks` to list short episodes by a score.
    """

    title: ClassVar[str]
    short_name: ClassVar[str]
    family: ClassVar[str]
    explanation: ClassVar[str]
    noun: ClassVar[str] = "change"
    """What one of its findings is called."""
    null: ClassVar[str] = "the mean of this quantity never changes"
    """What `alpha` tests, if it takes that option. It completes "the null that ..."."""
    stock_rules: ClassVar[StockRules] = StockRules()
    as_published: ClassVar[bool] = False
    """Whether it repeats a published study, and so starts from plain closes and lists change-points."""
    against_market: ClassVar[bool] = False
    """Whether moves are told less the market's."""
    prefers_index: ClassVar[bool] = False
    """Whether readers take its figures to be against an index, as they do a beta."""
    default_events: ClassVar[int] = 8
    options: ClassVar[frozenset[str]]
    """Those of `OPTIONS` that it takes."""
    tables: ClassVar[frozenset[str]]
    """Those of "change-points", "regimes" and "diagnostics" that say something about it."""

    def __init__(self, prepared: Prepared, search: SearchOptions | None = None, index: Index | None = None) -> None:
        """`index` is the market, in place of the equal-weighted mean of the stocks."""
        self.prepared = prepared
        self.search = search or SearchOptions()
        self.index = index
        self.tickers = prepared.tickers

    # The panel

    @abstractmethod
    def measure(self, returns: pd.DataFrame) -> pd.DataFrame:
        """The quantity in question, in a reader's units, from log returns. Both are dates × tickers, and keep NaN."""

    @abstractmethod
    def standardise(self, measured: pd.DataFrame) -> pd.DataFrame:
        """The panel whose means answer the question, on about one scale for all stocks."""

    @property
    def dates(self) -> pd.DatetimeIndex:
        return self.prepared.all_returns.index

    @cached_property
    def measured(self) -> pd.DataFrame:
        return self.measure(self.prepared.returns)

    @cached_property
    def panel(self) -> pd.DataFrame:
        return self.standardise(self.measured)

    @cached_property
    def noise_model(self) -> NoiseModel:
        return NoiseModel(self.panel, self.search.order)

    @cached_property
    def period(self) -> str:
        """What one row is called."""
        return period(self.dates)

    @cached_property
    def flags(self) -> Flags:
        return Flags(self.prepared, self.dates)

    @cached_property
    def moves(self) -> Moves:
        returns = self.prepared.returns.loc[self.dates[0] :]
        return Moves(returns, self.flags, self.against_market, self.index)

    @property
    def market_name(self) -> str:
        return "the equal-weighted market" if self.index is None else self.index.name

    @property
    def market_note(self) -> str:
        """A sentence that says what the market is."""
        market = "the equal-weighted mean of the stocks analysed" if self.index is None else self.index.name
        return f"The market is {market}."

    def market_residuals(self, returns: pd.DataFrame) -> pd.DataFrame:
        """Regress each stock's log `returns` on the market's, and return the residuals."""
        return transforms.market_residuals(returns, market_log_returns(returns, self.index))

    # The search

    @abstractmethod
    def answer(self, threshold: Threshold, progress: Progress) -> Answer: ...

    @abstractmethod
    def trace(self, points: int, lowest: float = 0.0) -> tuple[list[Step], list[Bar]]:
        """What shows from the highest threshold down to `lowest`, or until more than `points` positions show."""

    @abstractmethod
    def lowest_threshold(self) -> float:
        """Where a slider should end."""

    def count_events(self, positions: Any) -> int:
        return len(positions)

    @cached_property
    def default_threshold(self) -> float:
        return self.threshold_for(self.default_events)

    def threshold_for(self, events: int) -> float:
        """The highest threshold at which this many events show, or the nearest number; of two as near, the larger."""
        points = 2 * events + 8
        while True:
            steps = self.trace(points)[0]
            best = min(steps, key=lambda step: (abs(step.events - events), -step.events))
            exhausted = steps[-1].points <= points or points >= MOST_POINTS
            if best.events == events or exhausted or steps[-1].events > events + 3:
                return best.c
            points *= 2

    # The events

    @abstractmethod
    def _events(self, answer: Answer) -> list[Event]:
        """In date order, and not yet numbered."""

    def events(self, answer: Answer) -> list[Event]:
        events = self._events(answer)
        by_strength = sorted(range(len(events)), key=lambda k: (bool(events[k].suspect), -events[k].strength))
        ranks = {k: rank for rank, k in enumerate(by_strength, 1)}
        return [replace(event, number=k + 1, rank=ranks[k]) for k, event in enumerate(events)]

    def points(self, event: Event) -> tuple[Point, ...]:
        """The event's rows in a result's `table`."""
        return event.points

    def date_range(self, point: Point) -> tuple[pd.Timestamp, pd.Timestamp]:
        """A 95% range for the date, where there is one."""
        return pd.NaT, pd.NaT

    def mean(self, rows: slice, columns: Ints) -> Floats:
        """Each stock's `mean_before` or `mean_after`."""
        return column_means(self.measured.to_numpy()[rows, columns])

    def figures(self, columns: Ints, after: Floats, rows: slice, keep_order: bool = False, **level: Any) -> Figures:
        """Of the stocks that changed, the largest change first. A change of level also has `before` and `baseline`."""
        before = level.get("before", np.zeros(len(columns)))
        change = np.abs(after - before)
        order = np.arange(len(columns)) if keep_order else np.argsort(-change, kind="stable")
        order = order[change[order] > _ROUNDING_ERROR]
        stocks = self.tickers[columns[order]].tolist()
        days = self.dates[rows.start], self.dates[rows.stop - 1]
        return Figures(columns[order], stocks, before[order], after[order], rows, days, level.get("baseline"))

    def suspect(self, figures: Figures) -> str:
        """The flagged prices that most of these figures rest on, if they do."""
        sizes = np.abs(figures.after - figures.before)
        return in_words(self.flags.dominant(figures.columns, sizes, figures.all_rows))

    def held_until(self, event: Event, side: Side) -> pd.Timestamp:
        """The last day of one side's lasting shift."""
        return self.dates[event.figures.rows.stop - 1]

    def selection_days(self, event: Event) -> tuple[pd.Timestamp, pd.Timestamp]:
        """The first and last day whose returns picked the event's stocks. An event study cannot test those days."""
        return event.start, event.end

    def is_named(self, event: Event, key: str) -> bool:
        """Whether the key in a link or a label means this event."""
        return key == event.key

    def is_near(self, event: Event, key: str) -> bool:
        """Whether a key that names no event may have meant this one, at another threshold."""
        return False

    def event_meant(self, events: Sequence[Event], key: str) -> Event | None:
        """Find the event that a key names, or else the nearest one that it may have named at another threshold."""
        if named := next((event for event in events if self.is_named(event, key)), None):
            return named
        near = [event for event in events if self.is_near(event, key)]
        return min(near, key=lambda event: event.days_from(key), default=None)

    # What words and pictures need

    @cached_property
    def quantity(self) -> Quantity:
        against = " against the market" if self.against_market else ""
        note = "Figures are simple returns, averaged over the stocks named."
        if self.against_market:
            note += f" {self.market_note}"
        return Quantity(f"mean {_EACH_ROW.get(self.period, '')}return{against}", note, signed=True)

    def caveat(self, method: str) -> str:
        """Why a method can see little under this question, if so."""
        return ""

    def close_up(self, event: Event) -> PricePaths | Levels:
        return self.price_paths(event, event.stocks)

    def price_paths(self, event: Event, tickers: list[str]) -> PricePaths:
        prices, dates = self.prepared.coverage.prices, self.dates
        offset = len(prices) - len(dates)  # the return of row k ends at the price of row k + offset
        told = [event.figures.rows, *([event.counter_leg.rows] if event.counter_leg else [])]
        legs = [(prices.index[rows.start + offset - 1], dates[rows.stop - 1]) for rows in told]
        first, last = (dates.get_loc(day) + offset for day in (event.start, event.end))
        shown = prices.iloc[max(first - 1 - CLOSE_UP_MARGIN, 0) : last + 1 + CLOSE_UP_MARGIN]
        market = pd.Series(self.moves.market, dates).reindex(shown.index, fill_value=0)
        return PricePaths(shown[tickers], (1 + market).cumprod(), legs)
