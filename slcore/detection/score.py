"""The sparsity-likelihood score of one series (equation 4), and a fast approximation of it.

For the two-sided p-value p of its z, and with N series,

    ℓ = log(1 + w₁ f₁(p) + w₂ f₂(p)),   f₁ = 1 / (p (2 − log p)²) − ½,   f₂ = 1/√p − 2,
    w₁ = λ₁ log N / N,   w₂ = λ₂ / √(N log N).
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from slcore.arrays import Floats
from slcore.detection.compiled import kernel

POLYNOMIAL_MAX_Z = 4.0
DEGREE = 9  # of the polynomial
STEPS_PER_UNIT = 64  # of z, in the table
SLOPE_FACTOR = 8.0  # see `base_slope`
_TABLE_STEPS = 40 * STEPS_PER_UNIT  # beyond the table, terms are scored exactly
_MIN_SERIES = 10  # below this the paper's weights are undefined or give the log of a negative number


class Weights(NamedTuple):
    """w₁ and w₂."""

    weight1: float
    weight2: float


def weights_from(series: int, lambda1: float, lambda2: float) -> Weights:
    """Compute the weights for this many series from λ₁ and λ₂."""
    n = max(series, _MIN_SERIES)
    return Weights(lambda1 * math.log(n) / n, lambda2 / math.sqrt(n * math.log(n)))


def weights_for(series: int, rows: int) -> Weights:
    """Compute the weights for a panel of this size, with the paper's λ₁ = 1 and λ₂ = √(log T / log log T)."""
    return weights_from(series, 1.0, math.sqrt(math.log(rows) / math.log(math.log(rows))))


def p_values(z: Floats) -> Floats:
    """The two-sided normal p-value of each z in a vector. It avoids SciPy, which is slow to import."""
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


@kernel(inline="always")
def term_of_p(lp: float, root: float, weight1: float, weight2: float) -> float:
    """Compute ℓ from `lp` = log p and `root` = √p, as −log p + log(p·exp ℓ), which stays finite when p underflows."""
    return math.log(weight1 / (2 - lp) ** 2 + root * (weight2 + root * (1 - weight1 / 2 - 2 * weight2))) - lp


@kernel()
def terms_of_p(p: Floats, weight1: float, weight2: float) -> Floats:
    """Compute ℓ for each positive p-value in a vector, whether one-sided or two-sided."""
    out = np.empty(len(p))
    for n in range(len(p)):
        out[n] = term_of_p(math.log(p[n]), math.sqrt(p[n]), weight1, weight2)
    return out


@kernel()
def term(z: float, weight1: float, weight2: float) -> float:
    """Compute ℓ for the two-sided p-value of one z."""
    lp = log_p(z)
    return term_of_p(lp, math.exp(lp / 2), weight1, weight2)


@kernel()
def terms(z: Floats, weight1: float, weight2: float) -> Floats:
    """ℓ for each z in a vector."""
    out = np.empty(len(z))
    for n in range(len(z)):
        out[n] = term(z[n], weight1, weight2)
    return out


class Approximation(NamedTuple):
    """ℓ as a polynomial in 2|z|/POLYNOMIAL_MAX_Z − 1, highest power first, and beyond that as a `table` of ℓ − z²/2."""

    coefficients: tuple[np.float32, ...]
    table: Floats
    error: float
    weights: Weights
    term_at_zero: float


@lru_cache(maxsize=64)
def approximation(weights: Weights) -> Approximation:
    """The approximation for these weights. Its `error` bounds the error of one term.

    That is the largest error on a fine grid, a margin for the gaps in the grid, and the worst rounding of Horner's rule
    in single precision.
    """

    def exact(x: Floats) -> Floats:
        return terms((x + 1) * POLYNOMIAL_MAX_Z / 2, *weights)

    nodes = chebyshev.chebpts1(DEGREE + 1)
    fit = chebyshev.cheb2poly(chebyshev.chebfit(nodes, exact(nodes), DEGREE))
    coefficients = fit[::-1].astype(np.float32)
    grid = np.linspace(-1, 1, 2001)
    fit_error = np.abs(np.polyval(coefficients, grid) - exact(grid)).max()
    rounding = 4 * DEGREE * 2.0**-24 * np.abs(fit).sum()
    z = POLYNOMIAL_MAX_Z + np.arange(2 * _TABLE_STEPS + 1) / (2 * STEPS_PER_UNIT)
    excess = terms(z, *weights) - z**2 / 2
    table = excess[::2].copy()
    between = np.abs((table[1:] + table[:-1]) / 2 - excess[1::2]).max()
    error = float(1.05 * max(fit_error, between) + rounding)
    return Approximation(tuple(coefficients), table, error, weights, term(0.0, *weights))


@lru_cache(maxsize=64)
def base_slope(weights: Weights) -> float:
    """An a with ℓ′(z) ≤ a + SLOPE_FACTOR·(ℓ(z) − ℓ(0)) for z ≥ 0. It turns an error in z into one in a score."""
    z = np.linspace(0, 20, 2001)  # further out, ℓ is about z²/2 and far outgrows its slope
    rise = terms(z, *weights) - term(0.0, *weights)
    return 1.05 * float((np.diff(rise) / np.diff(z) - SLOPE_FACTOR * rise[:-1]).max())
