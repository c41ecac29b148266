"""The search at one fixed threshold, where a cheap upper bound on the score rules out nearly every window."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from slcore.arrays import Floats, Ints
from slcore.detection import score
from slcore.detection import windows as grid
from slcore.detection.compiled import kernel
from slcore.detection.kernel import SERIES_PER_BLOCK, contrast, penalise
from slcore.detection.scan import Scan, cached_scores
from slcore.detection.search import Probe, Segment
from slcore.detection.statistic import SparsityLikelihood

Z_ERROR = 0.02  # the bound allows for this much rounding in z, so single precision serves even beside large shifts
_MAX_QUADRATIC = 0.51  # ℓ grows like z²/2
_FIRST_CANDIDATES = 64
_BATCH_GROWTH = 4  # small, since work on the longer levels is wasted if a short one fires


class Screen:
    """Finds the change-points that `scan` finds. It does not give `Probe.max_below_c`, so it cannot serve a `Path`."""

    def __init__(self, scan: Scan, statistic: SparsityLikelihood) -> None:
        self._scan, self._statistic, self.rows = scan, statistic, scan.rows
        self._score_cache = np.zeros((scan.levels, scan.rows), np.float32)
        panel = statistic.panel
        own_copy = not panel.z_error and panel.float32_error <= Z_ERROR
        self._prefix = panel.prefix.astype(np.float32) if own_copy else panel.scan_prefix
        present = panel.spells.until > 0
        self._present = present.sum(axis=1)
        self._exits = np.cumsum(np.r_[0, (present[:-1] > present[1:]).sum(axis=1)])

    def probe(self, segment: Segment, c: float) -> Probe:
        scan, statistic = self._scan, self._statistic
        for low, high in scan.batches(segment, _BATCH_GROWTH):
            half = scan.half[low:high]
            windows, scale = grid.place(segment.start, segment.stop, half, scan.step[low:high])
            cache = self._score_cache[low:high]
            bounds = cached_scores(self.upper_bounds, statistic.panel.series, cache, half, windows, scale)
            left = np.flatnonzero(bounds + statistic.error_bound(bounds) >= c)
            left, budget = left[np.argsort(scale[left], kind="stable")], _FIRST_CANDIDATES
            while len(left):  # a few scales at a time, as the shortest that passes makes the rest needless
                size = np.searchsorted(scale[left], scale[left[:budget][-1]], side="right")
                now, left, budget = left[:size], left[size:], 4 * budget
                approximate = statistic.approximate(windows[now])
                near = approximate + statistic.error_bound(approximate) >= c
                levels, groups = np.unique(scale[now[near]], return_inverse=True)
                for k, level in enumerate(levels.tolist()):
                    own = np.flatnonzero(near)[groups == k]
                    (top,), (window,) = statistic.best(windows[now[own]], approximate[own], np.zeros_like(own), 1)
                    if top >= c:
                        return Probe(scan.change_in(window, top, low + level), -np.inf)
        return Probe(None, -np.inf)

    def upper_bounds(self, windows: Ints) -> Floats:
        """An upper bound on each window's score, up to rounding. A series that covers part of one can only raise it."""
        panel, out = self._statistic.panel, np.zeros(len(windows))
        base, linear, cubic = upper_bound(self._statistic.weights)
        _add_bound_terms(self._prefix, panel.sums, windows, linear, cubic, out)
        counted = panel.series
        if base < 0 and panel.ragged:  # at least those that were there at the start, less all that left
            first, last = panel.spells.epoch[windows[:, 0]], panel.spells.epoch[windows[:, 2] - 1]
            counted = np.maximum(self._present[first] - self._exits[last] + self._exits[first], 0)
        out += base * counted
        penalise(windows, self._statistic.total_rows, out)
        return out


@lru_cache(maxsize=64)
def upper_bound(weights: score.Weights) -> tuple[float, float, float]:
    """a, b and d such that ℓ(z + Z_ERROR) ≤ a + z²·min(b + d·z⁴, 0.51) for z ≥ 0, with the least null mean."""

    def base(z: Floats, linear: Floats, cubic: Floats) -> Floats:
        bound = z**2 * np.minimum(linear + cubic * z**4, _MAX_QUADRATIC)
        return (score.terms(z + Z_ERROR, *weights) - bound).max(axis=-1)

    trials = np.meshgrid(weights.weight2 * np.linspace(0.5, 2, 24), np.geomspace(2e-5, 5e-3, 24))
    linear, cubic = (each.reshape(-1, 1) for each in trials)
    best = (base(np.linspace(0, 8, 81), linear, cubic) + linear[:, 0] + 15 * cubic[:, 0]).argmin()
    # Beyond 20, ℓ is far below z²/2. The margin covers the gaps in the grid.
    exact = float(base(np.linspace(0, 20, 8001), linear[best], cubic[best])) + 1e-5
    return exact, float(linear[best, 0]), float(cubic[best, 0])


@kernel(fastmath={"reassoc", "contract", "nnan", "nsz"})
def _add_bound_terms(
    prefix: NDArray[np.floating], sums: Floats, windows: Ints, linear: float, cubic: float, out: Floats
) -> None:
    b, d, series = np.float32(linear), np.float32(cubic), prefix.shape[1]
    factors = np.empty((len(windows), 2), prefix.dtype)
    for w in range(len(windows)):
        factors[w, 0], factors[w, 1] = contrast(sums, windows[w, 0], windows[w, 1], windows[w, 2])
    for low in range(0, series, SERIES_PER_BLOCK):
        for w in range(len(windows)):
            s, t, u, left, right = windows[w, 0], windows[w, 1], windows[w, 2], factors[w, 0], factors[w, 1]
            total = np.float32(0)
            for k in range(min(SERIES_PER_BLOCK, series - low)):
                n = np.uint64(low + k)
                middle = prefix[t, n]
                z = np.float32((prefix[u, n] - middle) * right - (middle - prefix[s, n]) * left)
                square = z * z
                total += square * min(b + d * square * square, np.float32(_MAX_QUADRATIC))
            out[w] += total
