"""How often the monitor raises alerts on real prices, and how soon it catches a simulated rise in risk."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.monitoring.history import WARM_UP, history
from slcore.monitoring.rising_risk import Rise
from slcore.monitoring.search import search
from slcore.monitoring.thresholds import MEMORY
from slcore.prepare.arguments import as_prices
from slcore.shocks.shock import YEAR, Shock
from slcore.simulations.runner import Runner, Table

FIRST_YEAR, PER_YEAR = 2008, 12
STOCKS, NAMED, RISK_PER_YEAR, HORIZON = 6, 3, 6, 120
_BEFORE = MEMORY + 300  # rows of history before a planting: those that set its threshold, and their own warm-up


def rates(prices: pd.DataFrame) -> Table:
    returns = history(as_prices(prices)).returns
    found, dates = search(returns, PER_YEAR), returns.index
    covered = dates[WARM_UP:][dates[WARM_UP:].year >= FIRST_YEAR]
    if len(covered) < WARM_UP:
        raise SlcoreError(f"This study needs two years of prices, and one of them from {FIRST_YEAR} on.")
    kinds: dict[str, Sequence[Shock | Rise]] = {
        "Group shock": found.group_shocks,
        "Company news": found.company_news,
        "Rising risk": found.rising_risk,
    }
    years, span, rows = covered.year.unique(), (covered[-1] - covered[0]) / YEAR, []
    for kind, alerts in kinds.items():
        counts = dates[[alert.stop - 1 for alert in alerts]].year.value_counts().reindex(years, fill_value=0)
        rows.append([kind, f"{counts.sum() / span:.1f}", *counts])
    return Table(
        "Monitor: alerts in real prices",
        ["Kind", "A year", *(f"’{year % 100:02d}" for year in years)],
        rows,
        f"At per_year={PER_YEAR}, in {returns.shape[1]} stocks from {covered[0]:%Y-%m-%d} to {covered[-1]:%Y-%m-%d}.",
    )


def _delay(returns: pd.DataFrame, rng: np.random.Generator) -> float:
    """Rows from the first changed one to the alert, or infinity."""
    row = int(rng.integers(_BEFORE, len(returns) - HORIZON))
    part = returns.iloc[row - _BEFORE : row + HORIZON].copy()
    stocks = rng.choice(np.flatnonzero(part.notna().all()), STOCKS, replace=False)
    market = part.mean(axis=1).to_numpy()
    for stock in stocks:
        own = part.iloc[:, stock].to_numpy()
        beta = np.polyfit(market[_BEFORE - 250 : _BEFORE], own[_BEFORE - 250 : _BEFORE], 1)[0]
        part.iloc[_BEFORE:, stock] = (2 * own - beta * market)[_BEFORE:]
    for rise in search(part, RISK_PER_YEAR).rising_risk:
        if rise.stop > _BEFORE and np.isin(stocks, rise.columns).sum() >= NAMED:
            return rise.stop - _BEFORE
    return np.inf


def delays(runner: Runner, prices: pd.DataFrame) -> Table:
    returns = history(as_prices(prices)).returns
    returns = returns.iloc[max(returns.index.searchsorted(f"{FIRST_YEAR}") - _BEFORE, 0) :]
    if len(returns) <= _BEFORE + HORIZON or returns.notna().all().sum() < 5 * STOCKS:
        raise SlcoreError(f"This study needs {5 * STOCKS} stocks with seven full years of daily prices.")
    runs = runner.runs(100, 4)
    found = np.array(runner.repeat("Doubled risk", runs, partial(_delay, returns)))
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
