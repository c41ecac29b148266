"""The base of the questions that score short episodes. A threshold only cuts their list short."""

import math
import threading
from abc import abstractmethod
from collections import Counter
from dataclasses import replace
from itertools import groupby
from typing import ClassVar, cast

import numpy as np
import pandas as pd

from slcore.arguments import finite_number, whole_number
from slcore.detection.path import round_within
from slcore.errors import SlcoreError
from slcore.panel import transforms
from slcore.panel.prepared import Prepared, StockRules
from slcore.progress import Progress
from slcore.questions.events import Event, Figures, Point, breadth, length
from slcore.questions.question import MOST_POINTS, Answer, Bar, Question, SearchOptions, Step, Threshold
from slcore.shocks.shock import Shock

_BASELINE = 20  # rows before a shock that its stocks' table compares it with


class RankedShocks(Question):
    """A question that lists short episodes by their score.

    Subclasses give `find_shocks`, the `kind` of their events, and a `noun` for one of them.
    """

    kind: ClassVar[str]
    why_no_test: ClassVar[str] = (
        "A few large days are part of any null that resamples real returns, so a test would call all of them "
        "significant, or none."
    )
    stock_rules = StockRules(needs_market=True, always_ragged=True)
    against_market = True
    default_events = 20
    options = frozenset()
    tables = frozenset()

    def __init__(self, prepared: Prepared, search: SearchOptions | None = None) -> None:
        super().__init__(prepared, search)
        self._shocks: list[Shock] | None = None
        self._search_lock = threading.Lock()
        self._described: dict[Shock, Event] = {}

    @abstractmethod
    def find_shocks(self) -> list[Shock]:
        """Find every shock in `prepared.returns`, strongest first."""

    @property
    def shocks(self) -> list[Shock]:
        """Every shock. Threads that ask during the search wait for it, and other questions do not."""
        with self._search_lock:
            if self._shocks is None:
                self._shocks = self.find_shocks()
            return self._shocks

    def measure(self, returns: pd.DataFrame) -> pd.DataFrame:
        return self.market_residuals(returns)

    def standardise(self, measured: pd.DataFrame) -> pd.DataFrame:
        return transforms.clipped_z_scores(measured)

    @property
    def default_threshold(self) -> float:
        """The threshold for `default_events`, or for the stronger half of a small panel's few shocks."""
        return self.threshold_for(min(self.default_events, (len(self.shocks) + 1) // 2))

    def answer(self, threshold: Threshold, progress: Progress) -> Answer:
        c, count, alpha, refine = threshold
        if alpha is not None:
            raise SlcoreError(
                f"alpha does not apply to {self.noun}s. {self.why_no_test} Each event has a rarity instead. "
                "Set the threshold with events (--events) or c."
            )
        if count is not None:
            c = self.threshold_for(whole_number("count", count, 0))
        c = finite_number("c", c, "a finite threshold of 0 or more", 0)
        found = sorted((shock for shock in self.shocks if shock.score >= c), key=lambda shock: shock.peak)
        notes = self._unused_options(refine)
        if count is not None and len(found) != count:
            notes.append(f"No threshold gives exactly {count} {self.noun}s. The nearest is {len(found)}.")
        return Answer(c, [shock.peak for shock in found], tuple(found), tuple(notes))

    def _unused_options(self, refine: bool) -> list[str]:
        """Write a note for each option of the change-point search that was set, since none applies here."""
        given = self.search._asdict() | {"refine": refine}
        defaults = SearchOptions()._asdict() | {"refine": False}
        return [
            f"{self.noun.capitalize()}s have their own search, so {name}={value!r} was not used."
            for name, value in given.items()
            if value != defaults[name]
        ]

    def trace(self, points: int, lowest: float = 0.0) -> tuple[list[Step], list[Bar]]:
        ties = [(score, len(list(run))) for score, run in groupby(shock.score for shock in self.shocks)]
        below_all = 0.95 * self.shocks[-1].score if self.shocks else 0.0
        steps = []
        high = math.inf
        shown = 0
        for low, tied in [*ties, (below_all, 0)]:
            steps.append(Step(round_within(low, high), low, high, shown, shown))
            if shown > points or low <= lowest:
                break
            high = low
            shown += tied
        return steps, [Bar(shock.peak, steps[-1].low, shock.score) for shock in self.shocks[:shown]]

    def lowest_threshold(self) -> float:
        return self.trace(MOST_POINTS)[0][-1].low

    def _events(self, answer: Answer) -> list[Event]:
        events = []
        on_day: Counter[int] = Counter()
        for shock in cast(tuple[Shock, ...], answer.found):
            on_day[shock.peak] += 1
            if shock not in self._described:  # a threshold drops only weaker shocks, so its place never changes
                self._described[shock] = self.event(shock, on_day[shock.peak])
            events.append(self._described[shock])
        return events

    def event_figures(self, shock: Shock) -> Figures:
        """Work out each stock's move over a shock."""
        rows = slice(shock.start, shock.stop)
        columns = np.array(shock.columns)
        return self.figures(columns, self.moves.over(rows, columns), rows)

    def event(self, shock: Shock, place: int = 1) -> Event:
        """Turn a shock into an event. `place` counts it among the events of its day, from the strongest."""
        date = self.dates[shock.peak]
        figures = self.event_figures(shock)
        z = np.array([shock.z[shock.columns.index(column)] for column in figures.columns])
        return Event(
            key=f"{date:%Y-%m-%d}" + (f".{place}" if place > 1 else ""),
            date=date,
            start=self.dates[shock.start],
            end=self.dates[shock.stop - 1],
            score=shock.score,
            strength=shock.score,
            kind=self.kind,
            breadth=breadth(len(shock.columns), self.prepared.listed.iloc[shock.peak]),
            figures=figures,
            z=z,
            suspect=self.suspect(figures),
            years=shock.years,
        )

    def alert_event(self, finding: Shock) -> Event:
        """Turn a shock into an event, which starts when the halt began if one of its stocks had been halted."""
        rows = slice(finding.start, finding.stop)
        if self.prepared.spans is not None:
            rows = self.prepared.spans.widened(rows, np.array(finding.columns))
        return self.event(replace(finding, start=rows.start))

    def points(self, event: Event) -> tuple[Point, ...]:
        """Return the event's one row in a result's `table`, dated on its strongest day."""
        rows = event.figures.rows
        z = cast(np.ndarray, event.z)
        point = Point(
            position=self.dates.get_loc(event.date),
            score=event.score,
            window=length(rows),
            p_value=None,
            kind=event.kind,
            breadth=event.breadth,
            strength=event.strength,
            before=slice(max(rows.start - _BASELINE, 0), rows.start),
            after=rows,
            unusual=rows,
            decisive=rows,
            columns=event.figures.columns,
            z=z,
            shares=z**2 / (z @ z),
            suspect=event.suspect,
        )
        return (point,)
