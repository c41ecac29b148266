"""The panel's market on each row of a study, with what a study must know of its faults."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from slcore.arrays import Floats
from slcore.data.bad_prices import jump_flags
from slcore.event_studies.panel import ReturnPanel
from slcore.panel.bars import Bars
from slcore.panel.market import AVERAGE_STOCK, index_closes
from slcore.panel.returns import row_returns, spoilt_returns, stale_closes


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
        N stocks × T rows: True where a stock's return is in the average. None for an index.
    """

    name: str
    returns: Floats
    flagged: np.ndarray
    members: np.ndarray | None = None


def average_market(panel: ReturnPanel, robust: bool = True) -> Market:
    """Take the average stock, if `robust` without the returns that are likely faults."""
    average = panel.source.average(panel.excluded, robust)
    members = np.zeros(panel.stocks.values.shape, bool)
    members[panel.tickers.isin(panel.source.stocks)] = average.members.T
    return Market(AVERAGE_STOCK, average.returns, np.zeros(len(average.returns), bool), members)


def index_market(index: pd.Series, bars: Bars, stock_returns: Floats) -> Market:
    """Measure the `index`'s levels from the end of each row to the end of the next. None is estimated."""
    closes = pd.DataFrame({"index": index_closes(index, bars, stock_returns)}, bars.days)
    returns = row_returns(closes.mask(stale_closes(closes)))["index"].to_numpy()
    flagged = spoilt_returns(closes, jump_flags(closes))["index"].to_numpy()
    return Market(str(index.name), returns, flagged & ~np.isnan(returns))
