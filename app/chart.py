"""Charts. Streamlit's own would reset on every change, and cannot report a click on a line or a label."""

from collections.abc import Callable
from importlib.resources import files
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from slcore.charts.embed import DRAW_JS, pack

from . import state

_JS = DRAW_JS + files(__package__).joinpath("chart.js").read_text("utf-8")


def show(
    figure: go.Figure | dict[str, Any], name: str, on_action: Callable[[dict[str, Any]], None] | None = None
) -> None:
    """`name` is the key and the name of a saved picture. `on_action` hears of clicks and zooms."""
    packed = figure if isinstance(figure, dict) else pack(figure, state.current().data == "simulated")

    def heard() -> None:
        if on_action and (action := st.session_state[name].get("action")):
            on_action(action)

    # Registering again is a no-op, and keeps this module importable before the server runs.
    component = st.components.v2.component("slcore_chart", js=_JS, isolate_styles=False)
    data = {"figure": packed, "name": name, "interactive": on_action is not None}
    component(key=name, data=data, height=packed["layout"]["height"], on_action_change=heard)
