"""Events over a plot: a stem at each one's day, and its label in a lane above the data."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from slcore.present.documents.slides.charts import lettering
from slcore.present.documents.slides.charts.panel import Label, Panel, Series, guide, serial
from slcore.present.figures import style
from slcore.present.figures.marks import Mark

_USUAL_SHARE = 0.3  # of the plot's height, for the lanes
_MOST_SHARE = 0.6  # the same, if the user's labels need it
_MOST_TRIED = 30  # of the labels that are not the user's
_PADDING = 12  # beside a label
_NARROWEST = 110  # a user's label is not wrapped any tighter
_DIRECTIONS = {style.UP: "Rises", style.DOWN: "Falls"}


class Flag(NamedTuple):
    """A label whose `lines` run down from the lane `top`. Lanes count from the top, and the rest from the left."""

    mark: Mark
    top: int
    stem: float
    left: float
    right: float
    lines: list[str]

    @property
    def end(self) -> int:
        return self.top + len(self.lines)


def place(panel: Panel, marks: Sequence[Mark]) -> list[Flag]:
    """Place all the user's labels that can fit and then, if none is missing, the strongest of the others."""
    own = sorted((mark for mark in marks if mark.labelled), key=lambda mark: mark.day)
    lanes_in_plot = panel.plot.height / _lane_height(panel)
    usual = max(int(_USUAL_SHARE * lanes_in_plot), 1)
    most = max(int(_MOST_SHARE * lanes_in_plot), 1)
    for lanes in range(usual, most + 1):
        flags = _added([], own, panel, lanes)
        if len(flags) == len(own):
            for mark in [mark for mark in marks if not mark.labelled][:_MOST_TRIED]:
                flags = _with(flags, mark, panel, lanes)
            return flags
    return _added([], [mark for mark in marks if mark.labelled], panel, most)


def _with(flags: list[Flag], mark: Mark, panel: Panel, lanes: int) -> list[Flag]:
    """Add one label. If it has no place, place all again from the left or from the right, or else leave it out."""
    if len(more := _added(flags, [mark], panel, lanes)) > len(flags):
        return more
    by_day = sorted([*(flag.mark for flag in flags), mark], key=lambda each: each.day)
    for order in (by_day, by_day[::-1]):
        if len(again := _added([], order, panel, lanes)) > len(flags):
            return again
    return flags


def _lane_height(panel: Panel) -> float:
    return panel.line_height + 2


def _added(placed: list[Flag], marks: Sequence[Mark], panel: Panel, lanes: int) -> list[Flag]:
    """Add each label where it meets no other label or stem. A user's may lie across a stem if it must."""
    flags = list(placed)
    for mark in marks:
        free = [each for each in _options(mark, panel, lanes) if not any(_overlap(each, other) for other in flags)]
        clear = [each for each in free if not any(_covers(each, other) or _covers(other, each) for other in flags)]
        flags += (clear or (free if mark.labelled else []))[:1]
    return flags


def _day(mark: Mark, panel: Panel) -> float:
    """Find a mark's place on the x axis, which may start after its day."""
    return min(max(serial(mark.day), panel.x.low), panel.x.high)


def _options(mark: Mark, panel: Panel, lanes: int) -> list[Flag]:
    """List the places on either side of the stem, with the fewest lines and then the highest first."""
    stem = panel.plot.width * panel.x.share(_day(mark, panel))
    text = lettering.clean(mark.text)
    options = []
    for rightwards, room in ((True, panel.plot.width - stem - _PADDING), (False, stem - _PADDING)):
        if lettering.width(text, panel.font_size) > room and not (mark.labelled and room >= _NARROWEST):
            continue
        lines = lettering.wrapped(text, panel.font_size, room) or [""]
        width = lettering.width("\n".join(lines), panel.font_size) + _PADDING
        left, right = (stem, stem + width) if rightwards else (stem - width, stem)
        options += [Flag(mark, top, stem, left, right, lines) for top in range(lanes - len(lines) + 1)]
    return sorted(options, key=lambda flag: (len(flag.lines), flag.top))


def _overlap(one: Flag, other: Flag) -> bool:
    """Tell whether two labels would overlap."""
    return one.top < other.end and other.top < one.end and one.left < other.right + 4 and other.left < one.right + 4


def _covers(lower: Flag, upper: Flag) -> bool:
    """Tell whether a label would lie across the stem of one above it."""
    return upper.top < lower.top and lower.left - 2 < upper.stem < lower.right + 2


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
        series.labels = {point: _label(flag, flags) for point, flag in enumerate(own)}
        panel.series.append(series)
    panel.events = sorted((mark.day, lettering.clean(mark.text)) for mark in marks)


def _stems(name: str, days: list[float], height: float, colour: str, panel: Panel) -> Series:
    """Make stems from this height, rounded down so that a cell holds it exactly, to the foot of the plot."""
    top = float(f"{panel.y.at(panel.y.share(height) - 0.001):.7g}")
    return guide(name, days, top, colour=colour, stem=top - panel.y.at(0.001))


def _label(flag: Flag, flags: Sequence[Flag]) -> Label:
    """Make a flag's label, which hides any stem behind it."""
    opaque = any(_covers(flag, other) for other in flags)
    return Label("\n".join(flag.lines), "right" if flag.left == flag.stem else "left", opaque=opaque)


def left_out(marks: Sequence[Mark], flags: Sequence[Flag]) -> str:
    """Say how many events have no label, and how many of those are the user's own."""
    own = sum(mark.labelled for mark in marks) - sum(flag.mark.labelled for flag in flags)
    yours = f", {own} of them yours" if own else ""
    return f"No room for {len(marks) - len(flags)} of {len(marks)} labels{yours}"
