"""What marks.js draws over the main chart: all that depends on the threshold."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any, NamedTuple

from slcore.plots import style

_LONGEST_LABEL = 28


class Mark(NamedTuple):
    """An event: the days of its change-points, the user's label and its top score."""

    days: list[date]
    label: str
    score: float
    selected: bool


def overlay(marks: Sequence[Mark], level: float | None = None, rival: Iterable[date] = ()) -> dict[str, Any]:
    """`level` is the height of the current c on the threshold map, and `rival` another method's change-points."""

    def days(selected: bool) -> list[str]:
        return [str(day) for mark in marks if mark.selected == selected for day in mark.days]

    ranked = sorted(marks, key=lambda mark: (mark.selected, bool(mark.label), mark.score), reverse=True)
    return {
        "lines": [
            {"kind": "change", "days": days(False), "colour": style.ORANGE, "width": 1.2},
            {"kind": "change", "days": days(True), "colour": style.RED, "width": 2},
            {"kind": "rival", "days": list(map(str, rival)), "colour": style.PURPLE, "width": 2, "dash": "2 3"},
        ],
        "threshold": None if level is None else {"share": level, "colour": style.RED, "width": 1.5, "dash": "8 6"},
        "labels": [_label(mark) for mark in ranked],
    }


def _label(mark: Mark) -> dict[str, Any]:
    label = mark.label if len(mark.label) <= _LONGEST_LABEL else mark.label[: _LONGEST_LABEL - 1] + "…"
    return {
        "day": str(mark.days[0]),
        "text": f"{mark.days[0]} {label}".strip(),
        "hint": f"{len(mark.days)} change-points, to {mark.days[-1]}" if len(mark.days) > 1 else "",
        "selected": mark.selected,
        "colour": style.RED if mark.selected else style.ORANGE,
    }
