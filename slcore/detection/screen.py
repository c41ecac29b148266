"""The search at one fixed threshold, where a cheap upper bound on the score rules out nearly every window."""

import numpy as np

from slcore.arrays import Floats, Ints
from slcore.detection import windows as grid
from slcore.detection.ceiling import Ceiling
from slcore.detection.scan import Scan, cached_scores
from slcore.detection.search import Probe, Segment
from slcore.detection.statistic import SparsityLikelihood

Z_ERROR = 0.02  # the bound allows for this much rounding in z, so single precision serves even beside large shifts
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
        self._ceiling = Ceiling(statistic, Z_ERROR)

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
        """An upper bound on each window's score, up to rounding."""
        return self._ceiling.bounds(self._prefix, windows)
