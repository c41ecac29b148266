"""Pictures of an event study."""

from itertools import cycle

import numpy as np
import plotly.graph_objects as go

from slcore.event_studies.activity import ActivityResult
from slcore.event_studies.car_regression import RegressionResult
from slcore.event_studies.event_list import ALL_EVENTS
from slcore.event_studies.selection import FALLING, RISING
from slcore.event_studies.study_result import StudyResult
from slcore.event_studies.terms import categories, is_numeric
from slcore.present.figures import style

_COLOURS = (style.BLUE, style.RED, style.GREEN, style.PURPLE, style.ORANGE, style.SKY)
_DASHES = ("solid", "dash", "dot")
_SIDES = dict.fromkeys(RISING, style.UP) | dict.fromkeys(FALLING, style.DOWN)
_MAX_BANDS = 3
_MAX_POINTS = 5000


def abnormal_returns(study: StudyResult, cumulative: bool = True) -> go.Figure:
    """Draw each group's CAAR, or its mean abnormal return day by day, with 95% bands where they stay legible."""
    by_group = study.by_group
    picked = study.picked
    groups = dict(list(by_group.groupby("group", sort=False)))
    if len(groups) > 1:
        groups.pop(ALL_EVENTS, None)
    looks = cycle((colour, dash) for dash in _DASHES for colour in _COLOURS)
    traces = []
    banded = len(groups) <= _MAX_BANDS
    for (name, table), (colour, dash) in zip(groups.items(), looks, strict=False):
        colour = _SIDES.get(name, colour)
        days = table["day"]
        sizes = table["CAAR_N" if cumulative and "CAAR_N" in table else "N"]
        size = f"{sizes.max():,}" if sizes.nunique() == 1 else f"{sizes.min():,} to {sizes.max():,}"
        label = f"{style.text(name)} ({size})"
        common = {"x": days, "name": label, "legendgroup": label, "hovertemplate": "%{x}: %{y:+.2f}%"}
        if cumulative:
            mean = 100 * table["CAAR"]
            band = 100 * table["CAAR_band"]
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
        x=_axis_title(f"{study.period.capitalize()}s from the event", study.simulated),
        y="Cumulative abnormal return, %" if cumulative else "Mean abnormal return, %",
        height=340,
        showlegend=True,
        shapes=[shape | {"layer": "below"}],
        xaxis={"zeroline": False, "tickformat": "d"} | ({"dtick": 1} if by_group["day"].nunique() < 8 else {}),
    )


def activity(result: ActivityResult) -> go.Figure:
    """Draw each group's volume or volatility by day, as a multiple of normal."""
    groups = dict(list(result.by_day.groupby("group", sort=False)))
    if len(groups) > 1:
        groups.pop(ALL_EVENTS, None)
    looks = cycle({"color": colour, "dash": dash} for dash in _DASHES for colour in _COLOURS)
    traces = [
        go.Scatter(x=table["day"], y=table["ratio"], name=style.text(name), line=look, hovertemplate="%{x}: %{y:.2f}")
        for (name, table), look in zip(groups.items(), looks, strict=False)
    ]
    return style.figure(
        traces,
        x=_axis_title(f"{result.period.capitalize()}s from the event", result.simulated),
        y=f"{result.measure.capitalize()}, times normal",
        showlegend=True,
        shapes=[style.rule(1, style.GREY, "y")],
        xaxis={"zeroline": False, "tickformat": "d"},
    )


def car_against(regression: RegressionResult, variable: str) -> go.Figure:
    """Draw each event's CAR against one variable, with the least-squares line or each category's mean."""
    sample = regression.sample
    used = sample.variables[variable].notna() & sample.events["CAR"].notna() & ~sample.events["picked"]
    events = sample.events[used]
    values = sample.variables[variable][used]
    car = 100 * events["CAR"]
    axis = {}
    if is_numeric(values):
        x = values
        ends = np.array([values.min(), values.max()])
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
        name=f"{len(shown):,} of {len(car):,} events" if len(shown) < len(car) else f"{len(car):,} events",
        text=[f"{style.text(row.ticker)}, {row.day_0:%Y-%m-%d}" for row in events.iloc[shown].itertuples()],
        hovertemplate="%{text}: %{y:+.2f}%<extra></extra>",
        marker={"color": style.faint(style.BLUE, 0.7 if len(shown) < 300 else 0.3), "size": 6},
    )
    return style.figure(
        [points, fitted.update(line_color=style.RED, marker_color=style.RED)],
        x=_axis_title(style.text(variable), sample.simulated),
        y=f"CAR over {sample.window}, %",
        height=340,
        xaxis={"zeroline": False, **axis},
    )


def _axis_title(words: str, simulated: bool) -> str:
    return f"{words} (simulated data)" if simulated else words
