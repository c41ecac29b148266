"""Figures in the compact form that draw.js reads."""

import json
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

import plotly.graph_objects as go
from plotly.io.json import to_json_plotly

DRAW_JS = "".join(files("slcore.plots").joinpath(name).read_text("utf-8") for name in ("marks.js", "draw.js"))
PLOTLY_JS = files("plotly").joinpath("package_data/plotly.min.js")


def pack_traces(traces: Sequence[Any], first: int = 0) -> list[str]:
    """Each trace as JSON text, which can be kept and sent again.

    A trace with the same x as an earlier one gives that trace's number instead. Numbers start at `first`.
    """
    plain = go.Figure(list(traces), {"template": {}}).to_dict()["data"]
    first_with: dict[str, int] = {}
    for number, trace in enumerate(plain, first):
        if isinstance(trace.get("x"), dict):
            source = first_with.setdefault(trace["x"]["bdata"], number)
            trace["x"] = trace["x"] if source == number else source
    return [to_json_plotly(trace) for trace in plain]


def pack(figure: go.Figure, simulated: bool = False) -> dict[str, Any]:
    layout = json.loads(to_json_plotly(figure.layout))
    if simulated:  # on the picture itself, which may be saved and shown alone
        place = {"x": 1, "y": 1, "xref": "paper", "yref": "paper", "xanchor": "right", "yanchor": "top"}
        layout["annotations"] = [place | {"text": "Simulated data", "showarrow": False, "opacity": 0.7}]
    return {"traces": pack_traces(figure.data), "layout": layout}
