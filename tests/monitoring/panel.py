"""Simulated prices for the monitor's tests."""

import numpy as np

from tests.panels import industry_returns, to_prices

GROUP_ROW, NEWS_ROW, RISK_ROW = 700, 730, 760


def market(seed=0, rows=830):
    """Eight industries of six, with ordinary heavy-tailed news in both, from which the thresholds are learnt."""
    rng, returns = np.random.default_rng(seed), industry_returns(rows, 8, 6, seed)
    returns += 5 * rng.standard_normal(returns.shape) * (rng.random(returns.shape) < 0.01)
    return returns + (3 * rng.standard_normal((rows, 8)) * (rng.random((rows, 8)) < 0.03)).repeat(6, axis=1)


def eventful():
    """The first industry falls on three days, S10 on one, and the own volatility of four others triples."""
    returns = market()
    returns[GROUP_ROW : GROUP_ROW + 3, :6] -= np.array([[14], [10], [18]])
    returns[NEWS_ROW, 10] -= 30
    returns[RISK_ROW:, 20:44:6] += 3 * np.random.default_rng(1).standard_normal((len(returns) - RISK_ROW, 4))
    return to_prices(returns)
