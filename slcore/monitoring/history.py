"""From prices to returns, by rules that look at no later row.

`prepare` judges each series and each date by the whole sample, so a later price could change an earlier alert.
"""

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.phrases import counted
from slcore.prepare.coverage import Coverage
from slcore.prepare.frequency import period
from slcore.prepare.panel import Prepared
from slcore.prepare.spells import LONGEST_GAP
from slcore.shocks.shock import FEWEST_STOCKS

WARM_UP = 250
"""Returns before the first close that can raise an alert. They set the first thresholds."""
_FEWEST_CHANGED = 0.1  # of a day's prices. A weekend or holiday that was filled in has none.
_STALE_RUN = 5  # unchanged prices in a row, after which a series has no returns until it trades again


def usable(prices: pd.DataFrame) -> pd.DataFrame:
    """NaN in place of each price that has no log."""
    return prices.where((prices > 0) & (prices < np.inf))


def history(prices: pd.DataFrame, split_adjusted: bool = False) -> Prepared:
    """The log returns of checked `prices`, dates × tickers. A return spans a gap of up to `LONGEST_GAP` rows."""
    prices = usable(prices)
    prices = prices[_trading_days(prices)]
    returns = np.log(prices / prices.ffill(limit=LONGEST_GAP).shift()).iloc[1:]
    returns = returns.mask(_after_stale_run(returns.to_numpy()))
    _check(returns)
    none_bridged = pd.DataFrame(False, prices.index, prices.columns)
    return Prepared(
        Coverage(prices, none_bridged, {}, [], [], None), returns, returns.columns, None, {}, split_adjusted
    )


def _trading_days(prices: pd.DataFrame) -> np.ndarray:
    """The dates on which at least half of the lately traded series have a price, and some of those changed."""
    previous = prices.ffill(limit=LONGEST_GAP).shift().to_numpy()
    priced, lately = prices.notna().to_numpy(), np.isfinite(previous)
    count, changed = priced.sum(axis=1), (priced & (prices.to_numpy() != previous)).sum(axis=1)
    return (count > 0) & (2 * count >= (priced | lately).sum(axis=1)) & (changed >= _FEWEST_CHANGED * count)


def _after_stale_run(returns: np.ndarray) -> np.ndarray:
    """Where the `_STALE_RUN` returns before were all 0. The move that ends such a run is not one day's."""
    unchanged = np.zeros((len(returns) + _STALE_RUN, returns.shape[1]), bool)
    unchanged[_STALE_RUN:] = returns == 0
    return np.logical_and.reduce([unchanged[lag : lag + len(returns)] for lag in range(_STALE_RUN)])


def _check(returns: pd.DataFrame) -> None:
    if len(returns) > 2 and (unit := period(returns.index[: WARM_UP + 1])) != "day":
        spacing = "are not a day apart" if unit == "row" else f"are a {unit} apart"
        raise SlcoreError(f"The monitor needs daily closes, and these prices {spacing}. Give one row per trading day.")
    if len(returns) <= WARM_UP:
        raise SlcoreError(
            f"The monitor needs {WARM_UP + 2} trading days of prices, about a year, to set its thresholds. These have "
            f"{counted(len(returns) + 1, 'day')}. Give a longer history, or a later date."
        )
    if (stocks := int(returns.notna().any().sum())) < FEWEST_STOCKS:
        raise SlcoreError(
            f"The monitor needs at least {FEWEST_STOCKS} stocks, to tell a few from the market, and there are "
            f"{stocks}. Give the whole panel, and name your own stocks as the watchlist."
        )
