"""A portfolio against the market, with the shocks that moved it most."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from slcore.holdings.book import Book
from slcore.holdings.impacts import Impact
from slcore.phrases import percent
from slcore.present.figures import style
from slcore.present.figures.marks import Mark
from slcore.present.words import market_words
from slcore.present.words import portfolio_words as words
from slcore.present.words.short_names import short_event

MOST_MARKS = 12
_START = 100
_MARGIN = {"l": 72, "r": 8, "t": 88, "b": 26, "autoexpand": False}  # fixed, since the marks are placed by it


def portfolio_chart(book: Book, height: int = 420) -> go.Figure:
    """Draw the value of 100 put in the portfolio and in the market, on a log scale, with the worst fall picked out."""
    lines = [(book.levels, "The portfolio", style.BLUE, 2.0)]
    if book.period.market is not None and book.market_levels is not None:
        lines.insert(0, (book.market_levels, market_words.legend(book.period.market), style.GREY, 1.3))
    if fall := book.fall:
        name = f"Its worst fall, {percent(fall.depth, signed=True)}"
        lines.append((book.levels.loc[fall.peak : fall.trough], name, style.RED, 2.0))
    values = _START * pd.concat([line[0] for line in lines])
    values = values[values > 0]
    dates = [f"{day:%Y-%m-%d}" for day in book.levels.index[[0, -1]]]
    return style.figure(
        [_line(*line) for line in lines],
        y=f"Value of {_START}, log scale",
        height=height,
        margin=_MARGIN,
        legend={"y": 1, "yref": "container", "yanchor": "top"},
        xaxis={"type": "date", "showgrid": False, "domain": [0, 1], "range": dates, "automargin": False},
        yaxis=style.log_axis(0.95 * values.min(), 1.05 * values.max(), 8) | {"domain": [0, 1], "automargin": False},
    )


def _line(levels: pd.Series, name: str, colour: str, width: float) -> dict[str, Any]:
    """Make the trace of levels that start at 1."""
    return {
        "type": "scatter",
        "x": style.milliseconds(levels.index),
        "y": (_START * levels).to_numpy(np.float32),
        "mode": "lines",
        "name": style.text(name),
        "line": {"color": colour, "width": width},
        "hovertemplate": "%{x|%Y-%m-%d}: %{y:,.1f}",
    }


def impact_marks(impacts: list[Impact]) -> list[Mark]:
    """Mark the shocks whose own stocks moved the portfolio most, from the largest down."""
    shocks = [impact for impact in impacts if not impact.is_shift and impact.is_clear]
    shocks.sort(key=lambda shock: -abs(shock.contribution))
    return [_mark(shock, rank) for rank, shock in enumerate(shocks[:MOST_MARKS])]


def _mark(shock: Impact, rank: int) -> Mark:
    """Make one shock's mark, which gives what its holdings cost the portfolio or added to it."""
    name = words.impact_name(shock)
    short_name = short_event(words.finding_name(shock.lead, shock.stocks))
    effect = f"{'added' if shock.contribution >= 0 else 'cost'} the portfolio {percent(shock.contribution)}"
    return Mark(
        key=f"{shock.lead.result.recipe}:{shock.lead.event.key}",
        day=shock.first,
        start=shock.first,
        end=shock.last,
        text=f"{words.impact_days(shock)} {short_name} {effect}",
        about=f"{words.impact_days(shock)} {name}: {words.what_happened(shock)} {words.effect(shock)}",
        colour=style.UP if shock.contribution >= 0 else style.DOWN,
        suspect=bool(shock.lead.event.suspect),
        selected=False,
        labelled=False,
        priority=(False, False, -rank),
        spots=[],
    )
