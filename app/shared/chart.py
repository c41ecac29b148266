"""Charts. Streamlit's own would reset on every change, and cannot report a click on a line or a label."""

import secrets
from collections.abc import Callable
from importlib.resources import files
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from slcore.phrases import first_sentence
from slcore.present.figures.embed import DRAW_JS, pack
from slcore_app.shared import preview, session, state

_LOAD_PLOTLY = files(__package__).joinpath("load_plotly.js").read_text("utf-8")
_JS = _LOAD_PLOTLY + DRAW_JS + files(__package__).joinpath("chart.js").read_text("utf-8")


def load_early() -> None:
    """Have the browser load Plotly while it waits for the page's first chart."""
    with st.container(key="load-plotly"):
        st.html(f"<script>{_LOAD_PLOTLY}slcoreLoadPlotly().catch(() => {{}});</script>", unsafe_allow_javascript=True)


def _mount(**arguments: Any) -> None:
    """Place one instance of our chart component on the page."""
    # Registering again is a no-op, and keeps this module importable before the server runs.
    st.components.v2.component("slcore_chart", js=_JS, isolate_styles=False)(**arguments)


def show_packed(packed: dict[str, Any], name: str, reveal: str | None = None) -> None:
    """Draw a packed figure.

    `name` is the key, and the name of a saved picture. When `reveal` changes, or is the event that was opened from
    another page, the chart scrolls into view.
    """
    data = {"figure": packed, "name": name, "reveal": reveal, "arrived": st.session_state.get("opened event") == reveal}
    _mount(key=name, data=data, height=packed["layout"]["height"])


def show(figure: go.Figure, name: str, title: str = "", source: str | None = None) -> None:
    """Draw a Plotly figure.

    `title` and `source` go on a saved picture. The source is by default the prices in use.
    """
    if source is None and (table := session.values()):
        source = table.caption
    elif source is None:
        panel = session.panel()
        settings = state.current().fit
        dates = panel.prices.index
        when = f"{settings.start or dates[0]:%Y-%m-%d} to {settings.end or dates[-1]:%Y-%m-%d}"
        source = f"{when}. {first_sentence(panel.caption)} Drawn with slcore."
    slide = {"title": title or name.replace("-", " ").capitalize(), "source": source}
    show_packed(pack(figure, state.current().source.data == "simulated") | {"slide": slide}, name)


def show_main(
    packed: dict[str, Any],
    c: float,
    marks_at: Callable[[float], dict[str, Any]],
    on_action: Callable[[dict[str, Any]], None],
) -> None:
    """Draw the chart that follows the slider. `on_action` hears of clicks and zooms."""
    name = "change-points"
    token = st.session_state.setdefault("preview", secrets.token_hex(16))
    preview.offer(token, marks_at)

    def heard() -> None:
        if action := st.session_state[name].get("action"):
            on_action(action)

    data = {"figure": packed, "name": name, "preview": token, "c": c}
    report = state.if_reported(name, state.unless_outdated(heard))
    _mount(key=name, data=data, height=packed["layout"]["height"], on_action_change=report)
