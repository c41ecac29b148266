"""What the searches for short shocks find, and what they need."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.shocks.peers import FIRST_ROW

FEWEST_ROWS = FIRST_ROW + 10
FEWEST_STOCKS = 8
ROWS_PER_SHOCK = 3
"""A list ends where shocks come this often."""
YEAR = pd.Timedelta(days=365.25)


@dataclass(frozen=True)
class Shock:
    """One jump of one or more stocks. Rows and columns are positions in the returns."""

    start: int
    peak: int
    """The row on which the stocks moved most."""
    stop: int
    """One past the last row."""
    score: float
    columns: tuple[int, ...]
    """The stocks, in the order of how far they moved beyond the market."""
    z: tuple[float, ...]
    """Each one's signed move beyond the market, in its own standard deviations."""
    years: float
    """The panel's own history scores as high about once in this many years."""
    peers: tuple[int, ...] = ()
    """The stocks that a single stock's jump was measured against, closest first."""
    continues: int | None = None
    """For an alert, the row on which the same episode was last raised, if it was."""


def years_searched(dates: pd.DatetimeIndex) -> float:
    return (dates[-1] - dates[FIRST_ROW - 1]) / YEAR


def check_size(returns: pd.DataFrame, search_needs: str) -> None:
    """Refuse log `returns` that are too few. `search_needs` opens the message, as in "Group shocks need"."""
    if len(returns) < FEWEST_ROWS:
        raise SlcoreError(
            f"{search_needs} at least {FEWEST_ROWS} returns, to learn which stocks are related, and there are "
            f"{len(returns)}. Choose a longer date range, or the market-adjusted recipe."
        )
    stocks = int((np.isfinite(returns.to_numpy()).sum(axis=0) > FIRST_ROW).sum())
    if stocks < FEWEST_STOCKS:
        raise SlcoreError(
            f"{search_needs} at least {FEWEST_STOCKS} stocks with more than {FIRST_ROW} returns, to tell a few "
            f"stocks from the market, and there are {stocks}. Add stocks, or choose the returns recipe."
        )
