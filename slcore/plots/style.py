"""One look for every chart. The colours are Okabe and Ito's, safe for colour-blind readers."""

import html
from typing import Any

import plotly.graph_objects as go
from numpy.typing import ArrayLike

BLUE, SKY, GREEN = "#0072B2", "#56B4E9", "#009E73"
ORANGE, RED, PURPLE, GREY = "#E69F00", "#D55E00", "#CC79A7", "#858C96"
UP, DOWN = BLUE, RED
GRID = "rgba(133,140,150,0.18)"
AXIS = {
    "gridcolor": GRID,
    "zerolinecolor": "rgba(133,140,150,0.5)",
    "automargin": True,
    "title": {"standoff": 8},
}


def faint(colour: str, opacity: float) -> str:
    return f"rgba({int(colour[1:3], 16)},{int(colour[3:5], 16)},{int(colour[5:], 16)},{opacity})"


def text(users: object) -> str:
    """Plotly reads tags in any label, so a user's text is escaped."""
    return html.escape(str(users), quote=False)


def figure(traces: list[Any], x: str = "", y: str = "", height: int = 300, **layout: Any) -> go.Figure:
    """A transparent figure. draw.js gives it the page's font, text colour and background."""
    base = {
        "template": {"layout": {"xaxis": AXIS, "yaxis": AXIS}},
        "height": height,
        "margin": {"l": 8, "r": 8, "t": 30, "b": 8},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "xaxis": {"title": {"text": x}},
        "yaxis": {"title": {"text": y}},
    }
    return go.Figure(traces, base).update_layout(layout)


def band(x: ArrayLike, low: ArrayLike, high: ArrayLike, fill: str, name: str, **more: Any) -> list[go.Scatter]:
    common = {"x": x, "mode": "lines", "line": {"width": 0}, "hoverinfo": "skip", "legendgroup": name}
    return [
        go.Scatter(y=low, showlegend=False, **common),
        go.Scatter(y=high, fill="tonexty", fillcolor=fill, name=name, **common, **more),
    ]


def rule(at: Any, colour: str, axis: str = "x", dash: str = "dash") -> dict[str, Any]:
    """A line across the plot, at a value of `axis`."""
    other = "y" if axis == "x" else "x"
    line = {"type": "line", "line": {"color": colour, "width": 1.5, "dash": dash}}
    return line | {f"{axis}0": at, f"{axis}1": at, f"{other}0": 0, f"{other}1": 1, f"{other}ref": "paper"}
