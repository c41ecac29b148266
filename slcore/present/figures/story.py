"""One stock's price, with the events that it was part of."""

import plotly.graph_objects as go

from slcore.analysis.results import ShownResult
from slcore.errors import SlcoreError
from slcore.phrases import counted
from slcore.present.figures import marks, plotly_marks, style
from slcore.present.figures.main_chart import stock_chart


def titled(result: ShownResult, ticker: str) -> go.Figure:
    """Draw one stock's price and the marks of its events, under a title."""
    question = result.question
    if ticker not in question.tickers:
        reason = result.left_out.get(ticker, "the prices have no such ticker")
        raise SlcoreError(f"ticker {ticker!r} was not analysed ({reason}). Choose one of the result's tickers.")
    events = [event for event in result.events if ticker in event.stocks]
    rose = [(event.day, bool(event.figures.rising[event.stocks.index(ticker)])) for event in events]
    prices = question.prepared.coverage.prices[ticker]
    figure = stock_chart(prices, rose, question.quantity.directions, result.panel.simulated)
    marked = plotly_marks.drawn_on(figure, marks.of(result, events, ticker))
    return style.titled(marked, f"{ticker} was part of {counted(len(events), 'event')}", question.title)
