"""Series that guide the eye: rules, shading, named ticks, lines' names and the spots of the map of events."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from slcore.present.documents.slides import lettering
from slcore.present.documents.slides.charts.panel import Label, Panel, Series, guide, serial
from slcore.present.figures import event_map, style
from slcore.present.figures.marks import Mark

_NARROWEST_TICK = 3.5  # times the font's size
_DOT_OFFSET = 0.14  # of a row
_LANES_SPAN = 0.9  # of a row


def add_spans(panel: Panel) -> None:
    """Add the rules and the shaded stretches, behind the data."""
    x = panel.x
    y = panel.y
    behind = []
    for span in panel.spans:
        if span.level:
            series = guide(f"Rule at {span.first:.3g}", [x.low, x.high], span.first, width=1)
        elif not x.low <= span.last or not span.first <= x.high:
            continue
        elif span.first == span.last:
            series = guide("Rule", span.first, y.high, stem=y.high - y.low)
        else:
            kind = "area" if x.dated else "bar"
            series = guide(
                span.name or "Shading (none where it is below the axis)", [span.first, span.last], y.high, kind=kind
            )
        series.colour = span.colour
        series.dash = span.dash
        series.in_legend = bool(span.name)
        behind.append(series)
    if y.low < 0 < y.high and not panel.is_map:
        behind.append(guide("Zero", [x.low, x.high], 0, colour=style.GREY, width=0.75))
    panel.series[:0] = behind


def add_named_ticks(panel: Panel) -> None:
    """Add a labelled grid line for each named tick of the y axis, and a label for each of the x axis."""
    x = panel.x
    size = panel.font_size
    room = panel.plot.left - 10
    grid = []
    for value, name in panel.y.ticks.items():
        label = Label(lettering.clipped(name, size, room), "left")
        grid.append(guide(f"Grid line: {name}", [x.low, x.high], value, colour=style.GRID, width=0.75))
        grid[-1].labels = {0: label}
    panel.series[:0] = grid
    if x.ticks:
        every = ticks_to_a_label(panel)
        named = list(x.ticks)[::every]
        room = min(every * panel.plot.width / len(x.ticks) - 6, panel.plot.width)
        for value in named:
            label = Label(_two_lines(x.ticks[value], size, room), "below")
            panel.series.append(guide(f"Tick: {x.ticks[value]}", value, panel.y.low, labels={0: label}))


def ticks_to_a_label(panel: Panel) -> int:
    """Count the named ticks of the x axis that must share the room of one label."""
    return math.ceil(len(panel.x.ticks) * _NARROWEST_TICK * panel.font_size / panel.plot.width)


def _two_lines(text: str, size: float, room: float) -> str:
    """Fit a text in two lines."""
    first, *rest = lettering.wrapped(text, size, room) or [""]
    return f"{first}\n{lettering.abridged(text[len(first) :].strip(), size, room)}" if rest else first


def name_ends(panel: Panel, names: dict[Series, str]) -> None:
    """Label the last point of each of these lines, beside the plot and clear of the other labels."""
    plot = panel.plot
    lasts = {series: int(np.flatnonzero(np.isfinite(series.y))[-1]) for series in names}
    depths = {series: plot.height * (1 - panel.y.share(series.y[last])) for series, last in lasts.items()}
    ordered = sorted(names, key=lambda series: depths[series])
    steps = panel.line_height * np.arange(len(ordered))
    wanted = np.array([depths[series] for series in ordered]) - steps
    even = (np.maximum.accumulate(wanted) + np.minimum.accumulate(wanted[::-1])[::-1]) / 2
    places = np.clip(even, 0, plot.height - panel.line_height / 2 - steps[-1]) + steps
    room = panel.frame.width - plot.left - plot.width - 12
    for series, place in zip(ordered, places, strict=True):
        across = plot.width * (1 - panel.x.share(series.x[lasts[series]]))
        text = lettering.clipped(names[series], panel.font_size, room)
        series.labels[lasts[series]] = Label(text, "right", series.colour, shift=(across + 3, place - depths[series]))


def add_spots(panel: Panel, marks: Sequence[Mark]) -> None:
    """Add each event's spots to the map: a dot in a row, a line for as long as a shift held, or a rule over all."""
    placed = [(mark, spot) for mark in marks for spot in mark.spots]
    lanes = {spot.row: spot.lane + 1 for _, spot in sorted(placed, key=lambda pair: pair[1].lane)}
    dots = defaultdict(list)
    held: dict[str, list[tuple[float, float]]] = defaultdict(list)
    rules = defaultdict(list)
    for mark, spot in placed:
        colour = event_map.colour(spot.rising)
        day = max(serial(mark.day), panel.x.low)
        if spot.row == event_map.ALL_ROWS:
            rules[colour].append(day)
            continue
        height = spot.row + (-_DOT_OFFSET if spot.rising else _DOT_OFFSET)
        if spot.until is not None:
            height = spot.row + _LANES_SPAN * ((spot.lane + 0.5) / lanes[spot.row] - 0.5)
            until = min(serial(spot.until), panel.x.high)
            held[colour] += [(day, height), (until, height), (until, np.nan)]
        dots[colour, round(1.5 * spot.radius), mark.suspect].append((day, height))
    for colour, days in rules.items():
        ends = [(day, height) for day in days for height in (panel.y.low, panel.y.high, np.nan)]
        panel.series.append(guide("Events in all rows", *np.transpose(ends), colour=colour, width=1))
    for colour, points in held.items():
        faint = style.faint(colour, 0.55)
        panel.series.append(guide("How long shifts held", *np.transpose(points), colour=faint, width=1.5))
    for (colour, size, suspect), points in dots.items():
        name, marker = ("Suspect events", "circle-open") if suspect else ("Events", "circle")
        panel.series.append(guide(name, *np.transpose(points), colour=colour, marker=marker, marker_size=size))


def thin_row_labels(panel: Panel) -> int:
    """Put the labels of marks in rows beside them, remove those that meet a mark or a label, and count these."""
    plot = panel.plot
    marked = [series for series in panel.series if series.marker]
    places = {
        (series, point): (plot.width * panel.x.share(x), plot.height * panel.y.share(y))
        for series in marked
        for point, (x, y) in enumerate(zip(series.x, series.y, strict=True))
    }
    taken = [(x - 4, x + 4, y) for x, y in places.values()]
    removed = 0
    for series in marked:
        for point, label in list(series.labels.items()):
            x, y = places[series, point]
            width = lettering.widest(label.text.split("\n"), panel.font_size) + 6
            near = [(left, right) for left, right, other in taken if abs(other - y) < 0.95 * panel.line_height]
            for start in (x + 5, x - 5 - width):
                inside = start >= 0 and start + width <= plot.width
                if inside and not any(start < right and left < start + width for left, right in near):
                    series.labels[point] = Label(label.text, "right" if start > x else "left")
                    taken.append((start, start + width, y))
                    break
            else:
                del series.labels[point]
                removed += 1
    return removed
