"""What can be detected: Theorem 1's asymptotic boundary, and power by simulation."""

import math
from collections.abc import Sequence

import numpy as np

from slcore.arrays import Floats
from slcore.detection.noise import Noise, contrast_variance
from slcore.detection.parallel import parallel_map
from slcore.detection.scan import Scan
from slcore.detection.statistic import Panel, SparsityLikelihood
from slcore.progress import Progress, collect, silent


def dependence_factor(noise: Noise, half: int) -> float:
    """B(h) = h·a(h, h)/2, which is 1 for white noise. Equation 15 fixes this meaning of equation 6."""
    return half * contrast_variance(noise.block_sums(2 * half), half, half) / 2


def rho(beta: float, zeta: float) -> float:
    """ρ_Z of Theorem 1, for (1 − ζ)/2 < β ≤ 1 − ζ.

    β is the sparsity, with N^(1 − β) series changing, and ζ = log log T / log N.
    """
    if beta <= 3 * (1 - zeta) / 4:
        return beta - (1 - zeta) / 2
    return (math.sqrt(1 - zeta) - math.sqrt(1 - zeta - beta)) ** 2


def smallest_shift(rows: int, series: int, noise: Noise, changed: int, half: int) -> tuple[float | None, str]:
    """Theorem 1's Δ, in standard deviations, for `changed` series with `half` rows on each side.

    Also names the case that applies. Δ is None where the theorem does not apply.
    """
    zeta = math.log(math.log(rows)) / math.log(series) if series > 1 else math.inf
    if zeta >= 1:
        return None, "Theorem 1 needs more series than log T"
    beta = 1 - math.log(changed) / math.log(series)
    per_row = 4 * dependence_factor(noise, half) / half
    if beta >= 1 - zeta:
        return math.sqrt(per_row * math.log(rows) / changed), "case i, very few series"
    if beta <= (1 - zeta) / 2:
        return None, "too many series change for Theorem 1, which covers sparse changes"
    return math.sqrt(per_row * rho(beta, zeta) * math.log(series)), f"case ii, ρ = {rho(beta, zeta):.3f}"


def shifts_to_try(rows: int, noise: Noise, changed: int, half: int) -> list[float]:
    """Ten shifts, from none to one that is all but sure to be found."""
    z = 2.3 * max(math.sqrt(2 * (math.log(rows) + 8) / changed), 2.8 * changed**-0.15)
    return np.linspace(0, z * math.sqrt(2 * dependence_factor(noise, half) / half), 10).tolist()


def simulated_power(
    rows: int,
    series: int,
    noise: Noise,
    changed: int,
    half: int,
    shifts: Sequence[float],
    c: float,
    runs: int,
    progress: Progress = silent,
) -> Floats:
    """Per shift, how often the rows around a change reach `c`, with the penalty of the whole panel.

    As in the theorem, only the `half` rows on each side of the change are free of other changes.
    """

    def run(rng: np.random.Generator) -> list[bool]:
        base, hits = noise.simulate(2 * half, series, rng), []
        for shift in shifts:
            data = base.copy()
            data[half:, :changed] += shift
            top = Scan(SparsityLikelihood(Panel(data, noise), rows)).maxima().max()
            hits.append(bool(top >= c))
        return hits

    return np.mean(collect(parallel_map(run, np.random.default_rng(0).spawn(runs)), runs, progress), axis=0)
