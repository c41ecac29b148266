"""Results as plain data: each of slcore's values becomes a dict of its kind and its fields.

Kinds and fields are a stored format. A class may move or be renamed. A change of its fields needs a new version.
"""

from collections.abc import Callable
from dataclasses import fields, is_dataclass, replace
from datetime import date
from typing import Any, NamedTuple

import pandas as pd

from slcore.analysis.fitting import Fit
from slcore.analysis.results import Result, result_of
from slcore.api.activity import Activity
from slcore.api.analysis_result import Analysis
from slcore.api.detect import Changes
from slcore.api.long_horizon import LongHorizon
from slcore.api.monitor import Alerts
from slcore.api.portfolio import Portfolio
from slcore.api.review import Review
from slcore.api.robustness import Robustness
from slcore.api.stock import Stock
from slcore.api.studies import EventStudy, Regression
from slcore.detection import statistic
from slcore.detection.detector import Detection
from slcore.detection.noise import Noise
from slcore.detection.online.baseline import Ar1Baseline
from slcore.detection.online.chan import Chan
from slcore.detection.online.detector import OnlineDetector
from slcore.detection.online.ocd import Ocd
from slcore.detection.online.sparsity import OnlineSparsityLikelihood
from slcore.detection.search import ChangePoint
from slcore.event_studies.activity import TwoWay
from slcore.event_studies.design import Design
from slcore.event_studies.event_list import EventList
from slcore.event_studies.inputs import StudyInputs
from slcore.event_studies.panel import ReturnPanel, return_panel
from slcore.event_studies.sorting import Sorting
from slcore.event_studies.study_result import CarSample, StudyResult
from slcore.event_studies.timing import Close
from slcore.event_studies.windows import EventWindow
from slcore.holdings.book import book_of
from slcore.holdings.stock import story_of
from slcore.holdings.weights import Weights
from slcore.monitoring.scan import scan
from slcore.monitoring.watch import watch
from slcore.panel.indices import Index
from slcore.panel.panel import Panel
from slcore.questions.alerting.rising_risk import Rise
from slcore.questions.peers.question import PeerChange
from slcore.questions.question import Answer
from slcore.reviews.stretch import Stretch
from slcore.settings import Settings
from slcore.shocks.shock import Shock

_KIND = "slcore kind"
_RECORDS: dict[str, type] = {
    "activity": Activity,
    "answer": Answer,
    "sorting": Sorting,
    "two-way": TwoWay,
    "car sample": CarSample,
    "change-point": ChangePoint,
    "close": Close,
    "design": Design,
    "detection": Detection,
    "event list": EventList,
    "event study": EventStudy,
    "index": Index,
    "long horizon": LongHorizon,
    "online baseline": Ar1Baseline,
    "online chan": Chan,
    "online detector": OnlineDetector,
    "online ocd": Ocd,
    "online sl": OnlineSparsityLikelihood,
    "panel": Panel,
    "peer change": PeerChange,
    "regression": Regression,
    "rise": Rise,
    "robustness": Robustness,
    "shock": Shock,
    "stretch": Stretch,
    "study inputs": StudyInputs,
    "study tables": StudyResult,
    "weights": Weights,
    "window": EventWindow,
}
"""The values that are stored field by field."""


def analysis(panel: Panel, settings: dict[str, Any], answer: Answer | None) -> Analysis:
    """Rebuild a result from its settings by their flat names. With no `answer`, the search is run again."""
    chosen = Settings.of(**settings)
    fit = Fit(panel, chosen.fit)
    return Analysis(result_of(fit, chosen.threshold) if answer is None else Result(fit, chosen.threshold, answer))


def _of_analysis(stored: Analysis) -> dict[str, Any]:
    result = stored._result
    return {"panel": result.panel, "settings": vars(result.fit.settings) | vars(result.asked), "answer": result.answer}


def alerts(
    panel: Panel, per_year: float, findings: dict[str, Any], since: date, watchlist: list[str], **kept: Any
) -> Alerts:
    """Rebuild the monitor's result around the `findings` that it had. `kept` are further fields of its `Watch`."""
    scanned = scan(panel, per_year)
    scanned = replace(scanned, found=scanned.found._replace(by_kind=findings))
    return Alerts(replace(watch(scanned, since, watchlist, kept["large_move"]), **kept))


def of_watch(found: Any) -> dict[str, Any]:
    """Pick out the arguments of `alerts` from a `Watch`, all but its panel."""
    kept = ("watchlist", "unwatched", "large_move", "cautions", "freshness", "notes", "weighed")
    searched = {"per_year": found.scan.per_year, "findings": found.scan.found.by_kind, "since": found.days[0].date()}
    return searched | {name: getattr(found, name) for name in kept}


def _of_alerts(stored: Alerts) -> dict[str, Any]:
    return {"panel": stored._watch.scan.panel, **of_watch(stored._watch)}


def portfolio(
    panel: Panel, weighed: Weights, first: pd.Timestamp, last: pd.Timestamp, scenarios: Any = None
) -> Portfolio:
    """Rebuild a portfolio between two closes."""
    return Portfolio(book_of(panel, weighed, first, last), scenarios or {})


def _of_portfolio(stored: Portfolio) -> dict[str, Any]:
    period = stored._book.period
    held = {"panel": stored._book.source, "weighed": stored._book.weighed, "scenarios": stored._own_scenarios}
    return held | {"first": period.first, "last": period.last}


def _stock(panel: Panel, ticker: str, first: pd.Timestamp, last: pd.Timestamp) -> Stock:
    return Stock(story_of(panel, ticker, first, last))


def _of_stock(stored: Stock) -> dict[str, Any]:
    story = stored._story
    return {"panel": story.panel, "ticker": story.ticker, "first": story.asked.first, "last": story.asked.last}


def study_returns(panel: Panel, excluded: pd.Index, notes: list[str]) -> ReturnPanel:
    """Rebuild the returns of a study, whose panel may no longer hold the `excluded` stocks."""
    return replace(return_panel(panel, excluded.intersection(panel.prices.columns)), excluded=excluded, notes=notes)


def _of_study_returns(stored: ReturnPanel) -> dict[str, Any]:
    return {"panel": stored.source, "excluded": stored.excluded, "notes": stored.notes}


def _changes(found: Detection, values: Any, phi: tuple[float, ...], variance: Any, **asked: Any) -> Changes:
    return Changes(found, statistic.Panel(values, Noise(phi), variance), **asked)


def _of_changes(stored: Changes) -> dict[str, Any]:
    panel = stored._panel
    fitted = {"values": panel.in_own_units(), "phi": panel.noise.phi, "variance": panel.variance}
    return {"found": stored._found, **fitted, **stored._asked}


class _Derived(NamedTuple):
    """A value that is stored as the little that it follows from."""

    kind: type
    taken_apart: Callable[[Any], dict[str, Any]]
    rebuilt: Callable[..., Any]


_DERIVED = {
    "alerts": _Derived(Alerts, _of_alerts, alerts),
    "analysis": _Derived(Analysis, _of_analysis, analysis),
    "changes": _Derived(Changes, _of_changes, _changes),
    "portfolio": _Derived(Portfolio, _of_portfolio, portfolio),
    "review": _Derived(Review, lambda stored: {"panel": stored._panel, **stored._asked}, Review),
    "stock": _Derived(Stock, _of_stock, _stock),
    "study returns": _Derived(ReturnPanel, _of_study_returns, study_returns),
}
_NAMES = {kind: name for name, kind in _RECORDS.items()} | {each.kind: name for name, each in _DERIVED.items()}


def to_plain(value: Any) -> Any:
    """Replace each of slcore's values, at any depth, by a dict."""
    if (name := _NAMES.get(type(value))) is not None:
        own = _DERIVED[name].taken_apart(value) if name in _DERIVED else _fields(value)
        return {_KIND: name, **to_plain(own)}
    return _mapped(to_plain, value)


def from_plain(value: Any) -> Any:
    """Undo `to_plain`."""
    value = _mapped(from_plain, value)
    if type(value) is not dict or (name := value.pop(_KIND, None)) is None:
        return value
    if name in _DERIVED:
        return _DERIVED[name].rebuilt(**value)
    kind = _RECORDS[name]
    if is_dataclass(kind) or issubclass(kind, tuple):
        return kind(**value)
    instance: Any = object.__new__(kind)
    vars(instance).update(value)
    return instance


def _fields(value: Any) -> dict[str, Any]:
    """List the fields of a named tuple or a dataclass, or the attributes of any other object."""
    if hasattr(value, "_asdict"):
        return dict(value._asdict())
    if is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in fields(value)}
    return vars(value)


def _mapped(function: Callable[[Any], Any], value: Any) -> Any:
    """Apply a function to the items of a dict, a list or a tuple. Return any other value as it is."""
    if type(value) is dict:
        return {key: function(item) for key, item in value.items()}
    return type(value)(map(function, value)) if type(value) in (list, tuple) else value
