"""Pictures of one event: who moved, and the event study."""

from collections.abc import Mapping

import plotly.graph_objects as go

from slcore.abnormal.returns import Abnormal
from slcore.plots import style


def _colour(name: str, falling: str) -> str:
    return style.DOWN if name == falling else style.UP


def abnormal_returns(groups: Mapping[str, Abnormal], falling: str, period: str, cumulative: bool) -> go.Figure:
    """CAAR, or the mean abnormal return of each day, with 95% bands. `falling` names the group drawn in red."""
    traces = []
    for name, abnormal in groups.items():
        table, colour = abnormal.averages(), _colour(name, falling)
        label = f"{style.text(name)} ({abnormal.event.shape[1]})"
        hover = {"name": label, "hovertemplate": "%{x}: %{y:+.2f}%"}
        if cumulative:
            mean, band = 100 * table["CAAR"], 100 * table["CAAR_band"]
            traces += style.band(
                table.index, mean - band, mean + band, style.faint(colour, 0.15), label, showlegend=False
            )
            traces.append(go.Scatter(x=table.index, y=mean, line={"color": colour}, legendgroup=label, **hover))
        else:
            error = {"array": 100 * table["AAR_band"], "color": style.GREY, "thickness": 1, "width": 0}
            traces.append(go.Bar(x=table.index, y=100 * table["AAR"], marker_color=colour, error_y=error, **hover))
    return style.figure(
        traces,
        x=f"{period.capitalize()}s from the event",
        y="Cumulative abnormal return, %" if cumulative else "Mean abnormal return, %",
        height=320,
        showlegend=True,
        shapes=[style.rule(0, style.ORANGE) | {"layer": "below"}],
        xaxis={"zeroline": False, "tickformat": "d"} | ({"dtick": 1} if len(table) < 8 else {}),
    )
