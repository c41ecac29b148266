"""The picture of a long-horizon study."""

from itertools import cycle

import plotly.graph_objects as go

from slcore.event_studies.event_list import ALL_EVENTS
from slcore.event_studies.long_horizon.methods import METHODS
from slcore.event_studies.long_horizon.result import HorizonResult
from slcore.event_studies.selection import FALLING, RISING
from slcore.present.figures import style

_COLOURS = (style.BLUE, style.RED, style.GREEN, style.PURPLE, style.ORANGE, style.SKY)
_DASHES = dict(zip(METHODS, ("dash", "solid", "dot"), strict=True))
_SIDES = dict.fromkeys(RISING, style.UP) | dict.fromkeys(FALLING, style.DOWN)
_MAX_GROUPS = 3


def horizon_paths(horizon: HorizonResult) -> go.Figure:
    """Draw how each method's abnormal return builds up: for each of a few groups, or else for all the events."""
    by_day = horizon.by_day
    groups = [group for group in by_day["group"].unique() if group != ALL_EVENTS]
    if not 0 < len(groups) <= _MAX_GROUPS:
        groups = [ALL_EVENTS]
    traces = []
    for group, group_colour in zip(groups, cycle(_COLOURS), strict=False):
        for method, method_colour in zip(METHODS, _COLOURS, strict=False):
            path = by_day[(by_day["group"] == group) & (by_day["method"] == method)]
            if path["abnormal_return"].iloc[1:].isna().all():
                continue
            colour = _SIDES.get(group, group_colour) if len(groups) > 1 else method_colour
            traces.append(
                go.Scatter(
                    x=path["day"],
                    y=100 * path["abnormal_return"],
                    mode="lines",
                    name=f"{style.text(group)}: {method.lower()}" if len(groups) > 1 else method,
                    line={"color": colour, "dash": _DASHES[method]},
                    hovertemplate="%{x}: %{y:+.2f}%",
                )
            )
    return style.figure(
        traces,
        x=f"{horizon.period.capitalize()}s from the event" + " (simulated data)" * horizon.simulated,
        y="Abnormal return, %",
        height=340,
        showlegend=True,
        xaxis={"zeroline": False, "tickformat": "d"},
    )
