"""Thresholds from resampling: on the data itself, and on the paper's Gaussian model."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import chain

import numpy as np

from slcore.arrays import Floats
from slcore.detection.noise import Noise
from slcore.detection.parallel import parallel_map
from slcore.detection.scan import Scan
from slcore.detection.statistic import Panel, SparsityLikelihood
from slcore.progress import Progress, collect, silent

MIN_ALPHA = 0.001
GAUSSIAN_RUNS = 100  # as in the paper
_BATCH = 5  # replicates in one task, since handing a task to a thread costs a third as much as a replicate
_EARLY_STOP_MARGIN = 10  # standard deviations by which the data must exceed every replicate so far
_TIE_TOLERANCE = 5e-4  # a replicate this close to the data counts as at least as large


def replicates_for(alpha: float) -> int:
    """The number of replicates B for a test at `alpha`: enough for ten to exceed the threshold, and at least 199."""
    return max(199, math.ceil(10 / alpha) - 1)


@dataclass(frozen=True)
class Calibration:
    """The null distribution of the maximum score, from B replicates, for a max-T test over all levels.

    Short windows have larger maxima than long ones, so each level's maximum is standardised by its null mean `centre`
    and standard deviation `scale`. The test statistic is the largest of the standardised maxima.
    """

    centre: Floats
    scale: Floats
    max_standardised: Floats  # each replicate's largest standardised maximum, sorted
    max_score: Floats  # each replicate's largest raw score, sorted
    stopped_early: bool = False  # whether the data's maxima made the other replicates needless

    @classmethod
    def from_maxima(cls, maxima: Floats) -> "Calibration":
        """From the maximum scores, B replicates × levels.

        Each replicate is standardised by the mean and standard deviation of the other B − 1. The data is not among the
        replicates either, so this keeps the two exchangeable.
        """
        runs = len(maxima)
        centre = maxima.mean(axis=0)
        min_scale = 1e-6 * (1 + np.abs(centre))  # flipping signs may leave a maximum unchanged
        squares = (maxima - centre) ** 2
        leave_one_out_scale = np.sqrt(np.maximum(squares.sum(axis=0) - squares * runs / (runs - 1), 0) / (runs - 2))
        standardised = (maxima - centre) * runs / (runs - 1) / np.maximum(leave_one_out_scale, min_scale)
        scale = np.maximum(maxima.std(axis=0, ddof=1), min_scale)
        return cls(centre, scale, np.sort(standardised.max(axis=1)), np.sort(maxima.max(axis=1)))

    def _exceedances(self, alpha: float) -> int:
        """⌊alpha (B + 1)⌋: the rank of the critical value, counted from the largest replicate."""
        return math.floor(alpha * (len(self.max_standardised) + 1) + 1e-9)

    def single_threshold(self, alpha: float) -> float:
        """The one c for all levels that has this false-alarm rate, to the few digits that resampling supports."""
        return max(float(f"{self.max_score[-self._exceedances(alpha)]:.4g}"), 0.0)

    def thresholds(self, alpha: float) -> Floats:
        """Per level, the score from which the adjusted p-value is at most `alpha`."""
        return self.centre + self.scale * (self.max_standardised[-self._exceedances(alpha)] + 2 * _TIE_TOLERANCE)

    def statistic(self, scores: Floats) -> float:
        """The largest standardised score. `scores` has one for each level."""
        return float(((scores - self.centre) / self.scale).max())

    def p_value(self, scores: Floats) -> float:
        """(1 + replicates whose statistic is at least that of `scores`) / (1 + B). `scores` has one per level."""
        as_strong = int((self.max_standardised >= self.statistic(scores) - _TIE_TOLERANCE).sum())
        return (1 + as_strong) / (1 + len(self.max_standardised))


def sign_flip_calibration(
    maxima_of: Callable[[Floats], Floats],
    rows: int,
    runs: int,
    seed: int,
    progress: Progress = silent,
    observed: Floats | None = None,
) -> Calibration:
    """Calibrate on `runs` replicates, each of which multiplies every row of the AR innovations by +1 or −1 at random.

    That keeps each day's size, tails and cross-correlation, and destroys any change in mean. `maxima_of` takes the
    `rows` signs and gives the replicate's maximum score at each level. If the data's `observed` maxima are given,
    and exceed the first fifth of the replicates by `_EARLY_STOP_MARGIN`, the rest are skipped.
    """

    def replicates(batch: list[np.random.Generator]) -> list[Floats]:
        return [maxima_of(rng.choice([-1.0, 1.0], rows)) for rng in batch]

    maxima: list[Floats] = []
    parent = np.random.default_rng(seed)
    for part in (runs // 5, runs - runs // 5):
        batches = (parent.spawn(min(_BATCH, part - done)) for done in range(0, part, _BATCH))
        for each in chain.from_iterable(parallel_map(replicates, batches)):
            maxima.append(each)
            progress(len(maxima), runs)
        null = Calibration.from_maxima(np.array(maxima))
        if observed is not None and null.statistic(observed) > null.max_standardised[-1] + _EARLY_STOP_MARGIN:
            return replace(null, stopped_early=len(maxima) < runs)
    return null


def gaussian_threshold(rows: int, series: int, noise: Noise, progress: Progress = silent) -> float:
    """The paper's threshold: the 95% quantile of the maximum score on rows × series of independent Gaussian `noise`."""
    maxima = parallel_map(partial(_gaussian_maximum, rows, series, noise), range(GAUSSIAN_RUNS))
    return float(np.quantile(collect(maxima, GAUSSIAN_RUNS, progress), 0.95))


@lru_cache(maxsize=32 * GAUSSIAN_RUNS)
def _gaussian_maximum(rows: int, series: int, noise: Noise, run: int) -> float:
    """Cached run by run, so that an interrupted simulation resumes."""
    panel = Panel(noise.simulate(rows, series, np.random.default_rng(run)), noise)
    return float(Scan(SparsityLikelihood(panel)).maxima().max())
