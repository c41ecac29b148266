"""Events over a price chart: as marks.js draws them, and as Plotly's own shapes for a figure that stands alone."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any, NamedTuple

import pandas as pd
import plotly.graph_objects as go

from slcore.analysis import selection
from slcore.analysis.result import Result
from slcore.charts import style
from slcore.questions.events import Event

_LONGEST_NAME = 28
_LANES, _LANE_HEIGHT = 4, 15  # as in marks.js
_LETTERS_ACROSS = 125  # in a notebook of ordinary width


class Mark(NamedTuple):
    """Where labels would collide, the higher `priority` stays."""

    key: str
    day: pd.Timestamp
    start: pd.Timestamp
    end: pd.Timestamp
    name: str
    priority: tuple[bool, float]
    selected: bool

    @property
    def text(self) -> str:
        name = self.name if len(self.name) <= _LONGEST_NAME else self.name[: _LONGEST_NAME - 1] + "…"
        return f"{self.day:%Y-%m-%d} {name}".strip()


def of(result: Result, events: Sequence[Event]) -> list[Mark]:
    chosen = selection.selected(result)
    return [
        Mark(
            e.key,
            e.date,
            e.start,
            e.end,
            selection.name(result, e),
            (bool(selection.label(result, e)), -e.rank),
            e is chosen,
        )
        for e in events
    ]


def _ranked(marks: Iterable[Mark]) -> list[Mark]:
    return sorted(marks, key=lambda mark: (mark.selected, mark.priority), reverse=True)


def overlay(
    marks: Sequence[Mark], points: Iterable[date] = (), level: float | None = None, rival: Iterable[date] = ()
) -> dict[str, Any]:
    """`points` are the change-points, `level` the height of c on the threshold map, and `rival` another method's."""
    events = [
        {name: f"{getattr(mark, name):%Y-%m-%d}" for name in ("day", "start", "end")}
        | {"key": mark.key, "text": mark.text, "selected": mark.selected}
        | {"colour": style.RED if mark.selected else style.ORANGE}
        for mark in _ranked(marks)
    ]
    return {
        "events": events,
        "lines": [
            {"kind": "change", "days": list(map(str, points)), "colour": style.RED, "height": 6},
            {"kind": "rival", "days": list(map(str, rival)), "colour": style.PURPLE, "width": 2, "dash": "2 3"},
        ],
        "threshold": None if level is None else {"share": level, "colour": style.RED, "width": 1.5, "dash": "8 6"},
    }


def drawn_on(figure: go.Figure, marks: Sequence[Mark]) -> go.Figure:
    first, last = map(pd.Timestamp, figure.layout.xaxis.range)
    upright = {"y0": 0, "y1": 1, "yref": "y domain", "layer": "below"}
    shapes = []
    labels: list[dict[str, Any]] = []
    lanes: list[list[tuple[float, float]]] = [[] for _ in range(_LANES)]
    for mark in _ranked(marks):
        day, start, end = (f"{when:%Y-%m-%d}" for when in (mark.day, mark.start, mark.end))
        if start < end:
            band = {"type": "rect", "fillcolor": style.faint(style.ORANGE, 0.2), "line": {"width": 0}}
            shapes.append(upright | band | {"x0": start, "x1": end})
        line = {"color": style.faint(style.ORANGE, 0.75), "width": 1}
        shapes.append(upright | {"type": "line", "x0": day, "x1": day, "line": line})
        at, half = (
            _LETTERS_ACROSS * ((mark.day - first) / max(last - first, pd.Timedelta(days=1))),
            len(mark.text) / 2 + 1,
        )
        centre = min(max(at, half - 15), _LETTERS_ACROSS - half)
        free = [k for k, lane in enumerate(lanes) if all(abs(centre - x) >= half + other for x, other in lane)]
        if free:
            lanes[free[0]].append((centre, half))
            stem = {
                "ax": 6 * (centre - at),
                "ay": -10 - _LANE_HEIGHT * free[0],
                "arrowcolor": style.ORANGE,
                "arrowwidth": 1,
                "arrowhead": 0,
            }
            words = {"text": style.text(mark.text), "font": {"size": 11}, "bgcolor": "white", "borderpad": 0}
            labels.append({"x": day, "y": 1, "yref": "y domain"} | words | stem)
    return figure.update_layout(shapes=shapes, annotations=sorted(labels, key=lambda label: label["ay"]))
