"""The measurements that check the detector's assumptions on one panel."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from cachetools import cached

from slcore.detection.calibration import gaussian_threshold
from slcore.detection.noise import Noise
from slcore.diagnostics import serial
from slcore.diagnostics.cross_section import Correlation, Skewness
from slcore.diagnostics.mardia import Mardia, mardia
from slcore.panel.noise_model import NoiseModel
from slcore.progress import Progress, collect, silent
from slcore.questions.question import Question

FEW_STOCKS = 40
Value = TypeVar("Value")


class Diagnosis(ABC):
    """Makes each measurement when it is first asked for, and keeps it. Threads that ask meanwhile wait for it."""

    bears_on_threshold = True
    """Whether the threshold rests on the assumptions that are checked."""

    def __init__(self) -> None:
        self._done: dict[str | int, Any] = {}
        remembering = cached(self._done, key=lambda name, _: name, condition=threading.Condition())
        self._once: Callable[[str | int, Callable[[], Value]], Value] = remembering(lambda _, measure: measure())

    @property
    @abstractmethod
    def searched(self) -> pd.DataFrame:
        """The series that are checked."""

    @property
    @abstractmethod
    def noise_model(self) -> NoiseModel:
        """The AR model that was fitted to all of them together."""

    @abstractmethod
    def skewness(self) -> Skewness:
        """Measure each series' skewness."""

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of series that date the changes."""
        return self.searched.shape

    @property
    def noise(self) -> Noise:
        return self.noise_model.noise

    def has_run(self, name: str | int) -> bool:
        """Tell whether a measurement is ready: one by its name, "gaussian", or the AR(1) fits of this many stocks."""
        return name in self._done

    def normality(self, progress: Progress = silent) -> Mardia:
        """Run Mardia's tests on the AR residuals."""
        return self._once("normality", lambda: mardia(self.noise_model.innovations(self.searched), progress))

    def correlation(self) -> Correlation:
        """Correlate every pair of stocks."""
        return self._once("correlation", lambda: Correlation.of(self.searched))

    def autocorrelation(self) -> serial.Correlogram:
        """Compare each stock's autocorrelations with those of the AR model."""
        return self._once("autocorrelation", lambda: serial.correlogram(self.searched, self.noise))

    def ar1_fits(self, stocks: int, progress: Progress = silent) -> pd.DataFrame:
        """Fit AR(1) to an even spread of this many stocks. Each has a row of its `ticker` and `serial.fit_ar1`."""
        panel = self.searched
        tickers = panel.columns[np.unique(np.linspace(0, panel.shape[1] - 1, stocks).round().astype(int))]
        rows = ({"ticker": ticker} | serial.fit_ar1(panel[ticker].to_numpy()) for ticker in tickers)
        return self._once(stocks, lambda: pd.DataFrame(collect(rows, len(tickers), progress)))

    def gaussian_threshold(self, progress: Progress = silent) -> float:
        """Simulate the paper's 5% threshold for this panel's N, T and φ, from independent Gaussian series."""
        return self._once("gaussian", lambda: gaussian_threshold(*self.shape, self.noise, progress))


class QuestionDiagnosis(Diagnosis):
    """Checks the panel that a question searches."""

    def __init__(self, question: Question) -> None:
        super().__init__()
        self._question = question
        self.bears_on_threshold = "diagnostics" in question.tables

    @property
    def searched(self) -> pd.DataFrame:
        return self._question.searched

    @property
    def noise_model(self) -> NoiseModel:
        return self._question.noise_model

    @property
    def shape(self) -> tuple[int, int]:
        question = self._question
        return len(question.dates), len(question.tickers) - len(question.prepared.skewed)

    def skewness(self) -> Skewness:
        """Measure the skewness of each stock's log returns."""
        return self._once("skewness", lambda: Skewness.of(self._question.prepared))


class ResidualDiagnosis(Diagnosis):
    """Checks what is left of a table of values once its changes are taken out."""

    def __init__(self, residuals: pd.DataFrame, order: int) -> None:
        super().__init__()
        self._residuals = residuals
        self._noise_model = NoiseModel.of(residuals, order)

    @property
    def searched(self) -> pd.DataFrame:
        return self._residuals

    @property
    def noise_model(self) -> NoiseModel:
        return self._noise_model

    def skewness(self) -> Skewness:
        return Skewness(self._residuals.skew(), None)
