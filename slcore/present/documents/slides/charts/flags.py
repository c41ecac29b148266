"""Events over a plot: a stem at each one's day, and its label in a lane above the data."""

from collections import defaultdict
from collections.abc import Sequence

from slcore.present.documents.slides import lettering
from slcore.present.documents.slides.charts.panel import Label, Panel, Series, guide, serial
from slcore.present.figures import style
from slcore.present.figures.label_lanes import Flag, LabelArea
from slcore.present.figures.marks import Mark

_USUAL_SHARE = 0.3  # of the plot's height, for the lanes
_MOST_SHARE = 0.6  # the same, if the user's labels need it
_MOST_TRIED = 30  # of the labels that are not the user's
_PADDING = 12  # beside a label
_GAP = 4  # between labels
_NARROWEST = 110  # a user's label is not wrapped any tighter
_DIRECTIONS = {style.UP: "Rises", style.DOWN: "Falls"}


def place(panel: Panel, marks: Sequence[Mark]) -> list[Flag]:
    """Place all the user's labels that can fit and then, if none is missing, the strongest of the others."""
    own = sorted((mark for mark in marks if mark.labelled), key=lambda mark: mark.day)
    area = _area(panel)
    lanes_in_plot = panel.plot.height / _lane_height(panel)
    usual = max(int(_USUAL_SHARE * lanes_in_plot), 1)
    most = max(int(_MOST_SHARE * lanes_in_plot), 1)
    for lanes in range(usual, most + 1):
        flags = area.added([], own, range(lanes))
        if len(flags) == len(own):
            for mark in [mark for mark in marks if not mark.labelled][:_MOST_TRIED]:
                flags = _with(flags, mark, area, lanes)
            return flags
    return area.added([], [mark for mark in marks if mark.labelled], range(most))


def _with(flags: list[Flag], mark: Mark, area: LabelArea, lanes: int) -> list[Flag]:
    """Add one label. If it has no place, place all again from the left or from the right, or else leave it out."""
    if len(more := area.added(flags, [mark], range(lanes))) > len(flags):
        return more
    by_day = sorted([*(flag.mark for flag in flags), mark], key=lambda each: each.day)
    for order in (by_day, by_day[::-1]):
        if len(again := area.added([], order, range(lanes))) > len(flags):
            return again
    return flags


def _lane_height(panel: Panel) -> float:
    return panel.line_height + 2


def _area(panel: Panel) -> LabelArea:
    """Describe the room above the plot, in points."""
    return LabelArea(
        left=0,
        right=panel.plot.width,
        stem=lambda mark: panel.plot.width * panel.x.share(_day(mark, panel)),
        wrap=lambda mark, room: lettering.wrapped(lettering.plain(mark.text), panel.font_size, room),
        measure=lambda line: lettering.width(line, panel.font_size),
        padding=_PADDING,
        gap=_GAP,
        narrowest=_NARROWEST,
    )


def _day(mark: Mark, panel: Panel) -> float:
    """Find a mark's place on the x axis, which may start after its day."""
    return min(max(serial(mark.day), panel.x.low), panel.x.high)


def add(panel: Panel, marks: Sequence[Mark], flags: Sequence[Flag]) -> None:
    """Raise the y axis to make room for the lanes, and add a series for the stems of each colour and height."""
    lane = _lane_height(panel) / panel.plot.height
    lanes = max((flag.end for flag in flags), default=0)
    data_top = panel.y.high
    panel.y.high = panel.y.at(1 / (1 - lanes * lane))
    by_look = defaultdict(list)
    for flag in flags:
        by_look[flag.mark.colour, panel.y.at(1 - lane * (flag.top + flag.end) / 2)].append(flag)
    flagged = {id(flag.mark) for flag in flags}
    bare = [mark for mark in marks if id(mark) not in flagged]
    for colour in dict.fromkeys(mark.colour for mark in bare):
        days = [_day(mark, panel) for mark in bare if mark.colour == colour]
        name = f"{_DIRECTIONS.get(colour, 'Events')} with no label"
        faint = style.faint(colour, 0.45 if len(bare) < 40 else 0.25)
        panel.series.append(_stems(name, days, data_top, faint, panel))
    for (colour, height), own in by_look.items():
        days = [_day(flag.mark, panel) for flag in own]
        series = _stems(f"{_DIRECTIONS.get(colour, 'Events')}: height of the label", days, height, colour, panel)
        series.marker = "circle"
        series.labels = {point: _label(flag, flags, panel) for point, flag in enumerate(own)}
        panel.series.append(series)
    panel.events = sorted((mark.day, lettering.plain(mark.text)) for mark in marks)


def _stems(name: str, days: list[float], height: float, colour: str, panel: Panel) -> Series:
    """Make stems from this height, rounded down so that a cell holds it exactly, to the foot of the plot."""
    top = float(f"{panel.y.at(panel.y.share(height) - 0.001):.7g}")
    return guide(name, days, top, colour=colour, stem=top - panel.y.at(0.001))


def _label(flag: Flag, flags: Sequence[Flag], panel: Panel) -> Label:
    """Make a flag's label, which hides any stem behind it."""
    area = _area(panel)
    opaque = any(area.covers(flag, other) for other in flags)
    return Label("\n".join(flag.lines), flag.side, opaque=opaque)


def left_out(marks: Sequence[Mark], flags: Sequence[Flag]) -> str:
    """Say how many events have no label, and how many of those are the user's own."""
    own = sum(mark.labelled for mark in marks) - sum(flag.mark.labelled for flag in flags)
    yours = f", {own} of them yours" if own else ""
    return f"No room for {len(marks) - len(flags)} of {len(marks)} labels{yours}"
