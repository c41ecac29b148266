"""The sparsity likelihood of Huang (2025), as a sequential statistic.

For a window of k rows and p-values pₙ of its N z values, equation 4 gives a likelihood ratio for a change,

    L = Πₙ [1 + λ₁ (log N / N) f₁(pₙ) + λ₂ f₂(pₙ) / √(N log N)],  f₁ = 1/(p (2 − log p)²) − ½,  f₂ = 1/√p − 2.

No one L is quick for every change, so four are averaged: two-sided for a few series and for many, and one-sided for a
rise and for a fall. The statistic is the log of a weighted sum of that average over window lengths, in the manner of
Shiryaev and Roberts.
"""

import math
from functools import lru_cache

import numpy as np
import scipy

from slcore.arrays import Float32s, Floats, Ints
from slcore.detection.compiled import kernel
from slcore.detection.online.statistic import MAX_WINDOW, WindowedStatistic, push
from slcore.detection.score import terms_of_p, weights_from

WINDOWS = np.array([1, 2, 3, 4, 6, 8, 11, 15, 20, 26, 34, 44, 57, 74, 95, 122, 156, MAX_WINDOW])
WINDOW_WEIGHTS = np.sqrt(np.gradient(WINDOWS))  # the root of the number of lengths that each stands for
ALTERNATIVES = (  # the tail of the p-value, λ₁, λ₂, and the weight in the average
    ("both", 1.0, 0.2, 0.7),
    ("both", 1.0, 3.0, 0.2),
    ("upper", 1.0, 3.0, 0.05),
    ("lower", 1.0, 3.0, 0.05),
)
_STEPS_PER_UNIT, _MAX_Z = 256, 32  # z is rounded to the table's steps and clipped to its range
_LOG_WEIGHTS = np.log([weight for *_, weight in ALTERNATIVES])


@lru_cache(maxsize=16)
def _table(series: int) -> Float32s:
    """The log of one series' factor in L, with a row for each z on the grid and a column for each alternative."""
    z = np.linspace(-_MAX_Z, _MAX_Z, 2 * _MAX_Z * _STEPS_PER_UNIT + 1)
    upper, lower = scipy.special.ndtr(-z), scipy.special.ndtr(z)
    tails = {"both": 2 * np.minimum(upper, lower), "upper": upper, "lower": lower}
    columns = [
        terms_of_p(tails[tail], *weights_from(series, lambda1, lambda2)) for tail, lambda1, lambda2, _ in ALTERNATIVES
    ]
    return np.column_stack(columns).astype(np.float32)


class OnlineSparsityLikelihood(WindowedStatistic):
    """log Σ over window lengths and alternatives of (their weights × L)."""

    def advance(self, rows: Floats) -> Floats:
        self.rows += len(rows)
        table = _table(self.series)
        return _advance(self.prefix, self.rows - len(rows), rows, WINDOWS, WINDOW_WEIGHTS, table, _LOG_WEIGHTS)


@kernel(fastmath={"contract", "nnan", "ninf", "nsz"})
def _log_ratios(prefix: Floats, rows: int, windows: Ints, table: Float32s, log_weights: Floats) -> Floats:
    """log(weight × L) after `rows` rows, by window and alternative."""
    out, places = np.empty((len(windows), 4)), np.empty(prefix.shape[1], np.int32)
    now, middle = prefix[rows % len(prefix)], _MAX_Z * _STEPS_PER_UNIT
    for w in range(len(windows)):
        before, factor = prefix[(rows - windows[w]) % len(prefix)], _STEPS_PER_UNIT / math.sqrt(windows[w])
        for n in range(len(places)):  # apart from the look-ups, so that it runs in vector instructions
            places[n] = np.int32(min(max((now[n] - before[n]) * factor + (middle + 0.5), 0.0), 2.0 * middle))
        few = many = rise = fall = np.float32(0)
        for n in range(len(places)):
            place = np.uint32(places[n])
            few += table[place, 0]
            many += table[place, 1]
            rise += table[place, 2]
            fall += table[place, 3]
        for alternative, total in enumerate((few, many, rise, fall)):
            out[w, alternative] = total + log_weights[alternative]
    return out


@kernel()
def _advance(
    prefix: Floats, seen: int, rows: Floats, windows: Ints, weights: Floats, table: Float32s, log_weights: Floats
) -> Floats:
    out = np.empty((len(rows), 1))
    for t in range(len(rows)):
        push(prefix, seen + t, rows[t])
        ratios = _log_ratios(prefix, seen + t + 1, windows, table, log_weights)
        top, total = ratios.max(), 0.0
        for w in range(len(windows)):
            for ratio in ratios[w]:
                total += weights[w] * math.exp(ratio - top)
        out[t] = top + math.log(total)
    return out
