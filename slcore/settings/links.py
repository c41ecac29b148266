"""Settings as the query of a URL: flat, with a list of texts for each name."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import date
from typing import Any

from slcore.data.filings.topics import STUDIED
from slcore.detection.methods import METHODS
from slcore.event_studies.activity import MEASURES
from slcore.event_studies.design import CLUSTERS, MODELS
from slcore.panel.bars import DATINGS
from slcore.questions import QUESTIONS
from slcore.settings import choices
from slcore.settings.choices import FILED
from slcore.settings.values import DEFAULTS, Settings

Query = Mapping[str, Sequence[str]]
Reader = Callable[[str], Any]
"""Turns one text into a setting's value, or raises a ValueError that says what was expected."""


def _choice(options: Collection[str]) -> Reader:
    def read(text: str) -> str:
        if text not in options:
            raise ValueError(f"expected one of {', '.join(options)}")
        return text

    return read


def _number(low: float, high: float) -> Reader:
    """Make a reader of numbers from `low` to `high`, which are whole if `low` is."""

    def read(text: str) -> float:
        try:
            value = type(low)(text)
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            raise ValueError(f"expected a {'whole ' if isinstance(low, int) else ''}number from {low:g} to {high:g}")
        return value

    return read


def _day(text: str) -> date:
    try:
        if choices.EARLIEST <= (day := date.fromisoformat(text)) <= choices.LATEST:
            return day
    except ValueError:
        pass
    raise ValueError("expected a date as YYYY-MM-DD")


def _flag(text: str) -> bool:
    return _choice(("true", "false"))(text.lower()) == "true"


def _event_key(text: str) -> str:
    """Read a date, which ".2" follows for the second strongest event on it."""
    day, dot, rank = text.partition(".")
    return f"{_day(day)}{dot}{_number(2, 999)(rank) if dot else ''}"


def _label(text: str) -> tuple[str, str]:
    """Read a label's key and its text, as in "beta:2023-03-09~KEY,USB Banks". Only the date is required."""
    key, _, label = text.partition(" ")
    head, tilde, stocks = key.partition("~")
    recipe, colon, event = head.rpartition(":")
    return f"{_choice(QUESTIONS)(recipe) if colon else ''}{colon}{_event_key(event)}{tilde}{stocks}", label


def _scenario(text: str) -> str:
    """Read two dates and a name, as in "2022-01-03..2022-10-12 Rates"."""
    dates, _, name = text.partition(" ")
    start, _, end = dates.partition("..")
    return f"{_day(start)}..{_day(end)} {name.strip() or f'From {start}'}"


READERS: dict[str, Reader] = {
    **dict.fromkeys(DEFAULTS, str),
    **{name: _flag for name, default in DEFAULTS.items() if isinstance(default, bool)},
    **{name: _number(*limits) for name, limits in choices.LIMITS.items()},
    **dict.fromkeys(["start", "end", "zoom_start", "zoom_end", "study_date", "as_of"], _day),
    "ragged": _flag,
    "data": _choice(choices.SOURCES),
    "recipe": _choice(QUESTIONS),
    "method": _choice(METHODS),
    "rival": _choice(METHODS),
    "model": _choice(MODELS),
    "robustness": _choice(MODELS),
    "group": _choice(choices.GROUPS),
    "study": _choice(choices.STUDY_LISTS),
    "dated": _choice(DATINGS),
    "cluster": _choice(CLUSTERS),
    "direction": _choice(choices.DIRECTIONS),
    "layers": _choice(choices.LAYERS),
    "event": _event_key,
    "report_events": _event_key,
    "labels": _label,
    "scenarios": _scenario,
    "filed": _choice(FILED),
    "topic": _choice(STUDIED),
    "measures": _choice(MEASURES),
}


def as_json(value: Any) -> Any:
    """Convert a setting's value to what JSON can hold. A label becomes its key, a space and its text."""
    if isinstance(value, tuple):
        return [item if isinstance(item, str) else " ".join(item) for item in value]
    return value.isoformat() if isinstance(value, date) else value


def as_texts(value: Any) -> list[str]:
    """Convert a value from JSON to the texts that a query has for it."""
    items = value if isinstance(value, list) else [value]
    return [str(item).lower() if isinstance(item, bool) else str(item) for item in items if item is not None]


def to_query(settings: Settings) -> dict[str, list[str]]:
    """List what differs from the defaults."""
    return {name: as_texts(as_json(value)) for name, value in settings.flat().items() if value != DEFAULTS[name]}


def from_query(query: Query) -> tuple[Settings, list[str]]:
    """Read the settings that can be read, and give a sentence for each that cannot. Other keys are ignored."""
    values: dict[str, Any] = {}
    problems = []
    for name, texts in query.items():
        if name not in READERS or not texts:
            continue
        try:
            items = [READERS[name](text) for text in texts]
        except ValueError as error:
            problems.append(f"{name} is {', '.join(texts)[:40]!r}: {error}.")
            continue
        takes_several = DEFAULTS[name] == ()
        values[name] = tuple(dict.fromkeys(items)) if takes_several else items[-1]
    given = [name for name in choices.THRESHOLDS if name in values]
    for name in given[1:]:
        del values[name]
        problems.append(f"{name} and {given[0]} both set the threshold: give only one.")
    return Settings.of(**values), problems
