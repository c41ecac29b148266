"""Windows of days relative to the event, such as (−5, −1)."""

import re
from collections.abc import Iterable
from numbers import Integral
from typing import Any, NamedTuple

from slcore.errors import SlcoreError
from slcore.event_studies.returns import Design

_DAY = r"([+-]?\d{1,6})"
_WRITTEN = re.compile(rf"[(\[]?\s*{_DAY}\s*(?:(?:,|:|;|\.\.|to|\s)\s*{_DAY})?\s*[)\]]?")


class Span(NamedTuple):
    first: int
    last: int

    def __str__(self) -> str:
        return f"({_signed(self.first)}, {_signed(self.last)})"

    @property
    def words(self) -> str:
        first, last = map(_signed, self)
        return f"day {first}" if first == last else f"days {first} to {last}"

    def columns(self, design: Design) -> slice:
        return slice(self.first + design.before, self.last + design.before + 1)

    def meets(self, first: Any, last: Any) -> Any:
        return (first <= self.last) & (last >= self.first)


def _signed(day: int) -> str:
    return f"{day:+d}".replace("-", "−") if day else "0"


def read_span(window: Any) -> Span:
    """From a pair of whole numbers, or text such as "-5:-1", "(0, +1)" or "0"."""
    days = window
    if isinstance(window, str):
        found = _WRITTEN.fullmatch(re.sub("[−–]", "-", window).strip())
        days = found and (int(found[1]), int(found[2] or found[1]))
    pair = tuple(days) if isinstance(days, Iterable) else ()
    if len(pair) != 2 or not all(isinstance(day, Integral) for day in pair) or pair[0] > pair[1]:
        raise SlcoreError(f"{str(window)[:40]!r} is not a window. Give its first and last day, as in (-5, -1).")
    return Span(int(pair[0]), int(pair[1]))


def chosen_spans(windows: Any, design: Design) -> list[Span]:
    """The caller's windows, which must lie in the event window. One may stand in place of a list."""
    listed = list(windows) if isinstance(windows, Iterable) and not isinstance(windows, str) else [windows]
    alone = len(listed) == 2 and all(isinstance(day, Integral) for day in listed)
    spans = list(dict.fromkeys(map(read_span, [listed] if alone else listed)))
    whole = Span(-design.before, design.after)
    for span in spans:
        if span.first < whole.first or span.last > whole.last:
            raise SlcoreError(
                f"The window {span} reaches outside the event window, {whole}. Set before to "
                f"{max(design.before, -span.first)} and after to {max(design.after, span.last)}, or change the window."
            )
    return spans


def around(middle: Span, design: Design) -> list[Span]:
    """The event window cut in three."""
    parts = Span(-design.before, middle.first - 1), middle, Span(middle.last + 1, design.after)
    return within(parts, design)


def within(spans: Iterable[Span], design: Design) -> list[Span]:
    cut = (Span(max(first, -design.before), min(last, design.after)) for first, last in spans)
    return list(dict.fromkeys(span for span in cut if span.first <= span.last))
