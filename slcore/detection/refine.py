"""Where exactly is a change? The posterior of its position between its neighbours.

Each series' jump is drawn from a mixture of normals, whose weights are fitted to the data. Series
that changed then count for much and the rest for little, however sparse the change is. The mixture
is centred on what nearby change-points suggest, since the same series often change again.

A prior fitted at one position favours that position. So in moving a change-point its log likelihood is
averaged with the signed score, which fits nothing.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from slcore.detection.compiled import Floats, kernel
from slcore.detection.search import ChangePoint, stretches
from slcore.detection.signed import Signed
from slcore.detection.statistic import Panel, SparsityLikelihood
from slcore.detection.windows import splits

LASTING_ROWS = 20
_PASSES = 2
_MOST_ENDS = 24  # tried on each side of a change in a ragged panel
_LAGS = 20
_SERIES_PER_PATTERN = 10


def has_room(start: int, position: int, stop: int) -> bool:
    return min(position - start, stop - position) >= LASTING_ROWS


def _covered(panel: Panel, start: int, position: int, stop: int) -> tuple[int, int]:
    """The part of rows [start, stop) that shows a change at `position` best, and all of them in a full panel.

    Series count only where they cover it, so it pays to start where some join, or to stop where some leave.
    """
    if not panel.ragged:
        return start, stop
    since, until = panel.spells.around(position - 1)
    since, until = (ends[until > position] for ends in (since, until))
    if not len(since):
        return start, stop
    # The series that moved most say which ends are worth trying.
    z = panel.z_within(start, position, stop)
    leading = np.argsort(-np.abs(z[~np.isnan(z)]), kind="stable")
    starts = np.clip(since[leading], start, max(start, position - LASTING_ROWS)).tolist()
    stops = np.clip(until[leading], min(stop, position + LASTING_ROWS), stop).tolist()
    starts, stops = ([*dict.fromkeys(ends)][:_MOST_ENDS] for ends in (starts, stops))
    windows = np.array([(s, position, u) for s in starts for u in stops])
    s, _, u = windows[SparsityLikelihood(panel).combine(windows).argmax()].tolist()
    return s, u


def is_lasting(panel: Panel, change: ChangePoint, start: int, stop: int) -> bool:
    """Whether a change with neighbours at `start` and `stop` is a lasting shift, not a short shock.

    Either a long window found it, or the whole stretch shows it better than the short window did.
    """
    if has_room(change.start, change.position, change.stop):
        return True
    if not has_room(start, change.position, stop):
        return False
    start, stop = _covered(panel, start, change.position, stop)
    windows = np.array([[start, change.position, stop], [change.start, change.position, change.stop]])
    stretch, window = SparsityLikelihood(panel).combine(windows)
    return bool(stretch >= window)


def refined(panel: Panel, changes: Sequence[ChangePoint]) -> list[ChangePoint]:
    """Move each lasting shift to its posterior median. Short shocks are already exact, and stay."""
    edges = [0, *(change.position for change in changes), panel.rows]
    moving = [
        k
        for k, (change, start, stop) in enumerate(stretches(changes, panel.rows), 1)
        if has_room(start, change.position, stop) and is_lasting(panel, change, start, stop)
    ]
    for k in moving * _PASSES:
        others = [j for j in (k - 1, k + 1, k - 2, k + 2) if 0 < j <= len(changes)]
        patterns = [_shrunk(np.nan_to_num(panel.z_within(*edges[j - 1 : j + 2]))) for j in others]
        start, stop = _covered(panel, *edges[k - 1 : k + 2])
        if not panel.spells.covering(start, stop).any():
            continue
        fitted = _Stretch(panel, start, stop).log_likelihood(edges[k], patterns)
        unfitted = np.empty(len(fitted))
        Signed(panel).fill_rough(splits(start, stop), unfitted)
        edges[k] = start + _quantiles((fitted + unfitted) / 2, [0.5])[0]
    moved = list(changes)
    for k in moving:
        moved[k - 1] = replace(changes[k - 1], start=edges[k - 1], position=edges[k], stop=edges[k + 1])
    return moved


def position_range(panel: Panel, start: int, position: int, stop: int) -> tuple[int, int]:
    """A 95% range for the position of a lasting shift, widened to hold `position` itself."""
    start, stop = _covered(panel, start, position, stop)
    if not panel.spells.covering(start, stop).any():
        return start + 1, stop - 1
    stretch = _Stretch(panel, start, stop)
    evidence = stretch.log_likelihood(position) / stretch.overdispersion(position)
    low, high = _quantiles(evidence, [0.025, 0.975])
    return min(start + low, position), max(start + high, position)


def _shrunk(z: Floats) -> Floats:
    """`z` with the values that are likely noise pulled towards zero."""
    return z * z**2 / (9 + z**2)


def _quantiles(log_weights: Floats, shares: list[float]) -> list[int]:
    """Quantiles of the rows before the change, given a weight for 1, 2, ... rows."""
    cumulative = np.cumsum(np.exp(log_weights - log_weights.max()))
    return (1 + np.searchsorted(cumulative, np.array(shares) * cumulative[-1])).tolist()


class _Stretch:
    """Generalised least-squares z at every split of rows [start, stop), of every series that covers them."""

    def __init__(self, panel: Panel, start: int, stop: int) -> None:
        self.start = start
        noise, rows = panel.noise, stop - start
        self.counted = panel.spells.covering(start, stop)
        values = panel.values(start, stop).compress(self.counted, axis=1)
        self.innovations = noise.whiten(values - values.mean(axis=0)) / math.sqrt(noise.innovation_variance)
        self.innovations -= self.innovations.mean(axis=0)
        # Whitened, a unit step starts at 1 and settles at 1 − Σφ within p rows.
        step = noise.whiten(np.ones((rows, 1)))[:, 0]
        fit = step[-1] * np.cumsum(self.innovations[::-1], axis=0)[::-1]
        for lag in range(min(len(noise.phi), rows)):
            fit[: rows - lag] += (step[lag] - step[-1]) * self.innovations[lag:]
        self.information = (np.cumsum(step**2) - np.cumsum(step) ** 2 / rows)[-2::-1]
        self.z = fit[1:] / np.sqrt(self.information)[:, None]

    def log_likelihood(self, position: int, patterns: Sequence[Floats] = ()) -> Floats:
        """For each split, with the prior on jumps fitted at `position`.

        The prior is centred on a fitted blend of a common move and the given patterns of jumps.
        """
        at = position - self.start - 1
        z = self.z[at]
        columns = [np.ones(len(z)), *(pattern[self.counted] for pattern in patterns)][: len(z) // _SERIES_PER_PATTERN]
        design = np.array(columns).reshape(len(columns), len(z)).T
        spreads = np.concatenate(([0.0], np.geomspace(0.5, max(2 * (z**2).max(), 32), 6)))
        weights, precision = np.full(len(spreads), 1 / len(spreads)), np.ones(len(z))
        for _ in range(50):  # EM, with a light prior that keeps every component alive
            weighted = design.T * precision
            centre = design @ np.linalg.lstsq(weighted @ design, weighted @ z)[0]
            log_density = -0.5 * ((z - centre)[:, None] ** 2 / (1 + spreads) + np.log1p(spreads))
            membership = weights * np.exp(log_density - log_density.max(axis=1, keepdims=True))
            membership /= membership.sum(axis=1, keepdims=True)
            weights = (membership.sum(axis=0) + 0.1) / (len(z) + 0.1 * len(spreads))
            precision = membership @ (1 / (1 + spreads))
        information = self.information / self.information[at]
        return _mixture_evidence(self.z, information, centre, spreads, np.log(weights))

    def overdispersion(self, position: int) -> float:
        """Long-run variance of the noise along the change, where independent series would give 1."""
        at = position - self.start
        direction = _shrunk(self.z[at - 1])
        along = self.innovations @ direction / max(float(np.linalg.norm(direction)), 1e-12)
        along = np.concatenate([side - side.mean() for side in (along[:at], along[at:])])
        bartlett = np.convolve(along, np.ones(_LAGS))
        return max(float(bartlett @ bartlett) / (_LAGS * len(along)), 1.0)


@kernel()
def _mixture_evidence(z: Floats, information: Floats, centre: Floats, spreads: Floats, log_weights: Floats) -> Floats:
    out = np.zeros(len(z))
    for t in range(len(z)):
        variance = spreads * information[t]
        offset, slope = log_weights - 0.5 * np.log1p(variance), 0.5 * variance / (1 + variance)
        for n in range(len(centre)):
            value = z[t, n] - centre[n] * math.sqrt(information[t])
            widest = offset[-1] + slope[-1] * value * value
            total = 0.0
            for k in range(len(spreads)):
                total += math.exp(offset[k] + slope[k] * value * value - widest)
            out[t] += widest + math.log(total) + (z[t, n] ** 2 - value**2) / 2
    return out
