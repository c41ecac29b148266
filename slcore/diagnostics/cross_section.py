"""Checks across the stocks: their skewness, and their correlation with each other."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from slcore.arrays import Floats
from slcore.diagnostics.serial import centred
from slcore.errors import SlcoreError
from slcore.prepare.filters import skewness
from slcore.prepare.panel import Prepared

_MIN_SHARED_ROWS = 30  # rows, for a pair to count


@dataclass(frozen=True)
class Skewness:
    """The skewness of each stock's log returns, by ticker, and the `limit` of the filter if there is one."""

    values: pd.Series
    limit: float | None

    @classmethod
    def of(cls, prepared: Prepared) -> "Skewness":
        return cls(skewness(prepared.all_returns), prepared.max_skew)

    @property
    def finding(self) -> str:
        cut = 0.5 if self.limit is None else self.limit
        return f"{(self.values.abs() > cut).sum()} of {len(self.values)} stocks have a skewness beyond ±{cut:g}."

    @property
    def verdict(self) -> str:
        fact = self.finding.removesuffix(".")
        if self.limit is None:
            return f"{fact}, and no filter is applied. One stock's worst day can pass a low c by itself."
        return (
            f"{fact} and are left out. That stops one stock's worst day from passing c by itself, but it also "
            "drops stocks with real news."
        )


@dataclass(frozen=True)
class Correlation:
    """The correlation of each pair of a panel's `series`, over `rows` days.

    In a ragged panel each pair is compared on the rows that it shares, and `rows` is their harmonic mean.
    """

    pairs: Floats
    series: int
    rows: int

    @classmethod
    def of(cls, panel: pd.DataFrame) -> "Correlation":
        """From a panel of dates × tickers."""
        rows, series = panel.shape
        if series < 2:
            raise SlcoreError("Correlation needs two stocks. With one, there is nothing to be independent of.")
        upper = np.triu_indices(series, 1)
        if panel.notna().all(axis=None):
            return cls(np.corrcoef(panel.to_numpy().T)[upper], series, rows)
        # Sums over shared rows as matrix products: DataFrame.corr takes seconds on 500 stocks.
        present, values = panel.notna().to_numpy(float), np.nan_to_num(centred(panel))
        shared, sums = present.T @ present, values.T @ present
        with np.errstate(all="ignore"):
            squares = (values**2).T @ present - sums**2 / shared
            pairs = ((values.T @ values - sums * sums.T / shared) / np.sqrt(squares * squares.T))[upper]
        counted = (shared[upper] >= min(_MIN_SHARED_ROWS, max(rows // 2, 3))) & np.isfinite(pairs)
        if not counted.any():
            raise SlcoreError("No two stocks share enough days to be correlated. Widen the date range.")
        return cls(pairs[counted], series, round(1 + 1 / np.mean(1 / (shared[upper][counted] - 1))))

    @property
    def effective(self) -> float:
        """The number of independent series whose mean z² would vary as much: N / (1 + (N − 1) · mean ρ²).

        The mean of the squared sample correlations is reduced by 1 / (rows − 1), which is what chance gives.
        """
        excess = max(float((self.pairs**2).mean()) - 1 / (self.rows - 1), 0)
        return self.series / (1 + (self.series - 1) * excess)

    @property
    def independent(self) -> bool:
        return self.effective > 0.9 * self.series

    @property
    def finding(self) -> str:
        return (
            f"{'The stocks are close to independent' if self.independent else 'Independence fails'}: the correlation "
            f"of a pair is {self.pairs.mean():.2f} on average, with a spread of {self.pairs.std():.2f}, so the "
            f"{self.series} stocks count as about {self.effective:.0f} independent ones."
        )

    @property
    def verdict(self) -> str:
        if self.independent:
            return f"{self.finding} This gives no reason to raise c."
        return (
            f"{self.finding} The score counts a shared move once per stock, so c must be far above the Gaussian "
            "threshold."
        )
