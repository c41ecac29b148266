"""Windows of days relative to the event, such as (−5, −1)."""

import re
from collections.abc import Iterable
from numbers import Integral
from typing import Any, NamedTuple

from slcore.errors import SlcoreError
from slcore.event_studies.design import Design

_DAY = r"([+-]?\d{1,6})"
_WRITTEN = re.compile(rf"[(\[]?\s*{_DAY}\s*(?:(?:,|:|;|\.\.|to|\s)\s*{_DAY})?\s*[)\]]?")


class EventWindow(NamedTuple):
    """The days from `first` to `last`, both included, counted from day 0."""

    first: int
    last: int

    def __str__(self) -> str:
        return f"({_signed(self.first)}, {_signed(self.last)})"

    def in_words(self, period: str) -> str:
        """Such as "days −5 to −1". `period` is the word for one row."""
        first, last = map(_signed, self)
        return f"{period} {first}" if first == last else f"{period}s {first} to {last}"

    def columns(self, design: Design) -> slice:
        """These days' place in an array over the design's event window."""
        return slice(self.first + design.before, self.last + design.before + 1)

    def overlaps(self, first: Any, last: Any) -> Any:
        """Whether the days from `first` to `last` share one with this window. They may be arrays."""
        return (first <= self.last) & (last >= self.first)


def _signed(day: int) -> str:
    return f"{day:+d}".replace("-", "−") if day else "0"


def read_window(window: Any, name: str) -> EventWindow:
    """From a pair of whole numbers, or text such as "-5:-1", "(0, +1)" or "0". `name` is the argument's, for errors."""
    days = window
    if isinstance(window, str):
        found = _WRITTEN.fullmatch(re.sub("[−–]", "-", window).strip())
        days = found and (int(found[1]), int(found[2] or found[1]))
    pair = tuple(days) if isinstance(days, Iterable) and not isinstance(days, bytes) else ()
    if len(pair) != 2 or not all(isinstance(day, Integral) for day in pair) or pair[0] > pair[1]:
        raise SlcoreError(f"{name}: {str(window)[:40]!r} is not a window. Give its first and last day, as in (-5, -1).")
    return EventWindow(int(pair[0]), int(pair[1]))


def chosen_windows(windows: Any, design: Design, name: str = "windows") -> list[EventWindow]:
    """The argument `name`: a list of windows, or one. Each must lie in the design's event window."""
    listed = list(windows) if isinstance(windows, Iterable) and not isinstance(windows, str | bytes) else [windows]
    alone = len(listed) == 2 and all(isinstance(day, Integral) for day in listed)
    chosen = list(dict.fromkeys(read_window(each, name) for each in ([listed] if alone else listed)))
    whole = EventWindow(-design.before, design.after)
    for window in chosen:
        if window.first < whole.first or window.last > whole.last:
            raise SlcoreError(
                f"The window {window} reaches outside the event window, {whole}. Set before to "
                f"{max(design.before, -window.first)} and after to {max(design.after, window.last)}, "
                "or change the window."
            )
    return chosen


def around(middle: EventWindow, design: Design) -> list[EventWindow]:
    """The days of the event window before `middle`, in it and after it."""
    parts = EventWindow(-design.before, middle.first - 1), middle, EventWindow(middle.last + 1, design.after)
    return within(parts, design)


def within(windows: Iterable[EventWindow], design: Design) -> list[EventWindow]:
    """The distinct windows, cut to the design's event window, without those that lie outside it."""
    cut = (EventWindow(max(first, -design.before), min(last, design.after)) for first, last in windows)
    return list(dict.fromkeys(window for window in cut if window.first <= window.last))
