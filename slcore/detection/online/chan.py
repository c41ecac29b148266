"""Chan (2017), "Optimal sequential detection in multi-stream data", with the defaults of R's ocd.

With p₀ = 1/√N and z⁺ = max(z, 0), a window's score is Σₙ log(1 − p₀ + p₀ (√8 − 2) exp(z⁺ₙ²/4)). The statistic is the
largest score over the window lengths and over the two signs of the data.
"""

import math
from functools import lru_cache

import numpy as np

from slcore.arrays import Floats
from slcore.detection.compiled import kernel
from slcore.detection.online.statistic import MAX_WINDOW, WindowedStatistic, push

_STEPS_PER_UNIT, _MAX_Z = 128, 32  # of the table that finds the best window, which is then scored exactly


class Chan(WindowedStatistic):
    """The largest score over window lengths and signs."""

    def advance(self, rows: Floats) -> Floats:
        self.rows += len(rows)
        return _advance(self.prefix, self.rows - len(rows), rows, _table(self.series))


@kernel()
def _term(z: float, series: int) -> float:
    """One series' term, in a form that cannot overflow."""
    p0, exponent = 1 / math.sqrt(series), max(z, 0.0) ** 2 / 4
    return np.logaddexp(np.log1p(-p0), math.log(p0 * (math.sqrt(8) - 2)) + exponent)


@lru_cache(maxsize=16)
def _table(series: int) -> Floats:
    """A row for each z on the grid: the terms of z and of −z, and then the step of each to the next row."""
    terms = np.array([_term(z, series) for z in np.linspace(-_MAX_Z, _MAX_Z, 2 * _MAX_Z * _STEPS_PER_UNIT + 1)])
    both = np.column_stack([terms, terms[::-1]])
    return np.column_stack([both, np.diff(both, axis=0, append=both[-1:])])


@kernel(fastmath={"contract", "nnan", "ninf", "nsz"})
def _approximate_scores(prefix: Floats, rows: int, table: Floats) -> Floats:
    """For each window length, the score of the better sign, by linear interpolation in the table."""
    out, series = np.empty(MAX_WINDOW), prefix.shape[1]
    places, parts = np.empty(series, np.int32), np.empty(series)
    now, middle = prefix[rows % len(prefix)], _MAX_Z * _STEPS_PER_UNIT
    for length in range(1, MAX_WINDOW + 1):
        before, factor = prefix[(rows - length) % len(prefix)], _STEPS_PER_UNIT / math.sqrt(length)
        for n in range(series):
            exact = min(max((now[n] - before[n]) * factor + middle, 0.0), 2.0 * middle)
            places[n] = np.int32(exact)
            parts[n] = exact - np.int32(exact)
        rise = fall = 0.0
        for n in range(series):
            place = np.uint32(places[n])
            rise += table[place, 0] + parts[n] * table[place, 2]
            fall += table[place, 1] + parts[n] * table[place, 3]
        out[length - 1] = max(rise, fall)
    return out


@kernel()
def _advance(prefix: Floats, seen: int, rows: Floats, table: Floats) -> Floats:
    out, series = np.empty((len(rows), 1)), rows.shape[1]
    at_zero = _term(0.0, series)
    for t in range(len(rows)):
        push(prefix, seen + t, rows[t])
        count = seen + t + 1
        length = 1 + _approximate_scores(prefix, count, table).argmax()
        now, before = prefix[count % len(prefix)], prefix[(count - length) % len(prefix)]
        rise = fall = 0.0
        for n in range(series):
            z = (now[n] - before[n]) / math.sqrt(length)
            term = _term(abs(z), series)
            rise += term if z > 0 else at_zero
            fall += at_zero if z > 0 else term
        out[t] = max(rise, fall)
    return out
