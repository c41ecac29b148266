"""How often the monitor raises alerts on real prices, and how soon it catches a simulated rise in risk."""

from functools import partial

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.monitoring.history import history
from slcore.monitoring.search import search
from slcore.panel.sources import from_frame
from slcore.panel.spells import run_lengths
from slcore.questions.alerting.thresholds import MEMORY, WARM_UP
from slcore.questions.stock_risk import RisingRiskAlerts
from slcore.shocks.shock import YEAR
from slcore.simulations.runner import Runner, Table

FIRST_YEAR, PER_YEAR = 2008, 12
STOCKS, NAMED, RISK_PER_YEAR, HORIZON = 6, 3, 6, 120
_WEEK = 5  # rows. No rise is planted in a stock whose price stood still for as long.
_BEFORE = MEMORY + 300  # rows of history before a planting: those that set its threshold, and their own warm-up


def rates(prices: pd.DataFrame) -> Table:
    """Count the alerts of each kind in each year of real prices."""
    prepared = history(from_frame(prices))
    returns = prepared.returns
    dates = returns.index
    found = search(returns, PER_YEAR, prepared.spans)
    covered = dates[WARM_UP:][dates[WARM_UP:].year >= FIRST_YEAR]
    if len(covered) < WARM_UP:
        raise SlcoreError(f"This study needs two years of prices, and one of them from {FIRST_YEAR} on.")
    years = covered.year.unique()
    span = (covered[-1] - covered[0]) / YEAR
    rows = []
    for kind, alerts in found.by_kind.items():
        counts = dates[[alert.stop - 1 for alert in alerts]].year.value_counts().reindex(years, fill_value=0)
        rows.append([kind.capitalize(), f"{counts.sum() / span:.1f}", *counts])
    return Table(
        "Monitor: alerts in real prices",
        ["Kind", "A year", *(f"’{year % 100:02d}" for year in years)],
        rows,
        f"At per_year={PER_YEAR}, in {returns.shape[1]} stocks from {covered[0]:%Y-%m-%d} to {covered[-1]:%Y-%m-%d}.",
    )


def _delay(closes: pd.DataFrame, rng: np.random.Generator) -> float:
    """Double some stocks' own volatility from a random row, and count the rows to the alert: infinity if missed."""
    row = int(rng.integers(_BEFORE, len(closes) - 1 - HORIZON))
    prices = closes.iloc[row - _BEFORE : row + HORIZON + 1].copy()
    part = np.log(prices).diff().iloc[1:]
    stood_still = run_lengths(part.to_numpy() == 0).max(axis=0) >= _WEEK
    stocks = rng.choice(np.flatnonzero(part.notna().all() & ~stood_still), STOCKS, replace=False)
    market = part.mean(axis=1).to_numpy()
    for stock in stocks:
        own = part.iloc[:, stock].to_numpy()
        beta = np.polyfit(market[_BEFORE - 250 : _BEFORE], own[_BEFORE - 250 : _BEFORE], 1)[0]
        planted = (2 * own - beta * market)[_BEFORE:]
        prices.iloc[_BEFORE + 1 :, stock] = prices.iloc[_BEFORE, stock] * np.exp(planted.cumsum())
    prepared = history(from_frame(prices))
    for rise in search(prepared.returns, RISK_PER_YEAR, prepared.spans).by_kind[RisingRiskAlerts.kind]:
        if rise.stop > _BEFORE and np.isin(stocks, rise.columns).sum() >= NAMED:
            return rise.stop - _BEFORE
    return np.inf


def delays(runner: Runner, prices: pd.DataFrame) -> Table:
    """Measure how soon the monitor raises a simulated rise in risk that is planted in real prices."""
    closes = history(from_frame(prices)).coverage.prices
    closes = closes.iloc[max(closes.index.searchsorted(f"{FIRST_YEAR}") - 1 - _BEFORE, 0) :]
    if len(closes) <= _BEFORE + HORIZON + 1 or closes.notna().all().sum() < 5 * STOCKS:
        raise SlcoreError(f"This study needs {5 * STOCKS} stocks with seven full years of daily prices.")
    runs = runner.runs(100, 4)
    found = np.array(runner.repeat("Doubled risk", runs, partial(_delay, closes)))
    quartiles = np.quantile(found, [0.25, 0.5, 0.75], method="higher")
    return Table(
        "Monitor: simulated rises in risk, in real prices",
        ["Raised", "Lower quartile", "Median days", "Upper quartile"],
        [
            [
                f"{np.isfinite(found).sum()} of {runs}",
                *(f"{days:.0f}" if days < np.inf else "missed" for days in quartiles),
            ]
        ],
        f"From a random day on, the own volatility of {STOCKS} random stocks doubles. It is raised by the first alert "
        f"within {HORIZON} days that names {NAMED} of them, at per_year={RISK_PER_YEAR}. Misses count in the "
        "quartiles.",
    )
