"""The window lengths and their placement in a segment (the paper's approximating set)."""

import numpy as np

from slcore.arrays import Ints
from slcore.detection.compiled import kernel


def scales(rows: int) -> tuple[Ints, Ints]:
    """Each level's half-length hᵢ = ⌈1.1 hᵢ₋₁⌉ and step dᵢ = ⌊hᵢ/i⌋, from h₁ = 1, while hᵢ + dᵢ ≤ `rows`."""
    lengths: list[int] = []
    h = 1
    while h + h // (len(lengths) + 1) <= rows:
        lengths.append(h)
        h = (11 * h + 9) // 10  # ⌈1.1 h⌉ in integers: in floats, 1.1 × 170 rounds up to 188
    half = np.array(lengths, np.int64)
    return half, half // np.arange(1, len(half) + 1)


def coarse_scales(rows: int) -> tuple[Ints, Ints]:
    """As `scales`, with under a tenth as many windows, for the significance test: h grows by half, and d ≈ h^0.6."""
    half = [1, 3, 6]
    while half[-1] < rows:
        half.append(half[-1] * 3 // 2)
    lengths = np.array(half, np.int64)
    step = 1 + np.ceil(lengths**0.6).astype(np.int64)
    fits = lengths + step <= rows
    return lengths[fits], step[fits]


def splits(start: int, stop: int) -> Ints:
    """(stop − start − 1) × 3: the window (start, t, stop) for each t between."""
    windows = np.empty((stop - start - 1, 3), np.int64)
    windows[:, 0], windows[:, 1], windows[:, 2] = start, np.arange(start + 1, stop), stop
    return windows


@kernel()
def place(start: int, stop: int, half: Ints, step: Ints) -> tuple[Ints, Ints]:
    """The W × 3 windows of these half-lengths and steps, truncated to rows [start, stop), and each one's level.

    The scales advance through time together, so that neighbouring windows read the same rows.
    """
    total = 0
    for each in step:  # NumPy's sum would double the time that this takes to compile
        total += (stop - start - 1) // each
    windows, scale = np.empty((total, 3), np.int64), np.empty(total, np.int64)
    upcoming = start + step
    w = 0
    for edge in range(start + 16, stop + 16, 16):
        for i in range(len(half)):
            t = upcoming[i]
            while t < min(edge, stop):
                windows[w, 0] = max(start, t - half[i])
                windows[w, 1] = t
                windows[w, 2] = min(stop, t + half[i])
                scale[w] = i
                w += 1
                t += step[i]
            upcoming[i] = t
    return windows, scale
