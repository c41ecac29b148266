"""The marks of events as Plotly's own shapes and traces, for a figure that stands alone with no script of ours."""

import textwrap
from collections.abc import Sequence
from itertools import combinations
from typing import Any, NamedTuple

import pandas as pd
import plotly.graph_objects as go

from slcore.present.figures import style
from slcore.present.figures.event_map import ALL_ROWS, Spot, colour
from slcore.present.figures.marks import Mark

# These four are as in labels.js.
_LANES = 4
_TIDY_LANES = 9
_MOST_LANES = 40
_LANE_HEIGHT = 15
_LETTERS_ACROSS = 120  # in a notebook of ordinary width
_NARROWEST = 30  # letters: a user's label is not wrapped any tighter
_DOT_OFFSET = 0.14  # of a row
_LANES_SPAN = 0.9  # of a row


class _Flag(NamedTuple):
    """A label's place: its `lines` run down from the lane `top`, and the rest is in letters from the left."""

    top: int
    stem: float
    left: float
    right: float
    lines: list[str]

    @property
    def bottom(self) -> int:
        return self.top - len(self.lines) + 1


def drawn_on(figure: go.Figure, marks: Sequence[Mark]) -> go.Figure:
    """Add marks, which are in the order of their priority, to a figure as Plotly's own shapes and traces."""
    shapes = [shape for mark in marks for shape in _over_prices(mark)]
    if placed := [(mark, spot) for mark in marks for spot in mark.spots]:
        heights = _heights([spot for _, spot in placed])
        for (mark, spot), height in zip(placed, heights, strict=True):
            shapes += _on_map(mark, spot, height)
        figure.add_trace(_symbols(placed, heights))
    first, last = map(pd.Timestamp, figure.layout.xaxis.range)
    own = sum(mark.labelled for mark in marks)
    for lanes in range(_LANES, _MOST_LANES + 1):
        flags = _flags(marks, first, last, lanes)
        missing = own - sum(mark.labelled for mark, _ in flags)
        crossed = any(_cross(one, other) for (_, one), (_, other) in combinations(flags, 2))
        if not missing and (not crossed or lanes >= _TIDY_LANES):
            break
    annotations = [_annotation(mark, flag, first) for mark, flag in flags if mark.labelled or not missing]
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


def _flags(marks: Sequence[Mark], first: pd.Timestamp, last: pd.Timestamp, lanes: int) -> list[tuple[Mark, _Flag]]:
    """Place each label beside the top of its own stem, where it meets no other label or stem.

    The user's labels go first, from left to right, and may lie across a stem if there is no other place.
    """
    placed: list[tuple[Mark, _Flag]] = []
    labelled = sorted((mark for mark in marks if mark.labelled), key=lambda mark: mark.day)
    for mark in [*labelled, *(mark for mark in marks if not mark.labelled)]:
        stem = _LETTERS_ACROSS * max((mark.day - first) / max(last - first, pd.Timedelta(days=1)), 0)
        options = _options(mark, stem, lanes if mark.labelled else min(lanes, len(marks)))
        free = [option for option in options if not any(_overlap(option, other) for _, other in placed)]
        clear = [option for option in free if not any(_cross(option, other) for _, other in placed)]
        if choices := clear or (free if mark.labelled else []):
            placed.append((mark, choices[0]))
    return placed


def _options(mark: Mark, stem: float, lanes: int) -> list[_Flag]:
    """List the places on either side of the stem, with the fewest lines and then the highest first."""
    options = []
    for rightwards, room in ((True, _LETTERS_ACROSS - stem), (False, stem + 12)):
        if len(mark.text) > room and not (mark.labelled and room >= _NARROWEST):
            continue
        lines = textwrap.wrap(mark.text, int(room), break_on_hyphens=False)
        width = max(map(len, lines))
        left = stem if rightwards else stem - width
        options += [_Flag(top, stem, left, left + width, lines) for top in range(len(lines) - 1, lanes)]
    return sorted(options, key=lambda flag: (len(flag.lines), -flag.top))


def _overlap(one: _Flag, other: _Flag) -> bool:
    """Tell whether two labels would overlap."""
    share_a_lane = one.bottom <= other.top and other.bottom <= one.top
    return share_a_lane and one.left < other.right + 1 and other.left < one.right + 1


def _cross(one: _Flag, other: _Flag) -> bool:
    """Tell whether one label would lie across the other's stem."""
    low, high = sorted([one, other])
    return low.left - 0.5 < high.stem < low.right + 0.5


def _annotation(mark: Mark, flag: _Flag, first: pd.Timestamp) -> dict[str, Any]:
    """Make the annotation of a placed label."""
    side = "left" if flag.left == flag.stem else "right"
    middle = (flag.top + flag.bottom) / 2
    stem = {"ax": 0, "ay": -10 - _LANE_HEIGHT * middle, "arrowcolor": mark.colour, "arrowwidth": 1, "arrowhead": 0}
    text = "<br>".join(f" {style.text(line)} " for line in flag.lines)
    words = {"text": text, "font": {"size": 11}, "borderpad": 1, "align": side, "xanchor": side}
    return {"x": f"{max(mark.day, first):%Y-%m-%d}", "y": 1, "yref": "y domain"} | stem | words
