"""Pictures of an event study."""

from itertools import cycle

import plotly.graph_objects as go

from slcore.charts import style
from slcore.event_studies.conduct import FALLING, RISING
from slcore.event_studies.outcome import Outcome
from slcore.event_studies.summary import EVERY

_COLOURS = (style.BLUE, style.RED, style.GREEN, style.PURPLE, style.ORANGE, style.SKY)
_DASHES = ("solid", "dash", "dot")
_SIDES = dict.fromkeys(RISING, style.UP) | dict.fromkeys(FALLING, style.DOWN)
_MOST_BANDS = 3


def abnormal_returns(study: Outcome, cumulative: bool = True) -> go.Figure:
    """Each group's CAAR, or its mean abnormal return day by day, with 95% bands where they stay legible."""
    groups = dict(list(study.by_group.groupby("group", sort=False)))
    if len(groups) > 1:
        groups.pop(EVERY, None)
    looks, traces = cycle((colour, dash) for dash in _DASHES for colour in _COLOURS), []
    banded = len(groups) <= _MOST_BANDS
    for (name, table), (colour, dash) in zip(groups.items(), looks, strict=False):
        colour, days = _SIDES.get(name, colour), table["day"]
        label = f"{style.text(name)} ({table['N'].iloc[0]:,})"
        common = {"x": days, "name": label, "legendgroup": label, "hovertemplate": "%{x}: %{y:+.2f}%"}
        if cumulative:
            mean, band = 100 * table["CAAR"], 100 * table["CAAR_band"]
            if banded and study.picked is None:
                traces += style.band(days, mean - band, mean + band, style.faint(colour, 0.15), label, showlegend=False)
            traces.append(go.Scatter(y=mean, line={"color": colour, "dash": dash}, marker_size=5, **common))
        else:
            error = {"array": 100 * table["AAR_band"], "color": style.GREY, "thickness": 1, "width": 0}
            traces.append(
                go.Bar(y=100 * table["AAR"], marker_color=colour, error_y=error if banded else None, **common)
            )
    shape = style.rule(0, style.ORANGE)
    if study.picked is not None:
        shape |= {"type": "rect", "x0": study.picked.first - 0.5, "x1": study.picked.last + 0.5, "line": {"width": 0}}
        shape |= {"fillcolor": style.faint(style.ORANGE, 0.15), "name": "Not tested", "showlegend": True}
    return style.figure(
        traces,
        x=f"{study.period.capitalize()}s from the event" + " (simulated data)" * study.simulated,
        y="Cumulative abnormal return, %" if cumulative else "Mean abnormal return, %",
        height=340,
        showlegend=True,
        shapes=[shape | {"layer": "below"}],
        xaxis={"zeroline": False, "tickformat": "d"} | ({"dtick": 1} if len(study.by_day) < 8 else {}),
    )
