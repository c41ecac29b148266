"""The text of charts. Its width is estimated generously, since the theme's font is not known."""

import html
import re
import unicodedata
from functools import cache

_UNWRITABLE = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def clean(text: str) -> str:
    """Replace line breaks, and the characters that XML cannot hold, by spaces."""
    return _UNWRITABLE.sub(" ", text).strip()


def plain(markup: object) -> str:
    """Convert Plotly's text, in which users' own tags are escaped, to plain text."""
    return clean(html.unescape(re.sub("<[^>]*>", "", str(markup or "").replace("<br>", " "))))


@cache
def _ems(letter: str) -> float:
    """Estimate a letter's width, as a share of the font's size."""
    if unicodedata.combining(letter):
        return 0
    if unicodedata.east_asian_width(letter) in "WF" or letter in "MWmw%@…—ЖШЩЮМжшщю":
        return 1.02
    if letter in " .,:;'!|()-iljtfrI":
        return 0.36
    return 0.72 if letter.isupper() or not letter.isascii() else 0.59


def width(text: str, size: float) -> float:
    """Estimate the width of a text's longest line."""
    return size * max(sum(map(_ems, line)) for line in text.split("\n"))


def _fitting(text: str, size: float, room: float) -> int:
    """Count the first letters that fit in `room`, and at least one."""
    used = 0.0
    for count, letter in enumerate(text):
        used += size * _ems(letter)
        if used > room:
            return max(count, 1)
    return len(text)


def shortened(text: str, size: float, room: float) -> str:
    """Cut a text that is wider than `room`, and end it with an ellipsis."""
    return text if width(text, size) <= room else text[: _fitting(text, size, room - size)].rstrip() + "…"


def abridged(name: str, size: float, room: float) -> str:
    """Shorten a name in its middle, since its end often tells it from the others."""
    if width(name, size) <= room:
        return name
    return shortened(name, size, room / 2) + name[-_fitting(name[::-1], size, room / 2) :]


def wrapped(text: str, size: float, room: float) -> list[str]:
    """Break a text into lines that fit in `room`, at spaces where it has them."""
    lines = []
    while (count := _fitting(text, size, room)) < len(text):
        space = text.rfind(" ", count // 2, count + 1)
        end = space if space > 0 else count
        lines.append(text[:end])
        text = text[end:].lstrip()
    return [*lines, text] if text else lines
