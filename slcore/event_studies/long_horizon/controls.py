"""Each event's control firm: the stock without an event nearby that was most like it beforehand."""

import numpy as np

from slcore.arrays import Floats
from slcore.event_studies.long_horizon.history import History

LOOKBACK = {"day": 252, "week": 104, "month": 36, "quarter": 20, "row": 252}
"""The rows before day 0 on which stocks are compared."""
MIN_RETURNS = {"day": 60, "week": 26, "month": 12, "quarter": 8, "row": 60}


class Characteristics:
    """Every stock's beta, volatility and past return on any row, from running sums of log returns.

    Beta is on the mean of the stocks, so that the match does not depend on the study's market or model.
    """

    def __init__(self, history: History, period: str) -> None:
        self.lookback = LOOKBACK[period]
        self.min_returns = MIN_RETURNS[period]
        own = np.log1p(history.returns, out=np.zeros_like(history.returns), where=history.returns > -1)
        mean = own.sum(axis=1) / history.listed.sum(axis=1).clip(1)
        market = history.listed * mean[:, None]
        # Row 0 has no return, so its sums are zero.
        self._sums = [term.cumsum(axis=0) for term in (history.listed, own, market, own**2, market**2, own * market)]

    @np.errstate(divide="ignore", invalid="ignore")
    def before(self, row: int) -> Floats:
        """Give beta, log volatility and mean log return over the rows before this one (N × 3), or NaN if too few."""
        last = max(row - 1, 0)
        count, *sums = (total[last] - total[max(last - self.lookback, 0)] for total in self._sums)
        own, market, own_square, market_square, product = (total / count for total in sums)
        beta = (product - own * market) / (market_square - market**2)
        values = np.column_stack([beta, np.log(own_square - own**2) / 2, own])
        known = (count >= self.min_returns) & np.isfinite(values).all(axis=1)
        return np.where(known[:, None], values, np.nan)


def events_nearby(history: History, stock: np.ndarray, day0_row: np.ndarray, reach: int) -> np.ndarray:
    """Mark the rows within `reach` rows of a stock's events (T × N)."""
    return covered_rows(history, stock, day0_row - reach, day0_row + reach)


def covered_rows(history: History, stock: np.ndarray, first_row: np.ndarray, last_row: np.ndarray) -> np.ndarray:
    """Mark, for each stock, the rows from each of its `first_row` to the matching `last_row` (T × N)."""
    rows, stocks = history.traded.shape
    changes = np.zeros((rows + 1, stocks), np.int32)
    np.add.at(changes, (first_row.clip(0, rows), stock), 1)
    np.add.at(changes, ((last_row + 1).clip(0, rows), stock), -1)
    return changes.cumsum(axis=0, dtype=np.int32)[:-1] > 0


def match_controls(
    characteristics: Characteristics, eligible: np.ndarray, stock: np.ndarray, day0_row: np.ndarray
) -> np.ndarray:
    """Find each event's nearest stock among those `eligible` (T × N) on its day 0, or −1 if there is none.

    The distance is Euclidean, with each characteristic divided by its standard deviation over the stocks.
    """
    control = np.full(len(stock), -1)
    order = np.argsort(day0_row, kind="stable")
    rows, starts = np.unique(day0_row[order], return_index=True)
    for row, events in zip(rows, np.split(order, starts[1:]), strict=True):
        values = characteristics.before(row)
        known = ~np.isnan(values[:, 0])
        candidates = np.flatnonzero(known & eligible[row])
        events = events[known[stock[events]]]
        if len(candidates) and len(events):
            scaled = values / values[known].std(axis=0).clip(1e-12)
            distances = ((scaled[stock[events], None] - scaled[candidates]) ** 2).sum(axis=2)
            control[events] = candidates[distances.argmin(axis=1)]
    return control
