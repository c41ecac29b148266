"""How well two segmentations agree, and Monte Carlo errors."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike


def adjusted_rand(found: Sequence[int], truth: Sequence[int], rows: int, *, truncated: bool = False) -> float:
    """The adjusted Rand index of two sets of change-points.

    `truncated` leaves out the first estimated segment, as the paper's code does. A perfect answer
    to its second study then scores 0.818.
    """
    ours, theirs = np.array([0, *found, rows]), np.array([0, *truth, rows])
    overlap = np.minimum.outer(ours[1:], theirs[1:]) - np.maximum.outer(ours[:-1], theirs[:-1])
    overlap = overlap.clip(0)[int(truncated) :]

    def pairs(sizes: np.ndarray) -> float:
        return float((sizes * (sizes - 1) / 2).sum())

    estimated, true = pairs(overlap.sum(axis=1)), pairs(np.diff(theirs))
    expected = estimated * true / (rows * (rows - 1) / 2)
    most = (estimated + true) / 2
    return 1.0 if most == expected else (pairs(overlap) - expected) / (most - expected)


def mean_and_error(values: ArrayLike) -> tuple[float, float]:
    """The mean of independent runs, and its standard error s/√n."""
    values = np.asarray(values, float)
    return float(values.mean()), float(values.std(ddof=1) / math.sqrt(len(values)))


def with_error(values: ArrayLike) -> str:
    """`mean_and_error` as text, such as 0.050 ± 0.011."""
    return "{:.3f} ± {:.3f}".format(*mean_and_error(values))


def quantile_and_error(values: ArrayLike, share: float) -> tuple[float, float]:
    """A sample quantile and its bootstrap standard error."""
    values = np.asarray(values, float)
    resampled = np.random.default_rng(0).choice(values, (500, len(values)))
    return float(np.quantile(values, share)), float(np.quantile(resampled, share, axis=1).std())
