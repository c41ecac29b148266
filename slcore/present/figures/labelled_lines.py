"""A line chart with each line's name at its end."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from slcore.present.figures import style

_LABEL_HEIGHT = 13  # pixels
_MARGINS = 70  # pixels, above and below the plot
_BOLDER = 1.2  # pixels
_LETTER_WIDTH = 6.3  # pixels
_LONGEST_TICKER = 14
_NARROW = 520  # pixels, below which there is room for the tickers alone


def line(values: pd.Series, name: str, colour: str, width: float, dash: str = "solid") -> dict[str, Any]:
    """Make the trace of one line over dates."""
    return {
        "type": "scatter",
        "x": values.index.to_numpy(),
        "y": values.to_numpy(),
        "mode": "lines",
        "name": style.text(name),
        "line": {"color": colour, "width": width, "dash": dash},
        "hovertemplate": "%{x|%Y-%m-%d}: %{y:,.2f}",
    }


def note(text: str) -> dict[str, Any]:
    """Make an annotation in small letters above the plot."""
    place = {"x": 0, "y": 1, "xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
    return place | {"text": text, "showarrow": False, "font": {"size": 10}, "opacity": 0.75}


def _apart(heights: np.ndarray, gap: float, top: float) -> np.ndarray:
    """Move heights, keeping their order, until they are `gap` apart and none is above `top`."""
    order = np.argsort(heights)
    steps = gap * np.arange(len(heights))
    lifted = np.maximum.accumulate(heights[order] - steps)
    lowered = np.minimum.accumulate((heights[order] - steps)[::-1])[::-1]
    placed = np.empty(len(heights))
    placed[order] = np.minimum((lifted + lowered) / 2, top - steps[-1]) + steps
    return placed


def labelled_lines(
    named: pd.DataFrame,
    companies: Mapping[str, str],
    benchmark: pd.Series,
    behind: list[dict[str, Any]],
    y_title: str,
    height: int,
    shapes: list[dict[str, Any]],
    notes: list[dict[str, Any]],
    looks: Sequence[tuple[str, str]],
    bold: Sequence[str] = (),
    width: float = 1.6,
) -> go.Figure:
    """Draw the columns of `named` and the `benchmark`, over the lines `behind`.

    `companies` has names for some tickers. `looks` has a colour and a dash for each column. The `bold` columns are
    drawn thicker. The figure grows beyond `height` if its labels need the room.
    """
    lines = {
        name: line(values, name, colour, width + (_BOLDER if name in bold else 0), dash)
        for (name, values), (colour, dash) in zip(named.items(), looks, strict=True)
    }
    lines[str(benchmark.name)] = line(benchmark, str(benchmark.name), style.GREY, 2.2, "dot")
    lines = {name: each for name, each in lines.items() if np.isfinite(each["y"]).any()}
    drawn = np.concatenate([each["y"] for each in [*lines.values(), *behind]])
    room = 0.05 * (np.nanmax(drawn) - np.nanmin(drawn)) + 1e-9
    low = np.nanmin(drawn) - room
    high = np.nanmax(drawn) + room
    ends = np.array([each["y"][np.isfinite(each["y"])][-1] for each in lines.values()])
    height = max(height, _MARGINS + _LABEL_HEIGHT * len(lines))
    gap = (high - low) * _LABEL_HEIGHT / (height - _MARGINS)
    places = _apart(ends, gap, high)
    tickers = [name[:_LONGEST_TICKER] for name in lines]
    texts = [f"{ticker} {companies.get(name, '')}".strip() for ticker, name in zip(tickers, lines, strict=True)]
    labels = [
        _label(text, end, place, each["line"]["color"])
        for text, each, end, place in zip(texts, lines.values(), ends, places, strict=True)
    ]
    narrow = {f"annotations.{k}.text": style.text(ticker) for k, ticker in enumerate(tickers)}
    first, last = benchmark.index[[0, -1]]
    return style.figure(
        [*behind, *lines.values()],
        y=y_title,
        height=height,
        showlegend=False,
        margin={"t": 22, "r": _margin(texts)},
        annotations=labels + notes,
        shapes=shapes,
        xaxis={"type": "date", "showgrid": False, "nticks": 6, "range": [first, last]}
        | ({"tickformat": "%b %-d"} if last - first < pd.Timedelta(days=150) else {}),
        yaxis={"range": [min(low, places.min() - gap / 2), high + gap / 2], "title": {"font": {"size": 12}}},
        meta={"narrowBelow": _NARROW, "narrow": narrow | {"margin.r": _margin(tickers)}},
    )


def _margin(texts: list[str]) -> int:
    """Estimate the pixels that the longest of these labels needs."""
    return round(28 + _LETTER_WIDTH * max(map(len, texts)))


def _label(text: str, end: float, place: float, colour: str) -> dict[str, Any]:
    """Make a label at height `place`, with a line to the height `end` at which its series ends."""
    where = {"x": 1, "xref": "paper", "y": end, "ax": 12, "ay": place, "ayref": "y", "xanchor": "left"}
    look = {"font": {"color": colour, "size": 11}, "arrowcolor": colour, "arrowwidth": 0.6, "arrowhead": 0}
    return {"text": style.text(text)} | where | look
