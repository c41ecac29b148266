"""`monitor`: what broke at the last closes, and whether it touches a watchlist."""

import warnings
from collections.abc import Collection, Hashable
from datetime import date
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from slcore import arguments
from slcore.detection.float_errors import default_errors
from slcore.errors import SlcoreError, SlcoreWarning
from slcore.holdings.table import as_holdings
from slcore.monitoring.large_moves import DEFAULT_LARGE_MOVE
from slcore.monitoring.scan import DEFAULT_PER_YEAR, checked_rate, scan
from slcore.monitoring.watch import Watch, checked_large_move
from slcore.monitoring.weighted import watch_holdings
from slcore.panel.arguments import as_day
from slcore.panel.currencies import currency_code, with_rates
from slcore.panel.filings import with_filings
from slcore.panel.sources import from_frame
from slcore.panel.volume import with_volume
from slcore.pickling import Pickled
from slcore.present.documents import briefing, formats, notebook
from slcore.present.figures import alert_charts, style
from slcore.present.tables.monitor_tables import alerts_table, moves_table, other_alerts_table
from slcore.present.words import alert_words, news
from slcore.present.words.move_words import stop_sentence


class Alerts(Pickled):
    """What `monitor` raised."""

    def __init__(self, watch: Watch) -> None:
        self._watch = watch

    @cached_property
    def alerts(self) -> pd.DataFrame:
        """A row per alert, in the order in which they were raised."""
        return alerts_table(self._watch)

    @cached_property
    def other_alerts(self) -> pd.DataFrame:
        """A row per alert that touches neither a watched stock nor a close peer of one."""
        return other_alerts_table(self._watch)

    @cached_property
    def moves(self) -> pd.DataFrame:
        """A row per large move of a watched stock or of the market, by date. The market's have no ticker."""
        return moves_table(self._watch)

    def plot(self, alert: int | None = None) -> go.Figure:
        """Draw the alerts on a date axis, as a Plotly figure.

        Parameters
        ----------
        alert
            Draw the close-up of this alert instead. Alerts are numbered from 1, as in the table.
        """
        watch = self._watch
        if alert is None:
            return style.titled(alert_charts.timeline(watch), *news.headline(watch))
        if arguments.whole_number("alert", alert, 1) > len(watch.alerts):
            raise SlcoreError(f"There is no alert {alert}: {len(watch.alerts)} were raised. See `alerts`.")
        chosen = watch.alerts[alert - 1]
        words = alert_words.title(watch, chosen), alert_words.sentence(watch, chosen)
        return style.titled(alert_charts.figure(watch, chosen, 380), *words)

    def report(
        self, path: str | PathLike[str] = "slcore-briefing.html", *, title: str = "", template: Any = None
    ) -> Path:
        """Write a briefing as one HTML file that opens offline, or as slides if `path` ends in .pptx; return its path.

        `title` is a heading of your own. `template` is a PowerPoint file whose look the slides take.
        """
        file = formats.destination(path, template)
        return formats.save(briefing.briefing(self._watch), file, template, title)

    def __repr__(self) -> str:
        first, last = self._watch.days[[0, -1]]
        return f"Alerts({len(self._watch.alerts)} from {first:%Y-%m-%d} to {last:%Y-%m-%d})"

    def _repr_html_(self) -> str:
        return notebook.watch_summary(self._watch)


def monitor(
    prices: pd.DataFrame,
    since: date | str | None = None,
    per_year: float = DEFAULT_PER_YEAR,
    watchlist: Collection[Hashable] | pd.DataFrame | None = None,
    large_move: float = DEFAULT_LARGE_MOVE,
    *,
    market: str | pd.Series | pd.DataFrame | None = None,
    last_zeros: str | None = None,
    currency: str | None = None,
    rates: pd.DataFrame | pd.Series | None = None,
    volume: pd.DataFrame | None = None,
    filings: pd.DataFrame | None = None,
) -> Alerts:
    """Raise alerts for group shocks, one company's news and rising risk, each from its close and earlier ones alone.

    Parameters
    ----------
    prices
        Daily closes, with a row per date and a column per ticker: at least 8 stocks, and a year before the first alert.
    since
        The first day whose alerts are wanted. By default they are those of the last 20 trading days.
    per_year
        About how many alerts of each kind to raise in a year, over the whole panel. From 0.5 to 250.
    watchlist
        Your stocks, by ticker or name. Their large moves are listed, and only the alerts that name them or their
        close peers are kept. The whole panel is still searched. With weights, as {ticker: weight} or from
        `read_holdings`, the news also says what it cost.
    large_move
        The return, plain or against the market, at which a watched stock's move is large. A smaller move that is
        extreme for that stock is listed too.
    market
        As in `analyze`. By default it is the index if `prices` have one, and otherwise the average stock.
    last_zeros
        What prices that go to 0 and stay there mean, "loss" or "padding", if slcore has to ask.
    currency, rates
        The currency of what the news cost, and exchange rates, as in `portfolio`.
    volume
        Shares traded, from `load_volume` or `read_volume`.
    filings
        From `load_filings` or `read_filings`, to say what a company filed just before a move.

    Returns
    -------
    Alerts
        With the tables `alerts` and `moves`, and with `plot` and `report`.

    Warns
    -----
    SlcoreWarning
        If the prices are old or their last day is incomplete, or a stock of the watchlist is unknown or has stopped.

    Examples
    --------
    >>> import slcore
    >>> watch = slcore.monitor(slcore.sample_prices(), since="2020-11-09", watchlist=["PFE"])
    >>> len(watch.alerts) > 0
    True

    References
    ----------
    The method is in docs/reference/alerts.md. Rising risk uses the score of Jingyan Huang (2025), "Detection of a
    Sparse Change in High-Dimensional Time Series".
    """
    first = None if since is None else as_day("since", since).date()
    rate = checked_rate(per_year)
    holdings = as_holdings(watchlist, "watchlist")
    code = "" if currency is None else currency_code(currency)
    panel = with_rates(with_volume(from_frame(prices, market, last_zeros), volume), rates)
    panel = with_filings(panel, filings)
    size = checked_large_move(large_move)
    with default_errors():
        found = watch_holdings(scan(panel, rate), holdings, first, size, code)
    just_stopped = [stop_sentence(stop) for stop in found.stopped if stop.first_missed >= found.days[0]]
    for caution in [*found.cautions, *just_stopped, *found.notes]:
        warnings.warn(caution, SlcoreWarning, stacklevel=2)
    return Alerts(found)
