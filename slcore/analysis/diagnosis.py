"""The checks of the detector's assumptions, as a result offers them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from slcore.analysis.fit import Fit
from slcore.detection.calibration import gaussian_threshold
from slcore.detection.noise import Noise
from slcore.diagnostics import figures as plots
from slcore.diagnostics import serial
from slcore.diagnostics.cross_section import Correlation, Skewness
from slcore.diagnostics.mardia import mardia
from slcore.errors import SlcoreError
from slcore.export.report import summary
from slcore.progress import Progress, collect, silent

FEW_STOCKS = 40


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

    def __init__(self, fit: Fit) -> None:
        self._fit, self._prepared = fit, fit.prepared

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
            return self._fit.keep(("check", name), partial(getattr(self, f"_{name}"), progress))
        except SlcoreError as error:
            return Check(name.capitalize(), str(error), None, pd.DataFrame(), go.Figure)

    def has_run(self, name: str | int) -> bool:
        return self._fit.has(("check", name))

    @property
    def table(self) -> pd.DataFrame:
        """A row per check, with its verdict."""
        rows = [(name, check.holds, check.verdict) for name, check in self.items()]
        return pd.DataFrame(rows, columns=["check", "holds", "verdict"])

    def __repr__(self) -> str:
        return "\n".join(map(repr, self.values()))

    def _repr_html_(self) -> str:
        return summary("Diagnostics", "Do the detector's assumptions hold?", self.table, "")

    def _skewness(self, progress: Progress) -> Check:
        found = Skewness.of(self._prepared)
        table = found.values.rename_axis("ticker").reset_index(name="skewness")
        return Check("Skewness", found.verdict, None, table, partial(plots.skewness, found))

    def _normality(self, progress: Progress) -> Check:
        found = mardia(self._prepared.innovations, progress)
        table = found.tests.reset_index()
        return Check("Normality (Mardia)", found.verdict, found.normal, table, partial(plots.normality, found))

    def _correlation(self, progress: Progress) -> Check:
        found = Correlation.of(self._prepared.panel)
        table = pd.Series(found.pairs).describe().rename_axis("measure").reset_index(name="correlation")
        plot = partial(plots.correlation, found)
        return Check("Correlation between stocks", found.verdict, found.independent, table, plot)

    def _autocorrelation(self, progress: Progress) -> Check:
        found = serial.correlogram(self._prepared.panel, self._prepared.noise)
        plot = partial(plots.correlogram, found, partial=False)
        return Check("Autocorrelation", found.verdict, found.fits, found.acf, plot)

    def ar1(self, stocks: int = FEW_STOCKS, progress: Progress = silent) -> Check:
        """AR(1) fits, Ljung-Box and ADF tests for an even spread of this many stocks."""
        panel, pooled = self._prepared.panel, self.noise.phi[0]
        tickers = panel.columns[np.unique(np.linspace(0, panel.shape[1] - 1, stocks).round().astype(int))]

        def fit_each() -> Check:
            rows = ({"ticker": ticker} | serial.fit_ar1(panel[ticker].to_numpy()) for ticker in tickers)
            fits = pd.DataFrame(collect(rows, len(tickers), progress))
            plot = partial(plots.ar1, fits, pooled)
            return Check(
                "AR(1) fit, Ljung-Box and ADF", serial.ar1_verdict(fits), serial.ar1_is_enough(fits), fits, plot
            )

        return self._fit.keep(("check", stocks), fit_each)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self._prepared.dates), len(self._prepared.tickers)

    @property
    def noise(self) -> Noise:
        return self._prepared.noise

    def gaussian_threshold(self, progress: Progress = silent) -> float:
        """The paper's 5% threshold for this panel's N, T and φ, from simulated independent Gaussian series."""
        return self._fit.keep(("check", "gaussian"), lambda: gaussian_threshold(*self.shape, self.noise, progress))
