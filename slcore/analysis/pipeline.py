"""The pipeline: prices → recipe → search → dated events with the stocks that moved."""

from collections.abc import Collection, Hashable
from dataclasses import replace
from datetime import date

import pandas as pd

from slcore.analysis.fit import Fit
from slcore.analysis.result import Analysis
from slcore.analysis.settings import Settings
from slcore.data.dataset import Dataset, from_frame
from slcore.detection.detector import DEFAULT_ALPHA
from slcore.prepare.arguments import as_day, as_prices, as_tickers
from slcore.prepare.panel import recipe_named
from slcore.progress import Progress, silent


def run(dataset: Dataset, settings: Settings, progress: Progress = silent) -> Analysis:
    """What `analyze`, the dashboard and the command line all call. With no threshold set, a few events show."""
    return Analysis(Fit(dataset, settings.question), settings, progress)


def tested(settings: Settings) -> Settings:
    """With the default threshold of `analyze` and `slcore detect`: a test, where the recipe has one."""
    return settings if recipe_named(settings.recipe).groups or settings.threshold else settings.at(alpha=DEFAULT_ALPHA)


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
    ragged: bool = False,
    order: int = 1,
    refine: bool = False,
    method: str = "sl",
    seed: int = 0,
    progress: Progress | None = None,
) -> Analysis:
    """Find when a panel of prices changed, and which stocks did.

    A date says when prices changed, not why.

    Parameters
    ----------
    prices
        A row per date and a column per ticker, as `read_prices` gives.
    recipe
        The question: "returns", "group-shocks", "stock-risk", "market-adjusted", "volatility" or "paper".
    c, count, alpha, events
        At most one of: the threshold on the score; a number of change-points; a false-alarm rate; a number of
        events. The default is ``alpha=0.05``, or 20 events for group shocks, which have no test.
    start, end
        The first and last date to use.
    max_skew
        Leave out series whose returns are more skewed; None keeps them. Only "returns" and "paper" apply it.
    exclude
        Column labels to leave out.
    ragged
        Let a series take part while it is listed, instead of leaving out those that start late or end early.
        "group-shocks" and "stock-risk" always do.
    order, refine, method, seed, progress
        As in `detect`.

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
    settings = Settings(
        recipe=recipe,
        c=c,
        count=count,
        alpha=alpha,
        events=events,
        start=None if start is None else as_day("start", start).date(),
        end=None if end is None else as_day("end", end).date(),
        exclude=as_tickers(exclude),
        ragged=bool(ragged),
        order=order,
        refine=bool(refine),
        method=method,
        seed=seed,
    )
    checked = as_prices(prices)
    checked.attrs = prices.attrs
    return run(from_frame(checked), tested(with_skew_limit(settings, max_skew)), progress or silent).warned()


def with_skew_limit(settings: Settings, limit: float | None) -> Settings:
    if limit is None or limit == float("inf"):
        return replace(settings, skew_filter=False)
    return replace(settings, skew_filter=True, max_skew=limit)
