"""Simulated shocks and crashes in real prices: which of them come out as group shocks."""

from functools import partial

import numpy as np
import pandas as pd

from slcore.data.companies import describe
from slcore.data.members import UNKNOWN_SECTOR
from slcore.errors import SlcoreError
from slcore.prepare.market import robust_market
from slcore.questions import ask
from slcore.shocks.episodes import Shock, find_shocks
from slcore.simulations.metrics import with_error
from slcore.simulations.runner import Runner, Table

EACH = 5  # shocks in a run, and as many crashes: few, as they compete for the top
SIGMAS, CRASH, TOP = 8, np.log(0.7), 100
_YEAR, _APART = 250, 20


def _reported(shocks: list[Shock], row: int, stocks: np.ndarray, least: int) -> list[bool]:
    """Whether an event on `row` names at least that many of `stocks`: among the strongest, and at all."""
    named = [s.start <= row < s.stop and np.isin(stocks, s.columns).sum() >= least for s in shocks]
    return [any(named[:TOP]), any(named)]


def _run(returns: pd.DataFrame, industries: np.ndarray, rng: np.random.Generator) -> list[list[bool]]:
    values = returns.to_numpy(copy=True)
    excess = values - robust_market(values)[:, None]
    rows = rng.choice(np.arange(_YEAR, len(values), _APART), 2 * EACH, replace=False)
    planted = []
    for row, crash_row in rows.reshape(EACH, 2):
        listed = np.isfinite(values[row - _YEAR : row + 1]).all(axis=0) & (industries != UNKNOWN_SECTOR)
        names, sizes = np.unique(industries[listed], return_counts=True)
        if not (sizes >= 5).any():
            raise SlcoreError("This study needs five stocks of one known industry throughout. Use the S&P 500.")
        industry = np.flatnonzero(listed & (industries == rng.choice(names[sizes >= 5])))
        group = rng.permutation(industry)[: rng.integers(5, 7)]
        values[row, group] += rng.choice([-1, 1]) * SIGMAS * excess[row - _YEAR : row, group].std(axis=0)
        lone = rng.choice(np.flatnonzero(np.isfinite(values[crash_row])), 1)
        values[crash_row, lone] += CRASH
        planted.append((row, group, crash_row, lone))
    shocks = find_shocks(pd.DataFrame(values, returns.index))
    return [_reported(shocks, row, group, 3) + _reported(shocks, day, lone, 1) for row, group, day, lone in planted]


def planted(runner: Runner, prices: pd.DataFrame) -> Table:
    prepared = ask(prices, "group-shocks", start="2006-01-01").prepared
    returns = prepared.returns
    if len(returns) < 2 * _YEAR:
        raise SlcoreError("This study needs two years of daily prices. Give a longer history.")
    industries = describe(prices).rename(index=str)["industry"].reindex(prepared.tickers).fillna(UNKNOWN_SECTOR)
    task = partial(_run, returns, industries.to_numpy(str))
    outcomes = np.concatenate(runner.repeat("Planted shocks", runner.runs(80, 2), task))
    shares = [with_error(column) for column in outcomes.T]
    return Table(
        "Group shocks: simulated moves in real prices",
        ["Planted", f"Among the top {TOP}", "Listed at all"],
        [[f"{SIGMAS}σ in five or six stocks of one industry", *shares[:2]], ["One stock falls 30%", *shares[2:]]],
        f"Share of {len(outcomes)} plantings, ± its standard error, in {returns.shape[1]} stocks over {len(returns):,} "
        "rows. σ is that of the stock's return beyond the market in the year before. A group counts if an event on "
        "that day names three of its stocks, and a crash if any event on that day names the stock.",
    )
