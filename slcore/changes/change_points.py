"""The detector's change-points, with their stocks, gathered into events."""

import threading
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from cachetools import LRUCache, cached

from slcore.changes import timeline
from slcore.changes.affected import Attribution, breadth
from slcore.changes.findings import SHIFT, SHOCK, Event, Findings, Point
from slcore.changes.searching import Search, Step
from slcore.detection.detector import Detection, Detector
from slcore.detection.methods import METHODS, ONE_SERIES
from slcore.detection.path import Span
from slcore.detection.search import ChangePoint, stretches
from slcore.prepare.panel import Prepared
from slcore.prepare.recipes import Recipe
from slcore.prepare.transforms import CLIP
from slcore.progress import Progress

_BASELINE = 60  # rows with which a short burst of volatility is compared
_SAMPLE_RATIO = 0.92
_KEPT_STOCKS = 400_000  # over all the change-points remembered, most of which the next threshold shares


def mismatch(recipe: Recipe, method: str) -> str:
    """Why this method can see little under this recipe, if so."""
    if not (recipe.relative and METHODS[method].family == ONE_SERIES):
        return ""
    return (
        "This question takes the market out, so the mean over series holds next to nothing. To see what the index "
        "shows, ask about returns or volatility."
    )


class ChangePoints(Search):
    def __init__(self, prepared: Prepared, method: str, seed: int) -> None:
        super().__init__(prepared)
        self.detector = Detector(
            prepared.panel,
            phi=prepared.noise.phi,
            variance=prepared.variance,
            method=method,
            seed=seed,
            ragged=True,
            own_noise=not prepared.recipe.as_published,
        )
        self._samples: dict[float, tuple[ChangePoint, ...]] = {}
        self._events_at: dict[float, int] = {}
        # `cachedmethod` would tie the search into a cycle, and its panels would wait for the garbage collector.
        points: LRUCache[Any, Point] = LRUCache(_KEPT_STOCKS, lambda point: 50 + len(point.columns))
        self._kept_point = cached(points, key=lambda _, *stretch: stretch, lock=threading.Lock())(ChangePoints._point)

    def find(self, c: Any, count: Any, alpha: Any, refine: bool, progress: Progress) -> Detection:
        found = self.detector.find(c, count, alpha, refine, progress)
        if note := mismatch(self.prepared.recipe, self.detector.name):
            return replace(found, _notes=(*found._notes, note))
        return found

    def trace(self, points: int, lowest: float = 0.0) -> tuple[list[Step], list[Span]]:
        if hasattr(self.detector.method, "threshold_for"):
            return self._sampled(points, lowest)
        plateaus = self.detector.path.plateaus(points, lowest)
        floor = plateaus[-1].low
        spans = [span._replace(low=max(span.low, floor)) for span in self.detector.path.spans() if span.high > floor]
        positions, lows, highs = np.array([(s.change.position, s.low, s.high) for s in spans]).reshape(-1, 3).T
        steps = []
        for plateau in plateaus:
            if (c := plateau.inside()) not in self._events_at:
                self._events_at[c] = self.count_events(np.sort(positions[(lows < c) & (c <= highs)]).astype(int))
            steps.append(Step(c, plateau.low, plateau.high, plateau.size, self._events_at[c]))
        return steps, spans

    def count_events(self, positions: Any) -> int:
        return len(timeline.merge(positions, self.prepared.dates))

    @cached_property
    def _grid(self) -> list[float]:
        top = max(1.05 * float(self.detector.method.maxima().max()) + 0.01, 1.0)  # SMUCE's can be below 0
        return [float(f"{top * _SAMPLE_RATIO**k:.3g}") for k in range(60)]

    def _sampled(self, points: int, lowest: float) -> tuple[list[Step], list[Span]]:
        """A method whose statistic depends on c has no exact path, so it is run on a grid of thresholds."""
        steps, spans = [], []
        for c, low in zip(self._grid, self._grid[1:], strict=False):
            if c not in self._samples:
                self._samples[c] = self.detector.find(c)._changes
            found = self._samples[c]
            steps.append(Step(c, low, c, len(found), self.count_events([change.position for change in found])))
            spans += [Span(change, low, c) for change in found]
            if len(found) > points or low <= lowest:
                break
        return steps, spans

    def explain(self, detection: Detection) -> Findings:
        points = [self._kept_point(self, *each) for each in stretches(detection._changes, len(self.prepared.dates))]
        events: list[Event] = []
        for members in timeline.merge(detection.positions, self.prepared.dates):
            taken = self.prepared.dates.get_loc(events[-1].end) + 1 if events else 0
            events.append(self._event(points, members, taken))
        return Findings(points, events)

    def _point(self, change: ChangePoint, previous: int, following: int) -> Point:
        recipe, position = self.prepared.recipe, change.position
        found = Attribution.of(self.detector.panel, change, previous, following, recipe.near)
        before, after = slice(found.start, position), slice(position, found.stop)
        unusual = slice(position, min(found.stop, following))
        if found.ends_shock:
            unusual = slice(max(found.start, previous), position)
        columns, evidence = found.affected, np.maximum(found.terms, 0)
        weighed = columns if len(columns) else np.flatnonzero(evidence)
        compared = found if recipe.near else change  # one price cannot move years of ranks, only the figures told
        driver = self.suspects.driver(weighed, evidence[weighed], compared.start, compared.stop)
        if driver:  # whatever else passed the test did so by riding on the fault
            columns = np.array([driver[0]])
        thinly = not driver and bool(found.terms.sum() > 2 * found.terms[columns].sum()) and not recipe.near
        rising = found.z[columns] > 0
        if recipe.near:  # riskier than the rest, but calmer than before, is not what a reader means by riskier
            agrees = rising == (self.moves.level(after, columns) > self.moves.level(before, columns))
            columns, rising = columns[agrees], rising[agrees]
        elif not (found.lasting or recipe.risk):
            if recipe.relative and not driver:  # clipping hides the largest moves from the test
                clipped = (np.abs(self.prepared.panel.to_numpy()[unusual]) >= CLIP).all(axis=0)
                columns = np.union1d(columns, np.flatnonzero(clipped & np.isfinite(found.z)))
            moved = self.moves.over(unusual, columns)
            order = np.argsort(-np.abs(moved), kind="stable")
            columns, rising = columns[order], moved[order] > 0
        return Point(
            change,
            SHIFT if found.lasting else SHOCK,
            breadth(len(columns), int(np.isfinite(found.z).sum()), thinly),
            float(found.terms.sum()),
            before,
            after,
            unusual,
            columns,
            rising,
            found.z[columns],
            evidence[columns] / max(evidence.sum(), 1e-300),
            driver[1] if driver else "",
        )

    def _event(self, points: list[Point], members: range, taken: int) -> Event:
        """Rows before `taken` belong to the event before."""
        lead = max(members, key=lambda k: points[k].evidence)
        own, strongest = [points[k] for k in members], points[lead]
        before: slice | None
        if strongest.kind == SHIFT:
            columns, before, during, wide = strongest.columns, strongest.before, strongest.after, strongest.breadth
            first, peak, last = own[0].change.position, strongest.change.position, own[-1].change.position
        else:
            shocks, risk = [point for point in own if point.kind == SHOCK], self.prepared.recipe.risk
            columns = np.unique(np.concatenate([point.columns for point in shocks]))
            first = min(max(shocks[0].unusual.start, taken, int(risk)), shocks[0].change.position)
            during = slice(first, max(shocks[-1].unusual.stop, first + 1))
            before = slice(max(first - _BASELINE, 0), first) if risk else None
            peak, last = self.moves.strongest_row(during, columns), during.stop - 1
            wide = breadth(len(columns), self.prepared.listed.iloc[peak], strongest.breadth == "market-wide")
        start, date, end = self.prepared.dates[[first, peak, last]]
        return self.event(
            columns,
            before,
            during,
            ranked=strongest.kind == SHIFT,
            key=f"{date:%Y-%m-%d}",
            date=date,
            start=start,
            end=end,
            score=max(point.change.score for point in own),
            evidence=strongest.evidence,
            kind=strongest.kind,
            breadth=wide,
            points=members,
            lead=lead,
            suspect=strongest.suspect,
        )
