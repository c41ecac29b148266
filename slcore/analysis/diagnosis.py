"""The measurements that check the detector's assumptions on one question's panel."""

import threading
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
from slcore.progress import Progress, collect, silent
from slcore.questions.question import Question

FEW_STOCKS = 40
Value = TypeVar("Value")


class Diagnosis:
    """Makes each measurement when it is first asked for, and keeps it. Threads that ask meanwhile wait for it."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self._done: dict[str | int, Any] = {}
        remembering = cached(self._done, key=lambda name, _: name, condition=threading.Condition())
        self._once: Callable[[str | int, Callable[[], Value]], Value] = remembering(lambda _, measure: measure())

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of stocks that date the changes."""
        question = self._question
        return len(question.dates), len(question.tickers) - len(question.prepared.skewed)

    @property
    def noise(self) -> Noise:
        """The AR model that was fitted to all the stocks together."""
        return self._question.noise_model.noise

    @property
    def bears_on_threshold(self) -> bool:
        """Whether the question's threshold rests on the assumptions that are checked."""
        return "diagnostics" in self._question.tables

    def has_run(self, name: str | int) -> bool:
        """Tell whether a measurement is ready: one by its name, "gaussian", or the AR(1) fits of this many stocks."""
        return name in self._done

    def skewness(self) -> Skewness:
        """Measure the skewness of each stock's log returns."""
        return self._once("skewness", lambda: Skewness.of(self._question.prepared))

    def normality(self, progress: Progress = silent) -> Mardia:
        """Run Mardia's tests on the AR residuals."""
        question = self._question
        return self._once("normality", lambda: mardia(question.noise_model.innovations(question.searched), progress))

    def correlation(self) -> Correlation:
        """Correlate every pair of stocks."""
        return self._once("correlation", lambda: Correlation.of(self._question.searched))

    def autocorrelation(self) -> serial.Correlogram:
        """Compare each stock's autocorrelations with those of the AR model."""
        return self._once("autocorrelation", lambda: serial.correlogram(self._question.searched, self.noise))

    def ar1_fits(self, stocks: int, progress: Progress = silent) -> pd.DataFrame:
        """Fit AR(1) to an even spread of this many stocks. Each has a row of its `ticker` and `serial.fit_ar1`."""
        panel = self._question.searched
        tickers = panel.columns[np.unique(np.linspace(0, panel.shape[1] - 1, stocks).round().astype(int))]
        rows = ({"ticker": ticker} | serial.fit_ar1(panel[ticker].to_numpy()) for ticker in tickers)
        return self._once(stocks, lambda: pd.DataFrame(collect(rows, len(tickers), progress)))

    def gaussian_threshold(self, progress: Progress = silent) -> float:
        """Simulate the paper's 5% threshold for this panel's N, T and φ, from independent Gaussian series."""
        return self._once("gaussian", lambda: gaussian_threshold(*self.shape, self.noise, progress))
