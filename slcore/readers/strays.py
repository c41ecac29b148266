"""Logs, lists and notes that lie among files of prices."""

import re
from collections import Counter

import numpy as np

from slcore.errors import AmbiguousFileError, SlcoreError
from slcore.readers import words
from slcore.readers.model import Log, NoPricesError, Options, listing
from slcore.readers.parts import Part

_NAMED = re.compile(
    r"(?i)(?<![a-z])(logs?(?![ _-]?(ret|pri))|manifest|errors?|failed|summary|metadata|notes|constituents)(?![a-z])"
)


def without_strays(parts: list[Part], faults: list[tuple[str, SlcoreError]], options: Options, log: Log) -> list[Part]:
    """The parts that hold prices. The rest are named, but a fault in a file of prices is raised."""
    doubts = [_doubt(part, options) if len(parts) + len(faults) > 1 else "" for part in parts]
    plain = [part for part, doubt in zip(parts, doubts, strict=True) if not doubt]
    headers = Counter(part.header for part in parts)
    usual = max(plain or parts, key=lambda part: headers[part.header], default=None)
    settled = usual is not None and (bool(plain) or headers[usual.header] > 1)
    skipped: dict[str, list[str]] = {}
    for source, error in faults:
        if not (isinstance(error, NoPricesError) or _is_named(source) or _is_unclear(error)):
            raise _from(source, error)
        skipped.setdefault(re.split(r"(?<=\.) (?=[A-Z])", str(error))[0], []).append(source)
    if usual is None or (not settled and any(not isinstance(error, NoPricesError) for _, error in faults)):
        raise _from(*min(faults, key=lambda fault: isinstance(fault[1], NoPricesError)))
    kept = []
    for part, doubt in zip(parts, doubts, strict=True):
        if doubt and settled and (part.header != usual.header or _other_field(part)):
            skipped.setdefault(doubt, []).append(part.source)
        else:
            kept.append(part)
    log.warnings += [f"Skipped {listing(sources)}. {why}" for why, sources in skipped.items()]
    if usual.panel is None and (odd := [part.source for part in kept if part.panel is not None]):
        log.warnings.append(f"Unlike in the other files, each column of {listing(odd)} was read as a series.")
    return kept


def _doubt(part: Part, options: Options) -> str:
    """Why a table may not be one of prices."""
    if part.panel is None and len(part.owners) == len(part.values) > 2 and len(part.moments) > 1:
        return "It is a list, with one row for each ticker."
    if _is_named(part.source) and words.role(part.field) not in (words.Role.CLOSE, words.Role.ADJUSTED):
        return "It is named like a log or a list, and laid out unlike the other files."
    if _other_field(part):
        return "Its name says that it holds no closing prices."
    if options.column or words.role(part.field):
        return ""
    if part.panel is None:
        return "It has no column named as a price, and is laid out unlike the other files."
    counts = all(name.islower() for name in part.header) and not np.nansum(part.values % 1)
    return "Its columns hold counts, not prices." if counts else ""


def _other_field(part: Part) -> bool:
    """A panel such as volume.csv, beside close.csv."""
    wide = part.panel is not None and part.panel.shape[1] > 1
    return wide and words.role(part.source.partition(".")[0]) in (words.Role.COUNT, words.Role.QUOTE)


def _is_named(source: str) -> bool:
    return bool(_NAMED.search(source)) and not words.looks_like_ticker(source.partition(".")[0])


def _is_unclear(error: SlcoreError) -> bool:
    """Whether it asks for the price among columns of which none is named like one."""
    asks = isinstance(error, AmbiguousFileError) and error.option == "column" and error.choices
    return bool(asks and not any(words.role(str(name).partition("#")[0]) for name in asks))


def _from(source: str, error: SlcoreError) -> SlcoreError:
    error.args = (f"{source}: {error}",)
    return error
