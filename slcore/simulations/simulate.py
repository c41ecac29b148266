"""Simulated panels whose changes are known. Each is rows × series."""

import numpy as np
from numpy.typing import NDArray

from slcore.arrays import Floats
from slcore.detection.noise import Noise

PHI = 0.2  # the paper's text says 1; this is what produced its tables
VARIANCE = 1 / (1 - PHI**2)
THREE_CHANGES = (500, 1000, 1500)


def ar1(rows: int, series: int, phi: float, rng: np.random.Generator) -> Floats:
    """Stationary Gaussian AR(1) noise with an innovation variance of 1."""
    return Noise((phi,)).simulate(rows, series, rng) / np.sqrt(1 - phi**2)


def decaying_jumps(changed: int, norm: float) -> Floats:
    """Equation 13: jumps proportional to 1/√n, with the given Euclidean norm."""
    jumps = 1 / np.sqrt(np.arange(1, changed + 1))
    return norm * jumps / np.linalg.norm(jumps)


def one_change(rows: int, series: int, changed: int, rng: np.random.Generator) -> tuple[Floats, int]:
    """A panel of the paper's first study, and its change-point: 40% of the way, with jumps of norm 1.2."""
    panel, position = ar1(rows, series, PHI, rng), round(0.4 * rows)
    panel[position:, :changed] += decaying_jumps(changed, 1.2)
    return panel, position


def three_changes(size: float, offset: int, rng: np.random.Generator, mixed: bool = False) -> Floats:
    """The paper's second study, with its r and k. The jumps are 1, 2 and 3 times the stated vector.

    They all rise, unless `mixed` turns every other series upside down.
    """
    panel = ar1(2000, 200, PHI, rng)
    for j, position in enumerate(THREE_CHANGES):
        panel[position:, offset * j : offset * j + 40] += (j + 1) * decaying_jumps(40, size)
    if mixed:
        panel[:, 1::2] *= -1
    return panel


def equal_jumps(rows: int, series: int, phi: float, changed: int, size: float, rng: np.random.Generator) -> Floats:
    """Unit-variance AR(1) noise in which the first series step up by `size`, half-way through."""
    panel = Noise((phi,)).simulate(rows, series, rng)
    panel[rows // 2 :, :changed] += size
    return panel


def heterogeneous_ar1(phi: NDArray[np.floating], shocks: Floats) -> Floats:
    """AR(1) series with a φ each, from a stationary start. `shocks` are the innovations, and are overwritten."""
    shocks[0] /= np.sqrt(1 - phi**2)
    for t in range(1, len(shocks)):
        shocks[t] += phi * shocks[t - 1]
    return shocks


def garch_t4(rows: int, series: int, rng: np.random.Generator) -> Floats:
    """Independent GARCH(1, 1) series with t(4) shocks and a long-run variance of 1."""
    burn_in = 200
    out = rng.standard_t(4, (rows + burn_in, series)) / np.sqrt(2)
    variance = np.ones(series)
    for row in out:
        row *= np.sqrt(variance)
        variance = 0.02 + 0.08 * row**2 + 0.9 * variance
    return out[burn_in:]


def skewed(rows: int, series: int, rng: np.random.Generator) -> Floats:
    """Independent exponential noise, whose skewness is 2."""
    return rng.exponential(size=(rows, series))


def made_ragged(panel: Floats, rng: np.random.Generator) -> Floats:
    """A sixth of the series join, and another sixth leave, on one random row. Each series has a level of its own."""
    rows, series = panel.shape
    row = rng.integers(rows // 5, 4 * rows // 5)
    panel = panel + rng.normal(0, 10, series)
    panel[:row, : series // 6], panel[row:, series // 6 : series // 3] = np.nan, np.nan
    return panel


def garch_factor_panel(rows: int, series: int, phi: float, rng: np.random.Generator) -> Floats:
    """No change in mean, but a common factor, t(4) tails, GARCH volatility and AR(1) dependence."""
    shocks = garch_t4(rows, series + 1, rng)
    return Noise((phi,)).colour(shocks[:, :1] * rng.uniform(0.4, 1.2, series) + shocks[:, 1:])
