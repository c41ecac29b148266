"""Boxes on a slide, in points."""

from dataclasses import dataclass, replace
from typing import Any, Self

from pptx.util import Emu, Pt


@dataclass(frozen=True)
class Box:
    """A rectangle, measured from the slide's top left corner."""

    left: float
    top: float
    width: float
    height: float

    @classmethod
    def of(cls, shape: Any) -> Self:
        """Measure a shape. One that has no place of its own gives an empty box."""
        return cls(*(Emu(length or 0).pt for length in (shape.left, shape.top, shape.width, shape.height)))

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def area(self) -> float:
        return max(self.width, 0) * max(self.height, 0)

    @property
    def emu(self) -> tuple[int, int, int, int]:
        """The left, top, width and height in the units of a PowerPoint file."""
        return Pt(self.left), Pt(self.top), Pt(self.width), Pt(self.height)

    def below(self, top: float) -> Self:
        """Keep the part that is lower than `top`."""
        top = max(top, self.top)
        return replace(self, top=top, height=self.bottom - top)

    def above(self, bottom: float) -> Self:
        """Keep the part that is higher than `bottom`."""
        return replace(self, height=min(bottom, self.bottom) - self.top)

    def right_of(self, left: float) -> Self:
        """Keep the part to the right of `left`."""
        left = max(left, self.left)
        return replace(self, left=left, width=self.right - left)

    def left_of(self, right: float) -> Self:
        """Keep the part to the left of `right`."""
        return replace(self, width=min(right, self.right) - self.left)

    def within(self, other: "Box") -> Self:
        """Keep the part that lies in the `other` box."""
        return self.below(other.top).above(other.bottom).right_of(other.left).left_of(other.right)

    def clear_of(self, other: "Box", gap: float) -> Self:
        """Keep the largest part that lies to one side of the `other` box."""
        if not self.within(other).area:
            return self
        sides = [
            self.below(other.bottom + gap),
            self.above(other.top - gap),
            self.right_of(other.right + gap),
            self.left_of(other.left - gap),
        ]
        return max(sides, key=lambda side: side.area)
