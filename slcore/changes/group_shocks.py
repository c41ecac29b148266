"""Shocks to related stocks as a search: each is one change-point and one event, and a threshold cuts their list."""

import math
from collections import Counter
from itertools import groupby
from typing import Any

import numpy as np

from slcore.arguments import finite_number, whole_number
from slcore.changes.affected import breadth
from slcore.changes.findings import GROUP_SHOCK, Findings, Point
from slcore.changes.searching import Search, Step
from slcore.detection.detector import Detection
from slcore.detection.path import Span, round_within
from slcore.detection.search import ChangePoint
from slcore.errors import SlcoreError
from slcore.prepare.panel import Prepared
from slcore.progress import Progress
from slcore.shocks.episodes import Shock, find_shocks

_BASELINE = 20  # rows before a shock that its stocks' table compares it with


def _change(shock: Shock) -> ChangePoint:
    return ChangePoint(shock.peak, shock.score, shock.stop - shock.start, shock.start, shock.stop)


class GroupShocks(Search):
    def __init__(self, prepared: Prepared, method: str) -> None:
        super().__init__(prepared)
        self._shocks = find_shocks(prepared.returns[prepared.tickers])
        self._notes: tuple[str, ...]
        self._notes = () if method == "sl" else (f"Group shocks have their own score, so {method!r} was not used.",)

    @property
    def opening_events(self) -> int:
        """A small panel has few shocks, and the weaker half of those are ordinary days."""
        return min(super().opening_events, (len(self._shocks) + 1) // 2)

    def _above(self, c: float) -> list[Shock]:
        """In date order, and strongest first within a day."""
        return sorted((shock for shock in self._shocks if shock.score >= c), key=lambda shock: shock.peak)

    def find(self, c: Any, count: Any, alpha: Any, refine: bool, progress: Progress) -> Detection:
        if alpha is not None:
            raise SlcoreError(
                "alpha does not apply to group shocks. A few large days are part of any null that resamples real "
                "returns, so a test would call all of them significant, or none. Each event has a rarity instead. "
                "Set the threshold with events (--events) or c."
            )
        if count is not None:
            c = self.threshold_for(whole_number("count", count, 0))
        c = finite_number("c", c, "a finite threshold of 0 or more", 0)
        changes, notes = tuple(map(_change, self._above(c))), self._notes
        if count is not None and len(changes) != count:
            notes += (f"No threshold gives exactly {count} group shocks. The nearest is {len(changes)}.",)
        return Detection(c, changes, notes)

    def trace(self, points: int, lowest: float = 0.0) -> tuple[list[Step], list[Span]]:
        steps, high, shown = [], math.inf, 0
        least = 0.95 * self._shocks[-1].score if self._shocks else 0.0
        for low, tied in [
            *((score, len(list(run))) for score, run in groupby(s.score for s in self._shocks)),
            (least, 0),
        ]:
            steps.append(Step(round_within(low, high), low, high, shown, shown))
            if shown > points or low <= lowest:
                break
            high, shown = low, shown + tied
        return steps, [Span(_change(shock), steps[-1].low, shock.score) for shock in self._shocks[:shown]]

    def explain(self, detection: Detection) -> Findings:
        points, events, dates = [], [], self.prepared.dates
        on_day: Counter[int] = Counter()
        for k, shock in enumerate(self._above(detection.threshold)):
            on_day[shock.peak] += 1
            rows, date = slice(shock.start, shock.stop), dates[shock.peak]
            event = self.event(
                np.array(shock.columns),
                None,
                rows,
                ranked=False,
                key=f"{date:%Y-%m-%d}" + (f".{on_day[shock.peak]}" if on_day[shock.peak] > 1 else ""),
                date=date,
                start=dates[shock.start],
                end=dates[shock.stop - 1],
                score=shock.score,
                evidence=shock.score,
                kind=GROUP_SHOCK,
                breadth=breadth(len(shock.columns), self.prepared.listed.iloc[shock.peak]),
                points=range(k, k + 1),
                lead=k,
                years=shock.years,
            )
            z = np.array([shock.z[shock.columns.index(column)] for column in event.columns])
            spans = slice(max(shock.start - _BASELINE, 0), shock.start), rows, rows
            stocks = event.columns, event.rising, z, z**2 / (z @ z)
            points.append(
                Point(_change(shock), GROUP_SHOCK, event.breadth, shock.score, *spans, *stocks, event.suspect)
            )
            events.append(event)
        return Findings(points, events)
