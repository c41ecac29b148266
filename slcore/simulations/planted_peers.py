"""How often the question about peers finds what was planted in real prices, and how often it fires on no change."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from slcore.arrays import Floats, Ints
from slcore.data.members import UNKNOWN_SECTOR
from slcore.errors import SlcoreError
from slcore.panel.prepared import Prepared, prepare
from slcore.panel.sources import from_frame
from slcore.questions.peers.question import Peers
from slcore.questions.peers.search import REACH
from slcore.shocks.shock import Shock
from slcore.simulations.metrics import with_error
from slcore.simulations.runner import Runner, Table

STOCKS, CORRELATION, EVENTS, ROWS_OFF, NAMED = 3, 0.55, 20, 63, 2
MARGIN = 250
FEWEST_MEMBERS = 5

Change = Callable[[Floats, Floats, Floats], Floats]
"""Gives what is added to some stocks' returns, from their residuals, an industry's factor and the market's returns."""


def _factor(residuals: Floats, factor: Floats, _: Floats) -> Floats:
    loading = residuals[:REACH].std(axis=0) * CORRELATION / np.sqrt(1 - CORRELATION**2)
    return np.outer(factor / factor[:REACH].std(), loading)


CHANGES: dict[str, Change] = {
    f"An industry's factor, to a correlation of {CORRELATION}": _factor,
    "Their own volatility doubles": lambda residuals, _, __: residuals,
    "Their beta rises by 1": lambda _, __, market: market[:, None],
}


def _changes_in(prepared: Prepared, returns: Floats) -> list[Shock]:
    changed = prepared.all_returns.copy()
    changed[prepared.returns.columns] = returns
    return Peers(replace(prepared, all_returns=changed)).shocks


def planting(question: Peers, change: Change, rng: np.random.Generator) -> bool:
    """Change three stocks outside a random industry's sector, and say whether a leading event dates and names them."""
    prepared = question.prepared
    returns = prepared.returns.to_numpy().copy()
    residuals = question.measured.to_numpy()
    directory = prepared.panel.directory.loc[question.tickers]
    is_complete = np.isfinite(returns).all(axis=0)
    industries: list[Ints] = [
        columns
        for name, columns in directory.groupby("industry").indices.items()
        if name != UNKNOWN_SECTOR and is_complete[columns].sum() >= FEWEST_MEMBERS
    ]
    if not industries or len(returns) <= 2 * MARGIN:
        raise SlcoreError(f"This study needs an industry with {FEWEST_MEMBERS} stocks that have years of prices.")
    industry = industries[rng.integers(len(industries))]
    is_unrelated = (directory["sector"] != directory["sector"].iloc[industry[0]]).to_numpy()
    stocks = rng.choice(np.flatnonzero(is_complete & is_unrelated), STOCKS, replace=False)
    row = int(rng.integers(MARGIN, len(returns) - MARGIN))
    factor = np.nanmean(residuals[row:, industry], axis=1)
    returns[row:, stocks] += change(residuals[row:, stocks], factor, question.market_log_returns()[row:])
    leading = _changes_in(prepared, returns)[:EVENTS]
    return any(abs(each.peak - row) <= ROWS_OFF and len(set(each.columns) & set(stocks)) >= NAMED for each in leading)


def _shuffled_scores(prepared: Prepared, rng: np.random.Generator) -> list[float]:
    """Put the days of the complete stocks in a random order, so that nothing changes, and list the events' scores."""
    shuffled = rng.permutation(prepared.returns.to_numpy())
    prices = pd.DataFrame(np.exp(shuffled.cumsum(axis=0)), prepared.returns.index, prepared.returns.columns)
    return [each.score for each in Peers(prepare(from_frame(prices), Peers.stock_rules)).shocks]


def planted(runner: Runner, prices: pd.DataFrame) -> Table:
    """Measure the plantings, and the events in shuffled days."""
    question = Peers(prepare(from_frame(prices), Peers.stock_rules, "2007"))
    runs = runner.runs(100, 2)
    rows = [
        [name, with_error(runner.repeat(name, runs, partial(planting, question, change)))]
        for name, change in CHANGES.items()
    ]
    bar = question.shocks[:EVENTS][-1].score
    complete = prepare(from_frame(prices.loc["2007":].dropna(axis=1)), Peers.stock_rules)
    shuffles = runner.repeat("Shuffled days", runner.runs(40, 2), partial(_shuffled_scores, complete))
    tops = [max(scores, default=0) for scores in shuffles]
    return Table(
        "Peers: simulated changes in real prices",
        [f"What changes for {STOCKS} stocks", "Found"],
        rows,
        f"Share of {runs} plantings, ± its standard error. Found: one of the top {EVENTS} events is within {ROWS_OFF} "
        f"rows and names {NAMED} of the stocks. In {len(shuffles)} shuffles of the days, in which nothing changes, the "
        f"list has {np.mean(list(map(len, shuffles))):.1f} events on average. Their top score is {np.median(tops):.0f} "
        f"in the median and {max(tops):.0f} at most. In the real order, event {EVENTS} scores {bar:.0f}.",
    )
