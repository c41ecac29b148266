"""The prices as a holder meets them: a gap defers a return, and the last price ends the holding."""

from functools import cached_property

import numpy as np
import pandas as pd

from slcore.arrays import Floats
from slcore.event_studies.panel import Returns


class History:
    """Arrays of T rows × N stocks. One serves any number of horizons.

    Attributes
    ----------
    traded
        True where a price is positive and not stale.
    last_row
        Each stock's last traded row or that of its total loss, or −1. A stock is taken as delisted after it.
    prices
        The latest traded price: NaN before the first, and 0 after a total loss.
    """

    def __init__(self, stocks: Returns) -> None:
        self.traded = np.ascontiguousarray(((stocks.prices > 0) & (stocks.prices < np.inf) & ~stocks.stale).T)
        self.rows = np.arange(len(self.traded))
        lost = (stocks.values == -1).T
        self.last_row = np.where(self.traded | lost, self.rows[:, None], -1).max(axis=0)
        filled = pd.DataFrame(np.select([lost, self.traded], [0, stocks.prices.T], np.nan)).ffill()
        self.prices: Floats = np.ascontiguousarray(filled.to_numpy())

    @cached_property
    def listed(self) -> np.ndarray:
        """Mark the rows that have a return: those after a stock's first price, up to its last."""
        listed = self.rows[:, None] <= self.last_row
        listed[0] = False
        listed[1:] &= self.prices[:-1] > 0
        return listed

    @cached_property
    def closing(self) -> Floats:
        """Give the price at the end of each listed row, and 0 elsewhere."""
        return np.where(self.listed, self.prices, 0)

    @cached_property
    def opening(self) -> Floats:
        """Give the price at the start of each listed row, and 0 elsewhere."""
        return np.where(self.listed, np.roll(self.prices, 1, axis=0), 0)

    @cached_property
    def returns(self) -> Floats:
        """Compute the simple return of each listed row, and 0 elsewhere. The move over a gap falls where it ends."""
        return np.divide(self.closing, self.opening, out=np.ones_like(self.prices), where=self.listed) - 1

    @cached_property
    def relative_returns(self) -> Floats:
        """Compute each listed row's return less the mean of the listed stocks, and 0 elsewhere."""
        mean = self.returns.sum(axis=1) / self.listed.sum(axis=1).clip(1)
        return np.where(self.listed, self.returns - mean[:, None], 0)
