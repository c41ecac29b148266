"""The market's return on each row of a study: an index's, or the mean of the stocks."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from slcore.arrays import Floats
from slcore.event_studies.panel import Returns, simple_returns
from slcore.panel.bars import DATINGS, Bars, apparent_dating, best_match, shares_dates
from slcore.panel.market import ordinary

EQUAL_WEIGHTED = "the equal-weighted panel"


@dataclass(frozen=True)
class Market:
    """The market over T rows.

    Attributes
    ----------
    returns
        Simple returns, NaN where unknown.
    flagged
        True where an index's return is likely a fault in the data.
    members
        N stocks × T rows: True where a stock's return is in the mean. None for an index.
    """

    name: str
    returns: Floats
    flagged: np.ndarray
    members: np.ndarray | None = None


def equal_weighted_market(stocks: Returns, robust: bool = True) -> Market:
    """Each row's mean return over the stocks.

    If `robust`, a flagged return is omitted, unless several were flagged that day and it is no outlier on that day.
    """
    members = ~np.isnan(stocks.values)
    if robust and len(rows := np.flatnonzero(stocks.flagged.any(axis=0))):
        flagged = stocks.flagged[:, rows]
        members[:, rows] &= ~flagged | (ordinary(stocks.values[:, rows]) & (flagged.sum(axis=0) > 1))
    with np.errstate(invalid="ignore"):
        mean = stocks.values.sum(axis=0, where=members) / members.sum(axis=0)
    return Market(EQUAL_WEIGHTED, mean, np.zeros(len(mean), bool), members)


def index_market(index: pd.Series, bars: Bars, stock_returns: Floats) -> Market:
    """Measure the `index`'s levels from the end of each row to the end of the next, however the index is dated.

    Where its dates do not show that, the dating that moves most with `stock_returns` (N stocks × T rows) is taken.
    """
    name = str(index.name)
    levels = index.dropna()

    def market(positions: np.ndarray) -> Market:
        aligned = np.append(levels.to_numpy(), np.nan)[positions]
        returns = simple_returns(pd.DataFrame({name: aligned}, bars.days))
        return Market(name, returns.values[0], returns.flagged[0])

    def dated(dating: str) -> Market:
        tolerance = pd.Timedelta(days=3 if bars.period == "week" else 5)
        return market(Bars(levels.index, dating).ends.get_indexer(bars.ends, "nearest", tolerance=tolerance))

    if not bars.multi_day or levels.empty:
        return market(levels.index.get_indexer(bars.days))
    if (period := Bars(levels.index).period) == "day":
        return market(levels.index.get_indexer(bars.ends, "pad", tolerance=pd.Timedelta(days=6)))
    if period == bars.period and shares_dates(bars.days, levels.index):
        return dated(bars.dated)
    own = apparent_dating(levels.index) or best_match(stock_returns, {d: dated(d).returns for d in DATINGS})
    return dated(own or "last")
