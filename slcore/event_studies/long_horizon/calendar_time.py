"""The calendar-time portfolio, which on each row holds every stock whose horizon covers it, and its alpha."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from slcore.arrays import Floats
from slcore.event_studies.long_horizon.history import History

MIN_ROWS = 20


@dataclass(frozen=True)
class Benchmark:
    """The model R[t] − offset[t] = α + β′ regressors[t] + ε[t], over T rows. `name` says it in words."""

    name: str
    offset: Floats
    regressors: Floats

    @property
    def known(self) -> np.ndarray:
        """Mark the rows on which the model has all its series."""
        return ~np.isnan(self.offset) & ~np.isnan(self.regressors).any(axis=1)


class Alpha(NamedTuple):
    """An intercept, as a return per row, with its t statistic, its p-value and the number of rows fitted."""

    alpha: float
    t: float
    p_value: float
    rows: int


def portfolio(history: History, held: np.ndarray) -> tuple[Floats, np.ndarray]:
    """Give each row's mean return over the listed stocks that are `held` (T × N), and their number."""
    size = (held & history.listed).sum(axis=1)
    return history.returns.sum(axis=1, where=held) / size.clip(1), size


def fit_alpha(returns: Floats, size: np.ndarray, benchmark: Benchmark) -> Alpha:
    """Regress a portfolio's returns by least squares weighted by its `size`, with robust (HC1) errors."""
    from statsmodels.regression.linear_model import WLS  # slow to import

    used = (size > 0) & benchmark.known
    rows = int(used.sum())
    if rows < MIN_ROWS:
        return Alpha(np.nan, np.nan, np.nan, rows)
    design = np.column_stack([np.ones(rows), benchmark.regressors[used]])
    fit = WLS((returns - benchmark.offset)[used], design, size[used]).fit(cov_type="HC1", use_t=True)
    if fit.resid.std() < 1e-12:  # the portfolio is the market
        return Alpha(0.0, np.nan, np.nan, rows)
    return Alpha(float(fit.params[0]), float(fit.tvalues[0]), float(fit.pvalues[0]), rows)
