"""What a stock would have returned before it was listed: r̂ = β·m + γ·p on each day, compounded.

m is the market's return, and p is the mean residual r − β·m of the stock's closest peers among those listed then.
β, γ and the peers come from the stock's latest returns.
"""

import numpy as np
import pandas as pd

from slcore.holdings.day_parts import LEAST_PEER_CORRELATION, MOST_PEERS
from slcore.holdings.risk import FEWEST_ROWS, trailing_rows
from slcore.panel.returns import row_returns

YEARS = 3


class Estimator:
    """Fits on the last `YEARS` of `closes`, dates × tickers, beside the `market`'s return to each of those dates.

    A stock with under `FEWEST_ROWS` returns in that time moves as the market does.
    """

    def __init__(self, closes: pd.DataFrame, market: pd.Series) -> None:
        self._closes = closes
        self._market = market.fillna(0)
        returns = row_returns(closes.tail(YEARS * trailing_rows(closes.index) + 1))
        returns.loc[:, returns.count() < FEWEST_ROWS] = np.nan
        beside = pd.DataFrame(np.where(returns.notna(), self._market[returns.index].to_numpy()[:, None], np.nan))
        market_parts = (beside - beside.mean()).to_numpy()
        centred = returns - returns.mean()
        variances = pd.Series(np.nansum(market_parts**2, axis=0), closes.columns)
        self.betas = ((centred * market_parts).sum() / variances.where(variances > 0)).fillna(1.0)
        self._residuals = (centred - market_parts * self.betas.to_numpy()).fillna(0)

    def returns(self, tickers: list[str], start: pd.Timestamp, end: pd.Timestamp) -> pd.Series:
        """Estimate these stocks' returns from the close of `start` to that of `end`."""
        closes = self._closes.loc[start:end]
        listed = closes.columns[closes.iloc[0].notna() & closes.iloc[-1].notna()].difference(tickers)
        market = self._market[closes.index[1:]].to_numpy()
        own_returns = row_returns(closes[listed].ffill()).iloc[1:].fillna(0).to_numpy()
        residuals_then = own_returns - np.outer(market, self.betas[listed])
        candidates = self._residuals[listed].to_numpy()
        lengths = np.linalg.norm(candidates, axis=0)
        estimates = {}
        for ticker in tickers:
            own = self._residuals[ticker].to_numpy()
            scale = lengths * np.linalg.norm(own)
            correlations = np.divide(own @ candidates, scale, out=np.zeros(len(listed)), where=scale > 0)
            closest = np.argsort(-correlations, kind="stable")[:MOST_PEERS]
            daily = self.betas[ticker] * market
            if len(peers := closest[correlations[closest] > LEAST_PEER_CORRELATION]):
                peers_now = candidates[:, peers].mean(axis=1)
                loading = own @ peers_now / (peers_now @ peers_now)
                daily = daily + loading * residuals_then[:, peers].mean(axis=1)
            estimates[ticker] = np.prod(1 + np.maximum(daily, -1)) - 1
        return pd.Series(estimates, dtype=float)
