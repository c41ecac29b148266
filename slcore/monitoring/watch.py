"""The monitor's one result, which the library, the command and the page share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

import pandas as pd

from slcore.arguments import finite_number
from slcore.data.bad_prices import is_split_adjusted
from slcore.data.dataset import Dataset
from slcore.errors import SlcoreError
from slcore.monitoring import freshness, watchlist
from slcore.monitoring.alerts import Alert, alerts_from
from slcore.monitoring.history import WARM_UP, history
from slcore.monitoring.search import Found, search
from slcore.phrases import some
from slcore.prepare.arguments import as_prices
from slcore.prepare.panel import Prepared
from slcore.questions.moves import Moves
from slcore.questions.suspect import Flags

DEFAULT_DAYS, DEFAULT_PER_YEAR = 20, 12
FEWEST_PER_YEAR, MOST_PER_YEAR = 0.5, 250.0


@dataclass(frozen=True, eq=False)
class Scan:
    """Every alert of a data set's prices up to `as_of`, or to their end. `given` are those prices."""

    dataset: Dataset
    as_of: date | None
    per_year: float
    given: pd.DataFrame
    prepared: Prepared
    found: Found

    @cached_property
    def moves(self) -> Moves:
        returns = self.prepared.returns
        return Moves(returns, Flags(self.prepared, returns.index), against_market=True)


@dataclass(frozen=True, eq=False)
class Watch:
    """The `alerts` raised on the trading `days`, by date. `others` counts those that the `watchlist` left out.

    `cautions` say how the prices or the watchlist fall short of what was asked.
    """

    scan: Scan
    days: pd.DatetimeIndex
    alerts: list[Alert]
    watchlist: list[str]
    others: int
    cautions: list[str]


def checked_rate(per_year: object) -> float:
    remedy = f"a number of alerts a year from {FEWEST_PER_YEAR:g} to {MOST_PER_YEAR:g}"
    return finite_number("per_year", per_year, remedy, FEWEST_PER_YEAR, math.nextafter(MOST_PER_YEAR, math.inf))


def scan(dataset: Dataset, per_year: float, as_of: date | None = None, exclude: Sequence[str] = ()) -> Scan:
    prices = as_prices(dataset.prices).drop(columns=list(exclude), errors="ignore")
    if as_of is not None:
        prices = prices[prices.index < pd.Timestamp(as_of + timedelta(days=1))]
    prepared = history(prices, is_split_adjusted(dataset.prices))
    return Scan(dataset, as_of, per_year, prices, prepared, search(prepared.returns, per_year))


def watch(scan: Scan, since: date | None = None, wanted: Sequence[str] = ()) -> Watch:
    """The alerts from `since`, or of the last `DEFAULT_DAYS`, that touch the `wanted` tickers if any are given."""
    returns, prices = scan.prepared.returns, scan.prepared.coverage.prices
    dates, cautions = returns.index, freshness.cautions(scan.given, prices, scan.as_of or _last_full_day())
    first = len(dates) - DEFAULT_DAYS if since is None else int(dates.searchsorted(pd.Timestamp(since)))
    if first == len(dates):
        raise SlcoreError(
            f"since is {since}, and the last close is that of {dates[-1]:%Y-%m-%d}. Bring the prices up to date, or "
            "give an earlier date."
        )
    if first < WARM_UP:
        first = WARM_UP
        cautions.append(f"Alerts begin on {dates[first]:%Y-%m-%d}. The year before that sets the first thresholds.")
    everything = alerts = alerts_from(scan.prepared, scan.found, first)
    watched, unknown = watchlist.matched(wanted, returns.columns)
    if watched:
        alerts = watchlist.touching(everything, watched, returns, scan.found.peers)
    if silent := [ticker for ticker in watched if pd.isna(scan.found.residuals[-1, returns.columns.get_loc(ticker)])]:
        cautions.append(
            f"On the watchlist, but with no price at the last close or too short a history: {some(silent)}."
        )
    numbered = [replace(alert, number=number) for number, alert in enumerate(alerts, 1)]
    return Watch(scan, dates[first:], numbered, watched, len(everything) - len(alerts), [*cautions, *unknown])


def _last_full_day() -> date:
    return date.today() - timedelta(days=1)
