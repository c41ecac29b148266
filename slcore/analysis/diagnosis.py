"""The checks of the detector's assumptions, as a result offers them."""

import threading
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from cachetools import cached

from slcore.detection.calibration import gaussian_threshold
from slcore.detection.noise import Noise
from slcore.diagnostics import figures as plots
from slcore.diagnostics import serial
from slcore.diagnostics.cross_section import Correlation, Skewness
from slcore.diagnostics.mardia import mardia
from slcore.errors import SlcoreError
from slcore.present.documents.html import summary
from slcore.progress import Progress, collect, silent
from slcore.questions.question import Question

FEW_STOCKS = 40
Value = TypeVar("Value")


@dataclass(frozen=True)
class Check:
    """`holds` is None where a check only describes, or could not be run."""

    title: str
    verdict: str
    holds: bool | None
    table: pd.DataFrame
    plot: Callable[..., go.Figure]

    def __repr__(self) -> str:
        return f"{self.title}: {self.verdict}"


class Diagnostics(Mapping[str, Check]):
    """Each check runs when it is first asked for."""

    _NAMES = ("skewness", "normality", "correlation", "autocorrelation")

    def __init__(self, question: Question) -> None:
        self._question = question
        self._done: dict[str | int, Any] = {}
        self._once: Callable[[str | int, Callable[[], Value]], Value]
        self._once = cached(self._done, key=lambda name, _: name, condition=threading.Condition())(lambda _, run: run())

    def __iter__(self) -> Iterator[str]:
        return iter(self._NAMES)

    def __len__(self) -> int:
        return len(self._NAMES)

    def __getitem__(self, name: str) -> Check:
        if name not in self._NAMES:
            raise KeyError(f"{name!r}; the checks are {', '.join(self._NAMES)}")
        return self.run(name)

    def run(self, name: str, progress: Progress = silent) -> Check:
        try:
            return self._once(name, partial(getattr(self, f"_{name}"), progress))
        except SlcoreError as error:
            return Check(name.capitalize(), str(error), None, pd.DataFrame(), go.Figure)

    def has_run(self, name: str | int) -> bool:
        return name in self._done

    @property
    def table(self) -> pd.DataFrame:
        """A row per check, with its verdict."""
        rows = [(name, check.holds, check.verdict) for name, check in self.items()]
        return pd.DataFrame(rows, columns=["check", "holds", "verdict"])

    def __repr__(self) -> str:
        return "\n".join(map(repr, self.values()))

    def _repr_html_(self) -> str:
        return summary("Diagnostics", "Do the detector's assumptions hold?", self.table, "")

    def _verdict(self, finding: str, with_advice: str) -> str:
        """Advice on the detector's threshold is given only if the question has one."""
        return (
            with_advice if "diagnostics" in self._question.tables else f"{finding} This question does not rest on it."
        )

    def _skewness(self, progress: Progress) -> Check:
        found = Skewness.of(self._question.prepared)
        table = found.values.rename_axis("ticker").reset_index(name="skewness")
        return Check(
            "Skewness", self._verdict(found.finding, found.verdict), None, table, partial(plots.skewness, found)
        )

    def _normality(self, progress: Progress) -> Check:
        found = mardia(self._question.noise_model.innovations, progress)
        table = found.tests.reset_index()
        return Check(
            "Normality (Mardia)",
            self._verdict(found.finding, found.verdict),
            found.normal,
            table,
            partial(plots.normality, found),
        )

    def _correlation(self, progress: Progress) -> Check:
        found = Correlation.of(self._question.panel)
        table = pd.Series(found.pairs).describe().rename_axis("measure").reset_index(name="correlation")
        plot = partial(plots.correlation, found)
        return Check(
            "Correlation between stocks", self._verdict(found.finding, found.verdict), found.independent, table, plot
        )

    def _autocorrelation(self, progress: Progress) -> Check:
        found = serial.correlogram(self._question.panel, self._question.noise_model.noise)
        plot = partial(plots.correlogram, found, partial=False)
        return Check("Autocorrelation", self._verdict(found.finding, found.verdict), found.fits, found.acf, plot)

    def ar1(self, stocks: int = FEW_STOCKS, progress: Progress = silent) -> Check:
        """AR(1) fits, Ljung-Box and ADF tests for an even spread of this many stocks."""
        panel, pooled = self._question.panel, self.noise.phi[0]
        tickers = panel.columns[np.unique(np.linspace(0, panel.shape[1] - 1, stocks).round().astype(int))]

        def fit_each() -> Check:
            rows = ({"ticker": ticker} | serial.fit_ar1(panel[ticker].to_numpy()) for ticker in tickers)
            fits = pd.DataFrame(collect(rows, len(tickers), progress))
            plot = partial(plots.ar1, fits, pooled)
            return Check(
                "AR(1) fit, Ljung-Box and ADF",
                self._verdict(serial.ar1_finding(fits), serial.ar1_verdict(fits)),
                serial.ar1_is_enough(fits),
                fits,
                plot,
            )

        return self._once(stocks, fit_each)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self._question.dates), len(self._question.tickers)

    @property
    def noise(self) -> Noise:
        return self._question.noise_model.noise

    def gaussian_threshold(self, progress: Progress = silent) -> float:
        """The paper's 5% threshold for this panel's N, T and φ, from simulated independent Gaussian series."""
        return self._once("gaussian", lambda: gaussian_threshold(*self.shape, self.noise, progress))
