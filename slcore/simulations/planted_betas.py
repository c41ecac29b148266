"""How often the question about beta finds a change that was planted in real prices."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.panel.prepared import Prepared, prepare
from slcore.panel.sources import from_frame
from slcore.progress import silent
from slcore.questions.beta import Beta
from slcore.questions.question import Threshold
from slcore.simulations.metrics import with_error
from slcore.simulations.runner import Runner, Table

STOCKS, RISE, EVENTS, ROWS_OFF, NAMED, AMONG = 8, 1.0, 20, 42, 5, 10
PERIODS = (("2012", "2019"), ("2007", "2024"))


def _planting(prepared: Prepared, rng: np.random.Generator) -> tuple[bool, bool]:
    """Whether an event has the planted date, and whether it also names the stocks."""
    returns = prepared.returns
    row = int(rng.integers(Beta.reach, len(returns) - Beta.reach))
    stocks = list(rng.choice(returns.columns[returns.notna().all()], STOCKS, replace=False))
    simple = np.expm1(returns.iloc[row:])
    changed = prepared.all_returns.copy()
    changed.loc[simple.index, stocks] = np.log1p(simple[stocks].add(RISE * simple.mean(axis=1), axis=0))
    question = Beta(replace(prepared, all_returns=changed))
    events = question.events(question.answer(Threshold(c=question.threshold_for(EVENTS)), silent))
    near = [event for event in events if abs(question.dates.get_loc(event.date) - row) <= ROWS_OFF]
    return bool(near), any(len(set(event.stocks[:AMONG]) & set(stocks)) >= NAMED for event in near)


def planted(runner: Runner, prices: pd.DataFrame) -> Table:
    runs, rows = runner.runs(60, 2), []
    for first, last in PERIODS:
        prepared = prepare(from_frame(prices), Beta.stock_rules, first, last)
        if len(prepared.returns) < 3 * Beta.reach or prepared.returns.notna().all().sum() < 5 * STOCKS:
            raise SlcoreError(f"This study needs {5 * STOCKS} stocks with three full years in {first} to {last}.")
        dated, named = zip(*runner.repeat(f"betas from {first}", runs, partial(_planting, prepared)), strict=True)
        rows.append([f"{first} to {last}", len(prepared.tickers), with_error(dated), with_error(named)])
    return Table(
        "Beta: simulated changes in real prices",
        ["Years", "Stocks", "Dated", "Dated and named"],
        rows,
        f"Share of {runs} plantings, ± its standard error. From a random day on, {STOCKS} random stocks gain {RISE:g} "
        f"times the market's return. Dated: one of the top {EVENTS} events is within {ROWS_OFF} rows. Named: {NAMED} "
        f"of the {STOCKS} are among its first {AMONG} stocks.",
    )
