"""The simulated panels that the detector is timed on, and the two ways to call it."""

import itertools
from collections.abc import Callable

import numpy as np

import slcore
from slcore.arrays import Floats

ROWS, SERIES = 3849, 500
FIXED, DEFAULT = "`detect(c=30)`", "`detect()`"
_seeds = itertools.count()

OURS: dict[str, Callable[[Floats], list[int]]] = {
    FIXED: lambda data: slcore.detect(data, c=30).positions,
    DEFAULT: lambda data: slcore.detect(data, seed=next(_seeds)).positions,  # a new seed, so nothing is cached
}


def noise(rows: int = ROWS, series: int = SERIES, seed: int = 0) -> Floats:
    return np.random.default_rng(seed).standard_normal((rows, series))


def eight_positions(rows: int = ROWS) -> list[int]:
    return [k * rows // 9 for k in range(1, 9)]


def eight_changes(rows: int = ROWS, series: int = SERIES, seed: int = 0) -> Floats:
    """Each is 1σ in 10 random series."""
    data, rng = noise(rows, series, seed), np.random.default_rng(1)
    for position in eight_positions(rows):
        data[position:, rng.choice(series, 10, replace=False)] += 1
    return data


PANELS: dict[str, Callable[..., Floats]] = {"noise": noise, "eight changes": eight_changes}
