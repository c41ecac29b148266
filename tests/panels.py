"""Simulated inputs for the tests."""

import numpy as np
import pandas as pd
from hypothesis import strategies as st

ORACLE_PHI = {"one_sparse": 0.2, "three_mixed": 0.4, "negative_phi": -0.5, "no_change": 0.2}


def oracle(reference, name):
    """An oracle's panel, and its noise as keyword arguments."""
    phi = ORACLE_PHI[name]
    panel = np.loadtxt(reference / "oracles" / f"{name}.csv", delimiter=",")
    return panel, {"phi": phi, "variance": 1 / (1 - phi**2)}


def noise(rows, series, seed=0):
    return np.random.default_rng(seed).standard_normal((rows, series))


@st.composite
def changing_panels(draw, jumps=(0.5, 2, 8, 60, 1e4)):
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    rows, series = draw(st.integers(4, 120)), draw(st.sampled_from([1, 2, 5, 17, 70, 530]))
    panel = rng.standard_t(draw(st.sampled_from([3, 100])), (rows, series))
    for jump in draw(st.lists(st.sampled_from(jumps), max_size=4)):
        panel[rng.integers(1, rows) :, : rng.integers(1, series + 1)] += jump * rng.choice([-1, 1])
    return panel


def to_prices(returns, start="2020-01-01"):
    """Prices whose log returns are `returns` percent. Return row k is dated at price row k + 1."""
    levels = 100 * np.exp(np.vstack([np.zeros(returns.shape[1]), np.cumsum(returns / 100, axis=0)]))
    columns = [f"S{n:02d}" for n in range(returns.shape[1])]
    return pd.DataFrame(levels, pd.bdate_range(start, periods=len(levels), name="Date"), columns)


def shifted_prices(rows=400, series=20, at=250, changed=4, size=1.5, seed=0):
    returns = noise(rows, series, seed)
    returns[at:, :changed] += size
    return to_prices(returns)


def industry_returns(rows=600, industries=5, each=6, seed=0):
    """In percent: a market, a factor for each industry, and each stock's own noise."""
    rng = np.random.default_rng(seed)
    factors = rng.standard_normal((rows, industries)).repeat(each, axis=1)
    return rng.standard_normal((rows, 1)) + 0.9 * factors + 0.7 * rng.standard_normal((rows, industries * each))
