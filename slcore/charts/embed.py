"""Figures in the compact form that draw.js reads."""

import json
from importlib.resources import files
from typing import Any

import plotly.graph_objects as go
from plotly.io.json import to_json_plotly

DRAW_JS = "".join(files("slcore.charts").joinpath(name).read_text("utf-8") for name in ("marks.js", "draw.js"))
PLOTLY_JS = files("plotly").joinpath("package_data/plotly.min.js")


def pack(figure: go.Figure, simulated: bool = False) -> dict[str, Any]:
    """Traces stay JSON text, so that the browser can tell cheaply which of them changed.

    A trace with the same x as an earlier one gives that trace's number instead.
    """
    plain = figure.to_dict()
    if simulated:  # on the picture itself, which may be saved and shown alone
        place = {"x": 1, "y": 1, "xref": "paper", "yref": "paper", "xanchor": "right", "yanchor": "top"}
        plain["layout"]["annotations"] = [place | {"text": "Simulated data", "showarrow": False, "opacity": 0.7}]
    first_with: dict[str, int] = {}
    for number, trace in enumerate(plain["data"]):
        if isinstance(trace.get("x"), dict):
            source = first_with.setdefault(trace["x"]["bdata"], number)
            trace["x"] = trace["x"] if source == number else source
    return {
        "traces": [to_json_plotly(trace) for trace in plain["data"]],
        "layout": json.loads(to_json_plotly(plain["layout"])),
    }
