"""`portfolio`: what today's holdings would have gone through."""

import warnings
from collections.abc import Collection, Hashable, Mapping
from datetime import date
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from slcore.errors import SlcoreWarning
from slcore.holdings.book import Book, book_of
from slcore.holdings.clusters import clusters
from slcore.holdings.impacts import Impact, impacts
from slcore.holdings.scenarios import Dates, own_dates, scenarios_of
from slcore.holdings.survey import Survey, survey_of
from slcore.holdings.table import as_holdings
from slcore.holdings.weights import weigh
from slcore.panel.currencies import currency_code, with_rates
from slcore.panel.filings import with_filings
from slcore.panel.period import known_at
from slcore.panel.sources import from_frame
from slcore.pickling import Pickled
from slcore.present.documents import formats, html
from slcore.present.documents.portfolio_report import portfolio_report
from slcore.present.figures import plotly_marks, style
from slcore.present.figures.portfolio_chart import impact_marks, portfolio_chart
from slcore.present.tables import portfolio_tables as tables
from slcore.present.tables.columns import as_text
from slcore.present.words import portfolio_words as words


class Portfolio(Pickled):
    """What `portfolio` found. The questions are only asked when `events`, `plot` or `report` needs them."""

    def __init__(self, book: Book, own_scenarios: Dates) -> None:
        self._book = book
        self._own_scenarios = own_scenarios

    @cached_property
    def weights(self) -> pd.Series:
        """Each priced stock's share of the whole with its cash, by the prices' own tickers and largest first."""
        return self._book.weights.copy()

    @cached_property
    def left_out(self) -> pd.DataFrame:
        """A row per holding that is not followed, with its `weight` in the whole list and the `reason`."""
        return self._book.weighed.left_out.copy()

    @cached_property
    def returns(self) -> pd.Series:
        """Each day's weighted sum of the holdings' simple returns."""
        return self._book.returns.copy()

    @cached_property
    def days(self) -> pd.DataFrame:
        """The five worst and the five best days, from the worst to the best, with the holdings that drove each."""
        return tables.days_table(self._book)

    @cached_property
    def events(self) -> pd.DataFrame:
        """A row per event that names a holding: shocks from the costliest on, and then lasting shifts by date."""
        return tables.events_table(self._impacts)

    @cached_property
    def scenarios(self) -> pd.DataFrame:
        """A row per large fall of the market and per scenario of your own, with the return of today's weights."""
        return tables.scenarios_table(scenarios_of(self._book, self._own_scenarios))

    @cached_property
    def groups(self) -> pd.DataFrame:
        """A row per group of holdings that move together, with the riskiest first."""
        return tables.clusters_table(clusters(self._book))

    @property
    def summary(self) -> str:
        """The return beside the market's and the worst fall, and that this is no record of an account."""
        return f"{words.summary(self._book)} {words.NO_RECORD}"

    @property
    def currency(self) -> str | None:
        """The currency of the returns, or None if it is unknown or each is in its stock's own."""
        return self._book.weighed.currency or None

    def plot(self) -> go.Figure:
        """Draw the portfolio against the market, with the shocks that moved it most, as a Plotly figure."""
        figure = plotly_marks.drawn_on(portfolio_chart(self._book), impact_marks(self._impacts))
        return style.titled(figure, words.headline(self._book), words.source(self._book))

    def report(
        self, path: str | PathLike[str] = "slcore-portfolio.html", *, title: str = "", template: Any = None
    ) -> Path:
        """Write a report as one HTML file that opens offline, or as slides if `path` ends in .pptx; return its path.

        `title` is a heading of your own. `template` is a PowerPoint file whose look the slides take.
        """
        file = formats.destination(path, template)
        document = portfolio_report(self._book, self._impacts, words.unasked(self._survey), self._own_scenarios)
        return formats.save(document, file, template, title)

    @cached_property
    def _survey(self) -> Survey:
        return survey_of(self._book.source)

    @cached_property
    def _impacts(self) -> list[Impact]:
        found = impacts(self._book, self._survey)
        for note in words.unasked(self._survey):
            warnings.warn(note, SlcoreWarning, stacklevel=2)
        return found

    def __repr__(self) -> str:
        period = self._book.period
        return f"Portfolio({len(self.weights)} stocks from {period.first:%Y-%m-%d} to {period.last:%Y-%m-%d})"

    def _repr_html_(self) -> str:
        holdings = as_text(tables.holdings_table(self._book), tables.FORMATS)
        footnote = " ".join([words.NO_RECORD, *words.cautions(self._book)])
        return html.summary(words.headline(self._book), words.summary(self._book), holdings, footnote)


def portfolio(
    prices: pd.DataFrame,
    holdings: pd.DataFrame | pd.Series | Mapping[Any, float] | Collection[Hashable],
    start: date | str | None = None,
    end: date | str | None = None,
    market: Hashable | pd.Series | None = None,
    last_zeros: str | None = None,
    *,
    currency: str | None = None,
    rates: pd.DataFrame | pd.Series | None = None,
    scenarios: Mapping[str, tuple[Any, Any]] | None = None,
    filings: pd.DataFrame | None = None,
) -> Portfolio:
    """Follow today's holdings through the past, at constant weights: R(t) = Σ w(i) · r(i, t).

    This is no record of an account. A holding adds nothing on the days before its first price and after its last.

    Parameters
    ----------
    prices
        Closes, with a row per date and a column per ticker. Events are searched for in all of them.
    holdings
        The table of `read_holdings`, a mapping or a Series of weights by ticker or name, or a list of tickers or names,
        which are weighted equally. What weights leave of 1 is cash, and a larger sum is scaled down to 1.
    start, end
        The period runs from the close of `start` to that of `end`. By default it is all the dates.
    market
        As in `analyze`. By default it is the index if `prices` have one, and otherwise the average stock.
    last_zeros
        What prices that go to 0 and stay there mean, "loss" or "padding", if slcore has to ask.
    currency
        The currency of all weights and returns, such as "EUR". By default it is the stocks' own, if they share one.
    rates
        Exchange rates by date, with a column per currency of what one unit of it is worth. A download has its own.
    scenarios
        Two closes by name, such as {"Rates": ("2022-01-03", "2022-10-12")}, to add to the market's own falls.
    filings
        From `load_filings` or `read_filings`, to say what a company filed just before a move.

    Returns
    -------
    Portfolio
        With `weights`, `left_out`, `returns`, `days`, `events`, `groups` and `summary`, and with `plot` and `report`.

    Raises
    ------
    SlcoreError
        If no holding has prices, or the weights cannot be known, as with values in several currencies and no rates.

    Warns
    -----
    SlcoreWarning
        If a holding is left out or lacks prices for part of the period, or if the weights were assumed or scaled.

    Examples
    --------
    >>> import slcore
    >>> book = slcore.portfolio(slcore.sample_prices(), {"AAPL": 0.6, "KO": 0.4}, start="2020-01-02")
    >>> print(book.days["date"][0].date())
    2020-03-16

    References
    ----------
    The treatment of weights, events and groups is set out in docs/reference/portfolio.md.
    """
    panel = known_at(with_rates(from_frame(prices, market, last_zeros), rates), start, end)
    panel = with_filings(panel, filings)
    weighed = weigh(as_holdings(holdings), panel, "" if currency is None else currency_code(currency))
    book = book_of(panel, weighed, start, end)
    for note in words.warnings(book):
        warnings.warn(note, SlcoreWarning, stacklevel=2)
    return Portfolio(book, own_dates(book, scenarios))
