"""`analyze`: from prices to dated events with the stocks that moved."""

import warnings
from collections.abc import Collection, Hashable
from datetime import date

import pandas as pd

from slcore.analysis.results import run
from slcore.api.analysis_result import Analysis, with_warnings
from slcore.arguments import flag, progress_callback
from slcore.detection.float_errors import default_errors
from slcore.errors import SlcoreWarning
from slcore.panel.arguments import as_day, as_tickers
from slcore.panel.filings import with_filings
from slcore.panel.lookup import StockFinder, find_excluded
from slcore.panel.sources import from_frame
from slcore.panel.volume import with_volume
from slcore.progress import Progress
from slcore.settings import FitSettings, ThresholdSettings


def analyze(
    prices: pd.DataFrame,
    recipe: str = "returns",
    *,
    c: float | None = None,
    count: int | None = None,
    alpha: float | None = None,
    events: int | None = None,
    start: date | str | None = None,
    end: date | str | None = None,
    max_skew: float | None = 0.5,
    exclude: Collection[Hashable] = (),
    ragged: bool | None = None,
    order: int = 1,
    refine: bool = False,
    method: str = "sl",
    seed: int = 0,
    progress: Progress | None = None,
    market: str | pd.Series | pd.DataFrame | None = None,
    volume: pd.DataFrame | None = None,
    filings: pd.DataFrame | None = None,
) -> Analysis:
    """Find when a panel of prices changed, and which stocks did.

    A date says when prices changed, not why.

    Parameters
    ----------
    prices
        A row per date and a column per ticker, as `read_prices` gives.
    recipe
        The question: "returns", "market-adjusted", "volatility", "group-shocks", "stock-risk", "beta",
        "company-news" or "paper".
    c, count, alpha, events
        At most one of: the threshold on the score; a number of change-points; a false-alarm rate; a number of
        events. The default is ``alpha=0.05``, or 20 events for group shocks and company news, which have no test.
    start, end
        The first and last date to use. A year or a month, as in 2020 or "2020-06", is taken whole.
    max_skew
        Under "returns", series whose returns are more skewed date no change, but are tested at each. "paper" leaves
        them out. None turns the filter off.
    exclude
        Column labels to leave out.
    ragged
        Whether a series takes part while it is listed, or is left out if it starts late or ends early. By default it
        takes part, except under "paper" and a `method` that needs complete series.
    order, refine, method, seed, progress
        As in `detect`.
    market
        What betas and moves are measured against: a column of `prices`, which is then not analysed as a stock, the
        levels of an index, or "average". By default it is the index if `prices` have one, and else the average stock.
    volume
        Shares traded, from `load_volume` or `read_volume`.
    filings
        From `load_filings` or `read_filings`, to say what a company filed just before a move.

    Returns
    -------
    Analysis
        With the tables `events`, `table`, `stocks`, `regimes` and `path`, and with `at`, `plot`, `diagnostics`
        and `report`.

    Examples
    --------
    >>> import slcore
    >>> result = slcore.analyze(slcore.sample_prices(), "group-shocks", events=5)
    >>> len(result.events), len(result.at(events=12).events)
    (5, 12)

    References
    ----------
    Jingyan Huang (2025), "Detection of a Sparse Change in High-Dimensional Time Series".
    """
    panel = with_volume(from_frame(prices, market), volume)
    panel = with_filings(panel, filings)
    excluded = find_excluded(as_tickers(exclude), StockFinder.of(panel))
    for note in excluded.notes:
        warnings.warn(note, SlcoreWarning, stacklevel=2)
    fit = FitSettings(
        recipe=recipe,
        start=None if start is None else as_day("start", start).date(),
        end=None if end is None else as_day("end", end, last=True).date(),
        exclude=tuple(excluded.tickers),
        ragged=None if ragged is None else flag("ragged", ragged),
        order=order,
        method=method,
        seed=seed,
    ).with_skew_limit(max_skew)
    threshold = ThresholdSettings(c, count, alpha, events, flag("refine", refine)).or_default_test(recipe)
    with default_errors():
        return with_warnings(run(panel, fit, threshold, progress_callback(progress)))
