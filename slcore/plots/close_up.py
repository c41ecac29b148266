"""Pictures of one event: what its stocks did, and which sectors they are in."""

import html
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from slcore.changes.findings import Side
from slcore.changes.wording import percent
from slcore.charts import style

MOST_NAMED, _MOST_LEVELS, _MOST_FAINT = 8, 5, 40
_LABEL_HEIGHT, _LONGEST_NAME = 13, 14


def _line(values: pd.Series, name: str, colour: str, width: float = 1.6, dash: str = "solid") -> dict[str, Any]:
    return {
        "type": "scatter",
        "x": values.index.to_numpy(),
        "y": values.to_numpy(),
        "mode": "lines",
        "name": style.text(name),
        "line": {"color": colour, "width": width, "dash": dash},
        "hovertemplate": "%{x|%Y-%m-%d}: %{y:,.2f}",
    }


def _apart(heights: np.ndarray, gap: float, top: float) -> np.ndarray:
    """The same heights in the same order, moved until they are `gap` apart and none is above `top`."""
    order, steps = np.argsort(heights), gap * np.arange(len(heights))
    lifted, lowered = (
        np.maximum.accumulate(heights[order] - steps),
        np.minimum.accumulate((heights[order] - steps)[::-1]),
    )
    placed = np.empty(len(heights))
    placed[order] = np.minimum((lifted + lowered[::-1]) / 2, top - steps[-1]) + steps
    return placed


def _figure(
    named: Mapping[str, pd.Series], benchmark: pd.Series, behind: list[Any], y: str, height: int, **layout: Any
) -> go.Figure:
    """Each of the `named` lines, and the benchmark, has its name at its end."""
    lines = [_line(values, name, style.LINES[k]) for k, (name, values) in enumerate(named.items())]
    lines.append(_line(benchmark, str(benchmark.name), style.GREY, 2.2, "dot"))
    lines = [line for line in lines if np.isfinite(line["y"]).any()]
    drawn = np.concatenate([line["y"] for line in [*lines, *behind]])
    room = 0.05 * (np.nanmax(drawn) - np.nanmin(drawn)) + 1e-9
    low, high = np.nanmin(drawn) - room, np.nanmax(drawn) + room
    ends = np.array([line["y"][np.isfinite(line["y"])][-1] for line in lines])
    gap = (high - low) * _LABEL_HEIGHT / (height - 70)
    first, last = benchmark.index[[0, -1]]
    places = _apart(ends, gap, high)
    names = [style.text(html.unescape(line["name"])[:_LONGEST_NAME]) for line in lines]
    labels = [
        {"text": name, "x": 1, "xref": "paper", "y": end, "ax": 12, "ay": place, "ayref": "y", "xanchor": "left"}
        | {
            "font": {"color": line["line"]["color"], "size": 11},
            "arrowcolor": line["line"]["color"],
            "arrowwidth": 0.6,
            "arrowhead": 0,
        }
        for name, line, end, place in zip(names, lines, ends, places, strict=True)
    ]
    return style.figure(
        [*behind, *lines],
        y=y,
        height=height,
        showlegend=False,
        margin={"t": 22, "r": 22 + 7 * min(max(map(len, names)), _LONGEST_NAME)},
        annotations=labels + layout.pop("annotations", []),
        xaxis={"type": "date", "showgrid": False, "nticks": 6, "range": [first, last]}
        | ({"tickformat": "%b %-d"} if last - first < pd.Timedelta(days=150) else {}),
        yaxis={"range": [min(low, places.min() - gap / 2), high + gap / 2], "title": {"font": {"size": 12}}},
        **layout,
    )


def _note(text: str) -> dict[str, Any]:
    place = {"x": 0, "y": 1, "xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
    return place | {"text": text, "showarrow": False, "font": {"size": 10}, "opacity": 0.75}


def move(prices: pd.DataFrame, market: pd.Series, base: pd.Timestamp, end: pd.Timestamp, height: int) -> go.Figure:
    """The stocks, strongest first, and the market, all at 100 on `base`, the last close before the event."""
    levels = 100 * prices / prices.loc[base:].bfill().iloc[0]
    named, others = levels.iloc[:, :MOST_NAMED], levels.iloc[:, MOST_NAMED:_MOST_FAINT]
    faint = [_line(values, str(name), style.faint(style.GREY, 0.3), 0.8) for name, values in others.items()]
    band = {"type": "rect", "x0": base, "x1": end, "y0": 0, "y1": 1, "yref": "paper", "layer": "below"}
    band |= {"fillcolor": style.faint(style.ORANGE, 0.18), "line": {"width": 0}}
    notes = [_note(f"The {MOST_NAMED} largest of {levels.shape[1]} moves are named")] if others.shape[1] else []
    benchmark = (100 * market / market[base]).rename("Market")
    title = f"Price, {base:%Y-%m-%d} = 100"
    return _figure(dict(named.items()), benchmark, faint, title, height, shapes=[band], annotations=notes)


def level(
    trailing: pd.DataFrame, side: Side | None, days: pd.DatetimeIndex, risk: bool, title: str, note: str, height: int
) -> go.Figure:
    """`trailing` has every stock. `days` are the first day of the old level, and the first and last of the new."""
    steps, notes = [], [_note(note)]
    for name, value, ends in (("Before", side.was, days[:2]), ("After", side.now, days[1:])) if side else ():
        steps.append(_line(pd.Series(100 * value, ends), name, style.faint(style.GREY, 0.9), 4))
        words = {"text": f"<b>{percent(value, signed=not risk)}</b>", "showarrow": False, "yshift": 11}
        notes.append(words | {"x": ends[0] + (ends[1] - ends[0]) / 2, "y": 100 * value})
    named = {ticker: 100 * trailing[ticker] for ticker in side.tickers[:_MOST_LEVELS]} if side else {}
    typical, shapes = (100 * trailing.median(axis=1)).rename("Median stock"), [style.rule(days[1], style.ORANGE)]
    figure = _figure(named, typical, steps, title, height, shapes=shapes, annotations=notes)
    return figure.update_traces(line_width=1, opacity=0.8, selector=lambda trace: trace.line.width == 1.6)


def sectors(breakdown: pd.DataFrame) -> go.Figure:
    names = [f"{style.text(row.sector)} ({row.stocks})" for row in breakdown.itertuples()]
    bars = [
        go.Bar(
            y=names,
            x=100 * breakdown[side] / breakdown["stocks"],
            customdata=breakdown[side],
            name=name,
            orientation="h",
            marker_color=colour,
            hovertemplate="%{customdata} stocks, %{x:.0f}%",
        )
        for side, name, colour in (("up", "Rose", style.UP), ("down", "Fell", style.DOWN))
    ]
    return style.figure(
        bars,
        x="Affected, % of the sector's stocks",
        height=90 + 22 * max(len(names), 3),
        barmode="stack",
        legend={"traceorder": "normal"},
        xaxis={"range": [0, 100]},
        yaxis={"autorange": "reversed", "type": "category", "dtick": 1, "ticksuffix": " "},
    )
