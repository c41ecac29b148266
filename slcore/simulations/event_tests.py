"""The size of the event-study tests: how often they reject when there is no effect."""

from functools import partial

import numpy as np
import pandas as pd

from slcore.event_studies.design import MIN_ESTIMATION, Design
from slcore.event_studies.fitting import fit_models
from slcore.event_studies.market import average_market
from slcore.event_studies.panel import ReturnPanel, return_panel
from slcore.event_studies.significance import LEAD, Sample
from slcore.event_studies.windows import EventWindow
from slcore.panel.sources import from_frame
from slcore.simulations.metrics import with_error
from slcore.simulations.runner import Runner, Table

EVENTS = 200
SHORT = f"{LEAD}, (0, +1)"
PLANTED = f"{SHORT}, 1% planted"
LAYOUTS = {
    "scattered": "Scattered dates",
    "three": "All on three dates",
    "weeks": "All within three weeks",
    "firms": "Ten firms, within a year",
}


def _sample(panel: ReturnPanel, market: np.ndarray, stock: np.ndarray, day0_row: np.ndarray, design: Design) -> Sample:
    abnormal = fit_models(panel.stocks.values, market, stock, day0_row, design, panel.stocks.flagged)
    return Sample(abnormal.take(~np.isnan(abnormal.resid_std)))


def rejections(correlation: float, rng: np.random.Generator) -> pd.Series:
    """Which tests reject at 5% on 50 correlated stocks whose variance doubles at an event of no effect."""
    days, design = pd.bdate_range("2020-01-01", periods=264), Design(before=1, after=1)
    market = rng.normal(0, 0.01, len(days))
    noise = np.sqrt(1 - correlation) * rng.standard_normal((len(days), 50))
    noise += np.sqrt(correlation) * rng.standard_normal((len(days), 1))
    noise[-3:] *= np.sqrt(2)
    returns = pd.DataFrame(market[:, None] + noise * rng.uniform(0.01, 0.03, 50), days).rename(columns=str)
    panel = return_panel(from_frame((1 + returns).cumprod()))
    sample = _sample(panel, market[:, None], np.arange(50), np.full(50, len(days) - 2), design)
    return pd.Series({name: p < 0.05 for name, (_, p) in sample.tests(slice(0, 3)).items()})


def size(runner: Runner) -> Table:
    """Each test's rejection rate at 5% on simulated stocks, by their residuals' correlation."""
    runs, correlations = runner.runs(1000, 20), (0.0, 0.1, 0.3)
    sizes = [pd.DataFrame(runner.repeat(f"Test size, {r}", runs, partial(rejections, r))) for r in correlations]
    return Table(
        "Size of the event-study tests at 5% (simulated)",
        ["Test", *(f"Correlation {r:g}" for r in correlations)],
        [[test, *(with_error(size[test]) for size in sizes)] for test in sizes[0]],
        f"Rejections in {runs} runs with no effect: 50 stocks with correlated residuals, whose variance "
        "doubles over a three-day event window. A test with no p-value does not reject.",
    )


class Placebo:
    """Studies of the market model on real prices, at dates drawn at random."""

    def __init__(self, prices: pd.DataFrame) -> None:
        self.panel, self.design = return_panel(from_frame(prices)), Design()
        self.market = average_market(self.panel).returns[:, None]

    def draw(self, layout: str, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Each event's stock and day 0. Twice as many are drawn as are kept, since some are not yet listed."""
        panel, design, tries = self.panel, self.design, 2 * EVENTS
        first, stop = 1 - design.estimation_days[0], len(panel.days) - design.after
        day0_row, stock = rng.integers(first, stop, tries), rng.integers(len(panel.tickers), size=tries)
        if layout == "three":
            day0_row = rng.choice(day0_row[:3], tries)
        elif layout != "scattered":
            span = 15 if layout == "weeks" else 250
            day0_row = rng.integers(first, stop - span) + rng.integers(span, size=tries)
        if layout == "firms":
            stock = rng.choice(rng.choice(np.flatnonzero(panel.stocks.prices[:, day0_row.min()] > 0), 10), tries)
        known = ~np.isnan(panel.stocks.values[stock[:, None], day0_row[:, None] + design.event_days]).any(axis=1)
        known &= ~np.isnan(panel.stocks.values[stock, day0_row + design.estimation_days[-MIN_ESTIMATION]])
        kept = np.flatnonzero(known & ~pd.Index(stock * stop + day0_row).duplicated())[:EVENTS]
        return stock[kept], day0_row[kept]

    def run(self, layout: str, rng: np.random.Generator) -> pd.Series:
        """Tell which tests reject over the whole window, and whether the lead test does over (0, +1).

        The last entry is that with 1% added on day 0.
        """
        sample = _sample(self.panel, self.market, *self.draw(layout, rng), self.design)
        whole, short = (window.columns(self.design) for window in (EventWindow(-5, 10), EventWindow(0, 1)))
        found = sample.tests(whole) | {"BHAR": sample.bhar_test(whole), SHORT: sample.assumed_tests(short)[LEAD]}
        sample.abnormal.event[:, short.start] += 0.01
        found[PLANTED] = sample.assumed_tests(short)[LEAD]
        return pd.Series({name: p < 0.05 for name, (_, p) in found.items()})


def placebo(runner: Runner, prices: pd.DataFrame) -> Table:
    """Rejection rates at random dates in real `prices` (dates × tickers), and the power against 1% on day 0."""
    runs, studies = runner.runs(400, 10), Placebo(prices.loc["2007":])
    found = [pd.DataFrame(runner.repeat(name, runs, partial(studies.run, layout))) for layout, name in LAYOUTS.items()]
    return Table(
        "Placebo event studies on real prices (simulated events)",
        ["Test", *LAYOUTS.values()],
        [[test, *(with_error(layout[test]) for layout in found)] for test in found[0]],
        f"Rejections at 5% over (−5, +10) in {runs} studies of {EVENTS} random events from 2007 on, with the market "
        "model on the average stock. A test with no p-value does not reject. The last row adds 1% to each "
        "return on day 0.",
    )
