import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def prices():
    """Forty trading days of four stocks, to the cent. Two cost over a thousand."""
    steps = np.random.default_rng(1).normal(0, 0.02, (40, 4))
    values = np.round([120, 1180, 9, 4040] * np.exp(steps.cumsum(axis=0)), 2)
    index = pd.DatetimeIndex(pd.bdate_range("2021-01-04", periods=40).to_numpy("datetime64[us]"), name="Date")
    return pd.DataFrame(values, index=index, columns=["AAPL", "AZO", "LOW", "NA"])


@pytest.fixture
def long(prices):
    rows = prices.rename_axis(columns="Ticker").stack().rename("Close").reset_index()
    return rows.assign(Volume=np.arange(len(rows)) * 1017 + 50_000)
