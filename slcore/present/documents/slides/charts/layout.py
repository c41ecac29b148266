"""Where each part of a chart goes: its notes, its legend, its plots and their labels."""

import math
from collections.abc import Sequence

from slcore.present.documents.slides import lettering
from slcore.present.documents.slides.charts import flags, guides, scales
from slcore.present.documents.slides.charts.panel import Box, Panel
from slcore.present.figures.marks import Mark

_LEGEND_KEY = 42  # the width of a legend's key, with the space around it
_DASHED_KEY = 64
_NARROWEST_ENTRY = 160
_MOST_LEGEND_ROWS = 4
_MOST_NOTE_LINES = 3
_NOTE_SHARE = 0.8  # of the width, beyond which PowerPoint would wrap a chart's title itself
_NAMES_SHARE = 0.3  # of the width, at most, for the names of lines or of rows
_MAP_SHARE = 0.32  # of the height, at most, for the map of events
_SMALLEST_FONT = 8


def arrange(panels: list[Panel], marks: Sequence[Mark], width: float, height: float) -> None:
    """Lay out the panels one above the other, with their plots aligned, and add all their guides and labels."""
    first = panels[0]
    size = 11 if width >= 560 and height >= 260 else 10 if width >= 380 and height >= 180 else 9
    for panel in panels:
        panel.font_size = size
    if len(panels) == 2 and panels[1].is_map and not panels[1].series:
        _fit_map(panels, height)
    whole = sum(panel.share for panel in panels)
    dated = [panel for panel in panels if not panel.is_map][-1:] or [first]
    for panel in panels:
        panel.share /= whole
        panel.frame = Box(0, 0, width, height * panel.share)
        panel.x.hidden = panel not in dated
        scales.fit_x(panel, width / 65)
        scales.fit_y(panel, panel.frame.height / (55 if marks else 28))
    low = min(panel.x.low for panel in panels)
    high = max(panel.x.high for panel in panels)
    left = max(map(_left_margin, panels))
    right = max(map(_right_margin, panels))
    for panel in panels:
        panel.x.low = low
        panel.x.high = high
        panel.plot = Box(left, 0, width - left - right, 0)
        _fit_legend(panel)
        if (every := guides.ticks_to_a_label(panel)) > 1 and not panel.is_tabular:
            panel.notes.append(f"One category in {every} is named")
        _fit_plot(panel)
    if marks:
        _add_flags(first, marks)
    for panel in panels:
        _add_guides(panel, marks)
        panel.notes = _note_lines(panel)


def _fit_map(panels: list[Panel], height: float) -> None:
    """Give the map of events the height that its rows need, or leave it out and say so."""
    prices, rows = panels
    count = len(rows.y.ticks) + 0.2
    row_height = min((_MAP_SHARE * height - 8) / count, rows.line_height - 1)
    if row_height < 1.1 * _SMALLEST_FONT:
        prices.omissions.append("No room for the map of events by sector")
        panels.pop()
        return
    rows.font_size = min(rows.font_size, math.floor(row_height / 1.1))
    rows.share = (count * row_height + 8) / height
    prices.share = 1 - rows.share


def _left_margin(panel: Panel) -> float:
    """Measure the room for the y axis' title and ticks."""
    axis = panel.y
    ticks = list(axis.ticks.values()) or [f"{end:,.6g}" for end in (axis.low, axis.high, axis.high - axis.step)]
    widest = min(lettering.widest(ticks, panel.font_size), _NAMES_SHARE * panel.frame.width)
    return widest + 14 + (panel.line_height + 4) * len(_y_title_lines(panel))


def _y_title_lines(panel: Panel) -> list[str]:
    return lettering.wrapped(panel.y.title, panel.font_size, 0.75 * panel.frame.height)[:3]


def _right_margin(panel: Panel) -> float:
    """Measure the room for the lines' names, or else for half of the last tick."""
    widest = lettering.widest(panel.end_names.values(), panel.font_size)
    return max(min(widest + 13, _NAMES_SHARE * panel.frame.width), 2.4 * panel.font_size)


def _fit_legend(panel: Panel) -> None:
    """Size the legend, shortening names and leaving out the last entries if it would take too many rows."""
    entries = [series for series in panel.series if series.in_legend]
    shaded = [span.name for span in panel.spans if span.name]
    if not entries and not shaded:
        return
    room = panel.frame.width - 8
    size = panel.font_size
    count = len(entries) + len(shaded)
    key = _LEGEND_KEY if all(series.dash == "solid" for series in entries) else _DASHED_KEY
    longest = (
        room / math.ceil(min(count, max(room // _NARROWEST_ENTRY, 1) * _MOST_LEGEND_ROWS) / _MOST_LEGEND_ROWS) - key - 1
    )
    for series in entries:
        series.name = lettering.abridged(series.name, size, longest)
    widths = [lettering.width(name, size) + key for name in [*shaded, *(series.name for series in entries)]]
    columns = count if sum(widths) <= room else max(int(room // max(widths)), 1)
    rows = min(math.ceil(count / columns), _MOST_LEGEND_ROWS)
    if unnamed := entries[rows * columns - len(shaded) :]:
        panel.omissions.append(f"No room to name {len(unnamed)} of {len(entries)} series")
        for series in unnamed:
            series.in_legend = False
    panel.legend = Box(4, 0, room if rows > 1 else min(columns * max(widths), room), rows * (panel.line_height + 4) + 3)


def _note_lines(panel: Panel) -> list[str]:
    """Join the notes, and break them into lines."""
    text = " ".join(note.rstrip(".") + "." for note in panel.notes)
    room = _NOTE_SHARE * panel.frame.width
    lines = lettering.wrapped(text, panel.font_size - 1, room)
    rest = " ".join(lines[_MOST_NOTE_LINES - 1 :])
    return [*lines[: _MOST_NOTE_LINES - 1], *filter(None, [lettering.clipped(rest, panel.font_size - 1, room)])]


def _fit_plot(panel: Panel) -> None:
    """Give the plot the height that the notes, the legend and the x axis leave."""
    lines = len(_note_lines(panel))
    panel.legend = panel.legend._replace(top=lines * panel.line_height + 4 * bool(lines))
    top = panel.legend.top + panel.legend.height + (4 if panel.is_map else 8)
    below = 0 if panel.x.hidden else 1 + (bool(panel.x.ticks) and not panel.is_tabular) + 1.3 * bool(panel.x.title)
    bottom = below * panel.line_height + (4 if panel.is_map else 9)
    panel.plot = panel.plot._replace(top=top, height=max(panel.frame.height - top - bottom, panel.frame.height / 5))


def _add_flags(panel: Panel, marks: Sequence[Mark]) -> None:
    """Add the events' stems and labels."""
    placed = flags.place(panel, marks)
    if len(placed) < len(marks):
        panel.omissions.append(flags.left_out(marks, placed))
    flags.add(panel, marks, placed)


def _add_guides(panel: Panel, marks: Sequence[Mark]) -> None:
    """Add all that depends on the size of the plot."""
    if panel.is_map:
        if removed := guides.thin_row_labels(panel):
            panel.omissions.append(f"No room for {removed} of the labels")
        guides.add_spots(panel, marks)
        panel.font_size = max(min(panel.font_size, int(panel.plot.height / (len(panel.y.ticks) or 1) / 1.05)), 6)
    if names := panel.end_names:
        while len(names) * panel.line_height > panel.plot.height and panel.font_size > _SMALLEST_FONT:
            panel.font_size -= 1
        if len(names) * panel.line_height > panel.plot.height:
            most = max(int(panel.plot.height / panel.line_height), 1)
            panel.omissions.append(f"No room to name {len(names) - most} lines")
            names = dict(list(names.items())[:most])
        guides.name_ends(panel, names)
    guides.add_spans(panel)
    guides.add_named_ticks(panel)
    panel.y.title = "\n".join(_y_title_lines(panel))
    panel.x.title = lettering.clipped(panel.x.title, panel.font_size, _NOTE_SHARE * panel.frame.width)
