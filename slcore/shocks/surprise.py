"""How far each stock moved beyond the market, in standard deviations that were known the day before."""

from typing import NamedTuple

import numpy as np

from slcore.detection.compiled import Floats, kernel
from slcore.prepare.market import MAD_TO_SIGMA, median, robust_market

SEASONING = 20
"""Returns that a stock needs before it is judged."""
VOLATILITY_MEMORY = 60
BETA_MEMORY = 250
CLIP = 3.0
"""No day teaches more than a move of this many standard deviations would."""
QUIETEST = 0.25
"""The least volatility, as a share of the median stock's. A price that hardly trades has next to none."""


class Surprises(NamedTuple):
    """Rows × stocks. All are 0 where a stock is not judged, except `excess`, which is NaN where it has no return."""

    excess: Floats  # log return less the market's
    own: Floats  # what beta does not explain, over the stock's volatility
    plain: Floats  # `excess` over the same volatility
    evidence: Floats  # the smaller of those two, tilted by up to a fifth towards moves that are large in percent


def surprises(returns: Floats) -> Surprises:
    market = robust_market(returns)
    excess = returns - market[:, None]
    residual, volatility = np.full((2, *returns.shape), np.nan)
    _trail(excess, market, _first_variance(excess), residual, volatility)
    evidence = np.empty_like(excess)
    _scale(excess, residual, volatility, median(volatility, 1)[:, 0], evidence)
    return Surprises(excess, residual, volatility, evidence)


@kernel()
def _scale(excess: Floats, own: Floats, plain: Floats, usual: Floats, evidence: Floats) -> None:
    """Fill in `evidence`. `own` arrives holding the residuals and `plain` their volatility, which spares two tables."""
    for row in range(len(excess)):
        for stock in range(excess.shape[1]):
            sigma = max(plain[row, stock], QUIETEST * usual[row])
            z, y = own[row, stock] / sigma, excess[row, stock] / sigma
            if np.isfinite(z):
                tilt = np.sqrt(np.sqrt(min(max(sigma / usual[row], 0.5), 2)))
                own[row, stock], plain[row, stock] = z, y
                evidence[row, stock] = min(max(z, min(y, 0)), max(y, 0)) * tilt
            else:
                own[row, stock] = plain[row, stock] = evidence[row, stock] = 0


def _first_variance(excess: Floats) -> Floats:
    first = np.full((SEASONING, excess.shape[1]), np.nan)
    for stock, known in enumerate(~np.isnan(excess.T)):
        rows = np.flatnonzero(known)[:SEASONING]
        first[: len(rows), stock] = excess[rows, stock]
    return (MAD_TO_SIGMA * median(np.abs(first), 0)[0]) ** 2


@kernel()
def _trail(excess: Floats, market: Floats, variance: Floats, residual: Floats, volatility: Floats) -> None:
    """Fill in residuals and their volatility, from exponentially weighted sums over earlier rows."""
    rows, stocks = excess.shape
    seen, xy, xx = np.zeros(stocks), np.zeros(stocks), np.zeros(stocks)
    for row in range(rows):
        x = market[row]
        for stock in range(stocks):
            y = excess[row, stock]
            if np.isnan(y):
                continue
            seen[stock] += 1
            if seen[stock] <= SEASONING:
                xx[stock] += x * x  # so beta starts at 1, with the weight of these rows
                continue
            explained = x * xy[stock] / xx[stock] if xx[stock] > 0 else 0.0
            sigma = np.sqrt(variance[stock])
            residual[row, stock], volatility[row, stock] = y - explained, sigma
            taught = min(max(y - explained, -CLIP * sigma), CLIP * sigma) if sigma > 0 else y - explained
            variance[stock] += (taught * taught - variance[stock]) / min(seen[stock], VOLATILITY_MEMORY)
            xy[stock] += x * (explained + taught) - xy[stock] / BETA_MEMORY
            xx[stock] += x * x - xx[stock] / BETA_MEMORY
