"""One stock against the market, with its largest days and its events."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from slcore.holdings.stock import Story
from slcore.holdings.stock_events import StockEvent
from slcore.panel.filings import Filed
from slcore.phrases import percent
from slcore.present.figures import event_map, plotly_marks, style
from slcore.present.figures.marks import Mark
from slcore.present.figures.prices import price_line
from slcore.present.words import filing_words, market_words, result_words, stock_words
from slcore.present.words.short_names import short_event

MOST_MOVES = 6
MOST_SHIFTS = 3
"""Of a stock's events, so many are marked beside those that name one of its largest days."""
_MARGIN = {"l": 72, "r": 8, "t": 88, "b": 26, "autoexpand": False}  # the top holds the legend, and then the labels
_LEGEND = {"x": 0, "xref": "container", "y": 1, "yref": "container", "yanchor": "top", "font": {"size": 11}}


def figure(story: Story) -> go.Figure:
    """Draw the stock and the market from 100 at the first close, with a triangle on each of the largest days."""
    levels = 100 * story.prices / story.prices.iloc[0]
    traces = [price_line(levels, stock_words.company(story), style.SLATE, 1.8)]
    if story.period.market is not None and story.market_growth is not None:
        traces.append(price_line(100 * story.market_growth, market_words.legend(story.period.market), style.GREEN, 1.2))
    drawn = np.concatenate([trace["y"] for trace in traces])
    for rising, word, symbol in ((True, "rises", "triangle-up"), (False, "falls", "triangle-down")):
        dates = pd.DatetimeIndex(story.days.loc[(story.days["return"] > 0) == rising, "date"])
        look = {"mode": "markers", "marker": {"symbol": symbol, "size": 10, "color": event_map.colour(rising)}}
        traces.append(price_line(levels[dates], f"Largest {word}", style.GREY, 0) | look)
    title = f"{'Simulated price' if story.panel.simulated else 'Price'}, first close = 100"
    return style.figure(traces, y=title, height=430, margin=_MARGIN, legend=_LEGEND, **_axes(levels.index, drawn))


def _axes(dates: pd.DatetimeIndex, drawn: np.ndarray) -> dict[str, Any]:
    """Lay out the date axis, and a log axis that holds all the `drawn` levels."""
    room = (1.01 * drawn.max() / drawn.min()) ** 0.05
    span = [f"{day:%Y-%m-%d}" for day in dates[[0, -1]]]
    return {
        "xaxis": {"type": "date", "showgrid": False, "domain": [0, 1], "range": span},
        "yaxis": {"fixedrange": True, "domain": [0, 1]} | style.log_axis(drawn.min() / room, drawn.max() * room, 7),
    }


def marks_of(story: Story, events: Sequence[StockEvent]) -> list[Mark]:
    """Mark the largest days, each under the name of an event that holds it, and then the largest other events."""
    # A stock that fell by less than the market is among an event's winners, which would be a false name for its fall.
    moves = [own for own in events if own.plain_return * own.after > 0]
    shortest_first = sorted(moves, key=lambda own: own.finding.event.days[1] - own.finding.event.days[0])
    days = [
        _day_mark(day, filed, shortest_first)
        for day, filed in zip(story.days.to_dict("records"), story.filed, strict=True)
    ]
    others: list[Mark] = []
    for own in sorted(moves, key=lambda own: -abs(own.plain_return)):
        first, last = own.finding.event.days
        if len(others) < MOST_MOVES and not any(first <= mark.end and mark.start <= last for mark in days + others):
            others.append(_event_mark(own, percent(own.plain_return, signed=True), own.plain_return > 0))
    shifts = sorted((own for own in events if not own.is_move), key=lambda own: own.finding.event.rank)
    for own in shifts[:MOST_SHIFTS]:
        rising = own.after > own.before
        others.append(
            _event_mark(own, f"{own.finding.result.question.quantity.name} {'up' if rising else 'down'}", rising)
        )
    half = len(days) // 2
    ordered = [*days[:half], *others[:2], *days[half:], *others[2:]]
    return [mark._replace(key=str(place), priority=(False, False, -place)) for place, mark in enumerate(ordered)]


def _day_mark(day: dict[str, Any], filed: Filed, moves: Sequence[StockEvent]) -> Mark:
    """Mark one of the largest days.

    It is named by a filing if most of it was no move of the market, else by an
    event, and else by its largest part.
    """
    date = day["date"]
    text = f"{date:%Y-%m-%d} {percent(day['return'], signed=True)}"
    holding = [own for own in moves if own.finding.event.days[0] <= date <= own.finding.event.days[1]]
    holding = [own for own in holding if own.after * day["return"] > 0]
    about = _told(holding[0]) if holding else ""
    if day["suspect"]:
        text += " data fault?"
    elif filed.topic and not day["with_market"] / day["return"] > 0.5:
        text += f" {filing_words.after(filed)}"
    elif holding:
        text += f" {short_event(stock_words.event_name(holding[0]))}"
    elif not math.isnan(day["own"]):
        parts = {"with the market": day["with_market"], "with its peers": day["with_peers"], "on its own": day["own"]}
        name = max(parts, key=lambda name: parts[name] / day["return"])
        text += f" {name}" if parts[name] / day["return"] > 0.5 else ""
    return _mark((date, date), text, f"{text}. {about}".strip(), day["return"] > 0, bool(day["suspect"]))


def _event_mark(own: StockEvent, figure_text: str, rising: bool) -> Mark:
    """Mark an event, with a few words on what the stock did."""
    event = own.finding.event
    text = f"{event.when} {figure_text} {short_event(stock_words.event_name(own))}"
    if not own.is_move:
        text = f"{event.when} {figure_text}"
    return _mark(event.days, text, _told(own), rising, bool(event.suspect))


def _told(own: StockEvent) -> str:
    """Tell an event and the stock's own figure, for the pointer."""
    result, event = own.finding
    return f"{event.when}: {result_words.sentence(result, event)} This stock: {stock_words.own_figure(own)}."


def _mark(days: tuple[pd.Timestamp, pd.Timestamp], text: str, about: str, rising: bool, suspect: bool) -> Mark:
    """Make a mark over the prices. Its key and its priority are set once all are in order."""
    return Mark(
        key="",
        day=days[0],
        start=days[0],
        end=days[1],
        text=text,
        about=about,
        colour=event_map.colour(rising),
        suspect=suspect,
        selected=False,
        labelled=False,
        priority=(False, False, 0),
        spots=[],
    )


def titled(story: Story, events: Sequence[StockEvent]) -> go.Figure:
    """Draw the chart under its title, to stand alone."""
    marked = plotly_marks.drawn_on(figure(story), marks_of(story, events))
    return style.titled(marked, stock_words.headline(story), stock_words.source(story))
