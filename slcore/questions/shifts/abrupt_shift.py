"""The base of the questions about a quantity that drifts all the time, where only an abrupt change is news."""

from functools import cached_property
from typing import ClassVar

import numpy as np
import pandas as pd

from slcore.arrays import Floats, Ints
from slcore.detection.attribution import Attribution
from slcore.detection.search import ChangePoint
from slcore.questions.events import Event, Side, length
from slcore.questions.moves import column_means
from slcore.questions.shifts.mean_shift import MeanShift

_BLOCKS_IN_REACH = 6


class AbruptShift(MeanShift):
    """A stock is named only if it changed within `reach` rows of the date, and its `level` moved as its score did."""

    reach: ClassVar[int]

    def mean(self, rows: slice, columns: Ints) -> Floats:
        return self.level(rows, columns)

    def attribute(self, change: ChangePoint, previous: int, following: int) -> Attribution:
        return super().attribute(change, previous, following).abrupt(self.detector.panel, self.reach)

    @cached_property
    def _blocks(self) -> list[slice]:
        """The panel's rows in consecutive blocks, `_BLOCKS_IN_REACH` of which make up `reach`."""
        size = self.reach // _BLOCKS_IN_REACH
        rows = len(self.dates)
        return [slice(first, min(first + size, rows)) for first in range(0, rows, size)]

    @cached_property
    def _block_levels(self) -> Floats:
        """Each stock's level in each block, as blocks × stocks."""
        everyone = np.arange(len(self.tickers))
        return np.array([self.level(rows, everyone) for rows in self._blocks])

    def held_until(self, event: Event, side: Side) -> pd.Timestamp:
        """Find the last day of a step, by Page's CUSUM on the side's mean level in the blocks after the change.

        A block scores (level − midpoint) / (after − midpoint): 1 at the new level and −1 at the old, clipped at ±2 so
        that no single storm decides. The step ends where the running sum peaked, once it has fallen from there by as
        much as `reach` rows at the old level would take. So a second step, years later, does not prolong the first.
        """
        first = event.figures.rows.start // length(self._blocks[0])
        levels = column_means(self._block_levels[first:, side.columns].T)
        midpoint = (side.before + side.after) / 2
        scores = np.clip((levels - midpoint) / (side.after - midpoint), -2, 2)
        sums = np.nancumsum(scores)
        gone_back = np.flatnonzero(np.maximum.accumulate(sums) - sums >= _BLOCKS_IN_REACH)
        searched = sums[: gone_back[0]] if len(gone_back) else sums
        return self.dates[self._blocks[first + int(searched.argmax())].stop - 1]

    def decisive_rows(self, change: ChangePoint, tested: Attribution) -> slice:
        """Give all the rows compared. One bad price cannot move years of ranks, but it can move the figures."""
        return slice(tested.start, tested.stop)

    def is_diffuse(self, tested: Attribution) -> bool:
        """Answer no, because the stocks that are not named always carry much of the score by drifting."""
        return False

    def named_stocks(self, tested: Attribution, candidates: Ints, unusual: slice, faulty: bool) -> Ints:
        """Keep the candidates whose level moved the same way as their score."""
        before = self.level(slice(tested.start, tested.position), candidates)
        after = self.level(slice(tested.position, tested.stop), candidates)
        return candidates[(tested.z[candidates] > 0) == (after > before)]
