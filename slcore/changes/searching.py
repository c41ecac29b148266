"""What the pipeline asks of a search, whichever kind the recipe needs."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from slcore.changes.findings import Event, Findings
from slcore.changes.moves import Moves
from slcore.changes.suspect import Suspects
from slcore.detection.compiled import Ints
from slcore.detection.detector import Detection
from slcore.detection.path import Span
from slcore.prepare.panel import Prepared
from slcore.progress import Progress

MOST_POINTS = 4000


class Step(NamedTuple):
    """A range (low, high] of thresholds, one value `c` within it, and what shows there."""

    c: float
    low: float
    high: float
    points: int
    events: int


class Search(ABC):
    """Fitted once to a prepared panel, and asked at many thresholds. Safe to share between threads."""

    def __init__(self, prepared: Prepared) -> None:
        self.prepared, self.suspects = prepared, Suspects(prepared)

    @cached_property
    def moves(self) -> Moves:
        return Moves(self.prepared)

    @abstractmethod
    def find(self, c: Any, count: Any, alpha: Any, refine: bool, progress: Progress) -> Detection:
        """Takes at most one of `c`, `count` and `alpha`."""

    @abstractmethod
    def explain(self, detection: Detection) -> Findings: ...

    @abstractmethod
    def trace(self, points: int, lowest: float = 0.0) -> tuple[list[Step], list[Span]]:
        """From the highest threshold down to `lowest`, or until more than `points` change-points show."""

    @property
    def opening_events(self) -> int:
        return self.prepared.recipe.opening_events

    def count_events(self, positions: Any) -> int:
        return len(positions)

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

    def event(self, columns: Ints, before: slice | None, during: slice, ranked: bool, **facts: Any) -> Event:
        """Measure an event's stocks, and unless they are `ranked` already, put those that changed most first."""
        moves = self.moves
        was = np.zeros(len(columns)) if before is None else moves.level(before, columns)
        now = moves.over(during, columns) if before is None else moves.level(during, columns)
        change = np.abs(now - was)
        order = np.arange(len(columns)) if ranked else np.argsort(-change, kind="stable")
        order = order[change[order] > 0]
        rows = (during if before is None else before).start, during.stop
        if not facts.get("suspect") and (driver := self.suspects.driver(columns[order], change[order], *rows)):
            facts["suspect"] = driver[1]
        stocks = self.prepared.tickers[columns[order]].tolist()
        measured = {"columns": columns[order], "stocks": stocks, "was": was[order], "now": now[order]}
        return Event(before=before, during=during, **measured, **facts)
