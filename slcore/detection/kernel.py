"""The hot loops: scores of many windows from a panel's prefix sums.

A window is a row (s, t, u) of an integer array. It compares rows [s, t) with rows [t, u).
`epoch` and `until` are the panel's `Spells`. A series that does not cover a window has no z there, and adds 0.
"""

import math

import numpy as np
from numpy.typing import NDArray

from slcore.detection.compiled import Floats, Ints, kernel
from slcore.detection.noise import contrast_variance
from slcore.detection.score import DEGREE, REACH, STEPS_PER_UNIT, term
from slcore.detection.spells import Rows

BLOCK = 512  # series scored together, so that the rows a run of windows shares stay in the cache
RUN = 4096  # windows scored together


@kernel()
def accumulate(panel: Floats, epoch: Rows, means: Floats, factor: Floats, prefix: Floats) -> float:
    """Fill `prefix` with running sums of the centred, scaled panel, skipping NaN. Returns their largest size.

    On one core: two that share out the columns of each row take twice as long.
    """
    largest = np.zeros(len(factor))
    prefix[0] = 0
    for t in range(len(panel)):
        row, centre, before, after = panel[t], means[epoch[t]], prefix[t], prefix[t + 1]
        for n in range(len(row)):
            after[n] = before[n] + (0.0 if np.isnan(row[n]) else (row[n] - centre[n]) * factor[n])
            largest[n] = max(largest[n], abs(after[n]))
    return largest.max()


@kernel()
def penalise(windows: Ints, whole: int, scores: Floats) -> None:
    """Subtract the penalty of equation 5."""
    last, penalty = (0, 0), 0.0
    for w in range(len(windows)):
        sides = windows[w, 1] - windows[w, 0], windows[w, 2] - windows[w, 1]
        if sides != last:
            last, penalty = sides, math.log(whole / 4 * (1 / sides[0] + 1 / sides[1]))
        scores[w] -= penalty


@kernel()
def group_maxima(scores: Floats, groups: Ints, count: int) -> Floats:
    top = np.full(count, -np.inf)
    for w in range(len(scores)):
        top[groups[w]] = max(top[groups[w]], scores[w])
    return top


@kernel(inline="always")
def contrast(sums: Floats, s: int, t: int, u: int) -> tuple[float, float]:
    """Factors that turn the left and right sums into z (equation 3)."""
    deviation = math.sqrt(contrast_variance(sums, t - s, u - t))
    return 1 / ((t - s) * deviation), 1 / ((u - t) * deviation)


@kernel()
def z_values(prefix: Floats, sums: Floats, epoch: Rows, until: Rows, windows: Ints) -> Floats:
    out = np.empty((len(windows), prefix.shape[1]))
    for w in range(len(windows)):
        s, t, u = windows[w, 0], windows[w, 1], windows[w, 2]
        left, right = contrast(sums, s, t, u)
        first, middle, last, ends, z = prefix[s], prefix[t], prefix[u], until[epoch[s]], out[w]
        for n in range(len(z)):
            value = (last[n] - middle[n]) * right - (middle[n] - first[n]) * left
            z[n] = value if ends[n] >= u else np.nan
    return out


@kernel()
def exact_scores(
    prefix: Floats, sums: Floats, epoch: Rows, until: Rows, windows: Ints, first: float, second: float
) -> Floats:
    """Equation 4 in double precision."""
    out = np.zeros(len(windows))
    for w in range(len(windows)):
        for z in z_values(prefix, sums, epoch, until, windows[w : w + 1])[0]:
            if not np.isnan(z):
                out[w] += term(z, first, second)
    return out


@kernel(fastmath={"reassoc", "contract", "nnan", "nsz"}, inline="always")
def _small_term(size: np.float32, c: tuple[np.float32, ...]) -> np.float32:
    """The polynomial at a |z| within its reach, and 0 beyond."""
    x = size * np.float32(2 / REACH) - np.float32(1)
    value = c[0]
    for k in range(1, DEGREE + 1):
        value = value * x + c[k]
    return np.float32(0) if size > np.float32(REACH) else value


@kernel(inline="always")
def _large_term(z: float, table: Floats, first: float, second: float) -> float:
    place = (z - REACH) * STEPS_PER_UNIT
    if place >= len(table) - 1:
        return term(z, first, second)
    below = int(place)
    return z * z / 2 + table[below] + (place - below) * (table[below + 1] - table[below])


@kernel(fastmath={"reassoc", "contract", "nnan", "nsz"})
def rough_scores(
    prefix: NDArray[np.floating],
    sums: Floats,
    epoch: Rows,
    until: Rows,
    windows: Ints,
    first: float,
    second: float,
    coefficients: tuple[np.float32, ...],
    table: Floats,
    out: Floats,
) -> None:
    """Equation 4 with z in the precision of `prefix` and the polynomial in single, in vector instructions."""
    series, ragged, idle = prefix.shape[1], len(until) > 1, term(0.0, first, second)
    size = np.empty(BLOCK, np.float32)
    factors = np.empty((RUN, 2), prefix.dtype)
    for start in range(0, len(windows), RUN):
        stop = min(start + RUN, len(windows))
        for w in range(start, stop):
            factors[w - start, 0], factors[w - start, 1] = contrast(sums, windows[w, 0], windows[w, 1], windows[w, 2])
            out[w] = 0
        for low in range(0, series, BLOCK):
            count = min(BLOCK, series - low)
            for w in range(start, stop):
                left, right = factors[w - start, 0], factors[w - start, 1]
                s, t, u = windows[w, 0], windows[w, 1], windows[w, 2]
                era, end = epoch[s], np.int32(u)
                small, absent, beyond = np.float32(0), np.int32(0), False
                for k in range(count):
                    n = np.uint64(low + k)
                    middle = prefix[t, n]
                    z = np.float32(abs((prefix[u, n] - middle) * right - (middle - prefix[s, n]) * left))
                    if ragged:  # an absent series is scored as z = 0, and that term is taken back
                        short = until[era, n] < end
                        z, absent = np.float32(0) if short else z, np.int32(absent + np.int32(short))
                    size[k] = z
                    small += _small_term(z, coefficients)
                    beyond |= bool(z > np.float32(REACH))
                total = np.float64(small)
                if beyond:
                    for k in range(count):
                        if size[k] > np.float32(REACH):
                            total += _large_term(np.float64(size[k]), table, first, second)
                out[w] += total - absent * idle
