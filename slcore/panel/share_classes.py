"""Telling two share classes of one company from two close rivals. docs/reference/prices.md states the rules."""

from functools import cached_property

import numpy as np
import pandas as pd

from slcore.arrays import Floats
from slcore.data.companies import same_company
from slcore.data.quality import duplicate_correlation
from slcore.panel.robust import MAD_TO_SIGMA, median

DRIFT_LAG = 20
DRIFT_ROWS = 250
"""With fewer rows than this, a drift is known less well, and is scaled down."""
MAX_DRIFT = 0.3
"""The most that the price ratio of two share classes usually drifts."""
SURE_CORRELATION = 0.95
"""Residuals that correlate as highly are one company's, however the prices drift."""

LEAST_CORRELATION = 0.9
"""No pair whose returns correlate less is tested."""
_COPY_CORRELATION = 0.99  # one series under two names, whatever the names
_LOOSE_CORRELATION = 0.93
_LOOSE_RESIDUAL_CORRELATION = 0.915


def ratio_drift(first: Floats, second: Floats, usual_sigma: float) -> float:
    """Measure how far the price ratio of two series of log returns wanders, on the rows that they share.

    It is the median size of the log ratio's change over h = `DRIFT_LAG` rows, divided by `usual_sigma` · √h, where
    `usual_sigma` is the median stock's own volatility. With n < `DRIFT_ROWS` rows it is multiplied by √(n / that).
    """
    spread = first - second
    log_ratio = np.cumsum(spread[np.isfinite(spread)])
    lag = min(DRIFT_LAG, len(log_ratio) // 2)
    if not (lag and usual_sigma > 0):
        return 0.0
    change = np.median(np.abs(log_ratio[lag:] - log_ratio[:-lag]))
    return float(change / (usual_sigma * np.sqrt(lag)) * np.sqrt(min(len(log_ratio) / DRIFT_ROWS, 1)))


class ShareClasses:
    """Judges pairs of series by all the rows of their log `returns`, dates × tickers, and so with hindsight."""

    def __init__(self, returns: pd.DataFrame) -> None:
        self._tickers = returns.columns
        self._returns = returns.to_numpy()

    def are_one_company(self, first: int, second: int, correlation: float, shared_rows: int) -> bool:
        """Decide for two columns whose returns have this `correlation`: by their tickers if known, else by prices."""
        if correlation >= _COPY_CORRELATION:
            return True
        if (known := same_company(self._tickers[first], self._tickers[second])) is not None:
            return known
        if correlation < _LOOSE_CORRELATION:
            return False
        residual_correlation = self._residual_correlation(first, second)
        ratio_holds = ratio_drift(self._returns[:, first], self._returns[:, second], self._usual_sigma) <= MAX_DRIFT
        if correlation >= duplicate_correlation(shared_rows):
            return ratio_holds or residual_correlation >= SURE_CORRELATION
        return ratio_holds and residual_correlation >= _LOOSE_RESIDUAL_CORRELATION

    @cached_property
    def _market(self) -> Floats:
        return median(self._returns, 1)[:, 0]

    @cached_property
    def _usual_sigma(self) -> float:
        """Estimate the median stock's volatility beyond the market. A stock's rows as the median one say nothing."""
        sizes = np.abs(self._returns - self._market[:, None])
        return MAD_TO_SIGMA * float(median(median(np.where(sizes > 0, sizes, np.nan), 0), 1)[0, 0])

    def _residual_correlation(self, first: int, second: int) -> float:
        """Correlate two columns, each less its least-squares fit on the market."""
        pair = self._returns[:, [first, second]]
        shared = np.isfinite(pair).all(axis=1)
        market = self._market[shared, None]
        residuals = pair[shared] - market @ np.linalg.lstsq(market, pair[shared], rcond=None)[0]
        with np.errstate(divide="ignore", invalid="ignore"):
            return float(np.corrcoef(residuals.T)[0, 1])
