"""Events as marks over the prices and on the map, in the form that marks.js draws."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any, NamedTuple

import pandas as pd

from slcore.analysis import selection
from slcore.analysis.results import ShownResult
from slcore.present.figures import event_map, style
from slcore.present.figures.event_map import Spot
from slcore.present.words import event_words, result_words
from slcore.present.words.short_names import short_event
from slcore.questions.events import Event


class Mark(NamedTuple):
    """It stands at `day`, and its band runs from `start` to `end`. `text` is its flag, and `about` its hover text.

    It is `labelled` if the user named it. Where flags would collide, the higher `priority` stays.
    """

    key: str
    day: pd.Timestamp
    start: pd.Timestamp
    end: pd.Timestamp
    text: str
    about: str
    colour: str
    suspect: bool
    selected: bool
    labelled: bool
    priority: tuple[bool, bool, int]
    spots: list[Spot]


def of(result: ShownResult, events: Sequence[Event], ticker: str | None = None) -> list[Mark]:
    """Make the marks of these events, from the highest priority down.

    With a `ticker`, they have the colours of that stock's own moves and are not on the map.
    """
    chosen = selection.selected(result)
    marks = []
    for event, spots in zip(events, [[]] * len(events) if ticker else event_map.spots(result, events), strict=True):
        label = selection.label(result, event)
        name = result_words.name(result, event)
        short_name = f"{short_event(name)} {result_words.after_filing(result, event)}"
        told = f"{result_words.sentence(result, event)} {event_words.caution(event)}".rstrip()
        rising = bool(event.figures.rising[event.stocks.index(ticker)]) if ticker else spots[0].rising
        marks.append(
            Mark(
                key=event.key,
                day=event.day,
                start=event.days[0],
                end=event.days[1],
                text=f"{event.when} {label or short_name}".strip(),
                about=f"{event.when} {name}".strip() + f": {told}",
                colour=event_map.colour(rising),
                suspect=bool(event.suspect),
                selected=event is chosen,
                labelled=bool(label),
                priority=(bool(label), event is chosen, -event.rank),
                spots=spots,
            )
        )
    return sorted(marks, key=lambda mark: mark.priority, reverse=True)


def _iso(day: pd.Timestamp | None) -> str | None:
    """Write a date as YYYY-MM-DD, and leave None as it is."""
    return day and day.date().isoformat()


def overlay(
    marks: Sequence[Mark], points: Iterable[date] = (), c: float | None = None, rival: Iterable[date] = ()
) -> dict[str, Any]:
    """Convert marks to the form that marks.js draws.

    `points` are the change-points, and `rival` another method's. `c` is drawn across the threshold map.
    """
    events = [
        {name: _iso(getattr(mark, name)) for name in ("day", "start", "end")}
        | {name: getattr(mark, name) for name in ("key", "text", "about", "colour", "suspect", "selected", "labelled")}
        | {
            "spots": [
                spot._asdict() | {"until": _iso(spot.until), "colour": event_map.colour(spot.rising)}
                for spot in mark.spots
            ]
        }
        for mark in marks
    ]
    return {
        "events": events,
        "lines": [
            {"kind": "change", "days": list(map(str, points)), "colour": style.GREY, "height": 5},
            {"kind": "rival", "days": list(map(str, rival)), "colour": style.PURPLE, "width": 2, "dash": "2 3"},
        ],
        "threshold": c,
    }
