"""A small simulated market for event studies."""

import warnings

import numpy as np
import pandas as pd

import slcore

DAYS = pd.bdate_range("2020-01-01", periods=400)


def returns(stocks="ABCDE", days=DAYS, seed=0):
    """The stocks, and the market M."""
    rng = np.random.default_rng(seed)
    market = rng.normal(0, 0.01, len(days))
    own = rng.normal(0, 0.01, (len(days), len(stocks))) + np.outer(market, np.linspace(0.5, 2, len(stocks)))
    return pd.DataFrame(own, days, list(stocks)).assign(M=market)


def levels(changes):
    return 100 * (1 + changes).cumprod()


def study(prices, events, model="market", market="M", **options):
    """The warnings are in the result too."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        warnings.simplefilter("ignore", slcore.SlcoreWarning)
        return slcore.event_study(prices, events, model, market=market, **options)
