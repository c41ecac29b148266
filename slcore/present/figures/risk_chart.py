"""Beta and volatility over time."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from slcore.present.figures import style


def risk_chart(risk: pd.DataFrame, name: str, height: int = 340) -> go.Figure:
    """Draw the `trailing_risk` of the series called `name`: its volatility, and above that its beta if it has one."""
    traces = [_line(100 * risk["volatility"], name, style.BLUE, "%{y:.0f}%")]
    volatility_axis = {"title": {"text": "Volatility, % a year"}, "rangemode": "tozero"}
    layout: dict[str, Any] = {"xaxis": {"type": "date", "showgrid": False}, "yaxis": volatility_axis}
    if risk["beta"].notna().any():
        traces.append(_line(100 * risk["market_volatility"], "The market", style.GREY, "%{y:.0f}%"))
        traces.append(_line(risk["beta"], "Beta", style.BLUE, "%{y:.2f}") | {"yaxis": "y2", "showlegend": False})
        layout["yaxis"] = volatility_axis | {"domain": [0, 0.52]}
        layout["yaxis2"] = {"title": {"text": "Beta"}, "domain": [0.6, 1]}
        layout["shapes"] = [style.rule(1, style.GREY, "y", "dot") | {"yref": "y2", "xref": "paper"}]
    return style.figure(traces, height=height, **layout)


def _line(values: pd.Series, name: str, colour: str, hover: str) -> dict[str, Any]:
    """Make the trace of one figure over the dates on which it is known."""
    values = values.dropna()
    return {
        "type": "scatter",
        "x": style.milliseconds(values.index),
        "y": values.to_numpy(np.float32),
        "mode": "lines",
        "name": style.text(name),
        "line": {"color": colour, "width": 1.6},
        "hovertemplate": "%{x|%Y-%m-%d}: " + hover,
    }
