"""The sparsity-likelihood score of one series (equation 4), and a fast approximation of it."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from slcore.detection.compiled import Floats, kernel

REACH = 4.0  # the polynomial covers |z| up to here
DEGREE = 9
STEPS_PER_UNIT = 64
GROWTH = 8.0  # see `base_slope`
_TABLE_STEPS = 40 * STEPS_PER_UNIT  # beyond the table, terms are scored exactly
_FEWEST_SERIES = 10  # below this the paper's weights are undefined or give the log of a negative number


class Weights(NamedTuple):
    """The factors of f₁ and f₂ in equation 4."""

    first: float
    second: float


def weights_for(series: int, rows: int) -> Weights:
    """λ₁ = 1 and λ₂ = √(log T / log log T), as in the paper's studies."""
    n = max(series, _FEWEST_SERIES)
    return Weights(math.log(n) / n, math.sqrt(math.log(rows) / math.log(math.log(rows)) / (n * math.log(n))))


def p_values(z: Floats) -> Floats:
    """Two-sided normal p-values, without waiting for SciPy to load."""
    return np.fromiter(map(math.erfc, (np.abs(z) / math.sqrt(2)).tolist()), float)


@kernel()
def log_p(z: float) -> float:
    """Log of the two-sided normal p-value. Mills' series takes over before p underflows."""
    z = abs(z)
    if z < 30:
        return math.log(math.erfc(z / math.sqrt(2)))
    r = 1 / (z * z)
    series = r * (-1 + r * (3 + r * (-15 + r * (105 - 945 * r))))
    return -z * z / 2 - math.log(z * math.sqrt(math.pi / 2)) + math.log1p(series)


@kernel()
def term(z: float, first: float, second: float) -> float:
    """ℓ for one z, as −log p + log(p·exp ℓ), which stays finite when p underflows."""
    lp = log_p(z)
    root = math.exp(lp / 2)
    return math.log(first / (2 - lp) ** 2 + root * (second + root * (1 - first / 2 - 2 * second))) - lp


@kernel()
def terms(z: Floats, first: float, second: float) -> Floats:
    out = np.empty(len(z))
    for n in range(len(z)):
        out[n] = term(z[n], first, second)
    return out


class Approximation(NamedTuple):
    """A polynomial in x = 2|z|/REACH − 1 (highest power first), then a table of ℓ − z²/2 beyond REACH."""

    coefficients: tuple[np.float32, ...]
    table: Floats
    error: float


@lru_cache(maxsize=64)
def approximation(weights: Weights) -> Approximation:
    """`error` bounds the error of one term.

    It adds the misfit on a fine grid, a margin for the gaps in that grid, and the worst rounding
    of Horner's rule in single precision.
    """

    def exact(x: Floats) -> Floats:
        return terms((x + 1) * REACH / 2, *weights)

    nodes = chebyshev.chebpts1(DEGREE + 1)
    fit = chebyshev.cheb2poly(chebyshev.chebfit(nodes, exact(nodes), DEGREE))
    coefficients = fit[::-1].astype(np.float32)
    grid = np.linspace(-1, 1, 2001)
    misfit = np.abs(np.polyval(coefficients, grid) - exact(grid)).max()
    rounding = 4 * DEGREE * 2.0**-24 * np.abs(fit).sum()
    z = REACH + np.arange(2 * _TABLE_STEPS + 1) / (2 * STEPS_PER_UNIT)
    excess = terms(z, *weights) - z**2 / 2
    table = excess[::2].copy()
    between = np.abs((table[1:] + table[:-1]) / 2 - excess[1::2]).max()
    return Approximation(tuple(coefficients), table, float(1.05 * max(misfit, between) + rounding))


@lru_cache(maxsize=64)
def base_slope(weights: Weights) -> float:
    """An a such that ℓ′(z) ≤ a + GROWTH·(ℓ(z) − ℓ(0)) for all z ≥ 0. It turns an error in z into one in a score."""
    z = np.linspace(0, 20, 2001)  # further out, ℓ is about z²/2 and far outgrows its slope
    rise = terms(z, *weights) - term(0.0, *weights)
    return 1.05 * float((np.diff(rise) / np.diff(z) - GROWTH * rise[:-1]).max())
