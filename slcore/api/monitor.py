"""`monitor`: what broke at the last closes, and whether it touches a watchlist."""

import warnings
from collections.abc import Collection, Hashable
from datetime import date
from functools import cached_property
from os import PathLike
from pathlib import Path

import pandas as pd
import plotly.graph_objects as go

from slcore import arguments
from slcore.data.dataset import from_frame
from slcore.errors import SlcoreError, SlcoreWarning
from slcore.monitoring.watch import DEFAULT_PER_YEAR, Watch, checked_rate, scan, watch
from slcore.prepare.arguments import as_day, as_prices, as_tickers
from slcore.present.documents import briefing, formats, notebook
from slcore.present.figures import alert_charts, style
from slcore.present.words import alert_words


class Alerts:
    """What `monitor` raised."""

    def __init__(self, watch: Watch) -> None:
        self._watch = watch

    @cached_property
    def alerts(self) -> pd.DataFrame:
        """A row per alert, in the order in which they were raised."""
        return alert_words.table(self._watch)

    def plot(self, alert: int | None = None) -> go.Figure:
        """Draw the alerts on a date axis, as a Plotly figure.

        Parameters
        ----------
        alert
            Draw the close-up of this alert instead. Alerts are numbered from 1, as in the table.
        """
        watch = self._watch
        if alert is None:
            return style.titled(alert_charts.timeline(watch), *alert_words.headline(watch))
        if arguments.whole_number("alert", alert, 1) > len(watch.alerts):
            raise SlcoreError(f"There is no alert {alert}: {len(watch.alerts)} were raised. See `alerts`.")
        chosen = watch.alerts[alert - 1]
        words = alert_words.title(watch, chosen), alert_words.sentence(watch, chosen)
        return style.titled(alert_charts.figure(watch, chosen, 380), *words)

    def report(self, path: str | PathLike[str] = "slcore-briefing.html") -> Path:
        """Write a briefing as one HTML file that opens offline, and return its path."""
        file = arguments.output_path("path", path)
        return formats.save(briefing.briefing(self._watch), file)

    def __repr__(self) -> str:
        first, last = self._watch.days[[0, -1]]
        return f"Alerts({len(self._watch.alerts)} from {first:%Y-%m-%d} to {last:%Y-%m-%d})"

    def _repr_html_(self) -> str:
        return notebook.watch_summary(self._watch)


def monitor(
    prices: pd.DataFrame,
    since: date | str | None = None,
    per_year: float = DEFAULT_PER_YEAR,
    watchlist: Collection[Hashable] | None = None,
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
        Keep only the alerts that name these tickers or their close peers. The whole panel is still searched.

    Returns
    -------
    Alerts
        With the table `alerts`, and with `plot` and `report`.

    Warns
    -----
    SlcoreWarning
        If the prices are old or their last day is incomplete, or a ticker of the watchlist is unknown.

    Examples
    --------
    >>> import slcore
    >>> watch = slcore.monitor(slcore.sample_prices(), since="2020-11-09", watchlist=["PFE"])
    >>> len(watch.alerts) > 0
    True

    References
    ----------
    The method is set out in docs/monitor.md. Rising risk uses the score of Jingyan Huang (2025), "Detection of a
    Sparse Change in High-Dimensional Time Series".
    """
    first = None if since is None else as_day("since", since).date()
    rate = checked_rate(per_year)
    wanted = as_tickers(watchlist, "watchlist")
    checked = as_prices(prices)
    checked.attrs = prices.attrs
    found = watch(scan(from_frame(checked), rate), first, wanted)
    for caution in found.cautions:
        warnings.warn(caution, SlcoreWarning, stacklevel=2)
    return Alerts(found)
