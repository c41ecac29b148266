"""Huge changes too near an end of the panel for the sign-flip test.

If k rows follow a change, flipping their signs repeats it in 2 of every 2ᵏ replicates, so no size makes it significant
until k is about 7. Such a change is looked for apart, so that the user can be told of it. It gets no p-value.
"""

from collections.abc import Sequence

import numpy as np

from slcore.arrays import Floats, Ints
from slcore.detection import score
from slcore.detection.statistic import Panel

END_ROWS = 20  # how near an end a change is looked for
_REFERENCE_ROWS = 250  # nearest to that end: they give the size of an ordinary step
_MIN_SCORE = 40.0  # one series shifting by 15σ reaches this, and so do twenty shifting by 6σ
_MATCH_ROWS = 2  # rows between a position and a change-point that already reports it
_MEDIAN_ABS_NORMAL = 0.6745  # of |z|


def untested_changes(panel: Panel, found: Sequence[int]) -> tuple[int, ...]:
    """The positions, at most one for each end, of huge changes that are not among the positions `found`."""
    rows, reach = panel.rows, min(panel.rows, _REFERENCE_ROWS)
    known = np.array(found, np.int64)
    before = _rows_beyond_a_step(panel.values(0, reach), known, rows)
    after = _rows_beyond_a_step(panel.values(rows - reach, rows)[::-1], rows - known, rows)
    return tuple(sorted({before, rows - after} - {0, rows}))


def _rows_beyond_a_step(values: Floats, found: Ints, total_rows: int) -> int:
    """How many of the first rows of `values` (rows × series) lie beyond a huge step, or 0 if there is none.

    For a step after k rows, a series' z is the least distance by which all those rows lie to one side of the next,
    over the robust standard deviation of its first differences. So a spike that reverts has a small z. The step's
    score is equation 4, summed over the series. It is huge if it passes `_MIN_SCORE` and is twice the third largest
    of the other steps' scores, which allows for heavy tails and for moves that the series share.
    """
    sizes = np.abs(np.diff(values, axis=0))
    varies = (sizes > 0).any(axis=0)
    if not varies.any():
        return 0
    values, sizes = values[:, varies], sizes[:, varies]
    median = np.nanmedian if np.isnan(sizes).any() else np.median
    scale = np.maximum(median(sizes, axis=0) / _MEDIAN_ABS_NORMAL, np.nanmean(sizes, axis=0) / 2)
    weights = score.weights_for(values.shape[1], total_rows)

    def scores(distances: Floats) -> Floats:
        z = np.nan_to_num(distances / scale)
        return score.terms(z.ravel(), *weights).reshape(z.shape).sum(axis=1)

    reach = min(END_ROWS, len(values) // 2)
    outer, following = values[:reach], values[1 : reach + 1]
    above, below = np.minimum.accumulate(outer) - following, following - np.maximum.accumulate(outer)
    candidates = scores(np.maximum(np.maximum(above, below), 0))
    unreported = (np.abs(np.arange(1, len(values))[:, None] - found) > _MATCH_ROWS).all(axis=1)
    candidates[~unreported[:reach]] = -np.inf
    best = int(candidates.argmax())
    if candidates[best] < _MIN_SCORE:
        return 0
    unreported[best] = False
    others = np.sort(scores(sizes[unreported]))[-3:]
    return best + 1 if not len(others) or candidates[best] >= 2 * others[0] else 0
