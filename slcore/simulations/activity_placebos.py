"""How often the tests of volume and volatility reject on random dates in real data."""

from functools import partial

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.event_studies.activity import MEASURES, in_window
from slcore.event_studies.design import Design
from slcore.event_studies.fitting import fit_models
from slcore.event_studies.market import average_market
from slcore.event_studies.panel import ReturnPanel, return_panel
from slcore.event_studies.windows import EventWindow
from slcore.panel.sources import from_frame
from slcore.panel.volume import traded, with_volume
from slcore.simulations.runner import Runner, Table

STOCKS = 50
SAMPLES = ("Scattered dates", "One date", "One sector on one date")
WINDOWS = (EventWindow(0, 1), EventWindow(-5, -1), EventWindow(-5, 10))
_DESIGN = Design()


def placebo_panel(prices: pd.DataFrame, volume: pd.DataFrame) -> ReturnPanel:
    """Keep the dates that have volumes, and the stocks that have nearly all their prices and volumes then."""
    prices = prices.loc[volume.index[0] : volume.index[-1]]
    known = prices.notna() & (traded(with_volume(from_frame(prices), volume), prices.index, prices.columns) > 0)
    if len(complete := prices.columns[known.mean() > 0.99]) < 2 * STOCKS:
        raise SlcoreError(f"This study needs {2 * STOCKS} stocks with prices and volumes on the same dates.")
    return return_panel(with_volume(from_frame(prices[complete]), volume))


def p_values(panel: ReturnPanel, market: np.ndarray, sample: str, rng: np.random.Generator) -> list[float]:
    """Study random stocks on random dates, and give each measure's p-value in each of the `WINDOWS`."""
    stocks = np.arange(len(panel.tickers))
    if sample == SAMPLES[2]:
        sectors = panel.source.directory["sector"][panel.tickers].to_numpy()
        stocks = stocks[sectors == rng.choice(sectors)]
    stocks = rng.permutation(stocks)[:STOCKS]
    first, stop = 1 - _DESIGN.estimation_days[0], len(panel.days) - _DESIGN.after
    rows = np.broadcast_to(rng.integers(first, stop, len(stocks) if sample == SAMPLES[0] else 1), len(stocks))
    abnormal = fit_models(panel.stocks.values, market[:, None], stocks, rows, _DESIGN, panel.stocks.flagged)
    found = {name: measure(panel, abnormal, _DESIGN) for name, measure in MEASURES.items()}
    everyone = np.ones(len(stocks), bool)
    return [in_window(name, found[name], everyone, window.columns(_DESIGN))[3] for name in found for window in WINDOWS]


def placebos(runner: Runner, prices: pd.DataFrame, volume: pd.DataFrame) -> Table:
    """Tabulate the shares of placebo studies that reject at 5%."""
    panel = placebo_panel(prices, volume)
    market = average_market(panel, robust=True).returns
    runs = runner.runs(600, 3)
    rows = []
    for sample in SAMPLES:
        found = pd.DataFrame(runner.repeat(sample, runs, partial(p_values, panel, market, sample)))
        rows.append([sample, *(f"{share:.3f}" for share in (found < 0.05).sum() / found.count())])
    return Table(
        "Volume and volatility: placebo studies in real data",
        ["Events", *(f"{name.capitalize()} {window}" for name in MEASURES for window in WINDOWS)],
        rows,
        f"Share of {runs} studies of up to {STOCKS} random stocks, among {len(panel.tickers)}, that reject at 5%.",
    )
