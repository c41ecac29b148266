"""The detector, which is fitted once and asked at many thresholds, and `locate`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from slcore.arguments import choice, finite_number, flag, progress_callback, whole_number
from slcore.arrays import Floats
from slcore.detection.calibration import MIN_ALPHA
from slcore.detection.checks import as_panel
from slcore.detection.ends import untested_changes
from slcore.detection.float_errors import default_errors
from slcore.detection.methods import METHODS
from slcore.detection.noise import Noise, estimate
from slcore.detection.path import Path
from slcore.detection.refine import refined
from slcore.detection.scan import Scan
from slcore.detection.screen import Screen
from slcore.detection.search import ChangePoint, search
from slcore.detection.significance import OwnNoiseTest, SharedNoiseTest
from slcore.detection.statistic import Panel, SparsityLikelihood
from slcore.errors import SlcoreError
from slcore.pickling import Pickled
from slcore.progress import Progress, silent

DEFAULT_ALPHA = 0.05


@dataclass(frozen=True)
class Detection(Pickled):
    """The change-points at one threshold.

    `threshold` is the c that was used. Under `alpha=` each window length has its own, and this is
    a single c that would have roughly the same false-alarm rate. `_untested` holds the positions of huge changes that
    lie too near an end for the test to judge.
    """

    threshold: float
    _changes: tuple[ChangePoint, ...]
    _notes: tuple[str, ...] = ()
    _calibrated: bool = False
    _untested: tuple[int, ...] = ()

    @property
    def positions(self) -> list[int]:
        """For each change-point, the number of rows before it."""
        return [change.position for change in self._changes]

    @property
    def scores(self) -> list[float]:
        """For each change-point, the score that reached the threshold."""
        return [change.score for change in self._changes]

    @property
    def p_values(self) -> list[float] | None:
        """Adjusted for the whole search. None unless `alpha=` was used."""
        return [change.p_value or 1.0 for change in self._changes] if self._calibrated else None

    def notes(self, dates: Any = None) -> list[str]:
        """What the user must be told. If `dates` has one for each row, each position named comes with its date."""
        when = {at: "" if dates is None else f" on {dates[at]:%Y-%m-%d}" for at in self._untested}
        return [*self._notes, *(_untested_note(at, when[at]) for at in self._untested)]

    def __repr__(self) -> str:
        return f"Detection(positions={self.positions}, threshold={self.threshold:g})"


def _untested_note(position: int, when: str) -> str:
    return (
        f"A very large change{when} at position {position} is too near an end of the data for the significance test "
        "to judge, so it is not listed. Add rows beyond it, or set c or count to see it."
    )


class Detector:
    """One method fitted to one T × N panel, to be asked at any number of thresholds. Safe to share between threads.

    The arguments are those of `detect`. With `own_noise`, which is the default unless `phi` is given, a test at
    `alpha` fits an AR model to each series, and not one to all.
    """

    @default_errors()
    def __init__(
        self,
        data: Any,
        *,
        phi: float | Sequence[float] | None = None,
        variance: float | None = None,
        order: int = 1,
        method: str = "sl",
        seed: int = 0,
        ragged: bool = False,
        own_noise: bool | None = None,
    ) -> None:
        self.name, self.seed = choice("method", method, METHODS), whole_number("seed", seed, 0)
        values = np.ascontiguousarray(as_panel(data, flag("ragged", ragged)))
        self.panel = Panel(values, *_noise_of(values, phi, variance, whole_number("order", order, 1)))
        if self.panel.ragged and not METHODS[method].ragged:
            able = ", ".join(name for name, entry in METHODS.items() if entry.ragged)
            raise SlcoreError(
                f"{METHODS[method].label} needs every series on every row, and some here start late, end early or "
                f"have gaps. Choose another method ({able}), or keep only the complete series: exclude the others, "
                "or use ragged=False where the recipe allows it."
            )
        self.own_noise = phi is None if own_noise is None else own_noise
        self.method = METHODS[method].build(self.panel, self.seed)

    @cached_property
    @default_errors()
    def path(self) -> Path:
        """The change-points as a function of c."""
        return Path(self.method)

    @default_errors()
    def find(
        self,
        c: float | None = None,
        count: int | None = None,
        alpha: float | None = None,
        refine: bool = False,
        progress: Progress = silent,
    ) -> Detection:
        """The change-points at one threshold. The arguments are those of `detect`."""
        refine, progress = flag("refine", refine), progress_callback(progress)
        if sum(given is not None for given in (c, count, alpha)) > 1:
            raise SlcoreError("c, count and alpha each set the threshold. Give only one of them.")
        notes = [caution] if (caution := METHODS[self.name].caution) else []
        if count is not None:
            tuner = self.method if hasattr(self.method, "threshold_for") else self.path
            c = tuner.threshold_for(whole_number("count", count, 0))
        if c is None:
            threshold, changes = self._significant(DEFAULT_ALPHA if alpha is None else alpha, progress)
        else:
            threshold = finite_number("c", c, "a finite threshold of 0 or more", 0)
            changes = self._at(threshold)
        if count is not None and len(changes) != count:
            notes.append(f"No threshold gives exactly {count} change-points. The nearest is {len(changes)}.")
        untested = untested_changes(self.panel, [change.position for change in changes]) if c is None else ()
        if refine:
            changes = refined(self.panel, changes)
        return Detection(threshold, tuple(changes), tuple(notes), _calibrated=c is None, _untested=untested)

    def _at(self, c: float) -> list[ChangePoint]:
        """A method with its own `threshold_for` has no path: its statistic depends on c."""
        method = self.method
        if "path" in vars(self) and not hasattr(method, "threshold_for"):
            return self.path.at(c) if c > self.path.floor else search(method, c)
        if type(method) is Scan and type(method.statistic) is SparsityLikelihood:
            return search(Screen(method, method.statistic), c)
        return search(method, c)

    def _significant(self, alpha: float, progress: Progress) -> tuple[float, list[ChangePoint]]:
        alpha = finite_number("alpha", alpha, f"a false-alarm rate from {MIN_ALPHA} to below 1", MIN_ALPHA, 1)
        if self.own_noise:
            return OwnNoiseTest(self.panel, self.name, self.seed).run(alpha, progress)
        return SharedNoiseTest(self.panel, self.name, self.seed, self.method).run(alpha, progress)


def _noise_of(
    values: Floats, phi: float | Sequence[float] | None, variance: float | None, order: int
) -> tuple[Noise, float | Floats]:
    """The AR model and the marginal variance (one, or N): as given, and estimated where not."""
    known = None
    if phi is not None:
        try:
            coefficients = tuple(map(float, np.atleast_1d(phi).tolist()))
        except (TypeError, ValueError, OverflowError):
            raise SlcoreError(f"phi is {phi!r}. Give a number, or a list of AR coefficients.") from None
        known = Noise(coefficients)
    if variance is None:
        return estimate(values, order, known)
    variance = finite_number("variance", variance, "the noise's marginal variance, above 0", 5e-324)
    return known or estimate(values, order, None)[0], variance


@default_errors()
def locate(
    data: Any,
    *,
    phi: float | Sequence[float] | None = None,
    variance: float | None = None,
    order: int = 1,
    method: str = "sl",
    ragged: bool = False,
) -> int:
    """Find the best single change-point of a panel, whether or not it is significant.

    Parameters
    ----------
    data : array or DataFrame
        T rows (days) by N columns (series).
    phi, variance, order, method
        As in `detect`.
    ragged : bool
        Accept NaN. As few series may cover the whole panel, the best window of each length is then tried too.

    Returns
    -------
    int
        The number of rows before the change.

    References
    ----------
    .. [1] Huang (2025), "Detection of a Sparse Change in High-Dimensional Time Series".

    Examples
    --------
    >>> import numpy as np, slcore
    >>> data = np.random.default_rng(0).standard_normal((400, 50))  # simulated
    >>> data[250:, :5] += 3
    >>> slcore.locate(data)
    250
    """
    return Detector(data, phi=phi, variance=variance, order=order, method=method, ragged=ragged).method.locate()
