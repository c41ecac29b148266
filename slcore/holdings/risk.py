"""The risk of one series of simple returns: its trailing beta and volatility, and its worst fall."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from slcore.panel.frequency import rows_per_year

TAIL = 0.05
FEWEST_ROWS = 24
"""The shortest trailing window, which monthly prices need."""


class Fall(NamedTuple):
    """A fall by the fraction `depth`, which is negative, from the close of `peak` to that of `trough`.

    `recovered` is the first later close at or above the peak's, if there is one.
    """

    depth: float
    peak: pd.Timestamp
    trough: pd.Timestamp
    recovered: pd.Timestamp | None


def worst_fall(levels: pd.Series) -> Fall | None:
    """Find the maximum drawdown, min over t of P(t) / max(P(s) for s ≤ t) − 1. Levels that never fell have none."""
    levels = levels.dropna()
    drawdown = levels / levels.cummax() - 1
    if not (drawdown < 0).any():
        return None
    trough = drawdown.idxmin()
    peak = levels.loc[:trough].iloc[::-1].idxmax()
    regained = levels.loc[trough:] >= levels[peak]
    return Fall(float(drawdown[trough]), peak, trough, regained.idxmax() if regained.any() else None)


def trailing_rows(dates: pd.DatetimeIndex) -> int:
    """Count the rows of the trailing window: those of a year, and at least `FEWEST_ROWS`."""
    return max(round(rows_per_year(dates)), FEWEST_ROWS)


def trailing_risk(returns: pd.Series, market: pd.Series) -> pd.DataFrame:
    """Tabulate `beta`, `volatility` and `market_volatility` by date, each over the `trailing_rows` up to that date.

    Beta is cov(r, m) / var(m), and volatility is the standard deviation times √(rows a year). Each needs returns on
    half of the window, and is NaN otherwise. Give returns from before the period too, and cut the table afterwards.
    """
    rows = trailing_rows(returns.index)
    window = {"window": rows, "min_periods": rows // 2}
    yearly = np.sqrt(rows_per_year(returns.index))
    market = market.reindex(returns.index).where(returns.notna())
    variance = market.rolling(**window).var()
    risk = {
        "beta": returns.rolling(**window).cov(market) / variance.where(variance > 0),
        "volatility": returns.rolling(**window).std() * yearly,
        "market_volatility": np.sqrt(variance) * yearly,
    }
    return pd.DataFrame(risk).where(returns.notna(), axis=0)


def expected_shortfall(returns: pd.Series) -> float:
    """Compute the mean loss over the worst `TAIL` of the returns. The one at its edge counts in part."""
    size = TAIL * len(returns)
    shares = np.clip(size - np.arange(len(returns)), 0, 1)
    return float(-(np.sort(returns.to_numpy()) @ shares) / size)
