"""The base of the questions that run the change-point detector on a panel."""

import threading
from dataclasses import replace
from typing import Any, ClassVar, cast

import numpy as np
import pandas as pd
from cachetools import LRUCache, cached

from slcore.arrays import Floats, Ints
from slcore.detection.attribution import Attribution
from slcore.detection.detector import Detector
from slcore.detection.methods import METHODS, ONE_SERIES
from slcore.detection.refine import position_range
from slcore.detection.search import ChangePoint, stretches
from slcore.detection.statistic import Panel
from slcore.panel.prepared import Prepared
from slcore.phrases import counted
from slcore.progress import Progress
from slcore.questions.close_ups import Levels, PricePaths
from slcore.questions.events import MARKET_WIDE, SHIFT, SHOCK, Event, Figures, Leg, Point, breadth, strongest
from slcore.questions.question import CLOSE_UP_MARGIN, OPTIONS, Answer, Bar, Question, SearchOptions, Step, Threshold
from slcore.questions.shifts.threshold_path import MERGE_WITHIN, ThresholdPath, merge
from slcore.questions.suspect import Flag, in_words

_BASELINE = 60  # rows with which a short burst is compared
_LEVEL_MARGIN = 190  # rows on each side of a shift in its close-up
_SHOCK_SMOOTHING = 5  # rows
_CACHED_STOCKS = 800_000  # over all the change-points remembered, most of which the next threshold shares
_GAUSSIAN_THRESHOLD = 5.0  # about the paper's


class MeanShift(Question):
    """Finds shifts in the mean of `standardised`, and tells each as a change in `level`, which `quantity` describes.

    A subclass gives at least `measure`, `standardise` and `quantity`.
    """

    smoothing: ClassVar[int] = 21
    """Rows in the trailing window of a lasting shift's close-up."""
    first_shock_row: ClassVar[int] = 1
    """A shock in a level needs an earlier row to be compared with."""
    read_by_events: ClassVar[frozenset[str]] = frozenset({"measured"})
    """Those of `measured` and `standardised` that are kept once the detector is fitted. Another is made anew."""
    options = OPTIONS
    tables = frozenset({"change-points", "regimes", "diagnostics"})

    def __init__(self, prepared: Prepared, search: SearchOptions | None = None) -> None:
        super().__init__(prepared, search)
        # `cachedmethod` would tie the question into a cycle, and its panels would wait for the garbage collector.
        points: LRUCache[Any, Point] = LRUCache(_CACHED_STOCKS, lambda point: 50 + len(point.columns))
        self._cached_point = cached(points, key=lambda _, *stretch: stretch, lock=threading.Lock())(MeanShift._point)
        self._all_stocks: Panel | None = None
        """What every stock is tested on, if the detector lacks the skewed ones."""
        self._position_ranges: dict[tuple[int, int, int], tuple[int, int]] = {}
        self._fitted: ThresholdPath | None = None
        self._fit_lock = threading.Lock()

    def trailing(self, rows: slice, width: int) -> pd.DataFrame:
        """Compute every stock's `quantity` over the last `width` of these rows, as dates × tickers."""
        return self.measured.iloc[rows].rolling(width, min_periods=width // 2).mean()

    # The search

    @property
    def detector(self) -> Detector:
        return self._path.detector

    @property
    def _path(self) -> ThresholdPath:
        """The fitted detector's path. Threads that ask during the fit wait for it, and other questions do not."""
        with self._fit_lock:
            if self._fitted is None:
                self._fitted = ThresholdPath(self._fit_detector(), self.dates)
            return self._fitted

    def _fit_detector(self) -> Detector:
        detector = Detector(
            self.searched,
            phi=self.noise_model.noise.phi,
            variance=self.noise_model.variance,
            method=self.search.method,
            seed=self.search.seed,
            ragged=True,
            own_noise=not self.as_published,
        )
        if self.prepared.skewed:
            self._all_stocks = Panel(np.ascontiguousarray(self.standardised), *self.noise_model)
        for name in {"measured", "standardised"} - self.read_by_events:  # each is as large as the prices
            vars(self).pop(name, None)
        return detector

    def answer(self, threshold: Threshold, progress: Progress) -> Answer:
        """Run the detector at this threshold."""
        found = self.detector.find(*threshold, progress)
        notes = filter(None, [*found.notes(self.dates), self.caveat(self.search.method)])
        return Answer(found.threshold, found.positions, found._changes, tuple(notes))

    def trace(self, points: int, lowest: float = 0.0) -> tuple[list[Step], list[Bar]]:
        return self._path.trace(points, lowest)

    def trace_further(self, points: int, lowest: float) -> bool:
        return self._path.trace_further(points, lowest)

    def lowest_threshold(self) -> float:
        return _GAUSSIAN_THRESHOLD

    def count_events(self, positions: Any) -> int:
        return len(merge(positions, self.dates))

    # Change-points

    def attribute(self, change: ChangePoint, previous: int, following: int) -> Attribution:
        """Test every stock at a change-point whose neighbours are at rows `previous` and `following`."""
        return Attribution.of(self.detector.panel, change, previous, following)

    def decisive_rows(self, change: ChangePoint, tested: Attribution) -> slice:
        """Give the rows in which a bad price could have made this change-point."""
        return slice(change.start, change.stop)

    def is_diffuse(self, tested: Attribution) -> bool:
        """Tell whether the stocks that are not named carry most of the score."""
        return bool(tested.terms.sum() > 2 * tested.terms[tested.affected].sum())

    def named_stocks(self, tested: Attribution, candidates: Ints, unusual: slice, faulty: bool) -> Ints:
        """Choose and order the `candidates` to name. `faulty` says that they are there for flagged prices."""
        return candidates

    def _point(self, change: ChangePoint, previous: int, following: int) -> Point:
        """Describe a change-point whose neighbours are at rows `previous` and `following`: its kind and its stocks."""
        tested = self.attribute(change, previous, following)
        position = change.position
        unusual = slice(position, min(tested.stop, following))
        if tested.ends_shock(self.detector.panel):
            unusual = slice(max(tested.start, previous), position)
        strength = float(tested.terms.sum())
        decisive = self.decisive_rows(change, tested)
        tested = self._with_skewed(tested, decisive)
        evidence = np.maximum(tested.terms, 0)
        faults = self._faults(tested, evidence, decisive)
        # Whatever else passed the test beside a fault did so because of it.
        candidates = np.array([flag.column for flag in faults]) if faults else tested.affected
        columns = self.named_stocks(tested, candidates, unusual, bool(faults))
        return Point(
            position=position,
            score=change.score,
            window=change.window,
            p_value=change.p_value,
            kind=SHIFT if tested.lasting else SHOCK,
            breadth=breadth(len(columns), int(np.isfinite(tested.z).sum()), not faults and self.is_diffuse(tested)),
            strength=strength,
            before=slice(tested.start, position),
            after=slice(position, tested.stop),
            unusual=unusual,
            decisive=decisive,
            columns=columns,
            z=tested.z[columns],
            shares=evidence[columns] / max(evidence.sum(), 1e-300),
            suspect=in_words(faults),
        )

    def _with_skewed(self, tested: Attribution, decisive: slice) -> Attribution:
        """Test the skewed stocks too, over the same rows. One with a flagged price in the `decisive` rows is not."""
        if self._all_stocks is None:
            return tested
        faulty = [
            flag.column for flag in self.flags.bearing_on(decisive).values() if flag.ticker in self.prepared.skewed
        ]
        return Attribution.over(self._all_stocks, tested.start, tested.position, tested.stop, tested.lasting, faulty)

    def _faults(self, tested: Attribution, evidence: Floats, rows: slice) -> list[Flag]:
        """Find the flagged prices that a change-point rests on, if it does.

        Their stocks must outweigh all the others together, and each other one twice over.
        """
        columns = tested.affected if len(tested.affected) else np.flatnonzero(evidence)
        flags = self.flags.dominant(columns, evidence[columns], rows)
        flagged = [flag.column for flag in flags]
        strongest_other = evidence[np.setdiff1d(columns, flagged)].max(initial=0) if flags else 0
        return flags if evidence[flagged].sum() > 2 * strongest_other else []

    def date_range(self, point: Point) -> tuple[pd.Timestamp, pd.Timestamp]:
        """Estimate a 95% range for the date of a lasting shift."""
        if point.kind != SHIFT:
            return super().date_range(point)
        rows = point.before.start, point.position, point.after.stop
        if rows not in self._position_ranges:
            self._position_ranges[rows] = position_range(self.detector.panel, *rows)
        earliest, latest = self._position_ranges[rows]
        return self.dates[earliest], self.dates[latest]

    # Events

    def _events(self, answer: Answer) -> list[Event]:
        """Merge neighbouring change-points into events."""
        changes = cast(tuple[ChangePoint, ...], answer.found)
        points = [self._cached_point(self, *stretch) for stretch in stretches(changes, len(self.dates))]
        events: list[Event] = []
        for members in merge(answer.positions, self.dates):
            first_free = self.dates.get_loc(events[-1].end) + 1 if events else 0
            events.append(self._event(tuple(points[k] for k in members), first_free))
        return events

    def _event(self, points: tuple[Point, ...], first_free: int) -> Event:
        """Make one event of neighbouring change-points, with the kind of the strongest.

        Rows before `first_free` belong to the event before.
        """
        lead = strongest(points)
        counter_leg = None
        if lead.kind == SHIFT:
            first = points[0].position
            peak = lead.position
            last = points[-1].position
            figures = self.level_change(lead.columns, lead.before, lead.after, keep_order=True)
            wide = lead.breadth
        else:
            shocks = [point for point in points if point.kind == SHOCK]
            columns = np.unique(np.concatenate([point.columns for point in shocks]))
            first = min(max(shocks[0].unusual.start, first_free, self.first_shock_row), shocks[0].position)
            rows = slice(first, max(shocks[-1].unusual.stop, first + 1))
            peak = self.moves.strongest_row(rows, columns)
            last = rows.stop - 1
            figures, counter_leg = self.measure_shock(columns, rows)
            wide = breadth(len(columns), self.prepared.listed[self.dates[peak]], lead.breadth == MARKET_WIDE)
        suspect = lead.suspect or self.suspect(figures)
        if suspect and not lead.suspect:
            points = tuple(self._marked(point, figures, point is lead) for point in points)
        return Event(
            key=f"{self.dates[peak]:%Y-%m-%d}",
            date=self.dates[peak],
            start=self.dates[first],
            end=self.dates[last],
            score=max(point.score for point in points),
            strength=lead.strength,
            kind=lead.kind,
            breadth=wide,
            figures=figures,
            points=points,
            counter_leg=counter_leg,
            suspect=suspect,
        )

    def _marked(self, point: Point, figures: Figures, is_lead: bool) -> Point:
        """Pass the mark of an event's suspect figures to a change-point whose own window missed the flagged price."""
        flagged = list(self.flags.bearing_on(figures.all_rows))
        if point.suspect or not (is_lead or np.isin(point.columns, flagged).any()):
            return point
        return replace(point, suspect=self.suspect(figures), decisive=figures.all_rows)

    def measure_shock(self, columns: Ints, rows: slice) -> tuple[Figures, Leg | None]:
        """Measure a shock in these rows. Return its figures, and its other leg if it turned."""
        return self.level_change(columns, slice(max(rows.start - _BASELINE, 0), rows.start), rows), None

    def level_change(self, columns: Ints, baseline: slice, rows: slice, keep_order: bool = False) -> Figures:
        before = self.level(baseline, columns)
        after = self.level(rows, columns)
        return self.figures(columns, after, rows, keep_order, before=before, baseline=baseline)

    def selection_days(self, event: Event) -> tuple[pd.Timestamp, pd.Timestamp]:
        """Give the first and last of the event's own days and of those that it was compared with."""
        points = [point for point in event.points if point.kind == event.kind and len(point.columns)]
        first = min([event.start, *(self.dates[point.before.start] for point in points)])
        return first, max([event.end, *(self.dates[point.after.stop - 1] for point in points)])

    def is_named(self, event: Event, key: str) -> bool:
        """Accept any day of the event or of its change-points, since a link may be from another threshold."""
        first = min(event.start, self.dates[event.points[0].position])
        last = max(event.end, self.dates[event.points[-1].position])
        return key == event.key or f"{first:%Y-%m-%d}" <= key <= f"{last:%Y-%m-%d}"

    def is_near(self, event: Event, key: str) -> bool:
        return event.start - MERGE_WITHIN <= pd.Timestamp(key[:10]) <= event.end + MERGE_WITHIN

    # What words and pictures need

    def caveat(self, method: str) -> str:
        if not (self.stock_rules.needs_market and METHODS[method].family == ONE_SERIES):
            return ""
        return (
            "This question takes the market out, so the mean over series holds next to nothing. To see what the index "
            "shows, ask about returns or volatility."
        )

    def close_up(self, event: Event) -> PricePaths | Levels:
        """Choose what the close-up shows: the prices for a move, and the trailing level for a change of level."""
        rows = event.figures.rows
        baseline = event.figures.baseline
        lasting = event.kind == SHIFT
        if baseline is None:
            return super().close_up(event)
        first = max(baseline.start, rows.start - _LEVEL_MARGIN)
        stop = min(rows.stop, rows.start + _LEVEL_MARGIN)
        width = self.smoothing if lasting else _SHOCK_SMOOTHING
        shown_from = min(first, rows.start - CLOSE_UP_MARGIN)
        needed = slice(max(shown_from - width, 0), stop if lasting else stop + CLOSE_UP_MARGIN)
        trailing = self.trailing(needed, width).iloc[max(shown_from - needed.start, min(width // 2, rows.start)) :]
        days = self.dates[[first, rows.start, stop - 1]]
        rising = dict(zip(event.stocks, event.figures.rising.tolist(), strict=True))
        return Levels(trailing, event.told_sides, days, self.quantity, counted(width, self.period), rising)
