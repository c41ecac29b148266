"""The whole view as one value, which travels in the URL and in a saved file."""

import json
import math
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from datetime import date
from typing import Any

from slcore.arguments import finite_number
from slcore.detection.detector import DEFAULT_ALPHA
from slcore.detection.methods import METHODS
from slcore.errors import SlcoreError
from slcore.event_studies.design import CLUSTERS, DATINGS, MODELS
from slcore.questions import QUESTIONS, question_named

FORMAT, VERSION = "slcore-settings", 1
SOURCES = {
    "cache": "Downloaded prices",
    "sample": "Sample",
    "simulated": "Simulated market",
    "upload": "Your files",
}
GROUPS = {
    "affected": "Affected stocks",
    "all": "All stocks",
    "sector": "One sector",
    "chosen": "Chosen tickers",
}
STUDY_LISTS = {
    "date": "One date",
    "detected": "All detected events",
    "additions": "Index additions",
    "removals": "Index removals",
    "own": "Your own list",
}
LAYERS = {
    "map": "Map of events",
    "sectors": "Sector returns",
    "count": "Number of stocks",
}
INDEX, INDEX_FOR_BETA = "index", "index-for-beta"
"""Values of `benchmark` that name no column: the data set's index, and that index only where readers expect one."""
THRESHOLDS = ("c", "count", "alpha", "events")
EARLIEST, LATEST = date(1700, 1, 1), date(2200, 1, 1)
LIMITS: dict[str, tuple[Any, Any]] = {
    "max_skew": (0.0, 100.0),
    "order": (1, 10),
    "c": (0.0, 1e15),
    "count": (0, 500),
    "events": (0, 500),
    "alpha": (0.001, 0.5),
    "seed": (0, 2**32),
    "estimation": (30, 2000),
    "gap": (0, 250),
    "before": (0, 250),
    "after": (0, 250),
    "per_year": (0.5, 250.0),
}


@dataclass(frozen=True)
class Settings:
    """Field names are URL parameters and keys of the saved file, so they never change."""

    data: str | None = None
    recipe: str = "returns"
    start: date | None = None
    end: date | None = None
    skew_filter: bool = True
    max_skew: float = 0.5
    order: int = 1
    exclude: tuple[str, ...] = ()
    method: str = "sl"
    seed: int = 0
    c: float | None = None
    count: int | None = None
    alpha: float | None = None
    refine: bool = False
    rival: str | None = None
    tickers: tuple[str, ...] = ()
    zoom_start: date | None = None
    zoom_end: date | None = None
    event: str | None = None
    study_date: date | None = None
    model: str = "market"
    estimation: int = 250
    gap: int = 10
    before: int = 5
    after: int = 10
    group: str = "affected"
    sector: str | None = None
    stocks: tuple[str, ...] = ()
    labels: tuple[tuple[str, str], ...] = ()
    study: str = "date"
    market: str | None = None
    windows: tuple[str, ...] = ()
    ragged: bool = False
    members_only: bool = False
    events: int | None = None
    lines: bool = False
    story: str | None = None
    title: str = ""
    report_events: tuple[str, ...] = ()
    close: str = ""
    clean_estimation: bool = False
    dated: str | None = None
    regress: tuple[str, ...] = ()
    regress_window: str | None = None
    cluster: str | None = None
    watchlist: tuple[str, ...] = ()
    as_of: date | None = None
    per_year: float = 12.0
    search: str = ""
    in_sector: str | None = None
    direction: str | None = None
    layers: tuple[str, ...] = ()
    benchmark: str | None = None

    @property
    def for_fit(self) -> "Settings":
        """Only what decides the fit, so that settings which can share one compare equal."""
        question = question_named(self.recipe)
        rules = question.stock_rules
        uses_benchmark = self.benchmark != INDEX_FOR_BETA or question.prefers_index
        filters = self.skew_filter and rules.skewness_filter
        return Settings(
            skew_filter=filters,
            max_skew=self.max_skew if filters else Settings.max_skew,
            ragged=self.ragged or rules.always_ragged,
            benchmark=self.benchmark if uses_benchmark else None,
            **{name: getattr(self, name) for name in ("recipe", "start", "end", "order", "exclude", "method", "seed")},
        )

    @property
    def threshold(self) -> dict[str, Any]:
        """The ways of setting the threshold that are in use: none, or one."""
        return {name: value for name in THRESHOLDS if (value := getattr(self, name)) is not None}

    def within(self, tickers: Container[str]) -> "Settings":
        """A link or a file may exclude tickers that these prices do not have."""
        return replace(self, exclude=tuple(ticker for ticker in self.exclude if ticker in tickers))

    def at(self, **threshold: Any) -> "Settings":
        """With the threshold set this way alone."""
        return replace(replace(self, c=None, count=None, alpha=None, events=None), **threshold)

    def with_default_alpha(self) -> "Settings":
        """With the default threshold of `analyze` and `slcore detect`: a test, where the question has one."""
        has_test = "alpha" in question_named(self.recipe).options
        return self.at(alpha=DEFAULT_ALPHA) if has_test and not self.threshold else self

    def with_skew_limit(self, limit: Any) -> "Settings":
        """None and infinity turn the filter off."""
        if limit is None or (isinstance(limit, float) and limit == math.inf):
            return replace(self, skew_filter=False)
        limit = finite_number("max_skew", limit, "a limit of 0 or more, or None for no filter", 0)
        return replace(self, skew_filter=True, max_skew=limit)

    def label(self, day: date | str) -> str:
        return dict(self.labels).get(str(day), "")

    def labelled(self, day: date | str, text: str) -> tuple[tuple[str, str], ...]:
        """`labels` with this day's set, or removed if `text` is blank."""
        return tuple(sorted((d, t) for d, t in (dict(self.labels) | {str(day): text.strip()}).items() if t))


def _choice(options: Mapping[str, object]) -> Callable[[str], str]:
    def read(text: str) -> str:
        if text not in options:
            raise ValueError(f"expected one of {', '.join(options)}")
        return text

    return read


def _number(low: float, high: float) -> Callable[[str], float]:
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
        if EARLIEST <= (day := date.fromisoformat(text)) <= LATEST:
            return day
    except ValueError:
        pass
    raise ValueError("expected a date as YYYY-MM-DD")


def _flag(text: str) -> bool:
    return _choice({"true": "", "false": ""})(text.lower()) == "true"


def _event_key(text: str) -> str:
    """A date, followed by ".2" for the second strongest event on it."""
    day, dot, rank = text.partition(".")
    return f"{_day(day)}{dot}{_number(2, 999)(rank) if dot else ''}"


def _label(text: str) -> tuple[str, str]:
    key, _, label = text.partition(" ")
    recipe, colon, event = key.rpartition(":")
    return f"{_choice(QUESTIONS)(recipe) if colon else ''}{colon}{_event_key(event)}", label


_READERS: dict[str, Callable[[str], Any]] = {
    "data": _choice(SOURCES),
    "recipe": _choice(QUESTIONS),
    "method": _choice(METHODS),
    "rival": _choice(METHODS),
    "model": _choice(MODELS),
    "group": _choice(GROUPS),
    "study": _choice(STUDY_LISTS),
    "dated": _choice(DATINGS),
    "cluster": _choice(CLUSTERS),
    "clean_estimation": _flag,
    **dict.fromkeys(["close", "regress", "regress_window"], str),
    **dict.fromkeys(["watchlist", "search", "in_sector", "benchmark"], str),
    "direction": _choice({"up": "", "down": ""}),
    "labels": _label,
    "layers": _choice(LAYERS),
    **dict.fromkeys(["skew_filter", "refine", "ragged", "members_only", "lines"], _flag),
    **dict.fromkeys(["start", "end", "zoom_start", "zoom_end", "study_date", "as_of"], _day),
    **dict.fromkeys(["event", "report_events"], _event_key),
    **dict.fromkeys(["exclude", "tickers", "sector", "stocks", "market", "windows", "story", "title"], str),
    **{name: _number(*limits) for name, limits in LIMITS.items()},
}
_DEFAULTS = {field.name: field.default for field in fields(Settings)}


def _plain(value: Any) -> Any:
    """As JSON holds it. A label is its date, a space and its text."""
    if isinstance(value, tuple):
        return [item if isinstance(item, str) else f"{item[0]} {item[1]}" for item in value]
    return value.isoformat() if isinstance(value, date) else value


def _texts(value: Any) -> list[str]:
    items = value if isinstance(value, list) else [value]
    return [str(item).lower() if isinstance(item, bool) else str(item) for item in items if item is not None]


def to_query(settings: Settings) -> dict[str, list[str]]:
    """Only what differs from the defaults. It is never empty, as an address with no settings is a new visit."""
    query = {name: _texts(_plain(value)) for name, value in vars(settings).items() if value != _DEFAULTS[name]}
    return query or {"ragged": ["false"]}


def from_query(query: Mapping[str, Sequence[str]]) -> tuple[Settings, list[str]]:
    """The settings that can be read, and a sentence for each that cannot. Other keys are ignored."""
    values: dict[str, Any] = {}
    problems = []
    for name, texts in query.items():
        if name not in _READERS or not texts:
            continue
        try:
            items = [_READERS[name](text) for text in texts]
            values[name] = tuple(dict.fromkeys(items)) if _DEFAULTS[name] == () else items[-1]
        except ValueError as error:
            problems.append(f"{name} is {', '.join(texts)[:40]!r}: {error}.")
    given = [name for name in THRESHOLDS if name in values]
    for name in given[1:]:
        del values[name]
        problems.append(f"{name} and {given[0]} both set the threshold: give only one.")
    return Settings(**values), problems


def from_address(query: Mapping[str, Sequence[str]]) -> tuple[Settings, list[str]]:
    """A new visit counts every stock and takes betas against the index. A link does only if it says so."""
    if _READERS.keys() & query.keys():
        return from_query(query)
    return Settings(ragged=True, benchmark=INDEX_FOR_BETA), []


def dumps(settings: Settings) -> str:
    """Every field is written, so that a later change of a default cannot change a saved view."""
    values = {name: _plain(value) for name, value in vars(settings).items()}
    return json.dumps({"format": FORMAT, "version": VERSION, "settings": values}, indent=1, ensure_ascii=False)


def loads(content: bytes | str) -> Settings:
    try:
        saved = json.loads(content)
        if saved["format"] != FORMAT:
            raise ValueError
        newer, query = saved["version"] > VERSION, {k: _texts(v) for k, v in saved["settings"].items()}
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise SlcoreError('This is not a slcore settings file. Choose one made by "Save settings".') from None
    if newer:
        raise SlcoreError(f"This settings file has version {saved['version']}. Upgrade slcore to open it.")
    settings, problems = from_query(query)
    problems += [f"There is no setting {name!r}." for name in query if name not in _READERS]
    if problems:
        raise SlcoreError(f"The settings file was not loaded. {' '.join(problems)} Correct it and try again.")
    return settings
