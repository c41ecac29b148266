"""How much of one stock's return came with the market, how much with its peers, and how much was its own.

    r = β·m + γ·p + own

m is the market's return. β is the slope of r on m, and r − β·m is the residual. p is the median residual of the
stock's peers, and γ is the slope of its own residual on p. All are estimated on the year before the day.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from slcore.panel.share_classes import LEAST_CORRELATION, ShareClasses

MOST_PEERS = 5
LEAST_PEER_CORRELATION = 0.25
CHANCE_CORRELATION = 4.0
"""Over n rows, a peer's correlation must also exceed this / √n, which chance seldom gives."""


class PeerModel(NamedTuple):
    """A stock's `beta`, and the `loading` γ on its `peers`, which have a `beta` and a `correlation` by ticker."""

    beta: float
    loading: float
    peers: pd.DataFrame

    def parts(self, day: pd.Series, market: float) -> tuple[float, float]:
        """Compute β·m and γ·p from one row of the stocks' returns. With no peer trading, γ·p is 0."""
        residuals = (day[self.peers.index] - self.peers["beta"] * market).dropna()
        return self.beta * market, self.loading * float(residuals.median()) if len(residuals) else 0.0


def peer_model(returns: pd.DataFrame, market: pd.Series, ticker: str, fewest_rows: int) -> PeerModel:
    """Fit the model of `ticker` to simple `returns`, dates × tickers.

    Its peers are the other companies whose residuals correlate most with its own. With under `fewest_rows` returns,
    beta is 1 and there are no peers.
    """
    known = returns[ticker].notna() & market.notna()
    market = market[known]
    if len(market) < fewest_rows or market.nunique() < 2:
        return PeerModel(1.0, 0.0, pd.DataFrame({"beta": [], "correlation": []}, pd.Index([], dtype="str")))
    returns = returns[known]
    returns = returns.loc[:, returns.count() >= fewest_rows]
    betas, _ = _regressed(returns, market)
    residuals = returns - np.outer(market, betas)
    _, correlations = _regressed(residuals.drop(columns=ticker), residuals[ticker])
    least = np.maximum(LEAST_PEER_CORRELATION, CHANCE_CORRELATION / np.sqrt(returns.count().drop(ticker)))
    close = correlations[correlations > least].sort_values(ascending=False).index
    peers = _other_companies(returns, ticker, close)
    loading = _regressed(residuals[[ticker]], residuals[peers].median(axis=1))[0][ticker] if peers else 0.0
    table = pd.DataFrame({"beta": betas[peers], "correlation": correlations[peers]})
    return PeerModel(float(betas[ticker]), float(loading), table)


def _regressed(table: pd.DataFrame, regressor: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Compute each column's least-squares slope on `regressor` and its correlation with it, on their shared rows."""
    shared = table.notna().to_numpy() & regressor.notna().to_numpy()[:, None]
    with np.errstate(all="ignore"):

        def centred(values: np.ndarray) -> np.ndarray:
            mean = np.where(shared, values, 0).sum(axis=0) / shared.sum(axis=0)
            return np.where(shared, values - mean, 0)

        x = centred(regressor.to_numpy()[:, None])
        y = centred(table.to_numpy())
        products = (x * y).sum(axis=0)
        slopes = products / (x * x).sum(axis=0)
        correlations = products / np.sqrt((x * x).sum(axis=0) * (y * y).sum(axis=0))
    return pd.Series(slopes, table.columns), pd.Series(correlations, table.columns)


def _other_companies(returns: pd.DataFrame, ticker: str, candidates: pd.Index) -> list[str]:
    """Take the first `MOST_PEERS` candidates that are no share class of `ticker`."""
    classes = ShareClasses(np.log1p(returns.where(returns > -1)))
    column = returns.columns.get_loc
    peers: list[str] = []
    for other in candidates:
        pair = returns[[ticker, other]].dropna()
        correlation = float(pair[ticker].corr(pair[other]))
        is_alike = correlation >= LEAST_CORRELATION
        if not (is_alike and classes.are_one_company(column(ticker), column(other), correlation, len(pair))):
            peers.append(other)
        if len(peers) == MOST_PEERS:
            break
    return peers
