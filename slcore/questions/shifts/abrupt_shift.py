"""The base of the questions about a quantity that drifts all the time, where only an abrupt change is news."""

from typing import ClassVar, cast

import numpy as np
import pandas as pd

from slcore.detection.compiled import Floats, Ints
from slcore.detection.search import ChangePoint
from slcore.questions.events import Event, Side, length
from slcore.questions.moves import column_means
from slcore.questions.shifts.attribution import Attribution
from slcore.questions.shifts.mean_shift import MeanShift

_LEADERS = 10


class AbruptShift(MeanShift):
    """A stock is named only if it changed within `reach` rows of the date, and its `level` moved as its score did."""

    reach: ClassVar[int]

    def mean(self, rows: slice, columns: Ints) -> Floats:
        return self.level(rows, columns)

    def attribute(self, change: ChangePoint, previous: int, following: int) -> Attribution:
        return super().attribute(change, previous, following).abrupt(self.detector.panel, self.reach)

    def held_until(self, event: Event, side: Side) -> pd.Timestamp:
        """Where Σ(the leaders' mean in the panel − the midpoint of its two levels) peaks, counted from the change.

        That is the least-squares estimate of the row at which they went back to the old level.
        """
        rows, baseline = event.figures.rows, cast(slice, event.figures.baseline)
        leaders = self.panel.to_numpy()[baseline.start :, side.columns[:_LEADERS]]
        before, later = np.split(column_means(leaders.T), [length(baseline)])
        old, new = np.nanmean(before), np.nanmean(later[: length(rows)])
        excess = np.nancumsum(np.sign(new - old) * (later - (old + new) / 2))
        return self.dates[rows.start + int(excess.argmax())]

    def decisive_rows(self, change: ChangePoint, tested: Attribution) -> slice:
        """One price cannot move years of ranks, only the figures told."""
        return slice(tested.start, tested.stop)

    def is_diffuse(self, tested: Attribution) -> bool:
        """The stocks that are not named always carry much of the score, by drifting."""
        return False

    def named_stocks(self, tested: Attribution, candidates: Ints, unusual: slice, faulty: bool) -> Ints:
        before = self.level(slice(tested.start, tested.position), candidates)
        after = self.level(slice(tested.position, tested.stop), candidates)
        return candidates[(tested.z[candidates] > 0) == (after > before)]
