"""A likelihood ratio that uses the shifts' signs, which equation 4 ignores.

Each series changes with a small probability, and its z then shifts by an exponential amount of mean 1. The
score averages three alternatives: the shifts go either way, they all rise, or they all fall. As with equation 4,
its exponential has mean 1 when nothing changes.
"""

import math
from functools import lru_cache

import numpy as np

from slcore.arrays import Floats, Ints
from slcore.detection.compiled import kernel
from slcore.detection.kernel import z_values
from slcore.detection.score import log_p
from slcore.detection.spells import Rows
from slcore.detection.statistic import Panel, Statistic

_STEPS_PER_UNIT, _MAX_Z = 64, 40  # of the table; a window with a z near its end or beyond is scored exactly


@kernel()
def _log_ratio_of_rise(z: float) -> float:
    """Log of the likelihood ratio for a rise, which is Φ(z − 1) / φ(z − 1)."""
    x = z - 1
    tail = log_p(x) - math.log(2)
    return (tail if x < 0 else math.log1p(-math.exp(tail))) + x * x / 2 + math.log(2 * math.pi) / 2


@kernel()
def _terms(z: float, share: float) -> tuple[float, float, float]:
    """One series' terms: for a shift either way, for a rise, and for a fall."""
    unchanged = math.log1p(-share)
    rise = np.logaddexp(unchanged, math.log(share) + _log_ratio_of_rise(z))
    fall = np.logaddexp(unchanged, math.log(share) + _log_ratio_of_rise(-z))
    return np.logaddexp(rise, fall) - math.log(2), rise, fall


@lru_cache(maxsize=64)
def _table(share: float) -> tuple[Floats, float]:
    """`_terms` on a grid, and a bound on the error of reading between its rows."""
    fine = np.array([_terms(z, share) for z in np.linspace(-_MAX_Z, _MAX_Z, 4 * _STEPS_PER_UNIT * _MAX_Z + 1)])
    table = fine[::2].copy()
    return table, 1.05 * float(np.abs((table[1:] + table[:-1]) / 2 - fine[1::2]).max())


@kernel()
def _average(either: float, rise: float, fall: float) -> float:
    return np.logaddexp(either, np.logaddexp(rise, fall)) - math.log(3)


@kernel()
def _exact_scores(prefix: Floats, sums: Floats, epoch: Rows, until: Rows, windows: Ints, share: float) -> Floats:
    out = np.empty(len(windows))
    for w in range(len(windows)):
        either, rise, fall = 0.0, 0.0, 0.0
        for z in z_values(prefix, sums, epoch, until, windows[w : w + 1])[0]:
            if np.isnan(z):
                continue
            terms = _terms(z, share)
            either, rise, fall = either + terms[0], rise + terms[1], fall + terms[2]
        out[w] = _average(either, rise, fall)
    return out


@kernel(fastmath={"contract", "nsz"})
def _approximate_scores(
    prefix: Floats, sums: Floats, epoch: Rows, until: Rows, windows: Ints, share: float, table: Floats, out: Floats
) -> None:
    for w in range(len(windows)):
        z = z_values(prefix, sums, epoch, until, windows[w : w + 1])[0]
        either, rise, fall = 0.0, 0.0, 0.0
        for n in range(len(z)):
            if np.isnan(z[n]):
                continue
            if abs(z[n]) > _MAX_Z - 1:
                out[w] = _exact_scores(prefix, sums, epoch, until, windows[w : w + 1], share)[0]
                break
            place = (z[n] + _MAX_Z) * _STEPS_PER_UNIT
            below = np.uint32(place)  # unsigned, so that no index is checked for counting from the end
            above, part = below + np.uint32(1), place - below
            either += table[below, 0] + part * (table[above, 0] - table[below, 0])
            rise += table[below, 1] + part * (table[above, 1] - table[below, 1])
            fall += table[below, 2] + part * (table[above, 2] - table[below, 2])
        else:
            out[w] = _average(either, rise, fall)


class Signed(Statistic):
    """log of the mean, over the three alternatives, of Πₙ (1 − π + π LR(zₙ)), with π = min(3/√N, ½)."""

    def __init__(self, panel: Panel, total_rows: int | None = None) -> None:
        super().__init__(panel, total_rows)
        self._share = min(3 / math.sqrt(panel.series), 0.5)  # about √N series is where sparse turns dense
        self._table, self._error = _table(self._share)

    def combine(self, windows: Ints) -> Floats:
        return _exact_scores(self.panel.prefix, self.panel.sums, *self.panel.spells, windows, self._share)

    def fill_approximate(self, windows: Ints, out: Floats) -> None:
        _approximate_scores(
            self.panel.prefix, self.panel.sums, *self.panel.spells, windows, self._share, self._table, out
        )

    def error_bound(self, scores: Floats) -> Floats:
        return super().error_bound(scores) + self.panel.series * self._error
