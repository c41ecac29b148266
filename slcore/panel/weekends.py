"""Weekends that a vendor or a spreadsheet filled with Friday's price."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

_REPEATED_SHARE = 0.95  # of a series' weekend rows
_FEWEST_CHANGED = 0.1  # of a trading day's prices
_FEWEST_FOR_HOLIDAYS = 3  # series. With fewer, all of them may be unchanged on a trading day by chance.


def pads_weekends(changes: pd.DataFrame) -> NDArray[np.bool_]:
    """Say for each series whether its price stands still on Saturdays and Sundays and on few other days.

    `changes` are the changes or returns from each date to the next, dates × series.
    """
    values = changes.to_numpy()
    weekend = changes.index.day_of_week >= 5
    with np.errstate(invalid="ignore"):
        on_weekends, on_weekdays = (
            (values[rows] == 0).sum(axis=0) / np.isfinite(values[rows]).sum(axis=0) for rows in (weekend, ~weekend)
        )
    return (on_weekends >= _REPEATED_SHARE) & (on_weekdays < 0.5)


def repeats(prices: pd.DataFrame) -> NDArray[np.bool_]:
    """Mark each price that equals the last known price of its series."""
    return prices.to_numpy() == prices.ffill().shift().to_numpy()


def padding(prices: pd.DataFrame, hindsight: bool = True) -> NDArray[np.bool_]:
    """Mark the dates that are padding: in prices whose weekends are padded, those on which no price changes.

    Without `hindsight` each date is judged alone, and is padding if hardly any of its prices changed.
    """
    if not hindsight:
        priced = prices.notna().to_numpy().sum(axis=1)
        return priced - repeats(prices).sum(axis=1) < _FEWEST_CHANGED * priced
    weekend = prices.index.day_of_week >= 5
    if weekend.sum() < 4:
        return np.zeros(len(prices), bool)
    changes = prices.diff()
    unchanged = ~(changes.abs() > 0).any(axis=1).to_numpy()
    if unchanged[weekend].mean() < _REPEATED_SHARE or not pads_weekends(changes).any():
        return np.zeros(len(prices), bool)
    unchanged[0] = False
    return unchanged & (weekend | (prices.count(axis=1).to_numpy() >= _FEWEST_FOR_HOLIDAYS))
