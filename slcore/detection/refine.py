"""Re-estimating a change-point: the posterior of its position between its neighbours.

Each series' jump has a normal-mixture prior, whose weights are fitted to the data. Series that changed then get a large
weight and the rest a small one, however sparse the change is. The prior's mean is a regression on the jumps at nearby
change-points, since the same series often change again.

A prior fitted at one position favours that position. So in moving a change-point its log likelihood is averaged with
the signed score, which has no fitted parameter.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from slcore.arrays import Floats
from slcore.detection.compiled import kernel
from slcore.detection.search import ChangePoint, stretches
from slcore.detection.signed import Signed
from slcore.detection.statistic import Panel, SparsityLikelihood
from slcore.detection.windows import splits

LASTING_ROWS = 20  # a lasting shift has at least this many rows on each side
_PASSES = 2
_MAX_ENDS = 24  # tried on each side of a change in a ragged panel
_BARTLETT_LAGS = 20
_SERIES_PER_PATTERN = 10  # the prior's mean has at most one regressor for this many series


def has_room(start: int, position: int, stop: int) -> bool:
    """Whether `position` is at least `LASTING_ROWS` from both `start` and `stop`."""
    return min(position - start, stop - position) >= LASTING_ROWS


def _best_covered_rows(panel: Panel, start: int, position: int, stop: int) -> tuple[int, int]:
    """The part of rows [start, stop) with the highest score for a change at `position`: all of them in a full panel.

    A series counts only if it covers the whole part, so a shorter part may have more series.
    """
    if not panel.ragged:
        return start, stop
    since, until = panel.spells.around(position - 1)
    since, until = (ends[until > position] for ends in (since, until))
    if not len(since):
        return start, stop
    # Try the ends of the spells of the series with the largest |z|.
    z = panel.z_within(start, position, stop)
    leading = np.argsort(-np.abs(z[~np.isnan(z)]), kind="stable")
    starts = np.clip(since[leading], start, max(start, position - LASTING_ROWS)).tolist()
    stops = np.clip(until[leading], min(stop, position + LASTING_ROWS), stop).tolist()
    starts, stops = ([*dict.fromkeys(ends)][:_MAX_ENDS] for ends in (starts, stops))
    windows = np.array([(s, position, u) for s in starts for u in stops])
    s, _, u = windows[SparsityLikelihood(panel).combine(windows).argmax()].tolist()
    return s, u


def is_lasting(panel: Panel, change: ChangePoint, start: int, stop: int) -> bool:
    """Whether a change with neighbours at `start` and `stop` is a lasting shift, and not a short shock.

    It is if the window that fired was long, or if all the rows between the neighbours score at least as high.
    """
    if has_room(change.start, change.position, change.stop):
        return True
    if not has_room(start, change.position, stop):
        return False
    start, stop = _best_covered_rows(panel, start, change.position, stop)
    windows = np.array([[start, change.position, stop], [change.start, change.position, change.stop]])
    between_neighbours, in_window = SparsityLikelihood(panel).combine(windows)
    return bool(between_neighbours >= in_window)


def refined(panel: Panel, changes: Sequence[ChangePoint]) -> list[ChangePoint]:
    """The change-points, with each lasting shift moved to its posterior median. Short shocks are exact, and stay."""
    edges = [0, *(change.position for change in changes), panel.rows]
    moving = [
        k
        for k, (change, start, stop) in enumerate(stretches(changes, panel.rows), 1)
        if has_room(start, change.position, stop) and is_lasting(panel, change, start, stop)
    ]
    for k in moving * _PASSES:
        others = [j for j in (k - 1, k + 1, k - 2, k + 2) if 0 < j <= len(changes)]
        patterns = [_shrink_to_zero(np.nan_to_num(panel.z_within(*edges[j - 1 : j + 2]))) for j in others]
        start, stop = _best_covered_rows(panel, *edges[k - 1 : k + 2])
        if not panel.spells.covering(start, stop).any():
            continue
        fitted = _SplitRegression(panel, start, stop).log_likelihood(edges[k], patterns)
        unfitted = np.empty(len(fitted))
        Signed(panel).fill_approximate(splits(start, stop), unfitted)
        edges[k] = start + _quantiles((fitted + unfitted) / 2, [0.5])[0]
    moved = list(changes)
    for k in moving:
        moved[k - 1] = replace(changes[k - 1], start=edges[k - 1], position=edges[k], stop=edges[k + 1])
    return moved


def position_range(panel: Panel, start: int, position: int, stop: int) -> tuple[int, int]:
    """A 95% credible interval for the `position` of a shift in rows [start, stop), widened to hold `position`."""
    start, stop = _best_covered_rows(panel, start, position, stop)
    if not panel.spells.covering(start, stop).any():
        return start + 1, stop - 1
    regression = _SplitRegression(panel, start, stop)
    log_likelihood = regression.log_likelihood(position) / regression.overdispersion(position)
    low, high = _quantiles(log_likelihood, [0.025, 0.975])
    return min(start + low, position), max(start + high, position)


def _shrink_to_zero(z: Floats) -> Floats:
    """z · z² / (9 + z²), which shrinks the values below about 3 that are likely noise."""
    return z * z**2 / (9 + z**2)


def _quantiles(log_weights: Floats, shares: list[float]) -> list[int]:
    """Quantiles of the rows before the change, given a weight for 1, 2, ... rows."""
    cumulative = np.cumsum(np.exp(log_weights - log_weights.max()))
    return (1 + np.searchsorted(cumulative, np.array(shares) * cumulative[-1])).tolist()


class _SplitRegression:
    """The generalised least-squares fit of a step at each split of rows [start, stop), in the series covering them.

    `z` is splits × series, and `information` has the Fisher information of a step's size at each split.
    """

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
        """The marginal log likelihood ratio of each split, with the prior on jumps fitted at `position`.

        The prior's mean is a regression on a constant and on the `patterns`, each of which has a z for all N series.
        """
        at = position - self.start - 1
        z = self.z[at]
        columns = [np.ones(len(z)), *(pattern[self.counted] for pattern in patterns)][: len(z) // _SERIES_PER_PATTERN]
        design = np.array(columns).reshape(len(columns), len(z)).T
        prior_variances = np.concatenate(([0.0], np.geomspace(0.5, max(2 * (z**2).max(), 32), 6)))
        weights, precision = np.full(len(prior_variances), 1 / len(prior_variances)), np.ones(len(z))
        for _ in range(50):  # EM, with a Dirichlet prior that keeps every weight above zero
            weighted = design.T * precision
            centre = design @ np.linalg.lstsq(weighted @ design, weighted @ z)[0]
            log_density = -0.5 * ((z - centre)[:, None] ** 2 / (1 + prior_variances) + np.log1p(prior_variances))
            responsibilities = weights * np.exp(log_density - log_density.max(axis=1, keepdims=True))
            responsibilities /= responsibilities.sum(axis=1, keepdims=True)
            weights = (responsibilities.sum(axis=0) + 0.1) / (len(z) + 0.1 * len(prior_variances))
            precision = responsibilities @ (1 / (1 + prior_variances))
        information = self.information / self.information[at]
        return _mixture_log_likelihood(self.z, information, centre, prior_variances, np.log(weights))

    def overdispersion(self, position: int) -> float:
        """The Newey-West long-run variance of the noise projected on the jumps. Independent series would give 1."""
        at = position - self.start
        direction = _shrink_to_zero(self.z[at - 1])
        projected = self.innovations @ direction / max(float(np.linalg.norm(direction)), 1e-12)
        projected = np.concatenate([side - side.mean() for side in (projected[:at], projected[at:])])
        bartlett = np.convolve(projected, np.ones(_BARTLETT_LAGS))
        return max(float(bartlett @ bartlett) / (_BARTLETT_LAGS * len(projected)), 1.0)


@kernel()
def _mixture_log_likelihood(
    z: Floats, information: Floats, centre: Floats, prior_variances: Floats, log_weights: Floats
) -> Floats:
    out = np.zeros(len(z))
    for t in range(len(z)):
        variance = prior_variances * information[t]
        offset, slope = log_weights - 0.5 * np.log1p(variance), 0.5 * variance / (1 + variance)
        for n in range(len(centre)):
            value = z[t, n] - centre[n] * math.sqrt(information[t])
            widest = offset[-1] + slope[-1] * value * value
            total = 0.0
            for k in range(len(prior_variances)):
                total += math.exp(offset[k] + slope[k] * value * value - widest)
            out[t] += widest + math.log(total) + (z[t, n] ** 2 - value**2) / 2
    return out
