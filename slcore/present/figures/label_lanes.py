"""Placing events' labels in lanes above a plot, each beside the top of its own stem."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from slcore.present.figures.marks import Mark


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

    @property
    def side(self) -> Literal["left", "right"]:
        """The side of its stem on which the label lies."""
        return "right" if self.left == self.stem else "left"


@dataclass(frozen=True)
class LabelArea:
    """The room for labels, from `left` to `right`, in any unit of length.

    `stem` gives a mark's place, `wrap` its text in lines of a given width, and `measure` the width of a line. A label
    has `padding` beside its text, and a `gap` to the next. A user's label is wrapped no tighter than `narrowest`.
    """

    left: float
    right: float
    stem: Callable[[Mark], float]
    wrap: Callable[[Mark, float], list[str]]
    measure: Callable[[str], float]
    padding: float
    gap: float
    narrowest: float

    def added(self, placed: Sequence[Flag], marks: Sequence[Mark], lanes: range) -> list[Flag]:
        """Add each label where it meets no other label or stem. A user's may lie across a stem if it must."""
        flags = list(placed)
        for mark in marks:
            options = self._options(mark, lanes)
            free = [each for each in options if not any(self._overlap(each, other) for other in flags)]
            clear = [each for each in free if not any(self.cross(each, other) for other in flags)]
            if choices := clear or (free if mark.labelled else []):
                flags.append(choices[0])
        return flags

    def covers(self, lower: Flag, upper: Flag) -> bool:
        """Tell whether a label would lie across the stem of one above it."""
        return upper.top < lower.top and lower.left - self.gap / 2 < upper.stem < lower.right + self.gap / 2

    def cross(self, one: Flag, other: Flag) -> bool:
        """Tell whether either label would lie across the other's stem."""
        return self.covers(one, other) or self.covers(other, one)

    def _overlap(self, one: Flag, other: Flag) -> bool:
        """Tell whether two labels would overlap."""
        share_a_lane = one.top < other.end and other.top < one.end
        return share_a_lane and one.left < other.right + self.gap and other.left < one.right + self.gap

    def _options(self, mark: Mark, lanes: range) -> list[Flag]:
        """List the places on either side of the stem, with the fewest lines and then the highest first."""
        stem = self.stem(mark)
        options = []
        for rightwards, space in ((True, self.right - stem), (False, stem - self.left)):
            room = space - self.padding
            if self.measure(mark.text) > room and not (mark.labelled and room >= self.narrowest):
                continue
            lines = self.wrap(mark, room) or [""]
            width = max(map(self.measure, lines)) + self.padding
            left, right = (stem, stem + width) if rightwards else (stem - width, stem)
            options += [Flag(mark, top, stem, left, right, lines) for top in lanes if top + len(lines) <= lanes.stop]
        return sorted(options, key=lambda flag: (len(flag.lines), flag.top))
