"""How often the long-horizon tests reject at random dates in real prices."""

from functools import partial

import numpy as np
import pandas as pd

from slcore.api.prices import sample_prices
from slcore.event_studies.long_horizon.calendar_time import Benchmark
from slcore.event_studies.long_horizon.controls import Characteristics
from slcore.event_studies.long_horizon.history import History
from slcore.event_studies.long_horizon.methods import METHODS, HeldEvents
from slcore.event_studies.market import average_market
from slcore.event_studies.panel import return_panel
from slcore.event_studies.windows import EventWindow
from slcore.panel.sources import from_frame
from slcore.simulations.metrics import with_error
from slcore.simulations.runner import Runner, Table

YEAR = EventWindow(1, 250)
CASES = {
    "200 on scattered dates": ("scattered", 200, YEAR),
    "200 on scattered dates, three years": ("scattered", 200, EventWindow(1, 750)),
    "200 on three dates": ("three", 200, YEAR),
    "50 related stocks in one quarter": ("related", 50, YEAR),
}
"""The layout of the events, their number and the horizon."""
SAMPLE_CASES = {
    "The sample: 20 on scattered dates": ("scattered", 20, YEAR),
    "The sample: 100 on scattered dates": ("scattered", 100, YEAR),
}
_QUARTER = 63


class Placebo:
    """Long-horizon studies of real prices, with the panel itself as the market and as the reference."""

    def __init__(self, prices: pd.DataFrame) -> None:
        panel = return_panel(from_frame(prices))
        self.history = History(panel.stocks)
        self.characteristics = Characteristics(self.history, "day")
        market = average_market(panel).returns
        self.benchmark = Benchmark("the average stock", np.zeros(len(market)), market[:, None])

    def draw(
        self, layout: str, events: int, horizon: EventWindow, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """Draw each event's stock and day 0. Twice as many are drawn as are kept, since some are not yet listed."""
        rows, stocks = self.history.traded.shape
        first = self.characteristics.lookback + 1
        stop = rows - horizon.last
        if layout == "related":
            start = rng.integers(first, stop - _QUARTER)
            stock = self._related(start, events, rng)
            day0_row = start + rng.integers(_QUARTER, size=len(stock))
        else:
            stock = rng.integers(stocks, size=2 * events)
            day0_row = rng.integers(first, stop, len(stock))
            if layout == "three":
                day0_row = rng.choice(day0_row[:3], len(stock))
        usable = self.history.traded[day0_row, stock] & ~pd.Index(stock * rows + day0_row).duplicated()
        return stock[usable][:events], day0_row[usable][:events]

    def _related(self, row: int, count: int, rng: np.random.Generator) -> np.ndarray:
        """Find the stocks whose market-adjusted returns moved most with a random stock's in the year before a row."""
        year = slice(row - self.characteristics.lookback, row)
        stocks = np.flatnonzero(self.history.traded[year].all(axis=0))
        returns = self.history.returns[year, stocks]
        correlations = np.corrcoef(returns - returns.mean(axis=1, keepdims=True), rowvar=False)
        return stocks[np.argsort(-rng.choice(correlations))[:count]]

    def run(self, layout: str, events: int, horizon: EventWindow, rng: np.random.Generator) -> list[bool]:
        """Tell whether each method rejects at 5% in one study."""
        stock, day0_row = self.draw(layout, events, horizon, rng)
        held = HeldEvents(self.history, self.characteristics, stock, day0_row, horizon, (stock, day0_row))
        estimates = held.estimates(np.ones(len(stock), bool), self.benchmark)
        return [estimates[method]["p_value"] < 0.05 for method in METHODS]


def placebo(runner: Runner, prices: pd.DataFrame) -> Table:
    """Tabulate each method's rejections at random dates in real `prices` (dates × tickers)."""
    runs = runner.runs(400, 4)
    studies = Placebo(prices.loc["2007":])
    found = {name: runner.repeat(name, runs, partial(studies.run, *case)) for name, case in CASES.items()}
    sample = Placebo(sample_prices())
    found |= {name: runner.repeat(name, runs, partial(sample.run, *case)) for name, case in SAMPLE_CASES.items()}
    return Table(
        "Placebo long-horizon studies on real prices (simulated events)",
        ["Events", *METHODS],
        [[name, *map(with_error, np.transpose(rows))] for name, rows in found.items()],
        f"Rejections at 5% in {runs} studies of random events, ± one Monte Carlo standard error. Outside the sample "
        "they are from 2008 on. The horizon is 250 days, or 750 for three years, and the panel is the market. Related "
        "stocks are those whose market-adjusted returns moved most with a random stock's in the year before.",
    )
