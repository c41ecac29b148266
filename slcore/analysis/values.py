"""The changes in a table of values that are no prices: where each one lies, and which series took part."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from slcore.analysis.diagnosis import ResidualDiagnosis
from slcore.arguments import whole_number
from slcore.arrays import Floats, Ints
from slcore.detection.attribution import Attribution
from slcore.detection.detector import Detection, Detector
from slcore.detection.noise import Noise
from slcore.detection.own_noise import innovations
from slcore.detection.path import ThresholdRange
from slcore.detection.refine import position_range
from slcore.detection.search import ChangePoint, stretches
from slcore.detection.spells import centre
from slcore.detection.statistic import Panel
from slcore.errors import SlcoreError
from slcore.progress import Progress, silent
from slcore.questions.moves import column_means
from slcore.readers.values import ValueTable
from slcore.settings import FitSettings, ThresholdSettings

PATH_POINTS = 30
_FEWEST_ROWS_FOR_A_RANGE = 4


class Change(NamedTuple):
    """A change-point, with the 95% confidence interval from `low` to `high` for its position.

    `columns` are the series that changed, clearest first. Their means `before` and `after` are over the `rows`.
    """

    point: ChangePoint
    low: int
    high: int
    rows: slice
    columns: Ints
    z: Floats
    before: Floats
    after: Floats


@dataclass(frozen=True, eq=False)
class ValueResult:
    """What was `found` in a `panel`, whose `columns` and `rows` may have labels. `source` says where it is from."""

    found: Detection
    panel: Panel
    own_noise: bool
    columns: list[Any]
    rows: pd.Index | None
    source: str = "Source: the author's own data."

    @cached_property
    def values(self) -> Floats:
        return self.panel.in_own_units()

    @cached_property
    def labels(self) -> list[Any]:
        """Each series' label, or else its number."""
        return self.columns or list(range(self.panel.series))

    @cached_property
    def row_labels(self) -> pd.Index | None:
        """The rows' labels, unless they only count the rows from 0."""
        return None if self.rows is None or self.rows.equals(pd.RangeIndex(self.panel.rows)) else self.rows

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(self.panel.prefix.tobytes()).hexdigest()[:16]

    @cached_property
    def changes(self) -> list[Change]:
        """The changes in order. Each series is tested against its own noise, unless the caller gave one for all."""
        if not self.found.positions:
            return []
        tested = Panel(innovations(self.panel), Noise((0.0,))) if self.own_noise else self.panel
        return [self._change(tested, *stretch) for stretch in stretches(self.found._changes, self.panel.rows)]

    def _change(self, panel: Panel, point: ChangePoint, previous: int, following: int) -> Change:
        position = point.position
        tested = Attribution.of(panel, point, previous, following)
        low, high = previous + 1, following - 1
        if following - previous >= _FEWEST_ROWS_FOR_A_RANGE:
            low, high = position_range(panel, previous, position, following)
        columns = tested.affected
        before = column_means(self.values[tested.start : position, columns])
        after = column_means(self.values[position : tested.stop, columns])
        return Change(point, low, high, slice(tested.start, tested.stop), columns, tested.z[columns], before, after)

    def numbered(self, number: int) -> Change:
        """Return the change with this number, counted from 1."""
        if whole_number("change", number, 1) > len(self.changes):
            raise SlcoreError(f"There is no change {number}: {len(self.changes)} were found. See `table`.")
        return self.changes[number - 1]

    def table(self) -> pd.DataFrame:
        """Tabulate the changes. Labelled rows add the `label` of the first row at the new level."""
        rows = [
            (
                *(change.point.position, change.low, change.high, change.point.score, change.point.p_value),
                [self.labels[column] for column in change.columns],
                (change.after - change.before).tolist(),
            )
            for change in self.changes
        ]
        types = dict.fromkeys(["position", "low", "high"], "int64") | {"score": "float64", "p_value": "float64"}
        table = pd.DataFrame(rows, columns=[*types, "affected", "sizes"]).astype(types)
        return (
            table if self.row_labels is None else table.assign(label=self.row_labels[table["position"]].to_flat_index())
        )

    def series(self) -> pd.DataFrame:
        """Tabulate each change's affected series."""
        rows = [
            (change.point.position, self.labels[column], before, after, after - before, z)
            for change in self.changes
            for column, before, after, z in zip(change.columns, change.before, change.after, change.z, strict=True)
        ]
        return pd.DataFrame(rows, columns=["position", "series", "before", "after", "size", "z"])

    @cached_property
    def diagnosis(self) -> ResidualDiagnosis:
        """The checks of the detector's assumptions, on the series less their means between the changes."""
        residuals = self.panel.values()
        for part in np.split(residuals, self.found.positions):
            centre(part)
        frame = pd.DataFrame(residuals, columns=list(map(str, self.labels)))
        return ResidualDiagnosis(frame / frame.std().replace(0, 1), len(self.panel.noise.phi))


class ValueFit:
    """The detector fitted to a file's table, to be asked at many thresholds."""

    def __init__(self, table: ValueTable, settings: FitSettings) -> None:
        self.table = table
        self._detector = Detector(
            table.frame, order=settings.order, method=settings.method, seed=settings.seed, ragged=True
        )

    def result(self, asked: ThresholdSettings, progress: Progress = silent) -> ValueResult:
        """Answer at a threshold, which is the test at 5% if none is set. Each change is an event."""
        count = asked.events if asked.count is None else asked.count
        found = self._detector.find(asked.c, count, asked.alpha, asked.refine, progress)
        frame = self.table.frame
        return ValueResult(found, self._detector.panel, True, list(frame.columns), frame.index, self.table.caption)

    def path(self) -> list[ThresholdRange]:
        """List the thresholds at which each position is found, down to where `PATH_POINTS` show."""
        path = self._detector.path
        floor = path.plateaus(PATH_POINTS)[-1].low
        return [span._replace(low=max(span.low, floor)) for span in path.spans() if span.high > floor]
