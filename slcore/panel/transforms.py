"""Steps from log returns to a detector's panel. Each maps dates × tickers to the same, with NaN where unlisted."""

from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import ndtri

from slcore.arrays import Floats
from slcore.detection.parallel import in_slices
from slcore.errors import SlcoreError
from slcore.panel.robust import market_model, median, robust_market

HALF_LIFE = 30
CLIP = 4.0
_LARGEST_SIZE = 30  # times a stock's median, so that a bad price does not pass for months of volatility
_RANK_COST = 100  # nanoseconds a value


def _like(frame: pd.DataFrame, values: Floats) -> pd.DataFrame:
    return pd.DataFrame(values, frame.index, frame.columns, copy=False)


def unit_variance(frame: pd.DataFrame) -> pd.DataFrame:
    """(x − mean) / standard deviation, for each stock."""
    return (frame - frame.mean()) / frame.std()


def market_residuals(returns: pd.DataFrame, market: Floats | None = None) -> pd.DataFrame:
    """Regress each stock on the `market`'s log returns, by default the `robust_market`, and return the residuals."""
    values = returns.to_numpy()
    market = robust_market(values) if market is None else market
    intercept, beta = market_model(values, market)
    residuals = values - intercept - np.outer(market, beta)
    if (np.fmax.reduce(np.abs(residuals)) < 1e-9 * np.fmax.reduce(np.abs(values))).any():
        raise SlcoreError(
            "This question needs at least 3 distinct stocks to form a market. Add stocks, or ask another."
        )
    return _like(returns, residuals)


def over_trailing_size(residuals: pd.DataFrame) -> pd.DataFrame:
    """Each value over the exponentially weighted mean of its stock's earlier absolute values.

    That mean has a half-life of `HALF_LIFE` rows, and a floor at a quarter of the stock's overall mean.
    """
    values = residuals.to_numpy()
    size = np.minimum(np.abs(values), _LARGEST_SIZE * median(np.abs(values), 0))
    lagged = np.vstack([size[:1] * np.nan, size[:-1]])
    for n, first in enumerate(np.isfinite(size).argmax(axis=0)):  # the first rows have no past to go by
        lagged[first, n] = np.nanmean(size[first : first + HALF_LIFE, n])
    volatility = _like(residuals, lagged).ewm(halflife=HALF_LIFE, adjust=False, ignore_na=True).mean().to_numpy()
    return _like(residuals, values / np.maximum(volatility, 0.25 * np.nanmean(size, axis=0)))


def clipped_z_scores(residuals: pd.DataFrame) -> pd.DataFrame:
    """`over_trailing_size`, less its median, over its median absolute deviation / 0.674, and clipped at ±`CLIP`."""
    scaled = over_trailing_size(residuals).to_numpy()
    scaled = scaled - median(scaled, 0)
    scaled /= median(np.abs(scaled), 0) / ndtri(0.75)
    return _like(residuals, scaled.clip(-CLIP, CLIP))


def rank_shares(table: pd.DataFrame) -> Floats:
    """(rank − ½) / n within each column, whose n values are those that are not missing."""
    parts = in_slices(lambda part: table.iloc[:, part].rank().to_numpy(), table.shape[1], _RANK_COST * len(table))
    return (np.hstack(parts) - 0.5) / table.count().to_numpy()


def normal_scores(values: pd.DataFrame, axis: Literal["index", "columns"] = "index") -> pd.DataFrame:
    """Φ⁻¹((rank − ½) / n), ranking among each stock's days, or with "columns" among each day's stocks."""
    return _like(values, ndtri(rank_shares(values) if axis == "index" else rank_shares(values.T).T))
