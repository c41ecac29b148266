"""The monitor's one result, which the library, the command and the page share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import cast

import pandas as pd

from slcore.arguments import finite_number
from slcore.data.bad_prices import is_split_adjusted
from slcore.data.dataset import Dataset
from slcore.errors import SlcoreError
from slcore.monitoring import freshness, gaps, watchlist
from slcore.monitoring.alerts import Alert, alerts_from
from slcore.monitoring.history import history
from slcore.monitoring.search import Found, search
from slcore.phrases import some
from slcore.prepare.arguments import as_prices
from slcore.prepare.panel import Prepared
from slcore.prepare.spans import Spans
from slcore.questions.alerting.thresholds import WARM_UP
from slcore.questions.moves import Moves
from slcore.questions.spanning_moves import SpanningMoves
from slcore.questions.suspect import Flags

DEFAULT_DAYS = 20
DEFAULT_PER_YEAR = 12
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

    @property
    def spans(self) -> Spans:
        """What time each return covers, and when each stock last had a real price."""
        return cast(Spans, self.prepared.spans)

    @cached_property
    def moves(self) -> Moves:
        """The simple returns of the stocks and of the market."""
        returns = self.prepared.returns
        return SpanningMoves(returns, Flags(self.prepared, returns.index), against_market=True, spans=self.spans)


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
    """Return `per_year` as a number, and refuse a rate of alerts that is out of range."""
    remedy = f"a number of alerts a year from {FEWEST_PER_YEAR:g} to {MOST_PER_YEAR:g}"
    return finite_number("per_year", per_year, remedy, FEWEST_PER_YEAR, math.nextafter(MOST_PER_YEAR, math.inf))


def scan(dataset: Dataset, per_year: float, as_of: date | None = None, exclude: Sequence[str] = ()) -> Scan:
    """Search a data set for alerts, without the tickers in `exclude` and without any price after `as_of`."""
    prices = as_prices(dataset.prices).drop(columns=list(exclude), errors="ignore")
    if as_of is not None:
        prices = prices[prices.index < pd.Timestamp(as_of + timedelta(days=1))]
    prepared = history(prices, is_split_adjusted(dataset.prices))
    return Scan(dataset, as_of, per_year, prices, prepared, search(prepared.returns, per_year, prepared.spans))


def watch(scan: Scan, since: date | None = None, wanted: Sequence[str] = ()) -> Watch:
    """Select the alerts from `since`, or of the last `DEFAULT_DAYS`. With `wanted` tickers, keep those on them."""
    returns = scan.prepared.returns
    dates = returns.index
    cautions = freshness.cautions(scan.given, scan.prepared.coverage.prices, scan.as_of or _last_full_day())
    first_row = _first_row(dates, since)
    if first_row < WARM_UP:
        first_row = WARM_UP
        cautions.append(f"Alerts begin on {dates[first_row]:%Y-%m-%d}. The year before that sets the first thresholds.")
    cautions += gaps.cautions(scan.spans, first_row)

    everything = alerts_from(scan.prepared, scan.found, first_row)
    watched, unknown = watchlist.matched(wanted, returns.columns)
    alerts = watchlist.touching(everything, watched, returns, scan.found.shared.close_peers) if watched else everything
    last_residuals = pd.Series(scan.found.shared.residuals[-1], returns.columns)
    if silent := [ticker for ticker in watched if pd.isna(last_residuals[ticker])]:
        cautions.append(
            f"On the watchlist, but with no price at the last close or too short a history: {some(silent)}."
        )
    numbered = [replace(alert, number=number) for number, alert in enumerate(alerts, 1)]
    return Watch(scan, dates[first_row:], numbered, watched, len(everything) - len(alerts), [*cautions, *unknown])


def _first_row(dates: pd.DatetimeIndex, since: date | None) -> int:
    """Find the first row on or after `since`, or the first of the last `DEFAULT_DAYS`."""
    if since is None:
        return len(dates) - DEFAULT_DAYS
    row = int(dates.searchsorted(pd.Timestamp(since)))
    if row == len(dates):
        raise SlcoreError(
            f"since is {since}, and the last close is that of {dates[-1]:%Y-%m-%d}. Bring the prices up to date, or "
            "give an earlier date."
        )
    return row


def _last_full_day() -> date:
    return date.today() - timedelta(days=1)
