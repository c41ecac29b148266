"""The `diagnostics` of a result of `analyze`."""

from collections.abc import Iterator, Mapping

import pandas as pd

from slcore.analysis.diagnosis import FEW_STOCKS, Diagnosis
from slcore.detection.noise import Noise
from slcore.present import checks
from slcore.present.checks import Check
from slcore.present.documents import notebook
from slcore.progress import Progress, silent


class Diagnostics(Mapping[str, Check]):
    """The checks of the detector's assumptions, by name. Each runs when it is first asked for."""

    def __init__(self, diagnosis: Diagnosis) -> None:
        self._diagnosis = diagnosis
        self._checks: dict[str, Check] = {}

    def __iter__(self) -> Iterator[str]:
        return iter(checks.NAMES)

    def __len__(self) -> int:
        return len(checks.NAMES)

    def __getitem__(self, name: str) -> Check:
        return self.run(name)

    def run(self, name: str, progress: Progress = silent) -> Check:
        """Return the check of this name, and report `progress` if it has yet to run."""
        if name not in checks.NAMES:
            raise KeyError(f"{name!r}; the checks are {', '.join(checks.NAMES)}")
        if name not in self._checks:
            self._checks[name] = checks.named(self._diagnosis, name, progress)
        return self._checks[name]

    def has_run(self, name: str | int) -> bool:
        """Tell whether a check is ready: one by its name, "gaussian", or `ar1` of this many stocks."""
        return self._diagnosis.has_run(name)

    def ar1(self, stocks: int = FEW_STOCKS, progress: Progress = silent) -> Check:
        """Check an even spread of this many stocks with AR(1) fits, and with Ljung-Box and ADF tests."""
        return checks.ar1(self._diagnosis, stocks, progress)

    def gaussian_threshold(self, progress: Progress = silent) -> float:
        """Simulate the paper's 5% threshold for this panel's N, T and φ, from independent Gaussian series."""
        return self._diagnosis.gaussian_threshold(progress)

    @property
    def table(self) -> pd.DataFrame:
        """A row per check, with its verdict."""
        rows = [(name, check.holds, check.verdict) for name, check in self.items()]
        return pd.DataFrame(rows, columns=["check", "holds", "verdict"])

    @property
    def shape(self) -> tuple[int, int]:
        """The panel's numbers of rows and of stocks."""
        return self._diagnosis.shape

    @property
    def noise(self) -> Noise:
        """The AR model that was fitted to all the stocks together."""
        return self._diagnosis.noise

    def __repr__(self) -> str:
        return "\n".join(map(repr, self.values()))

    def _repr_html_(self) -> str:
        return notebook.diagnostics_summary(self.table)
