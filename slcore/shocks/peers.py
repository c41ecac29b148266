"""Which stocks are related, by the correlation of their earlier moves beyond the market."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from slcore.detection.compiled import Floats, Ints, kernel
from slcore.shocks.surprise import CLIP, SEASONING, Surprises

Singles = NDArray[np.float32]

LEARNING = 20
"""Judged rows that a stock needs before it has peers."""
FIRST_ROW = SEASONING + LEARNING
MEMORY = 1000
LONGEST_PERIOD = 63
TWIN = 0.9
"""Two series whose moves beyond the market correlate as highly are taken for one company."""
TWIN_ROWS = 250
_WEEK = 5


class Peers(NamedTuple):
    """What was known before row `start`, for use until row `stop`."""

    start: int
    stop: int
    correlation: Singles  # 0 on the diagonal
    doubt: Floats  # the standard error of each stock's correlations; infinite while it has no peers
    company: Ints  # the same number for share classes


def periods(moves: Surprises) -> Iterator[Peers]:
    """Peers for each stretch of rows, renewed often while the history is short. The matrix is reused."""
    rows, stocks = moves.own.shape
    products, correlation = np.zeros((2, stocks, stocks), np.float32)
    weight, squared_weight = np.zeros((2, stocks))
    learnt, start = 0, FIRST_ROW
    while start < rows:
        block = np.clip(moves.own[learnt:start], -CLIP, CLIP).astype(np.float32)
        kept, judged = np.exp((learnt - start) / MEMORY), np.count_nonzero(block, axis=0)
        weight, squared_weight = kept * weight + judged, kept**2 * squared_weight + judged
        np.matmul(np.ascontiguousarray(block.T), block, out=correlation)
        energy, shared = kept * products.diagonal() + correlation.diagonal(), np.maximum(weight, 1)
        scale = np.sqrt(np.divide(shared, energy, out=np.zeros(stocks), where=energy > 0))
        _learn(products, correlation, np.float32(kept), scale.astype(np.float32), (1 / shared).astype(np.float32))
        np.fill_diagonal(correlation, 0)
        known = weight >= LEARNING
        doubt = np.divide(np.sqrt(squared_weight), weight, out=np.full(stocks, np.inf), where=known)
        recent = slice(max(start - TWIN_ROWS, 0), start)
        stop = min(start + min(start // 4, LONGEST_PERIOD), rows)
        yield Peers(start, stop, correlation, doubt, _companies(correlation, moves.excess[recent], moves.plain[recent]))
        learnt, start = start, stop


@kernel(fastmath=True)
def _learn(products: Singles, latest: Singles, kept: float, scale: Singles, per_row: Singles) -> None:
    """Add `latest` to the fading `products`, and overwrite it with their correlations.

    A pair is taken to share the rows of whichever has fewer, so that a new listing is not marked down.
    """
    for i in range(len(scale)):
        for j in range(len(scale)):
            products[i, j] = kept * products[i, j] + latest[i, j]
            latest[i, j] = products[i, j] * scale[i] * scale[j] * max(per_row[i], per_row[j])


def _companies(correlation: Singles, excess: Floats, plain: Floats) -> Ints:
    stocks, nearest = np.arange(len(correlation)), correlation.argmax(axis=1)
    company = stocks.copy()
    for stock in np.flatnonzero(correlation[stocks, nearest] > 0.5):
        if _alike(excess, plain, stock, nearest[stock]) >= TWIN:
            company[company == company[stock]] = company[nearest[stock]]
    return company


@kernel()
def _alike(excess: Floats, plain: Floats, i: int, j: int) -> float:
    """The correlation of two series on the rows they share, by day or by week, whichever is higher.

    A thinly traded share class strays from its twin for a day, but not for a week.
    """
    xy = xx = yy = week_x = week_y = week_xy = week_xx = week_yy = 0.0
    shared = 0
    for row in range(len(excess)):
        if plain[row, i] == 0 or plain[row, j] == 0:
            continue
        shared += 1
        x = excess[row, i] * min(1.0, CLIP / abs(plain[row, i]))
        y = excess[row, j] * min(1.0, CLIP / abs(plain[row, j]))
        xy, xx, yy = xy + x * y, xx + x * x, yy + y * y
        week_x, week_y = week_x * (1 - 1 / _WEEK) + x, week_y * (1 - 1 / _WEEK) + y
        week_xy, week_xx, week_yy = week_xy + week_x * week_y, week_xx + week_x**2, week_yy + week_y**2
    return max(xy / np.sqrt(xx * yy), week_xy / np.sqrt(week_xx * week_yy)) if shared else 0.0
