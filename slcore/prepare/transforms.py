"""The steps that recipes are made of. Each maps a table to a table, with NaN where a stock is not listed."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from slcore.detection.compiled import Floats
from slcore.errors import SlcoreError
from slcore.prepare.market import market_model, median, robust_market

HALF_LIFE = 30
CLIP = 4.0
_LARGEST_SIZE = 30  # times a stock's median, so that a bad price does not pass for months of volatility


def _like(frame: pd.DataFrame, values: Floats) -> pd.DataFrame:
    return pd.DataFrame(values, frame.index, frame.columns, copy=False)


def unchanged(frame: pd.DataFrame) -> pd.DataFrame:
    return frame


def unit_variance(frame: pd.DataFrame) -> pd.DataFrame:
    return (frame - frame.mean()) / frame.std()


def market_residuals(returns: pd.DataFrame) -> pd.DataFrame:
    """Residuals of each stock's regression on the market."""
    values = returns.to_numpy()
    market = robust_market(values)
    intercept, beta = market_model(values, market)
    residuals = values - intercept - np.outer(market, beta)
    if (np.fmax.reduce(np.abs(residuals)) < 1e-9 * np.fmax.reduce(np.abs(values))).any():
        raise SlcoreError(
            "This question needs at least 3 distinct stocks to form a market. Add stocks, or ask another."
        )
    return _like(returns, residuals)


def own_moves(returns: pd.DataFrame) -> pd.DataFrame:
    return market_residuals(returns).abs()


def over_trailing_volatility(residuals: pd.DataFrame) -> pd.DataFrame:
    values = residuals.to_numpy()
    size = np.minimum(np.abs(values), _LARGEST_SIZE * median(np.abs(values), 0))
    lagged = np.vstack([size[:1] * np.nan, size[:-1]])
    for n, first in enumerate(np.isfinite(size).argmax(axis=0)):  # the first rows have no past to go by
        lagged[first, n] = np.nanmean(size[first : first + HALF_LIFE, n])
    volatility = _like(residuals, lagged).ewm(halflife=HALF_LIFE, adjust=False, ignore_na=True).mean().to_numpy()
    scaled = values / np.maximum(volatility, 0.25 * np.nanmean(size, axis=0))
    scaled -= median(scaled, 0)
    scaled /= median(np.abs(scaled), 0) / ndtri(0.75)
    return _like(residuals, scaled.clip(-CLIP, CLIP))


def normal_scores(sizes: pd.DataFrame) -> pd.DataFrame:
    """Of each value among its stock's other days."""
    return ndtri((sizes.rank() - 0.5) / sizes.count())


def scores_among_stocks(sizes: pd.DataFrame) -> pd.DataFrame:
    """Normal scores across each day's stocks, of each move over its stock's usual one. Calm and storm drop out."""
    return normal_scores((sizes / median(sizes.to_numpy(), 0)).T).T
