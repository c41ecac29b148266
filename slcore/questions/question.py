"""A question: everything that differs from one recipe to the next, behind one interface."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np
import pandas as pd

from slcore.arrays import Floats, Ints
from slcore.panel import transforms
from slcore.panel.frequency import period
from slcore.panel.market import Market
from slcore.panel.noise_model import NoiseModel
from slcore.panel.prepared import Prepared, StockRules
from slcore.panel.robust import robust_market
from slcore.progress import Progress
from slcore.questions.alerting.search import AlertSearch, SharedPass
from slcore.questions.close_ups import Levels, PricePaths
from slcore.questions.events import Event, Figures, Point, Side
from slcore.questions.moves import Moves, column_means
from slcore.questions.quantity import Quantity
from slcore.questions.spanning_moves import SpanningMoves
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
    """The options of the change-point search, with the meanings that they have in `detect`."""

    order: int = 1
    method: str = "sl"
    seed: int = 0


class Threshold(NamedTuple):
    """The threshold that was asked for: one of `c`, `count` and `alpha`, with their meanings in `detect`."""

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
    default_events: ClassVar[int] = 8
    options: ClassVar[frozenset[str]]
    """Those of `OPTIONS` that it takes."""
    tables: ClassVar[frozenset[str]]
    """Those of "change-points", "regimes" and "diagnostics" that say something about it."""
    alert_search: ClassVar[type[AlertSearch] | None] = None
    """How the monitor finds its alerts, if it raises any. It then gives `alert_event` too."""

    def __init__(self, prepared: Prepared, search: SearchOptions | None = None) -> None:
        self.prepared = prepared
        self.search = search or SearchOptions()
        self.tickers = prepared.tickers
        self._thresholds: dict[int, float] = {}

    # The panel

    @abstractmethod
    def measure(self, returns: pd.DataFrame) -> pd.DataFrame:
        """Turn log returns into the quantity in question, in a reader's units. Both are dates × tickers, with NaN."""

    @abstractmethod
    def standardise(self, measured: pd.DataFrame) -> pd.DataFrame:
        """Build the panel whose means answer the question, on about one scale for all stocks."""

    @property
    def dates(self) -> pd.DatetimeIndex:
        return self.prepared.all_returns.index

    @cached_property
    def measured(self) -> pd.DataFrame:
        return self.measure(self.prepared.returns)

    @cached_property
    def standardised(self) -> pd.DataFrame:
        return self.standardise(self.measured)

    @property
    def searched(self) -> pd.DataFrame:
        """The columns of `standardised` that date the changes: all but the skewed stocks'."""
        skewed = self.prepared.skewed
        return self.standardised.drop(columns=list(skewed)) if skewed else self.standardised

    @cached_property
    def noise_model(self) -> NoiseModel:
        return NoiseModel.of(self.searched, self.search.order)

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
        market = self.market.returns.loc[self.dates[0] :].to_numpy()
        if self.prepared.spans is not None:
            return SpanningMoves(returns, market, self.against_market, self.prepared.spans)
        return Moves(self.prepared.simple_returns[-len(returns) :], market, self.against_market)

    @property
    def market(self) -> Market:
        return self.prepared.market

    def against(self, day: pd.Timestamp | None = None) -> str:
        """Write what follows a move that ends on `day`, as in " against the S&P 500", or "" for a plain move."""
        name = self.market.name if day is None else self.market.name_on(day)
        return f" against {name}" if self.against_market else ""

    def market_log_returns(self) -> Floats:
        """Give the market for a search: the index, or else a mean of the stocks that no bad price can move."""
        if self.market.index is None:
            return robust_market(self.prepared.returns.to_numpy())
        return np.log1p(self.market.returns.to_numpy())

    def market_residuals(self, returns: pd.DataFrame) -> pd.DataFrame:
        """Regress each stock's log `returns` on the market's, and return the residuals."""
        return transforms.market_residuals(returns, self.market_log_returns())

    # The search

    @abstractmethod
    def answer(self, threshold: Threshold, progress: Progress) -> Answer:
        """Search the panel, and return what passes the `threshold`."""

    @abstractmethod
    def trace(self, points: int, lowest: float = 0.0) -> tuple[list[Step], list[Bar]]:
        """List what shows from the highest threshold down to `lowest`, or until over `points` positions show."""

    def trace_further(self, points: int, lowest: float) -> bool:
        """Do a small part of the search that `trace` needs for these arguments. Return False if none was left."""
        return False

    @abstractmethod
    def lowest_threshold(self) -> float:
        """Return the lowest threshold that is worth offering, where a slider should end."""

    def count_events(self, positions: Any) -> int:
        """Count the events that these positions make up."""
        return len(positions)

    @property
    def default_threshold(self) -> float:
        return self.threshold_for(self.default_events)

    def threshold_for(self, events: int) -> float:
        """Find the highest threshold that shows this many events, or the nearest number (the larger, in a tie)."""
        if events not in self._thresholds:
            self._thresholds[events] = self._search_threshold(events)
        return self._thresholds[events]

    def _search_threshold(self, events: int) -> float:
        """Trace ever further down, until the number of events is reached or plainly passed.

        The last step may go on below the trace's end, so its threshold is not yet the one in its middle.
        """
        points = events
        while True:
            steps = self.trace(points)[0]
            best = min(steps, key=lambda step: (abs(step.events - events), -step.events))
            exhausted = steps[-1].points <= points or points >= MOST_POINTS
            is_reached = best.events == events and best is not steps[-1]
            is_passed = points >= 2 * events + 8 and steps[-1].events > events + 3
            if is_reached or is_passed or exhausted:
                return best.c
            points += points // 5 + 1

    # The events

    @abstractmethod
    def _events(self, answer: Answer) -> list[Event]:
        """Build the events of an answer, in date order and not yet numbered."""

    def events(self, answer: Answer) -> list[Event]:
        """Build the events of an answer, numbered by date and ranked by strength, with suspect ones last."""
        events = self._events(answer)
        by_strength = sorted(range(len(events)), key=lambda k: (bool(events[k].suspect), -events[k].strength))
        ranks = {k: rank for rank, k in enumerate(by_strength, 1)}
        return [replace(event, number=k + 1, rank=ranks[k]) for k, event in enumerate(events)]

    def points(self, event: Event) -> tuple[Point, ...]:
        """Return the event's rows in a result's `table`."""
        return event.points

    def date_range(self, point: Point) -> tuple[pd.Timestamp, pd.Timestamp]:
        """Return a 95% range for a change-point's date, or NaT twice if the question gives none."""
        return pd.NaT, pd.NaT

    def mean(self, rows: slice, columns: Ints) -> Floats:
        """Average each stock's measured quantity over `rows`, for its `mean_before` or `mean_after`."""
        return column_means(self.measured.to_numpy()[rows, columns])

    def level(self, rows: slice, columns: Ints) -> Floats:
        """Compute each stock's `quantity` over these rows."""
        return self.mean(rows, columns)

    def figures(self, columns: Ints, after: Floats, rows: slice, keep_order: bool = False, **level: Any) -> Figures:
        """Collect the figures of the stocks that changed, the largest change first unless `keep_order`.

        For a change of level, also pass the levels `before` and the rows of their `baseline`.
        """
        before = level.get("before", np.zeros(len(columns)))
        change = np.abs(after - before)
        order = np.arange(len(columns)) if keep_order else np.argsort(-change, kind="stable")
        order = order[change[order] > _ROUNDING_ERROR]
        stocks = self.tickers[columns[order]].tolist()
        days = self.dates[rows.start], self.dates[rows.stop - 1]
        return Figures(columns[order], stocks, before[order], after[order], rows, days, level.get("baseline"))

    def suspect(self, figures: Figures) -> str:
        """Name the flagged prices that most of these figures rest on, or return an empty string."""
        sizes = np.abs(figures.after - figures.before)
        return in_words(self.flags.dominant(figures.columns, sizes, figures.all_rows))

    def held_until(self, event: Event, side: Side) -> pd.Timestamp:
        """Return the last day of one side's lasting shift."""
        return self.dates[event.figures.rows.stop - 1]

    def selection_days(self, event: Event) -> tuple[pd.Timestamp, pd.Timestamp]:
        """Return the first and last day whose returns picked the event's stocks. An event study cannot test those."""
        return event.start, event.end

    def is_named(self, event: Event, key: str) -> bool:
        """Say whether the key in a link or a label means this event."""
        return key == event.key

    def is_near(self, event: Event, key: str) -> bool:
        """Say whether a key that names no event may have meant this one, at another threshold."""
        return False

    def event_meant(self, events: Sequence[Event], key: str) -> Event | None:
        """Find the event that a key names, or else the nearest one that it may have named at another threshold."""
        if named := next((event for event in events if self.is_named(event, key)), None):
            return named
        near = [event for event in events if self.is_near(event, key)]
        return min(near, key=lambda event: event.days_from(key), default=None)

    # The alerts

    @classmethod
    def for_alerts(cls, prepared: Prepared, shared: SharedPass) -> "Question":
        """Build the question that tells and draws the alerts in prices that were prepared without hindsight."""
        return cls(prepared)

    def alert_event(self, finding: Any) -> Event:
        """Turn one of the findings of `alert_search` into an event."""
        raise TypeError(f"{type(self).__name__} raises no alerts.")

    # What words and pictures need

    @cached_property
    def quantity(self) -> Quantity:
        name = f"mean {_EACH_ROW.get(self.period, '')}return{self.against()}"
        return Quantity(
            name, f"Figures are simple returns{self.against()}, averaged over the stocks named.", signed=True
        )

    def caveat(self, method: str) -> str:
        """Explain why a method can see little under this question, or return an empty string."""
        return ""

    def before_and_after(self, event: Event, tickers: list[str]) -> tuple[Floats, Floats]:
        """Work out an event's figures for any stocks: their levels before and after, or 0 and their move."""
        figures = event.figures
        columns = self.tickers.get_indexer(tickers)
        if figures.baseline is None:
            return np.zeros(len(columns)), self.moves.over(figures.rows, columns)
        return self.level(figures.baseline, columns), self.level(figures.rows, columns)

    def _rising(self, event: Event, tickers: list[str]) -> dict[str, bool]:
        before, after = self.before_and_after(event, tickers)
        return dict(zip(tickers, (after > before).tolist(), strict=True))

    def close_up(self, event: Event) -> PricePaths | Levels:
        """Collect the series that a close-up of the event draws."""
        return self.price_paths(event, event.stocks)

    def neighbours(self, event: Event) -> pd.DataFrame | None:
        """Give other stocks' correlations with the event's own, `before` and `after`, if it is about those."""
        return None

    def close_up_with(self, event: Event, tickers: list[str]) -> PricePaths | Levels:
        """Collect the series of the event's close-up, and those of `tickers` if it lacks them."""
        close_up = self.close_up(event)
        if isinstance(close_up, Levels):
            return close_up._replace(rising=close_up.rising | self._rising(event, tickers))
        return self.price_paths(event, list(dict.fromkeys([*close_up.prices.columns, *tickers])))

    def price_paths(self, event: Event, tickers: list[str]) -> PricePaths:
        """Collect the prices of `tickers` and the market around an event, with the spans that it tells of."""
        prices = self.prepared.coverage.prices
        dates = self.dates
        offset = len(prices) - len(dates)  # the return of row k ends at the price of row k + offset
        told = [event.figures.rows, *([event.counter_leg.rows] if event.counter_leg else [])]
        legs = [(prices.index[rows.start + offset - 1], dates[rows.stop - 1]) for rows in told]
        first, last = (dates.get_loc(day) + offset for day in (event.start, event.end))
        shown = prices.iloc[max(first - 1 - CLOSE_UP_MARGIN, 0) : last + 1 + CLOSE_UP_MARGIN]
        market = self.market.levels[shown.index].rename(self.market.name)
        return PricePaths(shown[tickers], market, legs, self._rising(event, tickers))
