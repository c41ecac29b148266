"""What today's weights would have lost in the market's large falls: Σ w(i) · r(i), from peak to trough."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.holdings.book import Book
from slcore.holdings.estimates import Estimator
from slcore.panel.period import period_of

LEAST_FALL = 0.10
REBOUND = 0.30
"""A fall is over once the market has regained its peak, or has risen this far from its trough."""
_LONGEST_GAP = 5  # rows without a price, after which a holding counts as not listed
_NAMES = {  # model-labelled, by the first and the last month in which the trough may lie
    "Crash of 1987": ("1987-10", "1987-12"),
    "Invasion of Kuwait": ("1990-08", "1990-10"),
    "Asian crisis": ("1997-10", "1997-11"),
    "Russian default and LTCM": ("1998-08", "1998-10"),
    "Dot-com bust": ("2002-07", "2003-03"),
    "Financial crisis": ("2008-10", "2009-03"),
    "Greek debt crisis": ("2010-05", "2010-07"),
    "US downgrade and euro crisis": ("2011-08", "2011-11"),
    "China and oil slump": ("2016-01", "2016-02"),
    "Volatility spike of 2018": ("2018-02", "2018-04"),
    "Sell-off of late 2018": ("2018-12", "2018-12"),
    "Covid crash": ("2020-03", "2020-03"),
    "Inflation and rate rises": ("2022-06", "2022-10"),
    "Tariff shock": ("2025-04", "2025-04"),
}

Dates = Mapping[str, tuple[pd.Timestamp, pd.Timestamp]]


class Scenario(NamedTuple):
    """The returns from the close of `start` to that of `end`. `estimated` is the weight that had no price then."""

    name: str
    start: pd.Timestamp
    end: pd.Timestamp
    portfolio_return: float
    market_return: float
    estimated: float


def large_falls(levels: pd.Series) -> list[tuple[pd.Timestamp, pd.Timestamp]]:
    """Find the peak and the trough of each fall of `LEAST_FALL` or more."""
    levels = levels.dropna()
    values = levels.to_numpy()
    falls = []
    peak = trough = 0
    for row, level in enumerate(values):
        if level < values[trough]:
            trough = row
        is_over = level >= min(values[peak], (1 + REBOUND) * values[trough])
        if is_over or row == len(values) - 1:
            if values[trough] <= (1 - LEAST_FALL) * values[peak]:
                falls.append((levels.index[peak], levels.index[trough]))
            peak = trough = row
    return falls


def own_dates(book: Book, asked: Any) -> Dates:
    """Find the two closes of each of a caller's scenarios, given as {name: (start, end)}."""
    if asked is None:
        return {}
    are_pairs = isinstance(asked, Mapping) and all(
        isinstance(ends, list | tuple) and len(ends) == 2 for ends in asked.values()
    )
    if not are_pairs:
        raise SlcoreError('scenarios needs two dates for each name, as in {"Rates": ("2022-01-03", "2022-10-12")}.')
    found = {}
    for name, (start, end) in asked.items():
        try:
            period = period_of(book.period.panel, start, end)
        except SlcoreError as error:
            raise SlcoreError(f"The scenario {name} cannot be measured. {error}") from None
        found[str(name)] = period.first, period.last
    return found


def scenarios_of(book: Book, own: Dates) -> list[Scenario]:
    """Measure the market's large falls in all the prices, and the user's `own` dates, in the order of time."""
    period = period_of(book.period.panel)
    panel = period.panel
    dates = period.prices.index
    levels = period.market_growth(dates)
    falls = [] if levels is None else large_falls(levels)
    spans = [(name, *ends) for name, ends in [*_named(falls, panel.simulated).items(), *own.items()]]
    closes = panel.mended.closes.loc[dates]
    quoted = closes[book.weights.index]
    recent, latest = quoted.ffill(limit=_LONGEST_GAP), quoted.ffill()
    estimator = None
    found = []
    for name, start, end in sorted(spans, key=lambda span: span[1:]):
        returns = latest.loc[end] / recent.loc[start] - 1
        unlisted = list(returns.index[returns.isna()])
        if unlisted and levels is None:
            returns[unlisted] = np.nan
        elif unlisted:
            columns = panel.stocks.union(book.weights.index)
            estimator = estimator or Estimator(closes[columns], period.market_returns(dates))
            returns[unlisted] = estimator.returns(unlisted, start, end)
        market = np.nan if levels is None else levels[end] / levels[start] - 1
        total = (book.weights * returns).sum(skipna=False)
        found.append(Scenario(name, start, end, float(total), float(market), float(book.weights[unlisted].abs().sum())))
    return found


def _named(falls: list[tuple[pd.Timestamp, pd.Timestamp]], simulated: bool) -> Dates:
    """Give a well-known name to the first fall that fits it, and name any other by its peak."""
    named = {}
    for peak, trough in falls:
        fitting = [name for name, (first, last) in _NAMES.items() if first <= f"{trough:%Y-%m}" <= last]
        is_known = fitting and fitting[0] not in named and not simulated
        named[fitting[0] if is_known else f"Fall from {peak:%Y-%m-%d}"] = peak, trough
    return named
