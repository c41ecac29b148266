"""The calendar-time portfolio, which on each row holds every stock whose horizon covers it, and its alpha."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from slcore.arrays import Floats
from slcore.event_studies.long_horizon.history import History

OTHER_STOCKS = "the other stocks"
MIN_ROWS = 20
MIN_OTHERS = 3
"""The fewest other stocks that make a benchmark, on the median row."""


@dataclass(frozen=True)
class Benchmark:
    """The model R[t] − offset[t] = α + β′ regressors[t] + ε[t], over T rows. `name` says its series in words."""

    name: str
    offset: Floats
    regressors: Floats

    @property
    def known(self) -> np.ndarray:
        """Mark the rows on which the model has all its series."""
        return ~np.isnan(self.offset) & ~np.isnan(self.regressors).any(axis=1)


class Alpha(NamedTuple):
    """An intercept, as a return per row, with its t statistic and its p-value.

    `fitted` marks the T rows that it rests on. `against_others` is false if it is against the model alone.
    """

    alpha: float
    t: float
    p_value: float
    fitted: np.ndarray
    against_others: bool


def has_others(history: History, held: np.ndarray) -> bool:
    """Tell whether enough other stocks trade while those that are `held` (T × N) are."""
    others = (history.listed & ~held).sum(axis=1)[held.any(axis=1)]
    return bool(np.median(others) >= MIN_OTHERS)


def portfolio_alpha(history: History, held: np.ndarray, benchmark: Benchmark) -> Alpha:
    """Estimate the alpha of the stocks that are `held` (T × N), less that of the other stocks on the same rows.

    Stocks that survived beat any index or factor model, so only other stocks share the events' bias. The difference
    between the means of n and m stocks has the weight nm / (n + m), the inverse of its variance.

    With too few other stocks the alpha is against the model alone, and is not tested.
    """
    returns, size = _portfolio(history, held)
    if has_others(history, held):
        other_returns, others = _portfolio(history, ~held)
        weights = size * others / (size + others).clip(1)
        return Alpha(*_regress(returns - other_returns, weights, benchmark), against_others=True)
    alpha, _, _, fitted = _regress(returns - benchmark.offset, size, benchmark)
    return Alpha(alpha, np.nan, np.nan, fitted, against_others=False)


def _portfolio(history: History, held: np.ndarray) -> tuple[Floats, np.ndarray]:
    """Give each row's mean return over the listed stocks that are `held` (T × N), and their number."""
    size = (held & history.listed).sum(axis=1)
    return history.returns.sum(axis=1, where=held) / size.clip(1), size


def _regress(returns: Floats, weights: np.ndarray, benchmark: Benchmark) -> tuple[float, float, float, np.ndarray]:
    """Give the intercept by weighted least squares, its robust (HC1) t and p-value, and the rows fitted."""
    from statsmodels.regression.linear_model import WLS  # slow to import

    used = (weights > 0) & benchmark.known
    if used.sum() < MIN_ROWS:
        return np.nan, np.nan, np.nan, used
    design = np.column_stack([np.ones(used.sum()), benchmark.regressors[used]])
    fit = WLS(returns[used], design, weights[used]).fit(cov_type="HC1", use_t=True)
    if fit.resid.std() < 1e-12:  # the portfolio is its benchmark
        return 0.0, np.nan, np.nan, used
    return float(fit.params[0]), float(fit.tvalues[0]), float(fit.pvalues[0]), used
