"""Which stocks are related, by the correlation of their earlier residuals."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from slcore.arrays import Float32s, Floats, Ints
from slcore.detection.compiled import kernel
from slcore.panel.robust import median
from slcore.panel.share_classes import MAX_DRIFT, SURE_CORRELATION, ratio_drift
from slcore.shocks.constants import DEFAULT, Constants
from slcore.shocks.standardised import BURN_IN, StandardisedReturns

MIN_PEER_ROWS = 20
"""Rows with a z that a stock needs before it has peers, or is one."""
FIRST_ROW = BURN_IN + MIN_PEER_ROWS
LONGEST_PERIOD = 63
NO_PEER = -1
SHARE_CLASS_ROWS = 250
SHARE_CLASS_CORRELATION = 0.9
"""The excess returns of two share classes correlate as highly over `SHARE_CLASS_ROWS`. So do those of close rivals."""
_SHARE_CLASS_SCREEN = 0.5
SHARE_CLASS_DRIFTS = ((SURE_CORRELATION, np.inf), (0.87, MAX_DRIFT), (_SHARE_CLASS_SCREEN, 0.15))
"""Pairs of the least correlation of two share classes' residuals, and the most `ratio_drift` that it allows."""
_WEEK = 5


class Peers(NamedTuple):
    """What was known before row `start`, for use until row `stop`."""

    start: int
    stop: int
    correlation: Float32s
    """Stocks × stocks. It is 0 on the diagonal, and for a stock that is too new."""
    closest: Ints
    """Stocks × peers: the columns of each stock's peers, closest first, and then `NO_PEER`. None is a share class."""
    company: Ints
    """A number per stock, which share classes have in common."""


def periods(moves: StandardisedReturns, constants: Constants = DEFAULT) -> Iterator[Peers]:
    """Peers for each stretch of rows: a quarter of the history so far, and at most `LONGEST_PERIOD`.

    The next stretch overwrites `correlation`.
    """
    rows, stocks = moves.z.shape
    products, correlation = np.zeros((2, stocks, stocks), np.float32)
    weight, rows_with_z = np.zeros((2, stocks))
    included, start = 0, FIRST_ROW
    while start < rows:
        block = np.clip(moves.z[included:start], -constants.winsor_z, constants.winsor_z).astype(np.float32)
        decay, counts = np.exp((included - start) / constants.correlation_memory), np.count_nonzero(block, axis=0)
        weight, rows_with_z = decay * weight + counts, rows_with_z + counts
        np.matmul(np.ascontiguousarray(block.T), block, out=correlation)
        sum_of_squares = decay * products.diagonal() + correlation.diagonal()
        # A stock that has left keeps its correlations, and would take the place of a peer that still trades.
        usable = (rows_with_z >= MIN_PEER_ROWS) & (counts > 0)
        inverse_std = np.sqrt(np.divide(weight, sum_of_squares, out=np.zeros(stocks), where=usable))
        inverse_weight = (1 / np.maximum(weight, 1)).astype(np.float32)
        _update(products, correlation, np.float32(decay), inverse_std.astype(np.float32), inverse_weight)
        np.fill_diagonal(correlation, 0)
        company = _companies(correlation, moves, slice(max(start - SHARE_CLASS_ROWS, 0), start), constants.winsor_z)
        closest = _closest(correlation, company, constants.peers, constants.min_peer_correlation)
        stop = min(start + min(start // 4, LONGEST_PERIOD), rows)
        yield Peers(start, stop, correlation, closest, company)
        included, start = start, stop


@kernel(fastmath=True)
def _update(
    products: Float32s, latest: Float32s, decay: float, inverse_std: Float32s, inverse_weight: Float32s
) -> None:
    """Add the cross-products `latest` to the decayed `products`, and overwrite `latest` with the correlations.

    A pair is taken to share the rows of whichever has fewer, so that a new listing is not marked down.
    """
    for i in range(len(products)):
        for j in range(len(products)):
            products[i, j] = decay * products[i, j] + latest[i, j]
            latest[i, j] = products[i, j] * inverse_std[i] * inverse_std[j] * max(inverse_weight[i], inverse_weight[j])


@kernel()
def _closest(correlation: Float32s, company: Ints, most: int, least: float) -> Ints:
    """For each stock, at most `most` of other companies, whose correlation with it is above `least`."""
    closest = np.full((len(company), most), NO_PEER)
    for stock in range(len(company)):
        own, to_beat = correlation[stock], least
        for other in range(len(company)):
            if own[other] > to_beat and company[other] != company[stock]:
                place = most - 1
                while place and (closest[stock, place - 1] == NO_PEER or own[closest[stock, place - 1]] < own[other]):
                    closest[stock, place] = closest[stock, place - 1]
                    place -= 1
                closest[stock, place] = other
                if closest[stock, -1] != NO_PEER:
                    to_beat = own[closest[stock, -1]]
    return closest


def _companies(correlation: Float32s, moves: StandardisedReturns, rows: slice, winsor_z: float) -> Ints:
    """Number the companies, by testing over `rows` whether each stock is a share class of its closest one."""
    stocks = np.arange(len(correlation))
    nearest = correlation.argmax(axis=1)
    company = stocks.copy()
    excess = moves.excess[rows]
    usual_sigma = float(median(moves.median_sigma[rows], 0)[0, 0])
    for stock in np.flatnonzero(correlation[stocks, nearest] > _SHARE_CLASS_SCREEN):
        other = nearest[stock]
        if _pair_correlation(excess, moves.sigma[rows], stock, other, winsor_z) < SHARE_CLASS_CORRELATION:
            continue
        drift = ratio_drift(excess[:, stock], excess[:, other], usual_sigma)
        if any(correlation[stock, other] >= least and drift <= most for least, most in SHARE_CLASS_DRIFTS):
            company[company == company[stock]] = company[other]
    return company


@kernel()
def _pair_correlation(excess: Floats, sigma: Floats, i: int, j: int, winsor_z: float) -> float:
    """The correlation of two winsorised series on the rows they share, by day or by week, whichever is higher.

    A thinly traded share class strays from the other for a day, but not for a week.
    """
    xy = xx = yy = week_x = week_y = week_xy = week_xx = week_yy = 0.0
    for row in range(len(excess)):
        if not (sigma[row, i] > 0 and sigma[row, j] > 0):
            continue
        x = min(max(excess[row, i], -winsor_z * sigma[row, i]), winsor_z * sigma[row, i])
        y = min(max(excess[row, j], -winsor_z * sigma[row, j]), winsor_z * sigma[row, j])
        xy, xx, yy = xy + x * y, xx + x * x, yy + y * y
        week_x, week_y = week_x * (1 - 1 / _WEEK) + x, week_y * (1 - 1 / _WEEK) + y
        week_xy, week_xx, week_yy = week_xy + week_x * week_y, week_xx + week_x**2, week_yy + week_y**2
    return max(xy / np.sqrt(xx * yy), week_xy / np.sqrt(week_xx * week_yy)) if xx * yy > 0 else 0.0
