"""Checks across the stocks: their skewness, and their correlation with each other."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from slcore.arrays import Floats
from slcore.diagnostics.serial import centred
from slcore.errors import SlcoreError
from slcore.panel.filters import skewness
from slcore.panel.prepared import Prepared

_MIN_SHARED_ROWS = 30  # rows, for a pair to count


@dataclass(frozen=True)
class Skewness:
    """The skewness of each stock's log returns, by ticker, and the `limit` of the filter if there is one."""

    values: pd.Series
    limit: float | None

    @classmethod
    def of(cls, prepared: Prepared) -> "Skewness":
        return cls(skewness(prepared.all_returns), prepared.max_skew)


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
        """Correlate every pair of stocks in a panel of dates × tickers."""
        rows, series = panel.shape
        if series < 2:
            raise SlcoreError("Correlation needs two series. With one, there is nothing to be independent of.")
        upper = np.triu_indices(series, 1)
        if panel.notna().all(axis=None):
            return cls(np.corrcoef(panel.to_numpy().T)[upper], series, rows)
        # Sums over shared rows as matrix products: DataFrame.corr takes seconds on 500 stocks.
        present = panel.notna().to_numpy(float)
        values = np.nan_to_num(centred(panel))
        shared = present.T @ present
        sums = values.T @ present
        with np.errstate(all="ignore"):
            squares = (values**2).T @ present - sums**2 / shared
            pairs = ((values.T @ values - sums * sums.T / shared) / np.sqrt(squares * squares.T))[upper]
        counted = (shared[upper] >= min(_MIN_SHARED_ROWS, max(rows // 2, 3))) & np.isfinite(pairs)
        if not counted.any():
            raise SlcoreError("No two series share enough rows to be correlated. Add rows.")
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
