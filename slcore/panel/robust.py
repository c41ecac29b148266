"""For the searches: a mean and betas that one stock's bad price cannot move. Missing returns are NaN throughout."""

import numpy as np
import pandas as pd

from slcore.arrays import Floats
from slcore.detection.parallel import parallel_map

FENCE = 8.0  # robust standard deviations
MAD_TO_SIGMA = 1.4826
_CACHED_VALUES = 1 << 17


def median(values: Floats, axis: int) -> Floats:
    """As NumPy's `nanmedian` of a table with `keepdims`, but quicker, and silent where all are missing."""
    lines = np.moveaxis(values, axis, -1)

    def of_some(first: int) -> Floats:
        # Copied as they lie, and only then turned, which keeps to the processor's cache.
        ordered = np.ascontiguousarray(lines[first : first + step].copy(order="K"))
        ordered.sort()
        count = (~np.isnan(ordered)).sum(axis=1, keepdims=True)
        low, high = (np.take_along_axis(ordered, k, 1) for k in (np.maximum(count - 1, 0) // 2, count // 2))
        return (low + high) / 2

    step = max(_CACHED_VALUES // (lines.shape[1] or 1), 8)
    return np.moveaxis(np.concatenate(list(parallel_map(of_some, range(0, len(lines) or 1, step)))), -1, axis)


def robust_market(returns: Floats, look_ahead: bool = True) -> Floats:
    """Each row's mean over the stocks (columns), leaving out any that is far from the row's median.

    Far means beyond `FENCE` times that row's robust standard deviation, or the median row's if that is larger. So on
    most rows this is the equal-weighted market. Without `look_ahead`, the median row is that of the rows so far.
    """
    distance = np.abs(returns - median(returns, 1))
    sigma = MAD_TO_SIGMA * median(distance, 1)
    usual = median(sigma, 0) if look_ahead else pd.DataFrame(sigma).expanding().median().to_numpy()
    near = distance <= FENCE * np.fmax(sigma, usual)
    with np.errstate(invalid="ignore"):
        return np.where(near, returns, 0).sum(axis=1) / near.sum(axis=1)


def ordinary(residuals: Floats) -> np.ndarray:
    """True where a value is known, and within `FENCE` robust standard deviations of its column's median."""
    distance = np.abs(residuals - median(residuals, 0))
    sigma = MAD_TO_SIGMA * median(distance, 0)
    return distance <= FENCE * np.where(sigma > 0, sigma, np.inf)


def market_model(returns: Floats, market: Floats) -> tuple[Floats, Floats]:
    """Each stock's intercept and beta, by least squares on its ordinary days."""
    used = ordinary(returns - market[:, None])
    y, x, weights = np.where(used, returns, 0), np.nan_to_num(market), used.astype(np.float64)
    days = np.maximum(weights.sum(axis=0), 1)
    mean_x, mean_y = x @ weights / days, y.sum(axis=0) / days
    variance = x**2 @ weights / days - mean_x**2
    beta = np.divide(x @ y / days - mean_x * mean_y, variance, out=np.ones(len(days)), where=variance > 1e-18)
    return mean_y - beta * mean_x, beta
