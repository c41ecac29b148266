"""Penalised scores of windows: the p-values of all series combined into one number (equation 5)."""

import math
from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from slcore.arrays import Floats, Ints
from slcore.detection import kernel, score
from slcore.detection.noise import Noise, contrast_variances
from slcore.detection.parallel import in_slices
from slcore.detection.spells import Spells
from slcore.detection.windows import splits
from slcore.errors import SlcoreError

_EXACT_COST = 80  # an exact term costs at least this many approximate ones
_MOST_KEPT = 256  # exact scores of one call. More are ties, which seldom come up again.
_MAX_Z_ERROR = 1e-3  # beyond this, single precision would leave too many windows to score again


class Panel:
    """T × N `data`, centred within each spell and divided by the root of its noise's marginal `variance` (one, or N).

    `allow_float32` permits a second copy in single precision, which pays if the panel is scanned often.

    Attributes
    ----------
    prefix : (T + 1, N)
        Row t is the sum of the first t standardised rows. A missing value adds 0.
    sums : (T + 1,)
        The `noise` model's `block_sums`, from which the variance of any difference of means follows.
    spells : Spells
        When each series is present.
    """

    def __init__(
        self, data: NDArray[np.floating], noise: Noise, variance: float | Floats = 1.0, allow_float32: bool = True
    ) -> None:
        self.noise, self._allow_float32 = noise, allow_float32
        self.rows, self.series = data.shape
        self.sums = noise.block_sums(self.rows)
        self.prefix = np.empty((self.rows + 1, self.series))
        self.variance = variance
        factor = np.ones(self.series) / np.sqrt(variance)
        self.spells = Spells.of(data)
        self._means = self.spells.means(data)
        largest = kernel.accumulate(data, self.spells.epoch, self._means, factor, self.prefix)
        self._max_prefix = float(largest.max())
        if not self._max_prefix < 1e15:
            raise SlcoreError(
                "The data spans so many noise standard deviations that rounding would swamp the noise. "
                "Check `variance`, and look for a corrupt value."
            )

    @cached_property
    def float32_error(self) -> float:
        """How far a z can move if the prefix sums are held in single precision.

        A z adds up prefix sums with factors of total size 2·(1/l + 1/r)/√a, in at most six roundings each. And a is
        at least (1/l + 1/r) times the noise's least spectral density, so that size is at most 2·√(2/density).
        """
        density = self.noise.innovation_variance / (1 + sum(map(abs, self.noise.phi))) ** 2
        return 6 * 2.0**-24 * self._max_prefix * 2 * math.sqrt(2 / density) if density > 0 else math.inf

    @property
    def z_error(self) -> float:
        """How far a z from `scan_prefix` can be from one from `prefix`."""
        return self.float32_error if self._allow_float32 and self.float32_error <= _MAX_Z_ERROR else 0.0

    @cached_property
    def scan_prefix(self) -> NDArray[np.floating]:
        """`prefix` in single precision if that is close enough, which halves the memory that a scan reads."""
        return self.prefix.astype(np.float32) if self.z_error else self.prefix

    @property
    def ragged(self) -> bool:
        return not self.spells.full

    def values(self, start: int = 0, stop: int | None = None) -> Floats:
        """The standardised rows [start, stop), with NaN where a series is absent."""
        stop = self.rows if stop is None else stop
        values = np.diff(self.prefix[start : stop + 1], axis=0)
        if self.ragged:
            values[~self.spells.present(start, stop)] = np.nan
        return values

    def in_own_units(self) -> Floats:
        """The data as it was given, but for rounding."""
        return self.values() * np.sqrt(self.variance) + self._means[self.spells.epoch]

    def z_values(self, windows: Ints) -> Floats:
        """W × N z values for W × 3 `windows`, with NaN where a series does not cover one."""
        return kernel.z_values(self.prefix, self.sums, *self.spells, windows)

    def z(self, start: int, position: int, stop: int) -> Floats:
        """Each series' z for a change at `position` within rows [start, stop); NaN unless it covers them all."""
        return self.z_values(np.array([[start, position, stop]]))[0]

    def means_within(self, start: int, position: int, stop: int) -> tuple[Floats, Ints]:
        """Each series' means before and after `position` (2 × N), and the rows in each (2 × N).

        They are over the part of [start, stop) that its spell covers, and NaN if no spell straddles `position`.
        """
        since, until = self.spells.around(position - 1)
        return kernel.means_within(self.prefix, since, until, start, position, stop)

    def z_within(self, start: int, position: int, stop: int) -> Floats:
        """As `z`, but each series over the rows of `means_within`."""
        if not self.ragged:
            return self.z(start, position, stop)
        (before, after), rows = self.means_within(start, position, stop)
        return (after - before) / np.sqrt(contrast_variances(self.sums, *rows))


class Statistic(ABC):
    """A way to combine a window's N z values into a score. Each method takes W × 3 `windows`, and gives W scores.

    A subclass may approximate the scores, to within `error_bound`. `best` and `locate` are exact all the same.
    """

    def __init__(self, panel: Panel, total_rows: int | None = None) -> None:
        """`total_rows` is the T of the weights and the penalty, if `panel` is only part of a longer one."""
        self.panel, self.total_rows = panel, total_rows or panel.rows
        self._exact_scores: dict[tuple[int, ...], float] = {}

    @abstractmethod
    def combine(self, windows: Ints) -> Floats:
        """Exact scores without the penalty."""

    def exact(self, windows: Ints) -> Floats:
        """Penalised scores."""
        out = np.empty(len(windows))

        def fill(part: slice) -> None:
            out[part] = self.combine(windows[part])
            kernel.penalise(windows[part], self.total_rows, out[part])

        in_slices(fill, len(windows), _EXACT_COST * self.panel.series)
        return out

    def fill_approximate(self, windows: Ints, out: Floats) -> None:
        """Write approximate scores without the penalty into `out`."""
        out[:] = self.combine(windows)

    def approximate(self, windows: Ints) -> Floats:
        """Penalised scores, each within `error_bound` of the exact one."""
        out = np.empty(len(windows))

        def fill(part: slice) -> None:
            self.fill_approximate(windows[part], out[part])
            kernel.penalise(windows[part], self.total_rows, out[part])

        in_slices(fill, len(windows), self.panel.series)
        return out

    def error_bound(self, scores: Floats) -> Floats:
        """How far an approximate score near `scores`, stored in single precision, can be from the exact one."""
        return 1e-4 * (np.abs(scores) + np.log(self.total_rows))

    def best(self, windows: Ints, approximate: Floats, groups: Ints, count: int) -> tuple[Floats, Ints]:
        """The exact maximum of each of `count` groups of windows, and the first window to reach it."""
        top = kernel.group_maxima(approximate, groups, count)
        candidates = np.flatnonzero(approximate >= (top - 2 * self.error_bound(top))[groups])
        exact = self._cached_exact(windows[candidates])
        ranked = np.lexsort((-exact, groups[candidates]))
        chosen = ranked[np.searchsorted(groups[candidates][ranked], np.arange(count))]
        return exact[chosen], windows[candidates[chosen]]

    def _cached_exact(self, windows: Ints) -> Floats:
        """Look up or compute `exact` scores. The same few windows are the best in most segments that hold them."""
        if len(windows) > _MOST_KEPT:
            return self.exact(windows)
        keys = list(map(tuple, windows.tolist()))
        if unknown := [key for key in keys if key not in self._exact_scores]:
            self._exact_scores.update(zip(unknown, self.exact(np.array(unknown)).tolist(), strict=True))
        return np.array([self._exact_scores[key] for key in keys])

    def locate(self, start: int, stop: int) -> tuple[int, float]:
        """The locating step: the best split of rows [start, stop), and its score."""
        windows = splits(start, stop)
        scores, chosen = self.best(windows, self.approximate(windows), np.zeros(len(windows), np.int64), 1)
        return int(chosen[0, 1]), float(scores[0])


class SparsityLikelihood(Statistic):
    """Σₙ ℓ(zₙ), with the ℓ of `score`: equation 4."""

    def __init__(self, panel: Panel, total_rows: int | None = None) -> None:
        super().__init__(panel, total_rows)
        self.weights = score.weights_for(panel.series, self.total_rows)
        self.approximation = score.approximation(self.weights)
        # Negative terms make |score| understate the relative error of the others. No term is below ℓ(0).
        lowest = self.approximation.term_at_zero
        z_error = 1.1 * panel.z_error
        self._relative = score.SLOPE_FACTOR * z_error
        each = self.approximation.error + z_error * score.base_slope(self.weights) - (2e-4 + self._relative) * lowest
        self._error = panel.series * each + self._relative * math.log(self.total_rows)

    def combine(self, windows: Ints) -> Floats:
        return kernel.exact_scores(self.panel.prefix, self.panel.sums, *self.panel.spells, windows, *self.weights)

    def fill_approximate(self, windows: Ints, out: Floats) -> None:
        panel = self.panel
        kernel.approximate_scores(panel.scan_prefix, panel.sums, *panel.spells, windows, self.approximation, out)

    def error_bound(self, scores: Floats) -> Floats:
        return super().error_bound(scores) + self._relative * np.abs(scores) + self._error
