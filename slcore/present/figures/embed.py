"""Figures in the compact form that draw.js reads."""

import json
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.io.json import to_json_plotly

_SCRIPTS = ("marks.js", "labels.js", "map.js", "thresholds.js", "draw.js", "slide.js")
DRAW_JS = "".join(files("slcore.present.figures").joinpath("scripts", name).read_text("utf-8") for name in _SCRIPTS)


@cache
def plotly_js() -> str:
    """Read the source of the plotly.js that the installed Plotly draws with."""
    from plotly.offline import get_plotlyjs  # slow to import where IPython is installed

    return get_plotlyjs()


def _content(x: Any) -> str | bytes | None:
    """Give what identifies an array of numbers, which Plotly has encoded, or of dates."""
    if isinstance(x, dict):
        return x["bdata"]
    return x.tobytes() if isinstance(x, np.ndarray) and x.dtype.kind == "M" else None


def pack(figure: go.Figure, simulated: bool = False) -> dict[str, Any]:
    """Convert a figure to the compact form that draw.js reads.

    Each trace becomes JSON text. One with the same x as an earlier one gives that trace's number instead.
    """
    plain = figure.to_dict()
    first_with: dict[str | bytes, int] = {}
    for number, trace in enumerate(plain["data"]):
        if content := _content(trace.get("x")):
            source = first_with.setdefault(content, number)
            trace["x"] = trace["x"] if source == number else source
    layout = json.loads(to_json_plotly(plain["layout"]))
    if simulated:  # on the picture itself, which may be saved and shown alone
        place = {"x": 1, "y": 1, "xref": "paper", "yref": "paper", "xanchor": "right", "yanchor": "top"}
        layout.setdefault("annotations", []).append(
            place | {"text": "Simulated data", "showarrow": False, "opacity": 0.7}
        )
    return {"traces": list(map(to_json_plotly, plain["data"])), "layout": layout}
