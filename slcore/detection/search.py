"""Binary segmentation, which every method shares: find one change-point, then search the rows on each side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from slcore.arrays import Floats


@dataclass(frozen=True)
class ChangePoint:
    """A change before row `position`, found by comparing rows [start, position) and [position, stop).

    `score` is what was compared with the threshold, and `window` the half-length that fired.
    """

    position: int
    score: float
    window: int
    start: int
    stop: int
    level: int = 0
    p_value: float | None = None


class Segment(NamedTuple):
    """Rows [start, stop), to be searched from scale `level` up."""

    start: int
    stop: int
    level: int

    def halves(self, change: ChangePoint) -> tuple["Segment", "Segment"]:
        """The rows on each side of `change`. No shorter window fired, so they start from its level."""
        return (
            Segment(self.start, change.position, change.level),
            Segment(change.position, self.stop, change.level),
        )


class Probe(NamedTuple):
    """The change-point of a segment, if any, and the largest score that the search found below the threshold."""

    change: ChangePoint | None
    max_below_c: float


class Searchable(Protocol):
    """All that the recursion and the exact path need."""

    rows: int

    def probe(self, segment: Segment, c: float) -> Probe:
        """Look for one change-point at threshold `c`."""


class Method(Searchable, Protocol):
    """A detector fitted to one panel. A method without scales has a single level."""

    def significant(self, thresholds: Floats) -> list[ChangePoint]:
        """All change-points, in order, given a calibrated threshold for each of `maxima`."""

    def maxima(self) -> Floats:
        """The whole panel's largest score at each level."""

    def scores_at(self, change: ChangePoint, start: int, stop: int) -> Floats:
        """Per level, the score of `change` on rows within [start, stop); −∞ where there is none."""

    def locate(self) -> int:
        """The best single change-point of the whole panel."""


def stretches(changes: Sequence[ChangePoint], rows: int) -> list[tuple[ChangePoint, int, int]]:
    """(change, start, stop) for each of the sorted `changes`: the positions of its neighbours, or 0 and `rows`."""
    edges = [0, *(change.position for change in changes), rows]
    return list(zip(changes, edges, edges[2:], strict=False))


def search(method: Searchable, c: float) -> list[ChangePoint]:
    """All change-points at threshold `c`, in order."""
    found = []
    pending = [Segment(0, method.rows, 0)]
    while pending:
        segment = pending.pop()
        change = method.probe(segment, c).change
        if change:
            found.append(change)
            pending += segment.halves(change)
    return sorted(found, key=lambda change: change.position)
