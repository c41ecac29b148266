"""The compiled inner loops: scores of many windows from a panel's prefix sums.

`windows` is W × 3, with a row (s, t, u) for each. `prefix`, `sums`, `epoch` and `until` are those of a `Panel` and its
`Spells`, and `weight1` and `weight2` are the `score.Weights`. A series that does not cover a window has no z there, and
adds 0 to its score.
"""

import math

import numpy as np
from numpy.typing import NDArray

from slcore.arrays import Float32s, Floats, Ints
from slcore.detection.compiled import kernel
from slcore.detection.noise import contrast_variance
from slcore.detection.score import DEGREE, POLYNOMIAL_MAX_Z, STEPS_PER_UNIT, Approximation, term
from slcore.detection.spells import Rows

SERIES_PER_BLOCK = 512  # series scored together, so that the rows that nearby windows share stay in the CPU cache
WINDOWS_PER_BLOCK = 4096
VECTOR_MATH = {"reassoc", "contract", "nnan", "nsz"}  # lets the compiler sum in any order


@kernel()
def accumulate(panel: Floats, epoch: Rows, means: Floats, factor: Floats, prefix: Floats) -> Floats:
    """Fill `prefix` with running sums of the centred, scaled panel, skipping NaN. Returns each series' largest in size.

    It runs on one core, since two that divide the columns of each row take twice as long.
    """
    largest = np.zeros(len(factor))
    prefix[0] = 0
    for t in range(len(panel)):
        row, centre, before, after = panel[t], means[epoch[t]], prefix[t], prefix[t + 1]
        for n in range(len(row)):
            after[n] = before[n] + (0.0 if np.isnan(row[n]) else (row[n] - centre[n]) * factor[n])
            largest[n] = max(largest[n], abs(after[n]))
    return largest


@kernel()
def penalise(windows: Ints, total_rows: int, scores: Floats) -> None:
    """From each of the W `scores`, subtract the penalty of equation 5: log(T/4 · (1/(t − s) + 1/(u − t)))."""
    last, penalty = (0, 0), 0.0
    for w in range(len(windows)):
        sides = windows[w, 1] - windows[w, 0], windows[w, 2] - windows[w, 1]
        if sides != last:
            last, penalty = sides, math.log(total_rows / 4 * (1 / sides[0] + 1 / sides[1]))
        scores[w] -= penalty


@kernel()
def group_maxima(scores: Floats, groups: Ints, count: int) -> Floats:
    """The largest score of each of `count` groups, or −∞ for an empty one. `groups` has each score's group."""
    top = np.full(count, -np.inf)
    for w in range(len(scores)):
        top[groups[w]] = max(top[groups[w]], scores[w])
    return top


@kernel(inline="always")
def contrast(sums: Floats, s: int, t: int, u: int) -> tuple[float, float]:
    """The factors (a, b) in z = b · Σ rows [t, u) − a · Σ rows [s, t), which is equation 3."""
    std_error = math.sqrt(contrast_variance(sums, t - s, u - t))
    return 1 / ((t - s) * std_error), 1 / ((u - t) * std_error)


@kernel()
def contrasts(sums: Floats, windows: Ints, precision: np.dtype) -> NDArray[np.floating]:
    """Compute the factors of each window's `contrast`, as W × 2."""
    factors = np.empty((len(windows), 2), precision)
    for w in range(len(windows)):
        factors[w, 0], factors[w, 1] = contrast(sums, windows[w, 0], windows[w, 1], windows[w, 2])
    return factors


@kernel()
def z_values(prefix: Floats, sums: Floats, epoch: Rows, until: Rows, windows: Ints) -> Floats:
    """W × N z values, with NaN where a series does not cover the window."""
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
def means_within(prefix: Floats, since: Ints, until: Ints, start: int, position: int, stop: int) -> tuple[Floats, Ints]:
    """`Panel.means_within`, for series whose spells run over rows [since, until)."""
    means = np.full((2, len(since)), np.nan)
    rows = np.empty((2, len(since)), np.int64)
    for n in range(len(since)):
        straddles = until[n] > position
        first = max(since[n], start) if straddles else start
        last = min(until[n], stop) if straddles else stop
        rows[0, n] = position - first
        rows[1, n] = last - position
        if straddles:
            means[0, n] = (prefix[position, n] - prefix[first, n]) / rows[0, n]
            means[1, n] = (prefix[last, n] - prefix[position, n]) / rows[1, n]
    return means, rows


@kernel()
def exact_scores(
    prefix: Floats, sums: Floats, epoch: Rows, until: Rows, windows: Ints, weight1: float, weight2: float
) -> Floats:
    """The W unpenalised scores Σₙ ℓ(zₙ) of equation 4, in double precision."""
    out = np.zeros(len(windows))
    for w in range(len(windows)):
        for z in z_values(prefix, sums, epoch, until, windows[w : w + 1])[0]:
            if not np.isnan(z):
                out[w] += term(z, weight1, weight2)
    return out


@kernel(fastmath=VECTOR_MATH, inline="always")
def _small_term(size: np.float32, c: tuple[np.float32, ...]) -> np.float32:
    """The polynomial approximation of ℓ at |z| = `size`, or 0 above `POLYNOMIAL_MAX_Z`."""
    x = size * np.float32(2 / POLYNOMIAL_MAX_Z) - np.float32(1)
    value = c[0]
    for k in range(1, DEGREE + 1):
        value = value * x + c[k]
    return np.float32(0) if size > np.float32(POLYNOMIAL_MAX_Z) else value


@kernel(inline="always")
def _large_term(z: float, approximation: Approximation) -> float:
    """ℓ at a |z| above `POLYNOMIAL_MAX_Z`: interpolated in the table, or exact beyond it."""
    table = approximation.table
    place = (z - POLYNOMIAL_MAX_Z) * STEPS_PER_UNIT
    if place >= len(table) - 1:
        return term(z, approximation.weights.weight1, approximation.weights.weight2)
    below = int(place)
    return z * z / 2 + table[below] + (place - below) * (table[below + 1] - table[below])


@kernel(fastmath=VECTOR_MATH, inline="always")
def approximate_sum(
    prefix: NDArray[np.floating],
    rows: tuple[int, int, int],
    factors: tuple[float, float],
    columns: tuple[int, int],
    until: Rows,
    coverage: tuple[int, int],
    approximation: Approximation,
    size: Float32s,
) -> float:
    """Σ ℓ(z) for one window, over the series in the range `columns`, in single precision, which vectorises.

    `rows` are the rows of `prefix` at the window's s, t and u, and `factors` are those of `contrast`. `coverage` is
    the epoch of s, and u. `size` is room for each series' |z|.
    """
    first, middle, last = np.uint64(rows[0]), np.uint64(rows[1]), np.uint64(rows[2])
    left, right = factors
    low, high = columns
    epoch = np.uint64(coverage[0])
    end = np.int32(coverage[1])
    ragged = len(until) > 1
    small = np.float32(0)
    absent = np.int32(0)
    has_large_z = False
    for k in range(high - low):
        n = np.uint64(low + k)
        after = prefix[last, n] - prefix[middle, n]
        before = prefix[middle, n] - prefix[first, n]
        z = np.float32(abs(after * right - before * left))
        if ragged:  # an absent series is scored as z = 0, and that term is subtracted below
            is_absent = until[epoch, n] < end
            z = np.float32(0) if is_absent else z
            absent = np.int32(absent + np.int32(is_absent))
        size[k] = z
        small += _small_term(z, approximation.coefficients)
        has_large_z |= bool(z > np.float32(POLYNOMIAL_MAX_Z))
    total = np.float64(small)
    if has_large_z:
        for k in range(high - low):
            if size[k] > np.float32(POLYNOMIAL_MAX_Z):
                total += _large_term(np.float64(size[k]), approximation)
    return total - absent * approximation.term_at_zero


@kernel(fastmath=VECTOR_MATH)
def approximate_scores(
    prefix: NDArray[np.floating],
    sums: Floats,
    epoch: Rows,
    until: Rows,
    windows: Ints,
    approximation: Approximation,
    out: Floats,
) -> None:
    """Fill `out` with the W scores of equation 4, by the `approximation`."""
    series = prefix.shape[1]
    size = np.empty(SERIES_PER_BLOCK, np.float32)
    for start in range(0, len(windows), WINDOWS_PER_BLOCK):
        stop = min(start + WINDOWS_PER_BLOCK, len(windows))
        factors = contrasts(sums, windows[start:stop], prefix.dtype)
        out[start:stop] = 0
        for low in range(0, series, SERIES_PER_BLOCK):
            columns = low, min(low + SERIES_PER_BLOCK, series)
            for w in range(start, stop):
                s, t, u = windows[w, 0], windows[w, 1], windows[w, 2]
                own = factors[w - start, 0], factors[w - start, 1]
                out[w] += approximate_sum(prefix, (s, t, u), own, columns, until, (epoch[s], u), approximation, size)
