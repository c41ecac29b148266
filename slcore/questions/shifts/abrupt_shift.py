"""The base of the questions about a quantity that drifts all the time, where only an abrupt change is news."""

from typing import ClassVar

from slcore.detection.compiled import Floats, Ints
from slcore.detection.search import ChangePoint
from slcore.questions.shifts.attribution import Attribution
from slcore.questions.shifts.mean_shift import MeanShift


class AbruptShift(MeanShift):
    """A stock is named only if it changed within `reach` rows of the date, and its `level` moved as its score did."""

    reach: ClassVar[int]

    def mean(self, rows: slice, columns: Ints) -> Floats:
        return self.level(rows, columns)

    def attribute(self, change: ChangePoint, previous: int, following: int) -> Attribution:
        return super().attribute(change, previous, following).abrupt(self.detector.panel, self.reach)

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
