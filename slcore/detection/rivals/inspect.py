"""INSPECT (Wang and Samworth 2018), with wild binary segmentation for several changes."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from slcore.arrays import Floats, Ints
from slcore.detection.compiled import kernel
from slcore.detection.parallel import parallel_map
from slcore.detection.rivals.cusum import CusumMethod, candidate
from slcore.detection.search import ChangePoint
from slcore.detection.statistic import Panel

INTERVALS = 1000
_MAX_LANCZOS_STEPS = 80


class Inspect(CusumMethod):
    """The score is the largest |CUSUM| of the panel projected on a sparse direction, over random intervals."""

    def __init__(self, panel: Panel, seed: int = 0) -> None:
        super().__init__(panel)
        self._seed = seed
        self._soft_threshold = math.sqrt(max(math.log(self.series * math.log(self.rows)), 0) / 2)

    def single(self, start: int, stop: int) -> ChangePoint:
        """The largest CUSUM along the leading direction of the soft-thresholded CUSUM matrix."""
        position, score = _project(self.prefix, start, stop, self._soft_threshold)
        return candidate(start, position, stop, score)

    @cached_property
    def _interval_candidates(self) -> list[ChangePoint]:
        ends = np.sort(np.random.default_rng(self._seed).integers(0, self.rows + 1, (INTERVALS, 2)))
        intervals = np.unique(ends[ends[:, 1] - ends[:, 0] > 1], axis=0)
        parts = parallel_map(lambda part: [self.single(*rows) for rows in part.tolist()], np.array_split(intervals, 20))
        return [change for part in parts for change in part]

    def strongest(self, start: int, stop: int) -> ChangePoint | None:
        if stop - start < 2:
            return None
        inside = [change for change in self._interval_candidates if start <= change.start and change.stop <= stop]
        return max([self.single(start, stop), *inside], key=lambda change: change.score)

    def locate(self) -> int:
        return self.single(0, self.rows).position


@kernel(fastmath={"reassoc", "contract"})
def _project(prefix: Floats, start: int, stop: int, threshold: float) -> tuple[int, float]:
    """The position and the score of `Inspect.single`."""
    rows, series = stop - start, prefix.shape[1]
    base, total = prefix[start], prefix[stop] - prefix[start]
    # The soft-thresholded matrix is mostly zeros, so it is kept by rows of (column, value).
    ends = np.zeros(rows, np.int64)
    columns, values = np.empty(rows * series, np.uint32), np.empty(rows * series)
    cusum = np.empty(series)
    filled, largest, largest_series = 0, -1.0, 0
    for t in range(1, rows):
        share, weight, row = t / rows, math.sqrt(rows / (t * (rows - t))), prefix[start + t]
        for n in range(series):
            cusum[n] = (share * total[n] - (row[n] - base[n])) * weight
        for n in range(series):
            columns[filled], values[filled] = n, cusum[n] - math.copysign(threshold, cusum[n])
            filled += abs(cusum[n]) > threshold
        ends[t] = filled
        if filled == 0:
            for n in range(series):
                if abs(cusum[n]) > largest:
                    largest, largest_series = abs(cusum[n]), n
    if filled:
        direction = _leading_direction(ends, columns, values, series)
    else:  # the limit as the threshold comes down to the largest entry
        direction = np.zeros(series)
        direction[largest_series] = 1
    projected = np.zeros(rows + 1)
    for t in range(rows + 1):
        row, dot = prefix[start + t], 0.0
        for n in range(series):
            dot += row[n] * direction[n]
        projected[t] = dot
    split = np.arange(1, rows)
    curve = np.abs(split / rows * (projected[-1] - projected[0]) - (projected[1:-1] - projected[0]))
    curve *= np.sqrt(rows / (split * (rows - split)))
    return start + 1 + int(curve.argmax()), curve.max()


@kernel(fastmath={"reassoc", "contract"})
def _leading_direction(ends: Ints, columns: NDArray[np.uint32], values: Floats, series: int) -> Floats:
    """The leading right singular vector, by Lanczos' method on AᵀA.

    SciPy's `svds` gives the same vector, but its overhead would be paid a thousand times a panel.
    """
    steps = min(series, _MAX_LANCZOS_STEPS)
    basis, tridiagonal = np.zeros((steps + 1, series)), np.zeros((steps + 1, steps + 1))
    for k in range(ends[-1]):
        basis[0, columns[k]] += values[k] ** 2
    basis[0] *= 1.5 + np.sin(np.arange(series) + 1.0)  # so that no symmetry hides the leading vector
    basis[0] /= math.sqrt((basis[0] ** 2).sum())
    ritz_vector = np.ones(1)
    for step in range(steps):
        vector, image = basis[step], basis[step + 1]
        for t in range(1, len(ends)):
            dot = 0.0
            for k in range(np.uint64(ends[t - 1]), np.uint64(ends[t])):
                dot += values[k] * vector[columns[k]]
            for k in range(np.uint64(ends[t - 1]), np.uint64(ends[t])):
                image[columns[k]] += values[k] * dot
        tridiagonal[step, step] = np.dot(image, vector)
        for _ in range(2):
            image -= np.dot(np.dot(basis[: step + 1], image), basis[: step + 1])
        norm = math.sqrt(np.dot(image, image))
        sizes, vectors = np.linalg.eigh(tridiagonal[: step + 1, : step + 1].copy())
        ritz_vector = vectors[:, -1].copy()
        if norm * abs(ritz_vector[-1]) <= 1e-9 * sizes[-1]:
            break
        image /= norm
        tridiagonal[step, step + 1] = tridiagonal[step + 1, step] = norm
    return np.dot(ritz_vector, basis[: len(ritz_vector)])
