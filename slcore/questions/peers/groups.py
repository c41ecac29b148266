"""The groups that a stock may join or leave, and the residuals by which that is judged."""

import warnings

import numpy as np
import pandas as pd
import scipy

from slcore.arrays import Float32s, Floats, Ints
from slcore.data.members import UNKNOWN_SECTOR

FEWEST_MEMBERS = 3
MOST_GROUPS = 100
BETA_ROWS = 126
SIZE_ROWS = 63
CLIP = 3.0
_LARGEST_RETURN = 0.2  # so that one crash or bad price does not set a beta or a size
_STOCKS_IN_A_CLUSTER = 8
_MOST_CLUSTERS = 40


def scaled_residuals(returns: Floats, market: Floats) -> Float32s:
    """Take out each stock's local beta, divide by its local mean size, and clip at ±`CLIP`. A missing return gives 0.

    Both are over centred windows, so a change in beta or in volatility alone leaves these as they were.
    """
    listed = np.isfinite(returns).astype(np.float32)
    own = np.nan_to_num(returns).astype(np.float32).clip(-_LARGEST_RETURN, _LARGEST_RETURN)
    beside = listed * np.nan_to_num(market).astype(np.float32)[:, None]

    def local_ratio(above: Float32s, below: Float32s, rows: int) -> Float32s:
        above, below = (scipy.ndimage.uniform_filter1d(each, rows, axis=0, mode="constant") for each in (above, below))
        return np.divide(above, below, out=np.zeros_like(above), where=below > 1e-12)

    residuals = own - local_ratio(own * beside, beside**2, BETA_ROWS) * beside
    size = local_ratio(np.abs(residuals), listed, SIZE_ROWS)
    return np.divide(residuals, size, out=np.zeros_like(size), where=size > 1e-6).clip(-CLIP, CLIP)


def groups_of(residuals: Float32s, directory: pd.DataFrame) -> list[Ints]:
    """List each group's columns: of the industries and sectors, and of clusters of the stocks that have neither."""
    known = (directory[["industry", "sector"]] != UNKNOWN_SECTOR).any(axis=1).to_numpy()
    found = [
        columns
        for level in ("industry", "sector")
        for name, columns in directory.groupby(level).indices.items()
        if name != UNKNOWN_SECTOR
    ]
    if known.mean() < 0.8:
        found += _clusters(residuals)
    distinct = dict.fromkeys(tuple(columns.tolist()) for columns in found if len(columns) >= FEWEST_MEMBERS)
    return [np.array(columns) for columns in sorted(distinct, key=len, reverse=True)[:MOST_GROUPS]]


def _clusters(residuals: Float32s) -> list[Ints]:
    """Cluster the stocks by k-means on their residuals, which needs no matrix of all pairs."""
    points = residuals.T / np.maximum(np.linalg.norm(residuals, axis=0), 1e-6)[:, None]
    count = int(np.clip(len(points) // _STOCKS_IN_A_CLUSTER + 2, 2, _MOST_CLUSTERS))
    seeds = [0]
    closest = points @ points[0]
    while len(seeds) < count:  # each new seed is the stock that is least like those before it
        seeds.append(int(closest.argmin()))
        closest = np.maximum(closest, points @ points[seeds[-1]])
    with warnings.catch_warnings(action="ignore"):  # of an empty cluster, which is dropped
        labels = scipy.cluster.vq.kmeans2(points, points[seeds], minit="matrix")[1]
    return [np.flatnonzero(labels == label) for label in range(count)]
