"""One stock that is spread over a file per year, quarter or month."""

import re
from itertools import pairwise

import numpy as np

from slcore.readers.model import Log, listing
from slcore.readers.parts import Part

# 2021, 2021Q3, 2021-07 or 20210701, with the separator before it.
_PERIOD = re.compile(r"(?i)[ _.-]*(?<!\d)((?:19|20)\d\d)(?:[_-]?[qh][1-4]|(?:[_.-]?[0-3]\d){1,2})?(?!\d)")
_MAX_OVERLAP = np.timedelta64(7, "D")


def join_periods(parts: list[Part], log: Log) -> None:
    """Give one name to series that are named after their files, if those names differ only in a period.

    The period in each name must match the file's dates, and the files must follow one another. So the Tokyo
    tickers 2001 and 2002, which trade on the same days, stay apart.
    """
    by_stem: dict[str, list[Part]] = {}
    for part in parts:
        if part.subject and _names_own_period(part):
            by_stem.setdefault(_PERIOD.sub("", part.subject).strip(" _.-") or "prices", []).append(part)
    joined = []
    for stem, group in by_stem.items():
        group.sort(key=lambda part: part.moments.min())
        if len({part.subject for part in group}) > 1 and all(_follows(*pair) for pair in pairwise(group)):
            joined.append(stem)
            for part in group:
                part.rename(stem)
    if joined:
        log.warnings.append(f"Files whose names differ only in their period were joined as {listing(joined)}.")


def _names_own_period(part: Part) -> bool:
    """Say whether a series' name holds a year that is within one of those that its dates cover."""
    first, last = (moment.item().year for moment in (part.moments.min(), part.moments.max()))
    return any(first - 1 <= int(year) <= last + 1 for year in _PERIOD.findall(part.subject))


def _follows(earlier: Part, later: Part) -> bool:
    """Say whether the `later` part continues the `earlier` one, with at most a week in common."""
    end = earlier.moments.max()
    return bool(later.moments.max() > end and later.moments.min() >= end - _MAX_OVERLAP)
