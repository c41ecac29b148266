"""How far each stock moved beyond the market, in standard deviations that were known the row before."""

from typing import NamedTuple

import numpy as np

from slcore.arrays import Floats
from slcore.detection.compiled import kernel
from slcore.panel.robust import MAD_TO_SIGMA, median, robust_market
from slcore.panel.spans import Spans
from slcore.shocks.constants import DEFAULT, Constants

BURN_IN = 20
"""Returns that start a stock's volatility and beta, before it has a z."""


class StandardisedReturns(NamedTuple):
    """Tables of rows × stocks, in which a row depends on no later one."""

    excess: Floats
    """The log return less the market's. NaN where there is no return."""
    sigma: Floats
    """The trailing standard deviation of the residual, excess − (beta − 1) · market. NaN where there is no z."""
    z: Floats
    """The residual over `sigma`. 0 where there is no return, and during a stock's burn-in."""
    median_sigma: Floats
    """Rows × 1: the median of `sigma` over the stocks."""
    spans: Spans | None = None
    """What time each return covers, if that may be more than its row."""

    def z_alongside(self, row: int, column: int) -> Floats:
        """Return every stock's z over the rows that one stock's return covers, as Σz / √rows."""
        if self.spans is None or not self.spans.resumed[row, column]:
            return self.z[row]
        rows = np.arange(self.spans.last_real[row, column], row + 1)
        # The z of a return that ends a halt was divided by the root of its own rows.
        lengths = np.where(self.spans.resumed[rows], rows[:, None] + 1 - self.spans.last_real[rows], 1)
        z = (self.z[rows] * np.sqrt(lengths)).sum(axis=0) / np.sqrt(len(rows))
        z[column] = self.z[row, column]
        return z

    def excess_z(self, rows: slice) -> Floats:
        """`excess` over `sigma`, and 0 where there is no z."""
        with np.errstate(invalid="ignore", divide="ignore"):
            return np.where(self.sigma[rows] > 0, self.excess[rows] / self.sigma[rows], 0.0)

    def volatility_weights(self, rows: slice, power: float) -> Floats:
        """(sigma / median_sigma) ** power, and 0 where there is no z. Times z, it favours moves large in percent."""
        with np.errstate(invalid="ignore", divide="ignore"):
            return np.where(self.sigma[rows] > 0, (self.sigma[rows] / self.median_sigma[rows]) ** power, 0.0)


def standardise(returns: Floats, constants: Constants = DEFAULT, spans: Spans | None = None) -> StandardisedReturns:
    """Standardise log `returns`, rows × stocks, with NaN where a stock has none.

    With `spans`, a return over d trading days is compared with the market's over the same days, and both are divided
    by √d. A return that ends a halt is no part of its row's market.
    """
    returns = np.ascontiguousarray(np.where(np.isfinite(returns), returns, np.nan))
    if spans is None:
        market = np.broadcast_to(robust_market(returns, look_ahead=False)[:, None], returns.shape)
    else:
        root_days = np.sqrt(spans.summed(spans.days))
        market = spans.summed(robust_market(np.where(spans.resumed, np.nan, returns), look_ahead=False))
        market /= root_days
        returns /= root_days
    excess = returns - market
    residual, sigma = np.full(returns.shape, np.nan), np.full(returns.shape, np.nan)
    _trailing_fit(excess, market, _first_variance(excess), constants, residual, sigma)
    median_sigma = median(sigma, 1)
    np.maximum(sigma, constants.min_volatility * median_sigma, out=sigma)
    with np.errstate(invalid="ignore", divide="ignore"):
        residual /= sigma
    residual[~np.isfinite(residual)] = 0
    return StandardisedReturns(excess, sigma, residual, median_sigma, spans)


def _first_variance(excess: Floats) -> Floats:
    """(1.4826 · the median size of each stock's first `BURN_IN` returns)²."""
    first = np.full((BURN_IN, excess.shape[1]), np.nan)
    for stock, known in enumerate(~np.isnan(excess.T)):
        rows = np.flatnonzero(known)[:BURN_IN]
        first[: len(rows), stock] = excess[rows, stock]
    return (MAD_TO_SIGMA * median(np.abs(first), 0)[0]) ** 2


@kernel()
def _trailing_fit(
    excess: Floats, market: Floats, variance: Floats, constants: Constants, residual: Floats, volatility: Floats
) -> None:
    """Fill in `residual` and `volatility`, from exponentially weighted sums over earlier rows.

    The slope of excess (y) on the market (x) is Σxy / Σx², which is beta − 1. `variance` holds the starting values.
    """
    rows, stocks = excess.shape
    seen, sum_xy, sum_xx = np.zeros(stocks), np.zeros(stocks), np.zeros(stocks)
    for row in range(rows):
        for stock in range(stocks):
            x = market[row, stock]
            y = excess[row, stock]
            if np.isnan(y):
                continue
            seen[stock] += 1
            if seen[stock] <= BURN_IN:
                sum_xx[stock] += x * x  # so beta starts at 1, with the weight of these rows
                continue
            fitted = x * sum_xy[stock] / sum_xx[stock] if sum_xx[stock] > 0 else 0.0
            sigma = np.sqrt(variance[stock])
            residual[row, stock], volatility[row, stock] = y - fitted, sigma
            limit = constants.winsor_z * sigma if sigma > 0 else np.inf
            winsorised = min(max(y - fitted, -limit), limit)
            variance[stock] += (winsorised**2 - variance[stock]) / min(seen[stock], constants.volatility_memory)
            sum_xy[stock] += x * (fitted + winsorised) - sum_xy[stock] / constants.beta_memory
            sum_xx[stock] += x * x - sum_xx[stock] / constants.beta_memory
