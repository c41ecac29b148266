"""The test behind `alpha=`: search a panel with thresholds from sign-flipped copies of itself."""

import hashlib
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from cachetools import LRUCache, cached
from numpy.typing import NDArray

from slcore.arrays import Float32s, Floats, Ints
from slcore.detection import windows as grid
from slcore.detection.calibration import Calibration, replicates_for, sign_flip_calibration
from slcore.detection.ceiling import Ceiling
from slcore.detection.flipped import FlippedScan
from slcore.detection.methods import METHODS
from slcore.detection.noise import Noise, least_squares
from slcore.detection.own_noise import innovations
from slcore.detection.parallel import parallel_map
from slcore.detection.refine import has_room
from slcore.detection.scan import Scan
from slcore.detection.search import ChangePoint, Method, stretches
from slcore.detection.spells import centre
from slcore.detection.statistic import Panel, SparsityLikelihood, Statistic
from slcore.progress import Progress

Resample = Callable[[Callable[[Floats], Floats]], Calibration]

_WHITE = Noise((0.0,))
_CORRECTION_RUNS, _CORRECTION_ROWS = 16, 400


class SignFlipTest(ABC):
    """A test of no change in mean in `panel`, with the method of this `name` and a `seed` for the signs."""

    method: Method
    early_stop = False  # whether the first round may stop once it clearly rejects. The second gives the p-values.

    def __init__(self, panel: Panel, name: str, seed: int, resampled: NDArray[np.floating]) -> None:
        """The replicates follow from the array `resampled`, so a test of an equal one shares their calibration."""
        self.panel, self.name, self.seed = panel, name, seed
        digests = (hashlib.sha256(array.data).digest() for array in (resampled, *panel.spells))
        self._key = type(self), *digests, panel.prefix.shape, panel.noise, name, seed  # keeps no panel alive

    @abstractmethod
    def calibrate(self, shifts: tuple[int, ...], resample: Resample) -> Calibration:
        """Remove the `shifts` (positions), and call `resample` with a function from T signs to each level's maximum."""

    def run(self, alpha: float, progress: Progress) -> tuple[float, list[ChangePoint]]:
        """An equivalent single threshold c, and the significant change-points with their p-values.

        It calibrates on the data as it is and, if that finds lasting shifts, again with them removed: a large shift
        would inflate the null distribution and hide smaller ones. The first round alone decides whether anything is
        reported, so the false-alarm rate is that of the first round.
        """
        rows, runs = self.panel.rows, replicates_for(alpha)

        def search(null: Calibration) -> tuple[float, list[ChangePoint]]:
            return null.single_threshold(alpha), [
                replace(change, p_value=null.p_value(self.method.scores_at(change, start, stop)))
                for change, start, stop in stretches(self.method.significant(null.thresholds(alpha)), rows)
            ]

        null = self._calibration((), runs, self.early_stop, progress)
        first = search(null)
        shifts = tuple(
            change.position
            for change, start, stop in stretches(first[1], rows)
            if has_room(start, change.position, stop)
        )
        if shifts and (second := search(self._calibration(shifts, runs, False, progress)))[1]:
            return second
        return search(self._calibration((), runs, False, progress)) if null.stopped_early else first

    @cached(LRUCache(64), key=lambda self, *asked: (self._key, *asked[:-1]), condition=threading.Condition())
    def _calibration(self, shifts: tuple[int, ...], runs: int, early_stop: bool, progress: Progress) -> Calibration:
        observed = self.method.maxima() if early_stop else None
        return self.calibrate(
            shifts, lambda each: sign_flip_calibration(each, self.panel.rows, runs, self.seed, progress, observed)
        )


class SharedNoiseTest(SignFlipTest):
    """With the one noise model that the caller gave, on all the paper's windows."""

    def __init__(self, panel: Panel, name: str, seed: int, method: Method) -> None:
        super().__init__(panel, name, seed, panel.prefix)
        self.method = method

    def calibrate(self, shifts: tuple[int, ...], resample: Resample) -> Calibration:
        residuals = self.panel.values()
        for part in np.split(residuals, shifts):
            centre(part)
        fitted = least_squares(residuals, len(self.panel.noise.phi))
        white, build = fitted.whiten(residuals), METHODS[self.name].build
        noise = self.panel.noise
        return resample(lambda signs: build(Panel(fitted.colour(white * signs[:, None]), noise), self.seed).maxima())


class OwnNoiseTest(SignFlipTest):
    """On each series' own innovations, and on a coarse grid of windows that data and replicates share."""

    early_stop = True

    def __init__(self, panel: Panel, name: str, seed: int) -> None:
        white = innovations(panel)
        super().__init__(panel, name, seed, white)
        self.method = self._build(Panel(white, _WHITE, allow_float32=False))
        self._unchanged_innovations: Float32s | None = white

    def _build(self, panel: Panel) -> Method:
        method = METHODS[self.name].build(panel, self.seed)
        return Scan(method.statistic, grid.coarse_scales) if type(method) is Scan else method

    def calibrate(self, shifts: tuple[int, ...], resample: Resample) -> Calibration:
        white = innovations(self.panel) if self._unchanged_innovations is None else self._unchanged_innovations
        method = self.method
        if shifts:
            self._unchanged_innovations = None  # they are centred in place, which saves a copy
            for part in np.split(white, shifts):
                centre(part)
        # Centring costs degrees of freedom: it shrinks the replicates' variance but not that of the data's contrasts.
        epoch, until = self.panel.spells
        present = np.count_nonzero(until, axis=1)[epoch].sum()
        df_correction = 1 / np.sqrt(1 - min((1 + len(shifts)) * white.shape[1] / present, 0.5))
        if type(method) is Scan and type(method.statistic) is SparsityLikelihood:
            flipped = FlippedScan(method.statistic, white, method.half, method.step)
            # The replicates' scores are approximate. Subtracting their error keeps a tie with the data a tie.
            if shifts:
                error = -method.statistic.error_bound(np.zeros(1))
            else:
                error = flipped.maxima(np.ones(len(white))) - method.maxima()
            flipped.specialise(df_correction)
            null = resample(lambda signs: flipped.maxima(df_correction * signs) - error)
        else:
            null = resample(lambda signs: self._maxima(white, df_correction * signs))
        if type(method) is not Scan or null.stopped_early:  # such a round never gives the threshold
            return null
        return replace(null, max_score=null.max_score + self._grid_correction(white, method))

    def _maxima(self, white: Float32s, factors: Floats) -> Floats:
        """Each level's maximum score, with row t of `white` multiplied by `factors[t]`."""
        return self._build(Panel(white * factors.astype(white.dtype)[:, None], _WHITE)).maxima()

    def _grid_correction(self, white: Float32s, scan: Scan) -> float:
        """The mean of (maximum score on the paper's windows − that on the coarse grid), in short replicates.

        It turns the test's maxima into an equivalent c, and has no part in what the test finds.
        """
        rows = min(len(white), _CORRECTION_ROWS)
        grids = [grid.place(0, rows, *scales(rows))[0] for scales in (grid.scales, grid.coarse_scales)]

        def replicate(rng: np.random.Generator) -> float:
            start, signs = rng.integers(len(white) - rows + 1), rng.choice(np.array([-1, 1], white.dtype), (rows, 1))
            statistic = type(scan.statistic)(Panel(white[start : start + rows] * signs, _WHITE), len(white))
            fine, coarse = (_largest_score(statistic, windows) for windows in grids)
            return fine - coarse

        generators = np.random.default_rng(self.seed).spawn(_CORRECTION_RUNS)
        return max(float(np.mean(list(parallel_map(replicate, generators)))), 0)


def _largest_score(statistic: Statistic, windows: Ints) -> float:
    """Find the largest approximate score, without scoring the windows that a ceiling rules out."""
    if type(statistic) is SparsityLikelihood:
        bounds = Ceiling(statistic, z_error=0.0).bounds(statistic.panel.scan_prefix, windows)
        reached = statistic.approximate(windows[[bounds.argmax()]])[0]
        windows = windows[bounds + statistic.error_bound(bounds) >= reached]
    return float(statistic.approximate(windows).max())
