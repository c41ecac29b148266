"""Text for a slide or its charts: made safe for XML, measured without its font, and cut to fit.

The widths are those of a wide face such as Verdana, so that text fits in whatever font a template names.
"""

import html
import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from itertools import accumulate, pairwise

LEADING = 1.22
"""The height of a line, over the size of its font."""

_BOLD = 1.15
_FORBIDDEN = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_SENTENCE_END = re.compile(r"(?<=[.?!]) (?=[^a-z(])")
_ABBREVIATION = re.compile(r"\b([A-Z]|Inc|Corp|Co|Cos|Ltd|Bros|St|[Aa]dj|vs|e\.g|i\.e)\.$")


def plain(text: object) -> str:
    """Put text on one line, with a space for each character that XML forbids."""
    return re.sub(" +", " ", _FORBIDDEN.sub(" ", str(text))).strip()


def without_markup(markup: object) -> str:
    """Convert Plotly's text, in which users' own tags are escaped, to plain text."""
    return plain(html.unescape(re.sub("<[^>]*>", "", str(markup or "").replace("<br>", " "))))


def sentences(text: str) -> list[str]:
    """Split text into sentences. The stop of an initial, or of a word such as "Inc.", ends none."""
    found: list[str] = []
    for piece in _SENTENCE_END.split(text):
        if found and _ABBREVIATION.search(found[-1]):
            found[-1] += f" {piece}"
        else:
            found.append(piece)
    return found


@cache
def _ems(character: str) -> float:
    """Estimate a character's width, over the size of its font."""
    if unicodedata.combining(character):
        return 0
    if character in " ijl.,:;'’!|":
        return 0.34
    if character in "frtI()[]/-":
        return 0.43
    if character in "mwMW%@&—…ЖШЩЮМжшщю" or ord(character) >= 0x2E80:
        return 1.3 if ord(character) >= 0x1F000 else 1.0
    if character.isupper() or character in "+−=<>×#":
        return 0.76
    if not character.isascii():
        return 0.72
    return 0.64 if character.isdigit() else 0.62


def width(text: str, size: float, bold: bool = False) -> float:
    """Estimate the width of text on one line, in points."""
    return sum(map(_ems, text)) * size * (_BOLD if bold else 1)


def widest(lines: Iterable[str], size: float) -> float:
    """Estimate the width of the longest of these lines."""
    return max((width(line, size) for line in lines), default=0)


def line_starts(text: str, size: float, room: float, bold: bool = False) -> list[int]:
    """Find where each line starts in a box `room` points wide. A word longer than a line breaks anywhere."""
    starts = [0]
    used = 0.0
    for word in re.finditer("[^ ]+", text):
        if used and used + width(word.group(), size, bold) > room:
            starts.append(word.start())
            used = 0
        for position, character in enumerate(word.group(), word.start()):
            step = width(character, size, bold)
            if used and used + step > room:
                starts.append(position)
                used = 0
            used += step
        used += width(" ", size, bold)
    return starts


def wrapped(text: str, size: float, room: float) -> list[str]:
    """Break text into lines that fit in `room`. Empty text has none."""
    bounds = [*line_starts(text, size, room), len(text)]
    return [text[start:stop].rstrip() for start, stop in pairwise(bounds) if start < stop]


def height(text: str, size: float, room: float, bold: bool = False) -> float:
    """Estimate the height of text in a box `room` points wide."""
    return len(line_starts(text, size, room, bold)) * size * LEADING


def shortened(text: str, size: float, room: float, lines: int, bold: bool = False) -> str:
    """Cut text to that many lines, and end it with an ellipsis if any is lost."""
    starts = line_starts(text, size, room, bold)
    if len(starts) <= lines:
        return text
    kept = text[: starts[lines]].rstrip()
    while kept and len(line_starts(f"{kept}…", size, room, bold)) > lines:
        kept = kept[:-1].rstrip()
    return f"{kept}…"


def _fitting(text: str, size: float, room: float) -> int:
    """Count the first characters that fit in `room`, and at least one."""
    return max(sum(size * used <= room for used in accumulate(map(_ems, text))), 1)


def clipped(text: str, size: float, room: float) -> str:
    """Cut a line that is wider than `room`, also within a word, and end it with an ellipsis."""
    return text if width(text, size) <= room else text[: _fitting(text, size, room - size)].rstrip() + "…"


def abridged(name: str, size: float, room: float) -> str:
    """Shorten a name in its middle, since its end often tells it from the others."""
    if width(name, size) <= room:
        return name
    return clipped(name, size, room / 2) + name[-_fitting(name[::-1], size, room / 2) :]
