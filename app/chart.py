"""Charts. Streamlit's own would reset on every change, and cannot report a click on a line or a label."""

import secrets
from collections.abc import Callable
from importlib.resources import files
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from slcore.plots.embed import DRAW_JS, pack

from . import preview, state

_JS = DRAW_JS + files(__package__).joinpath("chart.js").read_text("utf-8")


def _mount(**arguments: Any) -> None:
    # Registering again is a no-op, and keeps this module importable before the server runs.
    st.components.v2.component("slcore_chart", js=_JS, isolate_styles=False)(**arguments)


def show(figure: go.Figure, name: str) -> None:
    """`name` is the key, and the name of a saved picture."""
    packed = pack(figure, state.current().data == "simulated")
    _mount(key=name, data={"figure": packed, "name": name}, height=packed["layout"]["height"])


def show_main(
    packed: dict[str, Any],
    c: float,
    marks_at: Callable[[float], dict[str, Any]] | None,
    on_action: Callable[[dict[str, Any]], None],
) -> None:
    """The chart that follows the slider. `on_action` hears of clicks and zooms."""
    name = "change-points"
    token = st.session_state.setdefault("preview", secrets.token_hex(16))
    if marks_at:
        preview.offer(token, marks_at)

    def heard() -> None:
        if action := st.session_state[name].get("action"):
            on_action(action)

    data = {"figure": packed, "name": name, "preview": token, "c": c, "wake": state.first_paint()}
    _mount(key=name, data=data, height=packed["layout"]["height"], on_action_change=heard)
