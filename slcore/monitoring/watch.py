"""The monitor's one result, which the library, the command and the page share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import cast

import pandas as pd

from slcore.arguments import finite_number
from slcore.errors import SlcoreError
from slcore.holdings.weights import Weights
from slcore.monitoring import freshness, gaps, watchlist
from slcore.monitoring.alerts import Alert, alerts_from
from slcore.monitoring.large_moves import DEFAULT_LARGE_MOVE, Move, Stop, large_moves, stops
from slcore.monitoring.scan import Scan
from slcore.phrases import some
from slcore.questions.alerting.thresholds import WARM_UP

DEFAULT_DAYS = 20


@dataclass(frozen=True, eq=False)
class Watch:
    """The `alerts` and the large `moves` of the trading `days`, by date, and the watched stocks that have `stopped`.

    `others` are the alerts that the `watchlist` left out, and `unwatched` are the names on it that could not be
    watched. `cautions` say how the prices or the watchlist fall short of what was asked, and `freshness` are those of
    them that are about old or incomplete prices. `notes` say which stock was taken for a name.
    `weighed` is the portfolio, if the watchlist has amounts.
    """

    scan: Scan
    days: pd.DatetimeIndex
    alerts: list[Alert]
    moves: list[Move]
    stopped: list[Stop]
    watchlist: list[str]
    unwatched: list[str]
    large_move: float
    others: list[Alert]
    cautions: list[str]
    freshness: list[str]
    notes: list[str]
    weighed: Weights | None = None

    def cost(self, first: pd.Timestamp, last: pd.Timestamp, tickers: Sequence[str] | None = None) -> float | None:
        """Compute Σ weight × simple return from the day `first` to the day `last`, over these held stocks or all.

        The weights are those at the close before `first`. A stock with no new price keeps its last one. With no
        portfolio, or if none of the stocks is held, it is None.
        """
        if self.weighed is None or not len(self.weighed.weights):
            return None
        prices = self._last_prices
        before = prices.iloc[prices.index.get_loc(first) - 1]
        weights = self.weighed.at(before)
        held = weights if tickers is None else weights[weights.index.isin(tickers)]
        return None if held.empty else float((held * (prices.loc[last] / before - 1)[held.index]).sum())

    @cached_property
    def _last_prices(self) -> pd.DataFrame:
        """Each held stock's latest price at every close, in the portfolio's currency."""
        weighed = cast(Weights, self.weighed)
        closes = weighed.converted(self.scan.prepared.panel).mended.closes[weighed.weights.index]
        return closes.ffill().reindex(self.scan.spans.closes)


def checked_large_move(large_move: object) -> float:
    """Return `large_move` as a fraction, and refuse one that is out of range, such as a percentage."""
    remedy = "a fraction from 0.01 to 1, such as 0.10 for 10%"
    return finite_number("large_move", large_move, remedy, 0.01, math.nextafter(1, math.inf))


def watch(
    scan: Scan, since: date | None = None, wanted: Sequence[str] = (), large_move: float = DEFAULT_LARGE_MOVE
) -> Watch:
    """Select the news from `since`, or of the last `DEFAULT_DAYS`. With `wanted` stocks, keep what touches them."""
    returns = scan.prepared.returns
    dates = returns.index
    old_prices = freshness.cautions(scan)
    cautions = list(old_prices)
    first_row = _first_row(dates, since)
    if first_row < WARM_UP:
        first_row = WARM_UP
        cautions.append(f"Alerts begin on {dates[first_row]:%Y-%m-%d}. The year before that sets the first thresholds.")
    cautions += gaps.cautions(scan.spans, first_row)
    if scan.market.index is None or (scan.market.estimated >= dates[first_row]).any():
        cautions += scan.market.notes
    listed = watchlist.resolved(wanted, scan)
    scan.prepared.panel.check_zeros(listed.watched)
    everything = alerts_from(scan, first_row)
    alerts = everything
    if listed.watched:
        alerts = watchlist.touching(everything, listed.watched, returns, scan.found.shared.close_peers)
    kept = {id(alert.event) for alert in alerts}
    stopped = stops(scan, listed.watched)
    cautions += _long_stopped(stopped, dates[first_row])
    trading = [ticker for ticker in listed.watched if ticker not in {stop.ticker for stop in stopped}]
    return Watch(
        scan=scan,
        days=dates[first_row:],
        alerts=[replace(alert, number=number) for number, alert in enumerate(alerts, 1)],
        moves=large_moves(scan, first_row, listed.watched, large_move),
        stopped=stopped,
        watchlist=listed.watched,
        unwatched=listed.unwatched,
        large_move=large_move,
        others=[alert for alert in everything if id(alert.event) not in kept],
        cautions=[*cautions, *_without_alerts(scan, trading), *listed.problems],
        freshness=old_prices,
        notes=listed.notes,
    )


def _long_stopped(stopped: list[Stop], first_day: pd.Timestamp) -> list[str]:
    """Warn of the watched stocks that stopped before the days shown. A later stop is news."""
    since = [f"{stop.ticker} ({stop.last_traded:%Y-%m-%d})" for stop in stopped if stop.first_missed < first_day]
    return [f"On the watchlist, but stopped trading, with the last new price: {some(since)}."] if since else []


def _without_alerts(scan: Scan, watched: list[str]) -> list[str]:
    """Warn of the watched stocks that no alert could have named at the last close."""
    last_residuals = pd.Series(scan.found.shared.residuals[-1], scan.prepared.tickers)
    if silent := [ticker for ticker in watched if pd.isna(last_residuals[ticker])]:
        return [f"No alert can name {some(silent)} at the last close, for want of recent prices. Large moves are told."]
    return []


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
