"""The solution path: the exact change-points for every threshold c down to a floor.

The result is not nested in c, but it changes only at a critical value: a score that the search compared with c. So c
is lowered from one critical value to the next, and only the subtree of the search under that segment is built again.
"""

import heapq
import itertools
import math
import threading
from dataclasses import dataclass, field
from typing import NamedTuple

from slcore.detection.search import ChangePoint, Searchable, Segment


class ThresholdRange(NamedTuple):
    """A change-point that is found for every c in (low, high]."""

    change: ChangePoint
    low: float
    high: float


class Plateau(NamedTuple):
    """The number of change-points for every c in (low, high]."""

    size: int
    low: float
    high: float

    def inside(self) -> float:
        """A round threshold that gives this number of change-points."""
        return round_within(self.low, self.high)


def round_within(low: float, high: float) -> float:
    """A number with few digits near the middle of (low, high]."""
    if math.isinf(high):
        high = 1.5 * low + 1
    middle = math.sqrt(low * high) if low > 0 else high / 2
    rounded = (float(f"{middle:.{digits}g}") for digits in range(2, 17))
    return next((c for c in rounded if low < c <= high), high)


@dataclass
class _Node:
    segment: Segment
    since: float = math.inf
    change: ChangePoint | None = None
    children: list["_Node"] = field(default_factory=list)
    alive: bool = True


class Path:
    """Exact for every c above `floor`. `extend` lowers the floor, to zero at the least."""

    def __init__(self, method: Searchable) -> None:
        self._method = method
        self._lock = threading.RLock()
        self._critical_values: list[tuple[float, int, _Node]] = []
        self._serial = itertools.count()
        self._open: dict[int, _Node] = {}
        self._closed: list[ThresholdRange] = []
        self._grow(_Node(Segment(0, method.rows, 0)), math.inf)
        self._steps = [Plateau(0, self.floor, math.inf)]

    @property
    def floor(self) -> float:
        """The next critical value: the largest c at which the result may differ from that known so far."""
        with self._lock:
            while self._critical_values and not self._critical_values[0][2].alive:
                heapq.heappop(self._critical_values)
            return max(-self._critical_values[0][0], 0.0) if self._critical_values else 0.0

    def extend(self, count: int, lowest: float = 0.0) -> None:
        """Lower the floor until more than `count` change-points show, or it reaches `lowest`."""
        while self.step_down(count, lowest):
            pass

    def step_down(self, count: int, lowest: float) -> bool:
        """Lower the floor past one critical value. Return False instead if `extend` would have nothing to do."""
        with self._lock:
            c = self.floor
            if c <= lowest or self._steps[-1].size > count:
                return False
            while self.floor == c:
                node = heapq.heappop(self._critical_values)[2]
                self._prune(node, c)
                self._grow(node, c)
            self._steps.append(Plateau(len(self._open), self.floor, c))
            return True

    def spans(self) -> list[ThresholdRange]:
        """Every change-point above the floor, with the thresholds at which it is found."""
        with self._lock:
            floor = self.floor
            return self._closed + [ThresholdRange(n.change, floor, n.since) for n in self._open.values() if n.change]

    def at(self, c: float) -> list[ChangePoint]:
        """Look up the change-points at a threshold above the floor."""
        found = [span.change for span in self.spans() if span.low < c <= span.high]
        return sorted(found, key=lambda change: change.position)

    def plateaus(self, count: int, lowest: float = 0.0) -> list[Plateau]:
        """Runs of equal count, from the highest c down to the first with more than `count`, or to `lowest`."""
        self.extend(count, lowest)
        with self._lock:
            runs: list[Plateau] = []
            for step in self._steps:
                if runs and runs[-1].size == step.size:
                    runs[-1] = runs[-1]._replace(low=step.low)
                else:
                    runs.append(step)
                if step.size > count or step.low <= lowest:
                    break
            return runs

    def threshold_for(self, count: int) -> float:
        """A threshold on the highest plateau whose count is nearest to `count`; of two as near, the larger.

        The count can fall again as c falls, so a near miss looks some way further down.
        """
        runs = self.plateaus(count)
        if all(run.size != count for run in runs):
            runs = self.plateaus(count + max(10, count // 4))
        return min(runs, key=lambda run: (abs(run.size - count), -run.size)).inside()

    def _grow(self, root: _Node, c: float) -> None:
        """Search the root's segment at `c`, and recursively its two parts."""
        pending = [root]
        while pending:
            node = pending.pop()
            node.change, max_below_c = self._method.probe(node.segment, c)
            node.since, node.children = c, []
            heapq.heappush(self._critical_values, (-float(max_below_c), next(self._serial), node))
            if node.change:
                self._open[id(node)] = node
                node.children = [_Node(half) for half in node.segment.halves(node.change)]
                pending += node.children

    def _prune(self, root: _Node, c: float) -> None:
        """Close the ranges of the change-points in the root's subtree at `c`, and drop its descendants."""
        pending = [root]
        while pending:
            node = pending.pop()
            node.alive = node is root
            if node.change:
                del self._open[id(node)]
                self._closed.append(ThresholdRange(node.change, c, node.since))
            pending += node.children
