"""One look for every chart. The colours are Okabe and Ito's, safe for colour-blind readers."""

import html
import math
import textwrap
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike, NDArray

BLUE = "#0072B2"
SKY = "#56B4E9"
GREEN = "#009E73"
ORANGE = "#E69F00"
RED = "#D55E00"
PURPLE = "#CC79A7"
GREY = "#858C96"
SLATE = "#6B7785"  # for prices, so that blue and red mean only a rise and a fall
UP = BLUE
DOWN = RED
LINES = (BLUE, RED, GREEN, PURPLE, ORANGE, SKY, "#8C6D31", "#7B61C9")
GRID = "rgba(133,140,150,0.18)"
AXIS = {
    "gridcolor": GRID,
    "zerolinecolor": "rgba(133,140,150,0.5)",
    "automargin": True,
    "title": {"standoff": 8},
}


def faint(colour: str, opacity: float) -> str:
    """Make a colour such as "#0072B2" partly transparent."""
    return f"rgba({int(colour[1:3], 16)},{int(colour[3:5], 16)},{int(colour[5:], 16)},{opacity})"


def text(users: object) -> str:
    """Escape a user's text, since Plotly reads tags in any label."""
    return html.escape(str(users), quote=False)


def wrapped(users: str, letters: int = 60) -> str:
    """Escape a user's text, and break it into lines of at most that many letters."""
    return "<br>".join(map(text, textwrap.wrap(users, letters)))


def figure(traces: list[Any], x: str = "", y: str = "", height: int = 300, **layout: Any) -> go.Figure:
    """Make a transparent figure, to which draw.js gives the page's font, text colour and background."""
    base = {
        "template": {"layout": {"xaxis": AXIS, "yaxis": AXIS}},
        "height": height,
        "margin": {"l": 8, "r": 8, "t": 30, "b": 8},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "xaxis": {"title": {"text": x}},
        "yaxis": {"title": {"text": y}},
    }
    return go.Figure(traces, _merged(base, layout))


def _merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Merge nested layouts as Plotly's `update_layout` would, which takes several times as long."""
    both = {key for key in base.keys() & changes.keys() if isinstance(changes[key], dict)}
    return base | changes | {key: _merged(base[key], changes[key]) for key in both if isinstance(base[key], dict)}


def band(x: ArrayLike, low: ArrayLike, high: ArrayLike, fill: str, name: str, **more: Any) -> list[go.Scatter]:
    """Make the two traces that fill the area between `low` and `high`."""
    common = {"x": x, "mode": "lines", "line": {"width": 0}, "hoverinfo": "skip", "legendgroup": name}
    return [
        go.Scatter(y=low, showlegend=False, **common),
        go.Scatter(y=high, fill="tonexty", fillcolor=fill, name=name, **common, **more),
    ]


def rule(at: Any, colour: str, axis: str = "x", dash: str = "dash") -> dict[str, Any]:
    """Make a line across the plot, at a value of `axis`."""
    other = "y" if axis == "x" else "x"
    line = {"type": "line", "line": {"color": colour, "width": 1.5, "dash": dash}}
    return line | {f"{axis}0": at, f"{axis}1": at, f"{other}0": 0, f"{other}1": 1, f"{other}ref": "paper"}


def shade(first: Any, last: Any, opacity: float) -> dict[str, Any]:
    """Make a grey area behind the plot, over its whole height between two values of x."""
    area = {"type": "rect", "y0": 0, "y1": 1, "yref": "paper", "layer": "below", "line": {"width": 0}}
    return area | {"x0": first, "x1": last, "fillcolor": faint(GREY, opacity)}


def milliseconds(dates: pd.DatetimeIndex) -> NDArray[np.float64]:
    """Convert dates to numbers, which Plotly takes on a date axis and which travel far more compactly."""
    return dates.to_numpy("datetime64[ms]").astype(np.float64)


def titled(plain: go.Figure, title: str, subtitle: str) -> go.Figure:
    """Add a heading above whatever the figure's top margin holds."""
    lines = textwrap.wrap(subtitle, 110)
    room = 54 + 17 * len(lines)
    heading = {"text": text(title), "subtitle": {"text": "<br>".join(map(text, lines))}, "x": 0.01}
    height = plain.layout.height + room
    heading |= {"y": 1 - 22 / height, "yanchor": "top"}
    if plain.layout.legend.yref == "container":
        plain.layout.legend.y = 1 - room / height
    return plain.update_layout(title=heading, height=height, margin_t=plain.layout.margin.t + room)


def log_axis(low: float, high: float, most: int) -> dict[str, Any]:
    """Lay out a log axis with round ticks written in full. Plotly's own would label 200 as a small 2."""
    axis = {"type": "log", "range": [math.log10(low), math.log10(high)], "tickformat": ",.6~r", "nticks": most}
    if high < 4 * low:  # Plotly spaces these evenly, and writes them in full
        return axis
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for steps in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        ticks = [tick for decade in decades for step in steps if low <= (tick := step * 10.0**decade) <= high]
        if len(ticks) <= most:
            break
    return axis | {"tickvals": ticks[:: max(-(-len(ticks) // most), 1)]}
