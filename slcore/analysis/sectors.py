"""A sector for every stock: its own where that is known, and otherwise one that its correlations give it."""

import numpy as np
import pandas as pd
import scipy

from slcore.arrays import Floats
from slcore.data.members import UNKNOWN_SECTOR
from slcore.panel.robust import median

MOST_CLUSTERS = 12
_OWN_ROW_UP_TO = 8  # stocks
_NAMED_MEMBERS = 3
_FEWEST_RETURNS = 20
_CLIP = 3.0


def sectors_or_clusters(returns: pd.DataFrame, sectors: pd.Series) -> pd.Series:
    """Give each ticker a sector, from log `returns` of dates × tickers and the `sectors` that are known.

    A stock with no sector joins the one whose mean residual it is most correlated with. If most have none, all are
    clustered instead. Only a stock with too few returns for either stays unknown.
    """
    sectors = sectors[returns.columns]
    known = (sectors != UNKNOWN_SECTOR).to_numpy()
    if known.all():
        return sectors
    if 2 * known.sum() < len(known) <= _OWN_ROW_UP_TO:
        return pd.Series(returns.columns, returns.columns)
    residuals = _unit_residuals(returns.to_numpy())
    placed = sectors.copy()
    has_history = (returns.count() >= min(_FEWEST_RETURNS, len(returns))).to_numpy() & residuals.any(axis=0)
    if 2 * known.sum() >= len(known):
        membership = pd.get_dummies(sectors.where(known), dtype=np.float32)
        centres = residuals @ membership.to_numpy()
        centres /= np.maximum(np.linalg.norm(centres, axis=0), 1e-30)
        correlations = centres.T @ residuals[:, has_history & ~known]
        placed[has_history & ~known] = membership.columns[correlations.argmax(axis=0)]
    elif has_history.sum() > 1:
        placed[has_history] = _cluster_names(residuals[:, has_history], returns.columns[has_history])
    return placed


def _unit_residuals(returns: Floats) -> Floats:
    """Compute winsorised residuals on the median stock, scaled so that inner products are correlations."""
    market = np.nan_to_num(median(returns, 1)).astype(np.float32)
    listed = np.isfinite(returns)
    excess = np.where(listed, returns.astype(np.float32) - market, 0)
    limit = _CLIP * np.sqrt((excess**2).sum(axis=0) / np.maximum(listed.sum(axis=0, dtype=np.float32), 1))
    excess = excess.clip(-limit, limit)
    slopes = (market.T @ excess) / np.maximum((market.T**2) @ listed, 1e-30)
    residuals = (excess - market * slopes) * listed
    return residuals / np.maximum(np.linalg.norm(residuals, axis=0), 1e-30)


def _cluster_names(residuals: Floats, tickers: pd.Index) -> np.ndarray:
    """Group the stocks by Ward's method, and name each one's cluster by its most central stocks.

    The distances are between loadings on the leading principal components.
    """
    correlation = residuals.T @ residuals
    stocks = len(tickers)
    clusters = int(np.clip(stocks // 3, 2, MOST_CLUSTERS))
    leading = [max(stocks - clusters - 2, 0), stocks - 1]
    variances, components = scipy.linalg.eigh(correlation, subset_by_index=leading)
    loadings = components * np.sqrt(variances.clip(0))
    loadings /= np.maximum(np.linalg.norm(loadings, axis=1, keepdims=True), 1e-30)
    labels = scipy.cluster.hierarchy.fcluster(scipy.cluster.hierarchy.ward(loadings), clusters, "maxclust")
    names = np.empty(stocks, object)
    for label in np.unique(labels):
        members = np.flatnonzero(labels == label)
        central = tickers[members[np.argsort(-correlation[np.ix_(members, members)].sum(axis=0), kind="stable")]]
        others = len(members) - _NAMED_MEMBERS
        names[members] = ", ".join(central[:_NAMED_MEMBERS]) + (f" +{others}" if others > 0 else "")
    return names
