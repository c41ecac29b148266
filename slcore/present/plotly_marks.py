"""The marks of events as Plotly's own shapes and traces, for a figure that stands alone with no script of ours."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from slcore.charts import style
from slcore.present.event_map import ALL_ROWS, Spot, colour
from slcore.present.marks import Mark

_LANES, _LANE_HEIGHT = 4, 15  # as in labels.js
_LETTERS_ACROSS = 120  # in a notebook of ordinary width
_STEP = 0.28  # of a row


def drawn_on(figure: go.Figure, marks: Sequence[Mark]) -> go.Figure:
    """`marks` are in the order of their priority."""
    shapes = [shape for mark in marks for shape in _over_prices(mark)]
    if placed := [(mark, spot) for mark in marks for spot in mark.spots]:
        shapes += [shape for mark, spot in placed for shape in _on_map(mark, spot)]
        figure.add_trace(_symbols(placed))
    first, last = map(pd.Timestamp, figure.layout.xaxis.range)
    return figure.update_layout(shapes=shapes, annotations=_labels(marks, first, last))


def _upright(axis: str, first: pd.Timestamp, last: pd.Timestamp, fill: str, width: float = 0) -> dict[str, Any]:
    """A line or a band over the whole height of an axis."""
    place = {"x0": f"{first:%Y-%m-%d}", "x1": f"{last:%Y-%m-%d}", "y0": 0, "y1": 1, "yref": f"{axis} domain"}
    look = {"type": "line" if width else "rect", "fillcolor": fill, "line": {"color": fill, "width": width}}
    return place | look | {"layer": "below"}


def _over_prices(mark: Mark) -> list[dict[str, Any]]:
    band = [_upright("y", mark.start, mark.end, style.faint(mark.colour, 0.2))] if mark.start < mark.end else []
    return [*band, _upright("y", mark.day, mark.day, style.faint(mark.colour, 0.6), 1)]


def _height(spot: Spot) -> float:
    """On the map's axis, which points down. Rises stand above their row's line, and falls below it."""
    if spot.row == ALL_ROWS:
        return -0.3
    return spot.row + (-1 if spot.rising else 1) * (_STEP if spot.until else _STEP / 2)


def _on_map(mark: Mark, spot: Spot) -> list[dict[str, Any]]:
    own = colour(spot.rising)
    if spot.row == ALL_ROWS:
        held = [_upright("y2", mark.day, spot.until, style.faint(own, 0.12))] if spot.until else []
        return [*held, _upright("y2", mark.day, mark.day, style.faint(own, 0.7), spot.radius * 0.7)]
    if spot.until is None:
        return []
    place = {"x0": f"{mark.day:%Y-%m-%d}", "x1": f"{spot.until:%Y-%m-%d}", "y0": spot.row, "y1": _height(spot)}
    return [place | {"type": "rect", "yref": "y2", "fillcolor": style.faint(own, 0.45), "line": {"width": 0}}]


def _symbols(placed: list[tuple[Mark, Spot]]) -> go.Scatter:
    def symbol(mark: Mark, spot: Spot) -> str:
        is_dot = spot.rising is None or (spot.until is None and spot.row != ALL_ROWS)
        return ("circle" if is_dot else "triangle-up" if spot.rising else "triangle-down") + "-open" * mark.suspect

    return go.Scatter(
        x=[f"{mark.day:%Y-%m-%d}" for mark, _ in placed],
        y=[_height(spot) for _, spot in placed],
        yaxis="y2",
        mode="markers",
        name="Events",
        showlegend=False,
        marker={
            "size": [2 * spot.radius for _, spot in placed],
            "color": [colour(spot.rising) for _, spot in placed],
            "symbol": [symbol(*each) for each in placed],
            "opacity": 0.9,
        },
        hovertext=[style.wrapped(mark.about) for mark, _ in placed],
        hoverinfo="text",
    )


def _labels(marks: Sequence[Mark], first: pd.Timestamp, last: pd.Timestamp) -> list[dict[str, Any]]:
    """Each stands beside the top of its own stem, where it meets no other label or stem. Places are in letters."""
    taken: list[tuple[int, float, float, float]] = []
    labels, lanes = [], range(min(_LANES, len(marks)))[::-1]
    for mark in marks:
        stem, width = _LETTERS_ACROSS * ((mark.day - first) / max(last - first, pd.Timedelta(days=1))), len(mark.text)
        options = [(lane, stem, left, left + width) for lane in lanes for left in (stem, stem - width)]
        for option in options:
            lane, _, left, right = option
            if left >= -12 and right <= _LETTERS_ACROSS and not any(_collide(option, other) for other in taken):
                taken.append(option)
                line = {"ax": 0, "ay": -10 - _LANE_HEIGHT * lane, "arrowcolor": mark.colour, "arrowwidth": 1}
                words = {"text": f" {style.text(mark.text)} ", "font": {"size": 11}, "borderpad": 1, "arrowhead": 0}
                place = {"x": f"{mark.day:%Y-%m-%d}", "y": 1, "yref": "y domain"}
                labels.append(place | line | words | {"xanchor": "left" if left == stem else "right"})
                break
    return labels


def _collide(one: tuple[int, float, float, float], other: tuple[int, float, float, float]) -> bool:
    (lane, _, left, right), (higher_lane, stem, higher_left, higher_right) = sorted([one, other])
    if lane == higher_lane:
        return left < higher_right + 1 and higher_left < right + 1
    return left - 0.5 < stem < right + 0.5
