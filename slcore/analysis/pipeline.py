"""The pipeline: prices → recipe → detector → dated change-points with the stocks that moved."""

import warnings
from collections.abc import Collection
from functools import cached_property
from typing import Any

import pandas as pd

from slcore.changes import timeline
from slcore.changes.affected import Attribution
from slcore.changes.suspect import Suspects
from slcore.detection.detector import Detection, Detector
from slcore.detection.refine import position_range
from slcore.detection.search import stretches
from slcore.errors import SlcoreWarning
from slcore.prepare.panel import Prepared, prepare
from slcore.progress import Progress, silent

OPENING_EVENTS = 8
PATH_COUNT = 60  # the path is traced until more change-points than this show


class Fitted:
    """A detector fitted to a prepared panel, ready to be asked at many thresholds."""

    def __init__(self, prepared: Prepared, method: str = "sl", seed: int = 0) -> None:
        self.prepared = prepared
        self.detector = Detector(
            prepared.panel, phi=prepared.noise.phi, variance=prepared.variance, method=method, seed=seed
        )
        self.suspects = Suspects(prepared)

    def find(self, *threshold: Any, **options: Any) -> "Findings":
        """Takes the arguments of `Detector.find`."""
        return Findings(self, self.detector.find(*threshold, **options))

    @cached_property
    def opening_threshold(self) -> float:
        """The highest threshold at which about eight events show."""
        path = self.detector.path

        def distance(c: float) -> int:
            events = timeline.merge([change.position for change in path.at(c)], self.prepared.dates)
            return abs(len(events) - OPENING_EVENTS)

        return min((plateau.inside() for plateau in path.plateaus(PATH_COUNT)), key=distance)


class Findings:
    """The change-points at one threshold, and all that follows from them, worked out on demand."""

    def __init__(self, fitted: Fitted, detection: Detection) -> None:
        self.fitted, self.prepared, self.detection = fitted, fitted.prepared, detection
        self.positions = detection.positions
        self.dates = self.prepared.dates[self.positions]
        self.events = timeline.merge(self.positions, self.prepared.dates)
        self.notes = [*self.prepared.coverage.notes, *detection._notes]
        self._ranges: dict[int, tuple[int, int]] = {}

    @cached_property
    def attributions(self) -> list[Attribution]:
        panel = self.fitted.detector.panel
        return [Attribution.of(panel, *stretch) for stretch in stretches(self.detection._changes, panel.rows)]

    def stocks(self, index: int) -> pd.DataFrame:
        return self.attributions[index].stocks(self.prepared.measured)

    def date_range(self, index: int) -> tuple[pd.Timestamp, pd.Timestamp]:
        """A 95% range for the date of a lasting shift; NaT for a shock."""
        found = self.attributions[index]
        if not found.lasting:
            return pd.NaT, pd.NaT
        if index not in self._ranges:
            rows = found.start, found.change.position, found.stop
            self._ranges[index] = position_range(self.fitted.detector.panel, *rows)
        low, high = self._ranges[index]
        return self.prepared.dates[low], self.prepared.dates[high]

    @cached_property
    def summary(self) -> pd.DataFrame:
        """`table` without the date ranges, which take longest."""
        found, tickers = self.attributions, self.prepared.tickers.to_numpy()
        return pd.DataFrame(
            {
                "date": self.dates,
                "position": pd.array(self.positions, "int64"),
                "score": pd.array(self.detection.scores, "float64"),
                "window": pd.array([each.change.window for each in found], "int64"),
                "affected": pd.Series([tickers[each.affected].tolist() for each in found], dtype=object),
                "event": pd.array([k for k, event in enumerate(self.events, 1) for _ in event], "int64"),
                "kind": pd.array([each.kind for each in found], "str"),
                "breadth": pd.array([each.breadth for each in found], "str"),
                "p_value": pd.array([each.change.p_value for each in found], "float64"),
                "suspect": pd.array([self.fitted.suspects.describe(each) for each in found], "str"),
            }
        )

    @cached_property
    def table(self) -> pd.DataFrame:
        ranges = [self.date_range(index) for index in range(len(self.positions))]
        return self.summary.assign(
            earliest=pd.DatetimeIndex([low for low, _ in ranges]),
            latest=pd.DatetimeIndex([high for _, high in ranges]),
        )

    @cached_property
    def all_stocks(self) -> pd.DataFrame:
        tables = [self.stocks(index) for index in range(len(self.positions))]
        if not tables:
            return pd.DataFrame(columns=["date", *Attribution.COLUMNS])
        return pd.concat(tables, keys=self.dates, names=["date"]).reset_index("date").reset_index(drop=True)

    @cached_property
    def regimes(self) -> pd.DataFrame:
        return timeline.regimes(self.prepared.portfolio, self.positions)


class Analysis:
    """What `analyze` found."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings

    @property
    def positions(self) -> list[int]:
        """For each change-point, the number of rows of the recipe's panel before it."""
        return list(self._findings.positions)

    @property
    def threshold(self) -> float:
        return self._findings.detection.threshold

    @property
    def tickers(self) -> list[str]:
        """The series analysed."""
        return list(self._findings.prepared.tickers)

    @property
    def left_out(self) -> dict[str, str]:
        """Every other series, with the reason."""
        return dict(self._findings.prepared.left_out)

    @property
    def table(self) -> pd.DataFrame:
        """A row per change-point."""
        return self._findings.table

    @property
    def stocks(self) -> pd.DataFrame:
        """A row per change-point and affected series."""
        return self._findings.all_stocks

    @property
    def regimes(self) -> pd.DataFrame:
        """A row per stretch between change-points."""
        return self._findings.regimes

    def __repr__(self) -> str:
        dates = [f"{date:%Y-%m-%d}" for date in self._findings.dates]
        return f"Analysis({len(self.tickers)} series, threshold={self.threshold:g}, dates={dates})"


def analyze(
    prices: pd.DataFrame,
    recipe: str = "returns",
    *,
    c: float | None = None,
    count: int | None = None,
    alpha: float | None = None,
    start: Any = None,
    end: Any = None,
    max_skew: float | None = 0.5,
    exclude: Collection[str] = (),
    order: int = 1,
    refine: bool = False,
    method: str = "sl",
    seed: int = 0,
    progress: Progress | None = None,
) -> Analysis:
    """Find when a panel of prices changed, and which stocks did.

    `recipe` is "returns", "market-adjusted", "volatility" or "paper". `start` and `end` are inclusive
    dates. `max_skew` drops series whose returns are more skewed (None keeps them); only "returns" and
    "paper" apply it. `exclude` lists tickers to leave out. The rest is as in `detect`.

    A date is the first day of the new regime. It says when prices changed, not why.
    """
    prepared = prepare(prices, recipe, start=start, end=end, max_skew=max_skew, exclude=exclude, order=order)
    findings = Fitted(prepared, method, seed).find(c, count, alpha, refine, progress or silent)
    for note in findings.notes:
        warnings.warn(note, SlcoreWarning, stacklevel=2)
    return Analysis(findings)
