"""How far off a scenario's estimate is, for stocks whose real returns are hidden from it."""

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.holdings.estimates import Estimator
from slcore.holdings.scenarios import large_falls
from slcore.panel.period import period_of
from slcore.panel.sources import from_frame
from slcore.simulations.runner import Runner, Table

HIDDEN = 100


def errors(prices: pd.DataFrame, hidden: int = HIDDEN, seed: int = 0) -> pd.DataFrame:
    """Measure four guesses' mean absolute errors, in each of the market's large falls."""
    period = period_of(from_frame(prices))
    dates = period.prices.index
    closes = period.panel.mended.closes.loc[dates, period.panel.stocks]
    complete = closes.columns[closes.notna().all()]
    levels = period.market_growth(dates)
    if levels is None or len(complete) < 2 * hidden:
        raise SlcoreError(f"This study needs {2 * hidden} stocks with a price on every date.")
    tickers = list(np.random.default_rng(seed).choice(complete, hidden, replace=False))
    market = period.market_returns(dates)
    estimator = Estimator(closes, market)
    rows = []
    for start, end in large_falls(levels):
        true = closes.loc[end, tickers] / closes.loc[start, tickers] - 1
        daily = np.outer(market[start:end].iloc[1:], estimator.betas[tickers])
        guesses = {
            "estimate": estimator.returns(tickers, start, end),
            "beta": np.prod(1 + daily, axis=0) - 1,
            "market": levels[end] / levels[start] - 1,
            "cash": 0,
        }
        missed = {name: (true - guess).abs().mean() for name, guess in guesses.items()}
        rows.append({"fall": f"{start:%Y-%m-%d} to {end:%Y-%m-%d}", **missed})
    return pd.DataFrame(rows)


def table(runner: Runner, prices: pd.DataFrame) -> Table:
    """Tabulate the `errors` in percentage points."""
    hidden = runner.runs(HIDDEN, 5)
    found = errors(prices, hidden, runner.seed).to_numpy()
    return Table(
        "Scenarios: the error for a stock that was not yet listed",
        ["Fall", "Beta and peers", "Beta alone", "The market", "Cash"],
        [[fall, *(f"{100 * error:.1f}" for error in missed)] for fall, *missed in found],
        f"Mean absolute error in percentage points, over {hidden} random stocks whose real returns are known.",
    )
