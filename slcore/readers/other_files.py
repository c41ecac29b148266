"""Skipping the logs, lists and notes among files of prices."""

import re
from collections import Counter

import numpy as np

from slcore.errors import AmbiguousFileError, SlcoreError
from slcore.readers import words
from slcore.readers.model import Log, NoPricesError, listing, with_file_name
from slcore.readers.parts import Part

_LOG_NAMES = re.compile(
    r"(?i)(?<![a-z])(logs?(?![ _-]?(ret|pri))|manifest|errors?|failed|summary|metadata|notes|constituents)(?![a-z])"
)


def price_parts(parts: list[Part], faults: list[tuple[str, SlcoreError]], log: Log) -> list[Part]:
    """Keep the parts that hold prices. `faults` has the name and the error of each table that could not be read.

    A log or a list is named in a warning and skipped, but a fault in a file of prices is raised.
    """
    reasons = [_reason_to_skip(part) if len(parts) + len(faults) > 1 else "" for part in parts]
    plain = [part for part, reason in zip(parts, reasons, strict=True) if not reason]
    headers = Counter(part.header for part in parts)
    usual = max(plain or parts, key=lambda part: headers[part.header], default=None)
    has_usual_layout = usual is not None and (bool(plain) or headers[usual.header] > 1)
    skipped: dict[str, list[str]] = {}
    for source, error in faults:
        if isinstance(error, NoPricesError) or (isinstance(error, AmbiguousFileError) and _names_no_price(error)):
            skipped.setdefault(error.cause, []).append(source)
        elif _is_named_like_a_log(source):
            skipped.setdefault("It is named like a log or a list, and cannot be read as prices.", []).append(source)
        else:
            raise with_file_name(source, error)
    if usual is None or (not has_usual_layout and any(not isinstance(error, NoPricesError) for _, error in faults)):
        raise with_file_name(*min(faults, key=lambda fault: isinstance(fault[1], NoPricesError)))
    kept = []
    for part, reason in zip(parts, reasons, strict=True):
        if reason and has_usual_layout and (part.header != usual.header or _other_field(part)):
            skipped.setdefault(reason, []).append(part.source)
        else:
            kept.append(part)
    log.warnings += [f"Skipped {listing(sources)}. {why}" for why, sources in skipped.items()]
    if usual.panel is None and (odd := [part.source for part in kept if part.panel is not None]):
        log.warnings.append(f"Unlike in the other files, each column of {listing(odd)} was read as a series.")
    return kept


def _reason_to_skip(part: Part) -> str:
    """Give a reason why a table may not be one of prices, or "" if there is none."""
    if part.panel is None and len(part.securities) == len(part.values) > 2 and len(part.moments) > 1:
        return "It is a list, with one row for each ticker."
    if _is_named_like_a_log(part.source) and words.role(part.field) not in (words.Role.CLOSE, words.Role.ADJUSTED):
        return "It is named like a log or a list, and laid out unlike the other files."
    if _other_field(part):
        return "Its name says that it holds no closing prices."
    if len(part.moments) > 2 and (np.diff(np.unique(part.moments)) >= np.timedelta64(365, "D")).all():
        return "It has a row per year, and is laid out unlike the other files."
    if part.is_named_column or words.role(part.field):
        return ""
    if part.panel is None:
        return "It has no column named as a price, and is laid out unlike the other files."
    counts = all(name.islower() for name in part.header) and not np.nansum(part.values % 1)
    return "Its columns hold counts, not prices." if counts else ""


def _other_field(part: Part) -> bool:
    """Say whether a wide table's file is named after a field other than the close, as volume.csv is."""
    wide = part.panel is not None and part.panel.shape[1] > 1
    return wide and words.role(part.source.partition(".")[0]) in (words.Role.COUNT, words.Role.QUOTE)


def _is_named_like_a_log(source: str) -> bool:
    """Say whether a file's name has a word such as log, errors or summary, and is not a ticker."""
    return bool(_LOG_NAMES.search(source)) and not words.looks_like_ticker(source.partition(".")[0])


def _names_no_price(error: AmbiguousFileError) -> bool:
    """Say whether an error asks for the price among columns of which none is named like one."""
    offered = [str(name).partition("#")[0] for name in error.choices]
    return error.option == "column" and bool(offered) and not any(map(words.role, offered))
