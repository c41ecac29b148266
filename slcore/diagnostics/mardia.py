"""Mardia's tests of multivariate normality, in textbook and finite-sample form."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtr

from slcore.arrays import Floats
from slcore.detection.spells import Spells
from slcore.errors import SlcoreError
from slcore.progress import Progress, collect, silent

_MAX_CELLS = 4_000_000  # of the n × n matrix held at a time
_MIN_SUM_VARIANCE = 0.75  # of the standardised stocks' sum, as a share of N. Below it, they are taken for residuals.


@dataclass(frozen=True)
class Mardia:
    """`tests` is indexed by name, with a statistic and a p-value. `distances` are squared Mahalanobis.

    `series` is the number of dimensions tested, and `scope` says what was left out, if anything.
    """

    tests: pd.DataFrame
    distances: Floats
    series: int
    scope: str = ""

    @property
    def normal(self) -> bool:
        """Whether normality passes the finite-sample tests, which share a level of 5%."""
        return bool((self.tests["p_value"].filter(like="finite") > 0.025).all())


def _complete_block(data: Floats) -> tuple[Floats, str]:
    """The largest run of rows by set of series with no gap, with more rows than series if possible, and its name."""
    spells = Spells.of(data)
    if spells.full:
        return data, ""
    stops = np.sort(spells.until, axis=1)[:, ::-1]  # from each epoch on, k + 1 series last until stops[:, k]
    rows, series = np.maximum(stops - spells.edges[:, None], 0), np.arange(1, data.shape[1] + 1)
    epoch, k = np.unravel_index(np.argmax(rows * series * (rows > series + 2)), rows.shape)
    start, stop = spells.edges[epoch], stops[epoch, k]
    block = data[start:stop, np.flatnonzero(spells.covering(start, stop))[: k + 1]]
    return block, (
        f" The test needs a block with no gaps, and used the largest: {block.shape[1]} of {data.shape[1]} series, "
        f"over rows {start + 1:,} to {stop:,} of {len(data):,}."
    )


def mardia(data: Floats, progress: Progress = silent) -> Mardia:
    """Run Mardia's tests on n days × p series.

    With dᵢⱼ = (xᵢ − x̄)' S⁻¹ (xⱼ − x̄), and the covariance S divided by n:

    - skewness: Σ dᵢⱼ³ / 6n, which is χ² with p(p + 1)(p + 2)/6 degrees of freedom;
    - kurtosis: (mean dᵢᵢ² − p(p + 2)) / √(8p(p + 2)/n), which is standard normal.

    The textbook kurtosis test over-rejects when there are many series, so both also come with finite-sample moments.
    """
    data, scope = _complete_block(data)
    n, p = data.shape
    if n <= p + 2:
        raise SlcoreError(
            f"Mardia's test needs more rows than series, and there are {n} rows for {p} series. "
            "Add rows, or leave series out."
        )
    scaled = (data - data.mean(axis=0)) / data.std(axis=0)
    if p > 2 and scaled.sum(axis=1).var() < _MIN_SUM_VARIANCE * p:
        # Taking out a market leaves little of the sum but the market's own error, which need not be normal.
        scaled, p = (scaled - scaled.mean(axis=1, keepdims=True))[:, 1:], p - 1
        scope += " The series largely cancel, as residuals from a market do, so their sum was not tested."
    basis, singular_values, _ = np.linalg.svd(scaled, full_matrices=False)
    if singular_values[-1] < 1e-7 * singular_values[0]:
        raise SlcoreError(
            "Mardia's test needs a covariance of full rank, but one series is a combination of the others, "
            "as a duplicate is. Exclude it."
        )
    whitened = basis * math.sqrt(n)
    distances = (whitened**2).sum(axis=1)

    def cubes(rows: Floats) -> float:
        products = rows @ whitened.T
        return float(np.einsum("ij,ij,ij", products, products, products))

    blocks = np.array_split(whitened, math.ceil(n * n / _MAX_CELLS))
    skewness = sum(collect(map(cubes, blocks), len(blocks), progress)) / (6 * n)
    corrected = skewness * (p + 1) * (n + 1) * (n + 3) / (n * ((n + 1) * (p + 1) - 6))
    df, kurtosis, base = p * (p + 1) * (p + 2) / 6, float((distances**2).mean()), p * (p + 2)
    textbook = (kurtosis - base) / math.sqrt(8 * base / n)
    variance = 8 * base * (n - 3) * (n - p - 1) * (n - p + 1) / ((n + 1) ** 2 * (n + 3) * (n + 5))
    finite = (kurtosis - base * (n - 1) / (n + 1)) / math.sqrt(variance)
    tests = {
        "Skewness χ², textbook": (skewness, chdtrc(df, skewness)),
        "Skewness χ², finite-sample": (corrected, chdtrc(df, corrected)),
        "Kurtosis z, textbook": (textbook, 2 * ndtr(-abs(textbook))),
        "Kurtosis z, finite-sample": (finite, 2 * ndtr(-abs(finite))),
    }
    table = pd.DataFrame.from_dict(tests, orient="index", columns=["statistic", "p_value"])
    return Mardia(table.rename_axis("test"), distances, p, scope)
