"""`review`: what happened in one period, to the market or to a portfolio."""

import warnings
from collections.abc import Collection, Hashable, Mapping
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from slcore import arguments
from slcore.detection.float_errors import default_errors
from slcore.errors import SlcoreWarning
from slcore.holdings.table import as_holdings
from slcore.monitoring.scan import Scan, scan_of
from slcore.panel.currencies import currency_code, with_rates
from slcore.panel.filings import with_filings
from slcore.panel.panel import Panel
from slcore.panel.sources import from_frame
from slcore.pickling import Pickled
from slcore.present.documents import formats, html
from slcore.present.documents.review_report import events_section, review_report
from slcore.present.figures import review_charts, style
from slcore.present.tables import review_tables as tables
from slcore.present.tables.columns import as_text
from slcore.present.words import held_words
from slcore.present.words import review_words as words
from slcore.reviews.review import PeriodReview, review_of
from slcore.reviews.stories import Story, stories
from slcore.reviews.stretch import Stretch, compared_stretch, stretch_of


class Review(Pickled):
    """What `review` found. Events are only searched for when `events` or `report` needs them."""

    def __init__(
        self, panel: Panel, stretch: Stretch, holdings: pd.DataFrame | None, compare: Stretch | None, currency: str
    ) -> None:
        self._asked = {"stretch": stretch, "holdings": holdings, "compare": compare, "currency": currency}
        self._panel = panel
        self._review = review_of(panel, stretch, holdings, currency)
        self._other: PeriodReview | None = compare and review_of(panel, compare, holdings, currency)

    @property
    def total_return(self) -> float:
        """The portfolio's return, or the market's if there are no holdings."""
        return self._review.total_return

    @property
    def market_return(self) -> float:
        """The market's return, or NaN if there is no market."""
        return self._review.market_return

    @property
    def summary(self) -> str:
        """What the market and any portfolio did, what stood out, and how a compared period differs."""
        compared = "" if self._other is None else held_words.comparison(self._review, self._other)
        return f"{words.summary(self._review)} {compared}".strip()

    @cached_property
    def stocks(self) -> pd.DataFrame:
        """A row per stock or holding, from the best down. A holding has its `gain` in money, if that is known."""
        return tables.stocks_table(self._review, money=True)

    @cached_property
    def sectors(self) -> pd.DataFrame:
        """A row per sector, from the best down."""
        return self._review.sectors.copy()

    @cached_property
    def days(self) -> pd.DataFrame:
        """A row per trading day, with its `return` and the `market_return`."""
        return self._review.days.copy()

    @cached_property
    def moves(self) -> pd.DataFrame:
        """The ten largest single days of single stocks."""
        return tables.moves_table(self._review)

    @cached_property
    def risk(self) -> pd.DataFrame:
        """The portfolio's risk at the first close and at the last. It has no rows if there are no holdings."""
        held = self._review.held
        ends = [] if held is None else [held.at_start, held.at_end]
        rows = [(*end[:4], [group.tickers for group in end.groups]) for end in ends]
        return pd.DataFrame(rows, columns=["date", "volatility", "beta", "expected_shortfall", "groups"])

    @cached_property
    def events(self) -> pd.DataFrame:
        """A row per event, from the largest down. Those that name a holding come first."""
        return tables.events_table(self._review, self._stories or [])

    def plot(self) -> go.Figure:
        """Draw the path of the market and of any portfolio, as a Plotly figure."""
        return style.titled(review_charts.path(self._review), words.headline(self._review), words.source(self._review))

    def report(
        self,
        path: str | PathLike[str] = "slcore-review.html",
        *,
        title: str = "",
        template: Any = None,
        money: bool = False,
    ) -> Path:
        """Write a report as one HTML file that opens offline, or as slides if `path` ends in .pptx; return its path.

        `title` is a heading of your own. `template` is a PowerPoint file whose look the slides take.
        The file has amounts of money only with `money`.
        """
        file = formats.destination(path, template)
        events = events_section(self._review, self._stories)
        document = review_report(self._review, events, self._other, arguments.flag("money", money))
        return formats.save(document, file, template, title)

    @cached_property
    def _scan(self) -> Scan | None:
        """The search of all the prices, which other reviews of them share while this one lives."""
        return scan_of(self._panel)

    @cached_property
    def _stories(self) -> list[Story] | None:
        with default_errors():
            found = stories(self._review, self._scan)
        if found is None:
            warnings.warn(words.NO_SEARCH, SlcoreWarning, stacklevel=2)
        return found

    def __repr__(self) -> str:
        return f"Review({len(self.stocks)} stocks in {self._review.stretch.text})"

    def _repr_html_(self) -> str:
        table = as_text(self._review.stocks.head(10), tables.FORMATS)
        return html.summary(words.headline(self._review), self.summary, table, " ".join(words.cautions(self._review)))


def review(
    prices: pd.DataFrame,
    period: Any = "week",
    holdings: pd.DataFrame | pd.Series | Mapping[Any, float] | Collection[Hashable] | None = None,
    compare: Any = None,
    market: Hashable | pd.Series | None = None,
    *,
    last_zeros: str | None = None,
    currency: str | None = None,
    rates: pd.DataFrame | pd.Series | None = None,
    filings: pd.DataFrame | None = None,
) -> Review:
    """Tell what happened in one period, with no price after its end.

    Holdings are bought at the close before the period and held, so the return is Σ w(i) · r(i).

    Parameters
    ----------
    prices
        Closes, with a row per date and a column per ticker.
    period
        "2023", "2023Q1", "2024-07", "2024-W32", a day, or the first and last days, both of whose returns count.
        "day", "week", "month", "quarter" and "year" are the latest complete one.
    holdings
        As in `portfolio`. Weights are those at the start.
    compare
        A second period, "previous" or "year-before".
    market, last_zeros, currency, rates
        As in `portfolio`.
    filings
        From `load_filings` or `read_filings`, to say what a company filed just before a move.

    Returns
    -------
    Review
        With `total_return`, `market_return`, `summary`, tables such as `stocks` and `events`, `plot` and `report`.

    Raises
    ------
    SlcoreError
        If the prices have no return in the period, or no holding has prices.

    Examples
    --------
    >>> import slcore
    >>> quarter = slcore.review(slcore.sample_prices(index=True), "2020Q1")
    >>> print(f"{quarter.market_return:.1%}")
    -20.0%

    References
    ----------
    The rules are in docs/reference/review.md.
    """
    panel = with_rates(from_frame(prices, market, last_zeros), rates)
    panel = with_filings(panel, filings)
    stretch = stretch_of(period, panel)
    found = Review(
        panel,
        stretch,
        None if holdings is None else as_holdings(holdings),
        None if compare is None else compared_stretch(compare, stretch, panel),
        "" if currency is None else currency_code(currency),
    )
    for note in words.warnings(found._review):
        warnings.warn(note, SlcoreWarning, stacklevel=2)
    return found
