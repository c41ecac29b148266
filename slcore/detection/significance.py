"""The test behind `alpha=`: search a panel with thresholds from sign-flipped copies of itself."""

import hashlib
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from cachetools import LRUCache, cached

from slcore.detection import windows as grid
from slcore.detection.calibration import Calibration, flip_days, replicates_for
from slcore.detection.compiled import Float32s, Floats
from slcore.detection.flipped import FlippedScan
from slcore.detection.methods import METHODS
from slcore.detection.noise import Noise, least_squares
from slcore.detection.own_noise import innovations
from slcore.detection.parallel import parallel_map
from slcore.detection.refine import has_room
from slcore.detection.scan import Scan
from slcore.detection.search import ChangePoint, Method, stretches
from slcore.detection.spells import centre
from slcore.detection.statistic import Panel, SparsityLikelihood
from slcore.progress import Progress

Flip = Callable[[Callable[[Floats], Floats]], Calibration]

_WHITE = Noise((0.0,))
_STRETCHES, _STRETCH = 16, 400  # how many, and their rows


class SignFlipTest(ABC):
    method: Method
    early_stop = False  # whether a first round may stop once its answer is plain, leaving the p-values to the second

    def __init__(self, panel: Panel, name: str, seed: int) -> None:
        self.panel, self.name, self.seed = panel, name, seed
        digests = (hashlib.sha256(array.data).digest() for array in (panel.prefix, *panel.spells))
        self._key = type(self), *digests, panel.prefix.shape, panel.noise, name, seed  # keeps no panel alive

    @abstractmethod
    def calibrate(self, shifts: tuple[int, ...], flip: Flip) -> Calibration:
        """Take out `shifts`, and give `flip` a function from a sign for each row to the flipped panel's maxima."""

    def run(self, alpha: float, progress: Progress) -> tuple[float, list[ChangePoint]]:
        """Calibrate on the data as it is and, if that finds shifts, once more with them taken out.

        A large shift left in would pass for noise and hide smaller ones. The first round alone
        decides whether anything is reported, so the false-alarm rate is that of the first round.
        """
        rows, runs = self.panel.rows, replicates_for(alpha)

        def search(null: Calibration) -> tuple[float, list[ChangePoint]]:
            return null.single_threshold(alpha), [
                replace(change, p_value=null.p_value(self.method.evidence(change, start, stop)))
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
        return first if len(null.overall) == runs else search(self._calibration((), runs, False, progress))

    @cached(LRUCache(64), key=lambda self, *asked: (self._key, *asked[:-1]), condition=threading.Condition())
    def _calibration(self, shifts: tuple[int, ...], runs: int, early_stop: bool, progress: Progress) -> Calibration:
        observed = self.method.maxima() if early_stop else None
        return self.calibrate(
            shifts, lambda each: flip_days(each, self.panel.rows, runs, self.seed, progress, observed)
        )


class SharedNoiseTest(SignFlipTest):
    """With the one noise model that the caller gave, on all the paper's windows."""

    def __init__(self, panel: Panel, name: str, seed: int, method: Method) -> None:
        super().__init__(panel, name, seed)
        self.method = method

    def calibrate(self, shifts: tuple[int, ...], flip: Flip) -> Calibration:
        residuals = self.panel.values()
        for part in np.split(residuals, shifts):
            centre(part)
        fitted = least_squares(residuals, len(self.panel.noise.phi))
        white, build = fitted.whiten(residuals), METHODS[self.name].build
        noise = self.panel.noise
        return flip(lambda signs: build(Panel(fitted.colour(white * signs[:, None]), noise), self.seed).maxima())


class OwnNoiseTest(SignFlipTest):
    """On each series' own innovations, and on a coarse grid of windows that data and replicates share."""

    early_stop = True

    def __init__(self, panel: Panel, name: str, seed: int) -> None:
        super().__init__(panel, name, seed)
        self._unused = [innovations(panel)]
        self.method = self._build(Panel(self._unused[0], _WHITE, single=False))

    def _build(self, panel: Panel) -> Method:
        method = METHODS[self.name].build(panel, self.seed)
        return Scan(method.statistic, grid.coarse_scales) if type(method) is Scan else method

    def calibrate(self, shifts: tuple[int, ...], flip: Flip) -> Calibration:
        # Each round takes the innovations for its own and changes them in place, which spares a copy of the panel.
        white, method = self._unused.pop() if self._unused else innovations(self.panel), self.method
        for part in np.split(white, shifts) if shifts else ():
            centre(part)
        # Centring shrinks the rows, but not the data's contrasts. Summed over thousands of series, that would show.
        epoch, until = self.panel.spells
        present = np.count_nonzero(until, axis=1)[epoch].sum()
        gain = 1 / np.sqrt(1 - min((1 + len(shifts)) * white.shape[1] / present, 0.5))
        if type(method) is Scan and type(method.statistic) is SparsityLikelihood:
            flipped = FlippedScan(method.statistic, white, method.half, method.step)
            # The flipped scores are rough, and one that equals the data's must not fall short of it.
            unflipped = np.ones(len(white))
            error = -method.statistic.slack(np.zeros(1)) if shifts else flipped.maxima(unflipped) - method.maxima()
            null = flip(lambda signs: flipped.maxima(gain * signs) - error)
        else:
            null = flip(
                lambda signs: self._build(Panel(white * (gain * signs).astype(white.dtype)[:, None], _WHITE)).maxima()
            )
        return replace(null, top=null.top + self._shortfall(white, method)) if type(method) is Scan else null

    def _shortfall(self, white: Float32s, scan: Scan) -> float:
        """How much higher a search at a fixed c reaches, on all the paper's windows, in flipped stretches of rows.

        It turns the test's own top scores into an equivalent c, and has no part in what the test finds.
        """
        rows = min(len(white), _STRETCH)
        grids = [grid.place(0, rows, *scales(rows))[0] for scales in (grid.scales, grid.coarse_scales)]

        def one(rng: np.random.Generator) -> float:
            start, signs = rng.integers(len(white) - rows + 1), rng.choice(np.array([-1, 1], white.dtype), (rows, 1))
            statistic = type(scan.statistic)(Panel(white[start : start + rows] * signs, _WHITE), len(white))
            fine, coarse = (statistic.rough(windows).max() for windows in grids)
            return float(fine - coarse)

        return max(float(np.mean(list(parallel_map(one, np.random.default_rng(self.seed).spawn(_STRETCHES))))), 0)
