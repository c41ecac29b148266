"""An invented market whose changes are known."""

from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class SimulatedMarket:
    """`truth` has a row per planted change: its date, what happened, and to which tickers."""

    prices: pd.DataFrame
    sectors: pd.Series
    truth: pd.DataFrame


def simulated_market(seed: int = 0) -> SimulatedMarket:
    """Simulate 500 invented stocks over eight years, with a market factor and four sparse episodes."""
    rng = np.random.default_rng(seed)
    dates = pd.bdate_range("2016-01-04", periods=2001)
    tickers = pd.Index([f"SIM{n:03d}" for n in range(1, 501)])
    shocks = rng.standard_normal((2000, 500)) + 0.25 * rng.standard_normal((2000, 1))
    truth = []
    # First row, rows, first stock, stocks, daily shift in standard deviations.
    for row, rows, first, stocks, shift in [
        (250, 120, 0, 25, 0.8),
        (700, 110, 150, 15, -1.0),
        (1100, 140, 300, 30, -0.7),
        (1550, 120, 400, 20, 0.9),
    ]:
        shocks[row : row + rows, first : first + stocks] += shift
        moved = tickers[first : first + stocks].tolist()
        what = f"{stocks} stocks {'rise' if shift > 0 else 'fall'} by {abs(shift)}σ a day"
        truth += [(dates[row + 1], f"Start: {what}", moved), (dates[row + rows + 1], f"End: {what}", moved)]
    returns = 0.0003 + shocks * rng.uniform(0.007, 0.013, 500)
    prices = 100 * np.exp(np.vstack([np.zeros(500), np.cumsum(returns, axis=0)]))
    return SimulatedMarket(
        pd.DataFrame(prices, dates, tickers),
        pd.Series([f"Simulated {'ABCDEFGHIJ'[n // 50]}" for n in range(500)], tickers),
        pd.DataFrame(truth, columns=["date", "change", "tickers"]),
    )
