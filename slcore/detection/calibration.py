"""Thresholds from resampling: on the data itself, and on the paper's Gaussian model."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from slcore.detection.compiled import Floats
from slcore.detection.noise import Noise
from slcore.detection.parallel import parallel_map
from slcore.detection.scan import Scan
from slcore.detection.statistic import Panel, SparsityLikelihood
from slcore.progress import Progress, collect, silent

SMALLEST_ALPHA = 0.001
GAUSSIAN_RUNS = 100  # as in the paper
_PLAIN = 10  # standard deviations beyond every replicate so far, from where more could not change the answer
_TIE = 5e-4  # a replicate this close to the data counts as matching it


def replicates_for(alpha: float) -> int:
    """Enough replicates to put ten of them beyond the threshold."""
    return max(199, math.ceil(10 / alpha) - 1)


@dataclass(frozen=True)
class Calibration:
    """Null maxima per level, put on one scale so that one quantile serves them all."""

    centre: Floats
    scale: Floats
    overall: Floats  # each replicate's largest standardised maximum, in rising order
    top: Floats  # each replicate's largest score as it is, in rising order

    @classmethod
    def from_maxima(cls, maxima: Floats) -> "Calibration":
        """`maxima` has a row per replicate and a column per level.

        Each replicate is standardised by the others alone, just as the real data will be.
        """
        runs = len(maxima)
        centre = maxima.mean(axis=0)
        least = 1e-6 * (1 + np.abs(centre))  # flipping signs may leave a maximum unchanged
        squares = (maxima - centre) ** 2
        scale_without = np.sqrt(np.maximum(squares.sum(axis=0) - squares * runs / (runs - 1), 0) / (runs - 2))
        standardised = (maxima - centre) * runs / (runs - 1) / np.maximum(scale_without, least)
        scale = np.maximum(maxima.std(axis=0, ddof=1), least)
        return cls(centre, scale, np.sort(standardised.max(axis=1)), np.sort(maxima.max(axis=1)))

    def _beyond(self, alpha: float) -> int:
        return math.floor(alpha * (len(self.overall) + 1) + 1e-9)

    def single_threshold(self, alpha: float) -> float:
        """The one c for all levels that has this false-alarm rate, to the few digits that resampling supports."""
        return max(float(f"{self.top[-self._beyond(alpha)]:.4g}"), 0.0)

    def thresholds(self, alpha: float) -> Floats:
        """Per level, the score from which the adjusted p-value is at most `alpha`."""
        return self.centre + self.scale * (self.overall[-self._beyond(alpha)] + 2 * _TIE)

    def p_value(self, scores: Floats) -> float:
        """How often a whole search of unchanged data matches the best of these scores, one per level."""
        as_strong = int((self.overall >= ((scores - self.centre) / self.scale).max() - _TIE).sum())
        return (1 + as_strong) / (1 + len(self.overall))


def flip_days(
    maxima_of: Callable[[Floats], Floats],
    rows: int,
    runs: int,
    seed: int,
    progress: Progress = silent,
    observed: Floats | None = None,
) -> Calibration:
    """Calibrate on `maxima_of` random signs, one for each row of a panel's AR innovations.

    A flip keeps each day's size, tails and cross-correlation, and destroys any change in mean.
    If the data's `observed` maxima are given and dwarf the first fifth of the replicates, the rest are skipped.
    """

    def one(rng: np.random.Generator) -> Floats:
        return maxima_of(rng.choice([-1.0, 1.0], rows))

    maxima: list[Floats] = []
    generators = np.random.default_rng(seed).spawn(runs)
    for part in (generators[: runs // 5], generators[runs // 5 :]):
        for each in parallel_map(one, part):
            maxima.append(each)
            progress(len(maxima), runs)
        null = Calibration.from_maxima(np.array(maxima))
        if observed is not None and ((observed - null.centre) / null.scale).max() > null.overall[-1] + _PLAIN:
            break
    return null


def gaussian_threshold(rows: int, series: int, noise: Noise, progress: Progress = silent) -> float:
    """The paper's threshold: the 95% quantile of the top score on independent Gaussian series."""
    tops = parallel_map(partial(_gaussian_top, rows, series, noise), range(GAUSSIAN_RUNS))
    return float(np.quantile(collect(tops, GAUSSIAN_RUNS, progress), 0.95))


@lru_cache(maxsize=32 * GAUSSIAN_RUNS)
def _gaussian_top(rows: int, series: int, noise: Noise, run: int) -> float:
    """Cached run by run, so that an interrupted simulation resumes."""
    panel = Panel(noise.simulate(rows, series, np.random.default_rng(run)), noise)
    return float(Scan(SparsityLikelihood(panel)).maxima().max())
