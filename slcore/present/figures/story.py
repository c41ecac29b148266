"""One stock's price, with the events that it was part of."""

from typing import Any

import plotly.graph_objects as go

from slcore.analysis.results import ShownResult
from slcore.errors import SlcoreError
from slcore.phrases import counted
from slcore.present.figures import marks, plotly_marks, style
from slcore.present.figures.embed import pack
from slcore.present.figures.main_chart import stock_chart
from slcore.present.words import result_words


def _story(result: ShownResult, ticker: str) -> tuple[go.Figure, list[marks.Mark], str]:
    """Make one stock's chart, the marks of its events and a title."""
    question = result.question
    if ticker not in question.tickers:
        reason = result.left_out.get(ticker, "the prices have no such ticker")
        raise SlcoreError(f"ticker {ticker!r} was not analysed ({reason}). Choose one of the result's tickers.")
    events = [event for event in result.events if ticker in event.stocks]
    rose = [(event.day, bool(event.figures.rising[event.stocks.index(ticker)])) for event in events]
    prices = question.prepared.coverage.prices[ticker]
    figure = stock_chart(prices, rose, question.quantity.directions, result.dataset.simulated)
    return figure, marks.of(result, events, ticker), f"{ticker} was part of {counted(len(events), 'event')}"


def packed(result: ShownResult, ticker: str) -> dict[str, Any]:
    """Pack one stock's chart for a page."""
    figure, own, title = _story(result, ticker)
    return pack(figure) | {
        "marks": marks.overlay(own),
        "slide": {"title": title, "source": result_words.source(result)},
    }


def titled(result: ShownResult, ticker: str) -> go.Figure:
    """Draw one stock's chart under its title, to stand alone."""
    figure, own, title = _story(result, ticker)
    return style.titled(plotly_marks.drawn_on(figure, own), title, result.question.title)
