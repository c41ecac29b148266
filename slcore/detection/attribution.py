"""Which series changed at a change-point."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import scipy

from slcore.arrays import Floats, Ints
from slcore.detection import score
from slcore.detection.refine import has_room, is_lasting
from slcore.detection.search import ChangePoint
from slcore.detection.statistic import Panel

FALSE_DISCOVERY_RATE = 0.05
_ABRUPT_RATE = 0.01  # stricter, as the series that take this second test were picked on some of the same rows


def discoveries(z: Floats, rate: float = FALSE_DISCOVERY_RATE) -> Ints:
    """List the columns that pass Benjamini-Hochberg, strongest first. NaN marks a series that was not tested.

    They are the first k, for the largest k with p₍ₖ₎ ≤ rate · k / n. SciPy's function takes ten times as long, and one
    move of the slider can call this a thousand times.
    """
    order = np.argsort(-np.abs(z), kind="stable")[: np.isfinite(z).sum()]
    ranks = np.arange(1, len(order) + 1)
    passed = ranks[2 * scipy.special.ndtr(-np.abs(z[order])) * len(order) <= rate * ranks]
    return order[: passed.max(initial=0)]


@dataclass(frozen=True)
class Attribution:
    """Every series tested for a change in mean before row `position`, over rows [start, stop).

    `z` and `terms`, each series' part of the score, have a value per series. `terms` is 0 where `z` is NaN.
    `affected` are the columns that pass, strongest first.
    """

    lasting: bool
    start: int
    position: int
    stop: int
    z: Floats
    terms: Floats
    affected: Ints

    @classmethod
    def of(cls, panel: Panel, change: ChangePoint, previous: int, following: int) -> Self:
        """Test every series at a change-point whose neighbours are at rows `previous` and `following`.

        A lasting shift is tested over the whole stretch between them, because the window that fired holds little
        evidence on each series. A shock, or a shift with a close neighbour, is tested over that window.
        """
        lasting = is_lasting(panel, change, previous, following)
        roomy = lasting and has_room(previous, change.position, following)
        start, stop = (previous, following) if roomy else (change.start, change.stop)
        return cls.over(panel, start, change.position, stop, lasting)

    @classmethod
    def over(
        cls, panel: Panel, start: int, position: int, stop: int, lasting: bool, untested: Sequence[int] = ()
    ) -> Self:
        """Test every series but the `untested` for a change before row `position`, over rows [start, stop)."""
        z = (panel.z_within if lasting else panel.z)(start, position, stop)
        z[list(untested)] = np.nan
        tested = np.isfinite(z)
        terms = np.zeros(len(z))
        terms[tested] = score.terms(z[tested], *score.weights_for(panel.series, panel.rows))
        return cls(lasting, start, position, stop, z, terms, discoveries(z))

    def ends_shock(self, panel: Panel) -> bool:
        """Tell whether the unusual rows are those before the change-point, so that z is the way back."""
        if self.lasting:
            return False
        means = panel.means_within(self.start, self.position, self.stop)[0]
        left, right = np.nan_to_num(means) ** 2 @ np.maximum(self.terms, 0)
        return bool(left > right)

    def abrupt(self, panel: Panel, reach: int) -> Self:
        """Keep the series that also changed within `reach` rows, which a slow drifter has not.

        `start` and `stop` become those rows. While no series passes, twice as many are taken.
        """
        position = self.position
        while self.lasting and reach < max(position - self.start, self.stop - position):
            start = max(self.start, position - reach)
            stop = min(self.stop, position + reach)
            local = panel.z_within(start, position, stop)[self.affected]
            passed = discoveries(local, _ABRUPT_RATE)
            passed = passed[local[passed] * self.z[self.affected[passed]] > 0]
            if len(passed):
                return replace(self, start=start, stop=stop, affected=self.affected[passed])
            reach *= 2
        return self
