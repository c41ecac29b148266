"""Pictures of an event study."""

from itertools import cycle

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from slcore.event_studies.event_list import ALL_EVENTS
from slcore.event_studies.selection import FALLING, RISING
from slcore.event_studies.terms import categories, is_numeric
from slcore.event_studies.windows import EventWindow
from slcore.present.figures import style

_COLOURS = (style.BLUE, style.RED, style.GREEN, style.PURPLE, style.ORANGE, style.SKY)
_DASHES = ("solid", "dash", "dot")
_SIDES = dict.fromkeys(RISING, style.UP) | dict.fromkeys(FALLING, style.DOWN)
_MAX_BANDS = 3
_MAX_POINTS = 5000


def abnormal_returns(
    by_group: pd.DataFrame, picked: EventWindow | None, period: str, simulated: bool, cumulative: bool
) -> go.Figure:
    """Each group's CAAR, or its mean abnormal return day by day, with 95% bands where they stay legible."""
    groups = dict(list(by_group.groupby("group", sort=False)))
    if len(groups) > 1:
        groups.pop(ALL_EVENTS, None)
    looks, traces = cycle((colour, dash) for dash in _DASHES for colour in _COLOURS), []
    banded = len(groups) <= _MAX_BANDS
    for (name, table), (colour, dash) in zip(groups.items(), looks, strict=False):
        colour, days = _SIDES.get(name, colour), table["day"]
        label = f"{style.text(name)} ({table['N'].iloc[0]:,})"
        common = {"x": days, "name": label, "legendgroup": label, "hovertemplate": "%{x}: %{y:+.2f}%"}
        if cumulative:
            mean, band = 100 * table["CAAR"], 100 * table["CAAR_band"]
            if banded and picked is None:
                traces += style.band(days, mean - band, mean + band, style.faint(colour, 0.15), label, showlegend=False)
            traces.append(go.Scatter(y=mean, line={"color": colour, "dash": dash}, marker_size=5, **common))
        else:
            error = {"array": 100 * table["AAR_band"], "color": style.GREY, "thickness": 1, "width": 0}
            traces.append(
                go.Bar(y=100 * table["AAR"], marker_color=colour, error_y=error if banded else None, **common)
            )
    shape = style.rule(0, style.ORANGE)
    if picked is not None:
        shape |= {"type": "rect", "x0": picked.first - 0.5, "x1": picked.last + 0.5, "line": {"width": 0}}
        shape |= {"fillcolor": style.faint(style.ORANGE, 0.15), "name": "Not tested", "showlegend": True}
    return style.figure(
        traces,
        x=f"{period.capitalize()}s from the event" + " (simulated data)" * simulated,
        y="Cumulative abnormal return, %" if cumulative else "Mean abnormal return, %",
        height=340,
        showlegend=True,
        shapes=[shape | {"layer": "below"}],
        xaxis={"zeroline": False, "tickformat": "d"} | ({"dtick": 1} if by_group["day"].nunique() < 8 else {}),
    )


def car_against(events: pd.DataFrame, values: pd.Series, window: EventWindow, simulated: bool) -> go.Figure:
    """Each event's `CAR` against its value of one variable, with the least-squares line or each category's mean."""
    car, name = 100 * events["CAR"], style.text(values.name)
    axis = {}
    if is_numeric(values):
        x, ends = values, np.array([values.min(), values.max()])
        line = np.polynomial.Polynomial.fit(values, car, 1)
        fitted = go.Scatter(x=ends, y=line(ends), mode="lines", name="Least-squares line", hoverinfo="skip")
    else:
        levels = categories(values)
        positions = values.astype(object).map({level: at for at, level in enumerate(levels)})
        x = positions + np.random.default_rng(0).uniform(-0.15, 0.15, len(values))  # so that points do not hide others
        means = car.groupby(positions).mean()
        fitted = go.Scatter(x=means.index, y=means, mode="markers", name="Mean", hovertemplate="%{y:+.2f}%")
        fitted.update(marker={"symbol": "diamond", "size": 11})
        axis = {"tickvals": means.index, "ticktext": list(map(style.text, levels)), "showgrid": False}
    shown = np.unique(np.linspace(0, len(car) - 1, _MAX_POINTS).round().astype(int))
    points = go.Scatter(
        x=x.iloc[shown],
        y=car.iloc[shown],
        mode="markers",
        name=f"{len(shown):,}{f' of {len(car):,}' * (len(shown) < len(car))} events",
        text=[f"{style.text(row.ticker)}, {row.day_0:%Y-%m-%d}" for row in events.iloc[shown].itertuples()],
        hovertemplate="%{text}: %{y:+.2f}%<extra></extra>",
        marker={"color": style.faint(style.BLUE, 0.7 if len(shown) < 300 else 0.3), "size": 6},
    )
    return style.figure(
        [points, fitted.update(line_color=style.RED, marker_color=style.RED)],
        x=name + " (simulated data)" * simulated,
        y=f"CAR over {window}, %",
        height=340,
        xaxis={"zeroline": False, **axis},
    )
