"""The marks of events as Plotly's own shapes and traces, for a figure that stands alone with no script of ours."""

import textwrap
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from slcore.present.figures import style
from slcore.present.figures.event_map import ALL_ROWS, Spot, colour
from slcore.present.figures.label_lanes import Flag, LabelArea
from slcore.present.figures.marks import Mark

# These four are as in labels.js.
_LANES = 4
_TIDY_LANES = 9
_MOST_LANES = 40
_LANE_HEIGHT = 15
_LETTERS_ACROSS = 120  # in a notebook of ordinary width
_LEFT_MARGIN = 12  # letters, which a label may use too
_NARROWEST = 30  # letters: a user's label is not wrapped any tighter
_DOT_OFFSET = 0.14  # of a row
_LANES_SPAN = 0.9  # of a row


def drawn_on(figure: go.Figure, marks: Sequence[Mark]) -> go.Figure:
    """Add marks, which are in the order of their priority, to a figure as Plotly's own shapes and traces."""
    shapes = [shape for mark in marks for shape in _over_prices(mark)]
    if placed := [(mark, spot) for mark in marks for spot in mark.spots]:
        heights = _heights([spot for _, spot in placed])
        for (mark, spot), height in zip(placed, heights, strict=True):
            shapes += _on_map(mark, spot, height)
        figure.add_trace(_symbols(placed, heights))
    first, last = map(pd.Timestamp, figure.layout.xaxis.range)
    area = _area(first, last)
    own = sorted((mark for mark in marks if mark.labelled), key=lambda mark: mark.day)
    others = [mark for mark in marks if not mark.labelled]
    for lanes in range(_LANES, _MOST_LANES + 1):
        flags = area.added([], own, range(lanes))
        missing = len(own) - len(flags)
        flags = area.added(flags, others, range(lanes)[-len(marks) :])  # a few labels stay near the plot
        crossed = any(area.cross(one, other) for one, other in combinations(flags, 2))
        if not missing and (not crossed or lanes >= _TIDY_LANES):
            break
    annotations = [_annotation(flag, lanes, first) for flag in flags if flag.mark.labelled or not missing]
    if missing:
        place = {"x": 1, "y": 1, "xref": "paper", "yref": "paper", "yanchor": "top", "showarrow": False}
        annotations.append(place | {"text": f"No room for {missing} more of your labels"})
    room = _LANE_HEIGHT * (lanes - _LANES)
    size = {"height": figure.layout.height + room, "margin_t": figure.layout.margin.t + room}
    return figure.update_layout(shapes=shapes, annotations=annotations, **size)


def _upright(axis: str, first: pd.Timestamp, last: pd.Timestamp, fill: str, width: float = 0) -> dict[str, Any]:
    """Make a line or a band over the whole height of an axis."""
    place = {"x0": f"{first:%Y-%m-%d}", "x1": f"{last:%Y-%m-%d}", "y0": 0, "y1": 1, "yref": f"{axis} domain"}
    look = {"type": "line" if width else "rect", "fillcolor": fill, "line": {"color": fill, "width": width}}
    return place | look | {"layer": "below"}


def _over_prices(mark: Mark) -> list[dict[str, Any]]:
    """Make an event's band and line over the prices."""
    band = [_upright("y", mark.start, mark.end, style.faint(mark.colour, 0.2))] if mark.start < mark.end else []
    return [*band, _upright("y", mark.day, mark.day, style.faint(mark.colour, 0.6), 1)]


def _heights(spots: list[Spot]) -> list[float]:
    """Place each spot on the map's axis, which points down. A shift is in its lane, and a dot that rose is higher."""
    lanes = {spot.row: spot.lane + 1 for spot in sorted(spots, key=lambda spot: spot.lane)}

    def height(spot: Spot) -> float:
        if spot.row == ALL_ROWS:
            return -0.3
        if spot.until:
            return spot.row + _LANES_SPAN * ((spot.lane + 0.5) / lanes[spot.row] - 0.5)
        return spot.row + (-_DOT_OFFSET if spot.rising else _DOT_OFFSET)

    return list(map(height, spots))


def _on_map(mark: Mark, spot: Spot, height: float) -> list[dict[str, Any]]:
    """Make the shapes that one of an event's spots has on the map."""
    own = colour(spot.rising)
    if spot.row == ALL_ROWS:
        held = [_upright("y2", mark.day, spot.until, style.faint(own, 0.12))] if spot.until else []
        return [*held, _upright("y2", mark.day, mark.day, style.faint(own, 0.7), spot.radius * 0.7)]
    if spot.until is None:
        return []
    place = {"x0": f"{mark.day:%Y-%m-%d}", "x1": f"{spot.until:%Y-%m-%d}", "y0": height, "y1": height}
    return [place | {"type": "line", "yref": "y2", "layer": "below", "line": {"color": style.faint(own, 0.55)}}]


def _symbols(placed: list[tuple[Mark, Spot]], heights: list[float]) -> go.Scatter:
    """Make one trace of all the dots and triangles on the map."""

    def symbol(mark: Mark, spot: Spot) -> str:
        is_dot = spot.rising is None or (spot.until is None and spot.row != ALL_ROWS)
        return ("circle" if is_dot else "triangle-up" if spot.rising else "triangle-down") + "-open" * mark.suspect

    return go.Scatter(
        x=[f"{mark.day:%Y-%m-%d}" for mark, _ in placed],
        y=heights,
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


def _area(first: pd.Timestamp, last: pd.Timestamp) -> LabelArea:
    """Describe the room above a plot of these dates, in letters."""
    span = max(last - first, pd.Timedelta(days=1))
    return LabelArea(
        left=-_LEFT_MARGIN,
        right=_LETTERS_ACROSS,
        stem=lambda mark: _LETTERS_ACROSS * max((mark.day - first) / span, 0),
        wrap=lambda mark, room: textwrap.wrap(mark.text, int(room), break_on_hyphens=False),
        measure=len,
        padding=0,
        gap=1,
        narrowest=_NARROWEST,
    )


def _annotation(flag: Flag, lanes: int, first: pd.Timestamp) -> dict[str, Any]:
    """Make the annotation of a label that was placed in so many `lanes`."""
    mark = flag.mark
    anchor = "left" if flag.side == "right" else "right"
    middle = lanes - (flag.top + flag.end + 1) / 2  # in lanes above the lowest
    stem = {"ax": 0, "ay": -10 - _LANE_HEIGHT * middle, "arrowcolor": mark.colour, "arrowwidth": 1, "arrowhead": 0}
    text = "<br>".join(f" {style.text(line)} " for line in flag.lines)
    words = {"text": text, "font": {"size": 11}, "borderpad": 1, "align": anchor, "xanchor": anchor}
    return {"x": f"{max(mark.day, first):%Y-%m-%d}", "y": 1, "yref": "y domain"} | stem | words
