"""A Plotly figure read into panels, one for each y axis."""

import base64
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from slcore.present.documents.slides.charts.panel import DAY_ZERO, Axis, Label, Panel, Series, Span, Values, guide
from slcore.present.documents.slides.lettering import without_markup
from slcore.present.figures import style

_POINTS_IN_A_PIXEL = 0.9
_MOST_LINES = 150  # a chart holds at most 255 series, and its marks need some
_MOST_NAMED = 30

Spec = dict[str, Any]


def panels(figure: go.Figure) -> list[Panel]:
    """Read a figure's panels, from the top down. The notes of the first name any trace that cannot be drawn."""
    layout = figure.layout.to_plotly_json()
    layout.setdefault("yaxis", {})
    axes = {name.replace("axis", ""): spec for name, spec in layout.items() if name.startswith("yaxis")}
    by_axis = {name: _panel(layout.get("xaxis", {}), spec) for name, spec in axes.items() if "overlaying" not in spec}
    ordered = [by_axis[name] for name in sorted(by_axis, key=lambda name: -axes[name].get("domain", [0])[0])]
    first = ordered[0]
    refused = []
    for number, trace in enumerate((trace.to_plotly_json() for trace in figure.data), 1):
        axis = trace.get("yaxis", "y")
        try:
            if axis in by_axis:
                _add_trace(by_axis[axis], first, trace, layout)
            else:
                _add_overlay(by_axis[axes[axis]["overlaying"]], trace, axes[axis])
        except (KeyError, TypeError, ValueError):
            refused.append(without_markup(trace.get("name")) or f"{trace['type']} {number}")
    if refused:
        first.notes.append(f"Not drawn here: {', '.join(refused)}")
    for shape in layout.get("shapes", ()):
        _add_shape(by_axis.get(shape.get("yref", "y"), first), shape)
    for annotation in layout.get("annotations", ()):
        _add_annotation(first, annotation)
    for panel in ordered:
        _thin_crowd(panel)
    return [first, *(panel for panel in ordered[1:] if panel.series or panel.is_map)]


def _panel(x: Spec, y: Spec) -> Panel:
    """Make an empty panel on these axes."""
    bottom, top = y.get("domain", (0, 1))
    return Panel(_axis(x), _axis(y), share=top - bottom)


def _axis(spec: Spec) -> Axis:
    """Read an axis. Its ends stay unknown if Plotly would choose them."""
    axis = Axis(without_markup(spec.get("title", {}).get("text")), dated=spec.get("type") == "date")
    axis.log = spec.get("type") == "log"
    if "range" in spec:
        ends = _numbers(spec["range"], axis)
        axis.downwards = bool(ends[0] > ends[1])
        axis.low, axis.high = sorted(10**ends if axis.log else ends)
    elif spec.get("rangemode") == "tozero":
        axis.low = 0
    if "ticktext" in spec:
        axis.ticks = dict(
            zip(_numbers(spec["tickvals"], axis).tolist(), map(without_markup, spec["ticktext"]), strict=True)
        )
    return axis


def _numbers(values: Any, axis: Axis) -> Values:
    """Convert coordinates to numbers, with NaN for a gap. A figure that was copied holds them in base 64."""
    if isinstance(values, dict):
        values = np.frombuffer(base64.b64decode(values["bdata"]), values["dtype"])
    array = np.asarray(values)
    if axis.dated:
        days = pd.to_datetime(array, unit="ms") if array.dtype.kind in "fi" else pd.to_datetime(array)
        return np.asarray((days - DAY_ZERO) / pd.Timedelta(days=1), float)
    numbers = array.astype(float)
    return np.where(np.isfinite(numbers), numbers, np.nan)


def _add_trace(panel: Panel, first: Panel, trace: Spec, layout: Spec) -> None:
    """Add a trace to its panel. One that is only a key to the colours goes to the legend of the `first`."""
    series = _series(trace, panel)
    if series.kind == "bar" and layout.get("barmode") != "stack" and any(each.kind == "bar" for each in panel.series):
        raise ValueError("Bars of several series are stacked, never side by side.")
    series.in_legend = layout.get("showlegend", True) and trace.get("showlegend", True) and bool(series.name)
    if trace.get("fill") == "tonexty" and panel.series:
        series.lower = panel.series.pop().y
        series.kind = "area"
        series.colour = trace["fillcolor"]
    if np.isnan(series.x).all():
        if len(series.x):
            series.x = series.y = np.empty(0)
            first.series.append(series)
        return
    panel.series.append(series)
    if "array" in (error := trace.get("error_y") or {}):
        above = _numbers(error["array"], Axis())
        for end, reach in (("upper", above), ("lower", -_numbers(error.get("arrayminus", above), Axis()))):
            name = f"{series.name}: {end} end"
            panel.series.append(Series(name, series.x, series.y + reach, colour=style.GREY, marker="line-ew"))


def _series(trace: Spec, panel: Panel) -> Series:
    """Read a trace of lines, markers or upright bars. Any other raises a ValueError."""
    is_upright = trace["type"] in ("scatter", "bar") and trace.get("orientation") != "h"
    if not is_upright or trace.get("xaxis", "x") != "x" or trace.get("fill", "tonexty") != "tonexty":
        raise ValueError("A slide has no such chart.")
    series = Series(without_markup(trace.get("name")), _numbers(trace["x"], panel.x), _numbers(trace["y"], Axis()))
    if panel.y.log:
        series.y = np.where(series.y > 0, series.y, np.nan)
    line = trace.get("line", {})
    marker = trace.get("marker", {})
    mode = trace.get("mode", "lines" if len(series.x) >= 20 else "lines+markers")
    series.colour = marker.get("color", line.get("color", style.SLATE))
    if not isinstance(series.colour, str) or len(series.x) != len(series.y):
        raise ValueError("A series has one colour, and a y for each x.")
    if trace["type"] == "bar":
        series.kind = "bar"
        return series
    if "lines" in mode:
        series.width = _POINTS_IN_A_PIXEL * line.get("width", 2)
        series.dash = line.get("dash", "solid")
    if "markers" in mode:
        series.marker = marker.get("symbol", "circle")
        series.marker_size = _POINTS_IN_A_PIXEL * float(marker.get("size", 6))
    if "text" in mode:
        series.labels = {
            point: Label(without_markup(text), "above") for point, text in enumerate(trace["text"]) if text
        }
    series.measure = mode != "markers" or not panel.x.dated
    return series


def _add_overlay(panel: Panel, trace: Spec, axis: Spec) -> None:
    """Add marks whose hidden axis, from 0 to 1, lies over the panel's."""
    if axis.get("visible", True):
        raise ValueError("A panel has one y axis.")
    series = _series(trace, panel)
    series.y = np.array([panel.y.at(share) for share in series.y])
    series.in_legend = True
    panel.series.append(series)


def _add_shape(panel: Panel, shape: Spec) -> None:
    """Add a rule or a shaded stretch."""
    line = shape.get("line", {})
    level = shape.get("xref") == "paper"
    first, last = (shape["y0"], shape["y1"]) if level else _numbers([shape["x0"], shape["x1"]], panel.x)
    colour = shape.get("fillcolor") or line.get("color", style.GREY)
    name = without_markup(shape.get("name")) if shape.get("showlegend") else ""
    panel.spans.append(Span(first, last, colour, line.get("dash", "solid"), name, level))


def _add_annotation(panel: Panel, annotation: Spec) -> None:
    """Add a note, a line's name at its end, or a label at a point."""
    text = without_markup(annotation["text"])
    if annotation.get("yref") == "paper":
        panel.notes.append(text)
    elif annotation.get("xref") == "paper":
        unnamed = (series for series in panel.series if series not in panel.end_names)
        colour = annotation["font"]["color"]
        ending = (series for series in unnamed if series.colour == colour and annotation["y"] in series.y)
        if named := next(ending, None):
            panel.end_names[named] = text
        else:
            panel.notes.append(text)
    else:
        label = Label(text, "below" if annotation.get("yshift", 0) < 0 else "above", bold=True, opaque=True)
        x = _numbers([annotation["x"]], panel.x)
        panel.series.append(guide(f"Label {text}", x, annotation["y"], labels={0: label}))


def _thin_crowd(panel: Panel) -> None:
    """Keep an even sample of the lines if there are too many, and say so. Named ones stay if they can."""
    lines = [series for series in panel.series if series.width and series not in panel.end_names]
    unnamed = [series for series in lines if not series.in_legend]
    crowd = unnamed if len(lines) - len(unnamed) <= _MOST_NAMED else lines
    if len(crowd) > _MOST_LINES:
        kept = np.linspace(0, len(crowd) - 1, _MOST_LINES).round().astype(int)
        dropped = set(crowd) - {crowd[place] for place in kept}
        panel.series = [series for series in panel.series if series not in dropped]
        panel.notes.append(f"{_MOST_LINES} of {len(crowd):,} lines are drawn")
