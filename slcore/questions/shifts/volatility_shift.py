"""The base of the questions about the size of returns. They tell a change as one in annualised volatility."""

from abc import abstractmethod
from functools import cached_property

import numpy as np
import pandas as pd

from slcore.arrays import Floats, Ints
from slcore.panel.frequency import rows_per_year
from slcore.questions.moves import column_means
from slcore.questions.quantity import Quantity
from slcore.questions.shifts.mean_shift import MeanShift


def volatility(name: str, note: str) -> Quantity:
    """Describe an annualised volatility with this name."""
    return Quantity(name, note, suffix=" a year", directions=("More volatile", "Calmer"))


class VolatilityShift(MeanShift):
    """Subclasses give the `signed_moves`, whose absolute values are measured, and their `scores`."""

    @abstractmethod
    def signed_moves(self, returns: pd.DataFrame) -> pd.DataFrame: ...

    @abstractmethod
    def scores(self, sizes: pd.DataFrame) -> pd.DataFrame: ...

    def measure(self, returns: pd.DataFrame) -> pd.DataFrame:
        """Take the size of each move. On a bridged day it is unknown, not zero."""
        return self.signed_moves(returns).abs().mask(self.prepared.coverage.bridged.loc[returns.index, returns.columns])

    def standardise(self, measured: pd.DataFrame) -> pd.DataFrame:
        return self.scores(measured).fillna(0.0).where(self.prepared.returns.notna())

    @cached_property
    def _per_year(self) -> float:
        return rows_per_year(self.dates)

    def level(self, rows: slice, columns: Ints) -> Floats:
        """Compute each stock's volatility, √(mean square × rows per year)."""
        return np.sqrt(column_means(self.measured.to_numpy()[rows, columns] ** 2) * self._per_year)

    def trailing(self, rows: slice, width: int) -> pd.DataFrame:
        variance = (self.measured.iloc[rows] ** 2).rolling(width, min_periods=width // 2).mean()
        return np.sqrt(variance.clip(lower=0) * self._per_year)
