"""Wild binary segmentation of one series, on the fixed intervals of R's wbs.

Fryzlewicz (2014), "Wild binary segmentation for multiple change-point detection", Annals of Statistics 42(6).
"""

from functools import cached_property

import numpy as np

from slcore.arrays import Floats, Ints
from slcore.detection.compiled import kernel
from slcore.detection.rivals.cusum import CusumMethod, candidate, mean_series
from slcore.detection.search import ChangePoint
from slcore.detection.statistic import Panel

ENDS = 101  # every pair of them makes an interval: just over 5,000


def sigma(series: Floats) -> float:
    """The noise's standard deviation, from the median absolute deviation of the first differences."""
    steps = np.diff(series) / np.sqrt(2)
    return 1.4826 * float(np.median(np.abs(steps - np.median(steps))))


class WildBinary(CusumMethod):
    """The score is |CUSUM|/σ. The author's threshold is c = 1.3 √(2 log T)."""

    def __init__(self, panel: Panel) -> None:
        super().__init__(panel, mean_series(panel, sigma))

    @cached_property
    def _interval_candidates(self) -> tuple[Ints, Floats]:
        inner = np.rint(np.linspace(2, self.rows - 1, min(self.rows, ENDS) - 2))
        ends = np.concatenate([[1], inner, [self.rows]]).astype(np.int64)
        first, last = np.triu_indices(len(ends), 1)
        windows = np.column_stack([ends[first] - 1, ends[first], ends[last]])
        return windows, _split(self.prefix, windows)

    def strongest(self, start: int, stop: int) -> ChangePoint | None:
        if stop - start < 2:
            return None
        windows, scores = self._interval_candidates
        own = np.array([[start, start, stop]])
        score = _split(self.prefix, own)[0]
        inside = np.where((windows[:, 0] >= start) & (windows[:, 2] <= stop), scores, -1)
        s, t, u = (own[0] if score >= inside.max() else windows[inside.argmax()]).tolist()
        return candidate(s, t, u, max(score, inside.max()))

    def locate(self) -> int:
        whole = np.array([[0, 0, self.rows]])
        _split(self.prefix, whole)
        return int(whole[0, 1])


@kernel()
def _split(prefix: Floats, windows: Ints) -> Floats:
    """Each window's largest |CUSUM|. The split that reaches it is written into the window's middle."""
    scores = np.empty(len(windows))
    for w in range(len(windows)):
        s, u = windows[w, 0], windows[w, 2]
        mean, best = (prefix[u] - prefix[s]) / (u - s), -1.0
        for t in range(s + 1, u):
            square, weight = (prefix[t] - prefix[s] - (t - s) * mean) ** 2, (t - s) * (u - t)
            if square > best * weight:
                best, windows[w, 1] = square / weight, t
        scores[w] = np.sqrt(best * (u - s))
    return scores
