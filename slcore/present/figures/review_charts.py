"""A review's pictures: the path, and bars of sectors, stocks and days."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from slcore.present.figures import style
from slcore.present.words import market_words
from slcore.present.words.review_words import known_sectors
from slcore.present.words.short_names import short_sector
from slcore.reviews.review import PeriodReview

MOST_BARS = 16
_HEIGHT = 300
_BINS = 30
_DAY_MS = 86_400_000


def path(review: PeriodReview) -> go.Figure:
    """Draw the return since the first close, of the market and of any portfolio."""
    lines = []
    if review.period.market is not None and review.market_levels is not None:
        colour = style.GREY if review.held else style.BLUE
        lines.append((review.market_levels, market_words.legend(review.period.market), colour))
    if review.held:
        lines.append((review.held.levels, "The portfolio", style.BLUE))
    mode = "lines+markers" if len(review.closes) <= _BINS else "lines"
    hover = "%{x|%Y-%m-%d}: %{y:+.2f}%"
    traces = [
        go.Scatter(x=levels.index, y=100 * (levels - 1), name=style.text(name), line_color=colour, mode=mode)
        for levels, name, colour in lines
    ]
    figure = style.figure(traces, y="Return so far, %", height=_HEIGHT, showlegend=True, xaxis=_date_axis(review))
    return figure.update_traces(hovertemplate=hover)


def _date_axis(review: PeriodReview) -> dict[str, Any]:
    """Lay out the dates, with no ticks between the days of a short period."""
    is_short = (review.period.last - review.period.first).days < 10
    return {"type": "date", "showgrid": False} | ({"dtick": _DAY_MS, "tickformat": "%b %d"} if is_short else {})


def _bars(x: Any, heights: np.ndarray, is_up: np.ndarray, hover: list[str]) -> list[go.Bar]:
    """Make a trace of the bars that stand for a rise, and one of the others. Both have a place for each bar."""
    texts = [style.text(text) for text in hover]
    return [
        go.Bar(x=x, y=np.where(own, heights, np.nan), name=name, marker_color=colour, hovertext=texts, hoverinfo="text")
        for own, name, colour in ((is_up, "Rose", style.UP), (~is_up, "Fell", style.DOWN))
        if own.any()
    ]


def _named_bars(values: pd.Series, labels: list[str], title: str) -> go.Figure:
    """Draw a bar with its figure for each of some fractions. Their index has the full names."""
    places = np.arange(len(values))
    heights = 100 * values.to_numpy()
    digits = 0 if np.abs(heights).max() >= 30 else 1 if np.abs(heights).max() >= 3 else 2
    figures = [f"{height:+z.{digits}f}".replace("-", "−") for height in heights]
    traces: list[Any] = _bars(places, heights, heights > 0, list(map("{}: {}".format, values.index, figures)))
    tops = np.maximum(heights, 0)
    traces.append(go.Scatter(x=places, y=tops, text=figures, mode="text", textposition="top center", hoverinfo="skip"))
    low, high = min(heights.min(), 0), tops.max()
    room = 0.14 * (high - low) or 1
    ticks = {"tickvals": places.tolist(), "ticktext": list(map(style.text, labels)), "showgrid": False}
    return style.figure(
        traces,
        y=title,
        height=_HEIGHT,
        barmode="stack",
        showlegend=False,
        xaxis=ticks | {"zeroline": False},
        yaxis={"range": [low - room / 3, high + room]},
    )


def _ends(table: pd.DataFrame) -> pd.DataFrame:
    """Keep the first and the last rows of a ranking, as many as a chart has room for."""
    return table if len(table) <= MOST_BARS else pd.concat([table.head(MOST_BARS // 2), table.tail(MOST_BARS // 2)])


def stocks(review: PeriodReview) -> go.Figure:
    """Draw the best and the worst stocks' returns, or the holdings' contributions with one bar for all others."""
    shown = _ends(review.stocks)
    if review.held is None:
        return _named_bars(shown.set_index("name")["return"], list(shown["ticker"]), "Return, %")
    if len(others := review.stocks.drop(shown.index)):
        rest = {"ticker": "Others", "name": f"{len(others)} others", "contribution": others["contribution"].sum()}
        shown = pd.concat([shown.head(MOST_BARS // 2), pd.DataFrame([rest]), shown.tail(MOST_BARS // 2)])
    return _named_bars(shown.set_index("name")["contribution"], list(shown["ticker"]), "Contribution, points")


def sectors(review: PeriodReview) -> go.Figure:
    """Draw each sector's average return, or its contribution."""
    shown = _ends(review.sectors if review.held else known_sectors(review)).set_index("sector")
    labels = [short_sector(name, narrow=True) for name in shown.index]
    if review.held is None:
        return _named_bars(shown["return"], labels, "Average stock's return, %")
    return _named_bars(shown["contribution"], labels, "Contribution, points")


def breadth(review: PeriodReview) -> go.Figure:
    """Draw how many stocks had each return. No bar holds both rises and falls."""
    returns = 100 * review.stocks["return"].to_numpy()
    width = float(f"{max(np.ptp(np.append(returns, 0)) / _BINS, 0.01):.0e}")
    bins, counts = np.unique(np.ceil(returns / width), return_counts=True)
    places = np.arange(bins[0], bins[-1] + 1)
    heights = pd.Series(counts, bins).reindex(places, fill_value=0).to_numpy()
    hover = [f"{(top - 1) * width:g}% to {top * width:g}%: {n}" for top, n in zip(places, heights, strict=True)]
    traces = _bars((places - 0.5) * width, heights, places > 0, hover)
    return style.figure(traces, "Return, %", "Stocks", _HEIGHT, barmode="stack", showlegend=False)


def days(review: PeriodReview) -> go.Figure:
    """Draw each day's return."""
    returns = 100 * review.days.set_index("date")["return"].dropna()
    hover = [f"{day:%Y-%m-%d}: {change:+.2f}%" for day, change in returns.items()]
    traces = _bars(returns.index, returns.to_numpy(), returns.to_numpy() > 0, hover)
    return style.figure(
        traces, y="Return, %", height=_HEIGHT, barmode="stack", showlegend=False, xaxis=_date_axis(review)
    )
