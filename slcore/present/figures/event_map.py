"""The map of events: a row for each sector on the prices' date axis, and where each event's marks go on it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from slcore.analysis.results import Result
from slcore.present.figures import style
from slcore.present.words.short_names import short_sector
from slcore.questions.events import MARKET_WIDE, SHIFT, Event, Side

ALL_ROWS = -1
_SHARE_OF_SIDE = 0.25  # a row is marked if it has this share of a side's stocks,
_SHARE_OF_ROW = 0.5  # or if they are this share of the row's
_SMALLEST = 2.5  # a dot's radius, in pixels
_LARGEST = 7.5
_LANE_GAP = 0.008  # of the whole range, between two lasting shifts in one lane


class Spot(NamedTuple):
    """One mark of an event. `rising` is None if its stocks went both ways. A lasting shift held `until` that day.

    Lasting shifts that share a row and a day have different lanes in that row, which are counted from the top.
    """

    row: int
    rising: bool | None
    radius: float
    until: pd.Timestamp | None
    lane: int = 0


def row_names(result: Result) -> list[str]:
    """List the map's rows, which are the sectors or clusters of the stocks analysed."""
    return sorted(set(result.fit.sectors))


def spots(result: Result, events: Sequence[Event]) -> list[list[Spot]]:
    """Place each event's marks on the map. A dot's area grows with its strength, and all are smaller in a crowd."""
    row_of = pd.Index(row_names(result)).get_indexer(result.fit.sectors)
    sizes = np.bincount(row_of)
    strongest = max((event.strength for event in events if not event.suspect), default=0)
    largest = _LARGEST * min(max((40 / max(len(events), 1)) ** 0.2, 0.7), 1)
    found = []
    for event in events:
        share = min(max(event.strength, 0) / strongest, 1) if strongest > 0 else 0
        radius = round(max(largest * math.sqrt(share), _SMALLEST), 1)
        sides = event.told_sides
        own = []
        spans = event.breadth == MARKET_WIDE or not sides
        if spans:
            rising = sides[0].rising if len(sides) == 1 else None
            own.append(Spot(ALL_ROWS, rising, radius, _until(result, event, sides[0] if sides else None)))
        if not spans or len(sides) > 1:
            for side in sides:
                until = _until(result, event, side)
                own += [Spot(row, side.rising, radius, until) for row in _rows(row_of[side.columns], sizes)]
        found.append(own)
    dates = result.question.dates
    _assign_lanes(events, found, _LANE_GAP * (dates[-1] - dates[0]))
    return found


def _assign_lanes(events: Sequence[Event], spots_of: list[list[Spot]], gap: pd.Timedelta) -> None:
    """Move each lasting shift, in order of date, to the first lane of its row that has been free for `gap`."""
    last_days: dict[int, dict[int, pd.Timestamp]] = defaultdict(dict)
    for event, own in sorted(zip(events, spots_of, strict=True), key=lambda pair: pair[0].day):
        for place, spot in enumerate(own):
            if spot.until is not None and spot.row != ALL_ROWS:
                lanes = last_days[spot.row]
                lane = next((lane for lane, last in lanes.items() if last + gap < event.day), len(lanes))
                lanes[lane] = spot.until
                own[place] = spot._replace(lane=lane)


def _rows(of_stocks: np.ndarray, sizes: np.ndarray) -> list[int]:
    """Choose one or more rows to mark for a side of an event, from the row of each of its stocks, strongest first."""
    counts = np.bincount(of_stocks, minlength=len(sizes))
    marked = (counts >= _SHARE_OF_SIDE * len(of_stocks)) | (counts >= _SHARE_OF_ROW * sizes)
    main = int(of_stocks[counts[of_stocks].argmax()])
    return [main, *(row for row in np.flatnonzero(marked & (counts > 1)).tolist() if row != main)]


def _until(result: Result, event: Event, side: Side | None) -> pd.Timestamp | None:
    """Find the last day of a lasting shift's step. A shock has none."""
    return result.question.held_until(event, side) if event.kind == SHIFT and side else None


def colour(rising: bool | None) -> str:
    """Give the colour of a rise or a fall, or grey for an event that went both ways."""
    return style.GREY if rising is None else style.UP if rising else style.DOWN


def axis(names: list[str]) -> dict[str, Any]:
    """Lay out the map's y axis, with the first row on top."""
    ticks = {"tickvals": list(range(len(names))), "ticktext": tick_texts(names, narrow=False), "tickfont": {"size": 11}}
    return {"range": [len(names) - 0.4, -0.6], "fixedrange": True, "zeroline": False} | ticks


def tick_texts(names: list[str], narrow: bool) -> list[str]:
    """Shorten the rows' names for a wide or a narrow chart."""
    return [style.text(short_sector(name, narrow)) + " " for name in names]


def key(directions: Sequence[str], axis: str) -> list[dict[str, Any]]:
    """Make empty traces that put the colours in the legend: of a rise, a fall and, if it is named, neither.

    Plotly draws an axis only if a trace is on it, so these go on the map's where there is one.
    """
    look = {"type": "scatter", "x": [None], "y": [None], "yaxis": axis, "mode": "markers", "hoverinfo": "skip"}
    return [
        look | {"name": word, "marker": {"size": 9, "color": colour(rising)}}
        for word, rising in zip(directions, (True, False, None), strict=False)
    ]
