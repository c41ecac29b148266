"""The paper's search: scan windows from the shortest up, and locate a change within the first that fires."""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from slcore.arrays import Floats, Ints
from slcore.detection import windows as grid
from slcore.detection.compiled import kernel
from slcore.detection.parallel import in_slices
from slcore.detection.search import ChangePoint, Probe, Segment
from slcore.detection.statistic import Statistic

_FIRST_BATCH_TERMS = 500_000  # the first batch of scales is cheap, because a short window often fires
_MAX_WINDOWS = 1 << 19
_CACHE_SIZE = 20_000  # batches of maxima
_CACHED_STARTS = 128  # of segments, for each of which the scores of the windows that it truncates are kept
_TRUNCATED_PER_LEVEL = 128


class Scan:
    """A `search.Method` that scores windows on demand and caches the scores, so that another threshold costs little.

    `scales` gives the half-length and the step of each level, for a number of rows.
    """

    def __init__(self, statistic: Statistic, scales: Callable[[int], tuple[Ints, Ints]] = grid.scales) -> None:
        self.statistic = statistic
        self.rows = statistic.panel.rows
        self.half, self.step = scales(self.rows)
        self.levels, self._min_rows = len(self.half), (self.half + self.step).tolist()
        # By level and position. A window that is not truncated scores the same in every segment. 0 is not yet scored.
        self._score_cache = np.zeros((self.levels, self.rows), np.float32)
        self._batch_maxima = _cached_batch_maxima(statistic, self.half, self.step, self._score_cache)
        self._locate = lru_cache(_CACHE_SIZE)(statistic.locate)

    def probe(self, segment: Segment, c: float) -> Probe:
        start, stop, _ = segment
        max_below_c = -np.inf
        for low, high in self.batches(segment):
            scores, windows = self._batch_maxima(start, stop, low, high)
            passed = np.flatnonzero(scores >= c)
            max_below_c = scores[: passed[0] if len(passed) else None].max(initial=max_below_c)
            if len(passed):
                return Probe(self.change_in(windows[passed[0]], scores[passed[0]], low + int(passed[0])), max_below_c)
        return Probe(None, max_below_c)

    def change_in(self, window: Ints, score: float, level: int) -> ChangePoint:
        """The locating step in a window that fired."""
        s, _, u = window.tolist()
        return ChangePoint(self._locate(s, u)[0], float(score), int(self.half[level]), s, u, level)

    def significant(self, thresholds: Floats) -> list[ChangePoint]:
        """From the shortest level up, the best windows that reach their level's threshold and hold no change-point yet.

        Only the whole panel's windows take part, since only they were calibrated. A window truncated at a segment's
        end has the heavy tail of a short one, and would pass a long one's threshold.
        """
        found: list[ChangePoint] = []
        for level, threshold in enumerate(thresholds):
            own = slice(level, level + 1)
            windows = grid.place(0, self.rows, self.half[own], self.step[own])[0]
            known = sorted(change.position for change in found)
            windows = windows[np.searchsorted(known, windows[:, 0], "right") == np.searchsorted(known, windows[:, 2])]
            approximate = cached_scores(
                self.statistic.approximate,
                self.statistic.panel.series,
                self._score_cache[own],
                self.half[own],
                windows,
                np.zeros(len(windows), np.int64),
            )
            windows = windows[approximate + self.statistic.error_bound(approximate) >= threshold]
            scores = self.statistic.exact(windows)
            while len(scores) and scores.max() >= threshold:
                found.append(self.change_in(windows[scores.argmax()], scores.max(), level))
                position = found[-1].position
                scores[(windows[:, 0] < position) & (position < windows[:, 2])] = -np.inf
        return sorted(found, key=lambda change: change.position)

    def maxima(self) -> Floats:
        batches = self.batches(Segment(0, self.rows, 0))
        return np.concatenate([self._batch_maxima(0, self.rows, low, high)[0] for low, high in batches])

    def scores_at(self, change: ChangePoint, start: int, stop: int) -> Floats:
        """The score of the window that fired is near the threshold, so each level's nearest window is scored too."""
        t = np.clip(np.rint(change.position / self.step), 1, (self.rows - 1) // self.step) * self.step
        windows = np.clip(np.column_stack([t - self.half, t, t + self.half]), 0, self.rows).astype(np.int64)
        fits = (windows[:, 0] >= start) & (windows[:, 2] <= stop)
        scores = np.full(self.levels, -np.inf)
        scores[fits] = self.statistic.exact(windows[fits])
        scores[change.level] = max(scores[change.level], change.score)
        return scores

    def locate(self) -> int:
        """Few series may cover all of a ragged panel, so there each scale's best window competes with the whole."""
        spans = [(0, self.rows)]
        if self.statistic.panel.ragged:
            for low, high in self.batches(Segment(0, self.rows, 0)):
                spans += self._batch_maxima(0, self.rows, low, high)[1][:, ::2].tolist()
        covered = [(s, u) for s, u in spans if self.statistic.panel.spells.covering(s, u).any()]
        return max((self._locate(s, u) for s, u in covered or spans), key=lambda best: best[1])[0]

    def batches(self, segment: Segment, growth: int = 8) -> Iterator[tuple[int, int]]:
        """Ranges [low, high) of levels, each `growth` times as costly as the last. A batch reads the panel once."""
        start, stop, low = segment
        top = bisect_right(self._min_rows, stop - start)
        before = [0, *((stop - start - 1) // self.step).cumsum().tolist()]
        budget = _FIRST_BATCH_TERMS // self.statistic.panel.series
        while low < top:
            high = min(max(bisect_right(before, before[low] + min(budget, _MAX_WINDOWS)) - 1, low + 1), top)
            yield low, high
            low, budget = high, growth * (before[high] - before[low])


def _cached_batch_maxima(
    statistic: Statistic, half: Ints, step: Ints, cache: NDArray[np.float32]
) -> Callable[[int, int, int, int], tuple[Floats, Ints]]:
    """A function that gives the best score and window of each level in [low, high), within rows [start, stop).

    It is a closure, since a cache on a method of the scan would keep the panel alive in a reference cycle.
    """

    @lru_cache(_CACHED_STARTS)
    def truncated_at(start: int) -> NDArray[np.float32]:
        """Make room for the scores of the windows that only `start` truncates, by level and by steps from it."""
        return np.zeros((len(half), _TRUNCATED_PER_LEVEL), np.float32)

    @lru_cache(_CACHE_SIZE)
    def batch(start: int, stop: int, low: int, high: int) -> tuple[Floats, Ints]:
        levels = slice(low, high)
        windows, scale = grid.place(start, stop, half[levels], step[levels])
        truncated = truncated_at(start)[levels].reshape(-1)
        places, slots = _truncated_slots(half[levels], step[levels], windows, scale)
        known = np.zeros(len(windows))
        known[places] = truncated[slots]
        approximate = cached_scores(
            statistic.approximate, statistic.panel.series, cache[levels], half[levels], windows, scale, known
        )
        truncated[slots] = approximate[places]
        return statistic.best(windows, approximate, scale, high - low)

    return batch


def cached_scores(
    score: Callable[[Ints], Floats],
    series: int,
    cache: NDArray[np.float32],
    half: Ints,
    windows: Ints,
    scale: Ints,
    known: Floats | None = None,
) -> Floats:
    """`score` of the W windows, on every core. Those not truncated are kept in `cache`, which is levels × T.

    `known` has any scores that the caller has already, and 0 for the others. It is filled in.
    """
    scores = np.zeros(len(windows)) if known is None else known
    unknown = _look_up(cache, half, windows, scale, scores)

    def fill(part: slice) -> None:
        fresh = windows[part] if len(unknown) == len(windows) else windows[unknown[part]]
        _store(cache, half, windows, scale, scores, unknown[part], score(fresh))

    in_slices(fill, len(unknown), series)
    return scores


@kernel()
def _truncated_slots(half: Ints, step: Ints, windows: Ints, scale: Ints) -> tuple[Ints, Ints]:
    """List the windows that are truncated only on the left, and the slot of each in a flat table of levels × steps."""
    places = np.empty(len(half) * _TRUNCATED_PER_LEVEL, np.int64)
    slots = np.empty_like(places)
    count = 0
    for w in range(len(windows)):
        level = scale[w]
        left, right = windows[w, 1] - windows[w, 0], windows[w, 2] - windows[w, 1]
        if left < right == half[level] and left < _TRUNCATED_PER_LEVEL * step[level]:
            places[count] = w
            slots[count] = level * _TRUNCATED_PER_LEVEL + left // step[level]
            count += 1
    return places[:count], slots[:count]


@kernel()
def _look_up(cache: NDArray[np.float32], half: Ints, windows: Ints, scale: Ints, approximate: Floats) -> Ints:
    """Fill in the scores that are known, and list the other windows."""
    unknown = np.empty(len(windows), np.int64)
    count = 0
    for w in range(len(windows)):
        if windows[w, 2] - windows[w, 0] == 2 * half[scale[w]]:
            approximate[w] = cache[scale[w], windows[w, 1]]
        if approximate[w] == 0:
            unknown[count] = w
            count += 1
    return unknown[:count]


@kernel()
def _store(
    cache: NDArray[np.float32],
    half: Ints,
    windows: Ints,
    scale: Ints,
    approximate: Floats,
    unknown: Ints,
    fresh: Floats,
) -> None:
    for k, w in enumerate(unknown):
        approximate[w] = fresh[k]
        if windows[w, 2] - windows[w, 0] == 2 * half[scale[w]]:
            cache[scale[w], windows[w, 1]] = fresh[k]
