"""`stock`: what happened to one company."""

import warnings
from collections.abc import Hashable
from datetime import date
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from slcore.errors import SlcoreError, SlcoreWarning
from slcore.holdings.stock import Story, story_of
from slcore.holdings.stock_events import StockEvents, stock_events
from slcore.holdings.survey import survey_of
from slcore.panel.arguments import as_tickers
from slcore.panel.filings import with_filings
from slcore.panel.sources import from_frame
from slcore.panel.volume import with_volume
from slcore.pickling import Pickled
from slcore.present.documents import formats, html
from slcore.present.documents.stock_report import stock_report
from slcore.present.figures import stock_figure
from slcore.present.tables import stock_tables
from slcore.present.tables.columns import as_text
from slcore.present.words import stock_words


class Stock(Pickled):
    """What `stock` found. `events`, `plot` and `report` ask every question on first use, which takes some seconds."""

    def __init__(self, story: Story) -> None:
        self._story = story
        self._survey = survey_of(story.panel)

    @property
    def ticker(self) -> str:
        """The prices' own ticker for the stock."""
        return self._story.ticker

    @property
    def total_return(self) -> float:
        """The simple return from the close of `start` to that of `end`, as a fraction."""
        return self._story.total_return

    @property
    def summary(self) -> str:
        """The return beside the market's, and the worst fall from a peak, in words."""
        return stock_words.summary(self._story)

    @cached_property
    def days(self) -> pd.DataFrame:
        """The ten largest returns either way, each as `with_market` + `with_peers` + `own`."""
        return stock_tables.days_table(self._story)

    @cached_property
    def events(self) -> pd.DataFrame:
        """A row per event that names the stock, by date, with the stock's own figures."""
        return stock_tables.events_table(self._events)

    def plot(self) -> go.Figure:
        """Draw the stock against the market, with its largest days and its events, as a Plotly figure."""
        return stock_figure.titled(self._story, self._events.found)

    def report(self, path: str | PathLike[str] = "slcore-stock.html", *, title: str = "", template: Any = None) -> Path:
        """Write a report as one HTML file that opens offline, or as slides if `path` ends in .pptx; return its path.

        `title` is a heading of your own. `template` is a PowerPoint file whose look the slides take.
        """
        file = formats.destination(path, template)
        return formats.save(stock_report(self._story, self._events), file, template, title)

    @cached_property
    def _events(self) -> StockEvents:
        events = stock_events(self._story, self._survey)
        for note in stock_words.unasked_notes(self._story, events):
            warnings.warn(note, SlcoreWarning, stacklevel=2)
        return events

    def __repr__(self) -> str:
        return f"Stock({stock_words.headline(self._story)})"

    def _repr_html_(self) -> str:
        days = as_text(stock_tables.brief_days(self._story), stock_tables.FORMATS)
        return html.summary(stock_words.full_name(self._story), self.summary, days, stock_words.DAYS_METHOD)


def stock(
    prices: pd.DataFrame,
    ticker: Hashable,
    start: date | str | None = None,
    end: date | str | None = None,
    market: str | pd.Series | pd.DataFrame | None = None,
    last_zeros: str | None = None,
    *,
    volume: pd.DataFrame | None = None,
    filings: pd.DataFrame | None = None,
) -> Stock:
    """Tell what happened to one stock: its return, its largest days and its events under every question.

    Parameters
    ----------
    prices
        Closes, with a row per date and a column per ticker. The other stocks are its peers and the rest of its events.
    ticker
        A ticker or a company's name.
    start, end
        The period runs from the last close on or before `start` to the last on or before `end`. By default it is all
        of the stock's prices.
    market
        As in `analyze`. By default it is the index if `prices` have one, and otherwise the average stock.
    last_zeros
        What prices that go to 0 and stay there mean, "loss" or "padding", if slcore has to ask.
    volume
        Shares traded, from `load_volume` or `read_volume`.
    filings
        From `load_filings` or `read_filings`, to say what a company filed just before a move.

    Returns
    -------
    Stock
        With `ticker`, `total_return`, `summary`, the tables `days` and `events`, and `plot` and `report`.

    Warns
    -----
    SlcoreWarning
        If the stock covers only part of the period, has long gaps or flagged prices, or a question leaves it out.

    Examples
    --------
    >>> import slcore
    >>> story = slcore.stock(slcore.sample_prices(), "Apple", start="2019-12-31", end="2020-12-31")
    >>> story.ticker, round(story.total_return, 2)
    ('AAPL', 0.82)

    References
    ----------
    The method is set out in docs/reference/stock.md.
    """
    if len(typed := as_tickers(ticker, "ticker")) != 1:
        raise SlcoreError(f"ticker is {ticker!r}. Give one ticker, or one company's name.")
    panel = with_volume(from_frame(prices, market, last_zeros), volume)
    panel = with_filings(panel, filings)
    story = story_of(panel, typed[0], start, end)
    for caution in stock_words.cautions(story):
        warnings.warn(caution, SlcoreWarning, stacklevel=2)
    return Stock(story)
