"""One question put to one panel: the slow part of an analysis, which every threshold shares."""

import threading
from collections.abc import Callable
from datetime import date
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary, WeakValueDictionary

import pandas as pd
from cachetools import LRUCache, cached

from slcore.analysis.benchmark import aligned_index, market_column
from slcore.analysis.diagnosis import Diagnosis
from slcore.analysis.sectors import sectors_or_clusters
from slcore.arguments import choice, whole_number
from slcore.caching import cached_property
from slcore.data.bad_prices import is_split_adjusted
from slcore.detection.methods import METHODS
from slcore.errors import SlcoreError
from slcore.panel.coverage import Coverage, cover
from slcore.panel.market import Index
from slcore.panel.panel import Panel
from slcore.panel.prepared import Prepared, StockRules, filtered
from slcore.progress import Progress
from slcore.questions import question_named
from slcore.questions.events import Event
from slcore.questions.question import Answer, Question, SearchOptions, Threshold
from slcore.settings import FitSettings, ThresholdSettings

_SECTORS: "WeakKeyDictionary[Prepared, pd.Series]" = WeakKeyDictionary()  # questions share them with their stocks


class Preparation(NamedTuple):
    """What decides a question's stocks and their returns. Questions for which it is equal can share them."""

    rules: StockRules
    start: date | None
    end: date | None
    max_skew: float | None
    exclude: tuple[str, ...]
    ragged: bool
    market_column: str | None


def preparation(panel: Panel, settings: FitSettings) -> Preparation:
    """Pick out the settings that decide which stocks and dates are analysed."""
    settings = settings.in_effect()
    rules = question_named(settings.recipe).stock_rules._replace(always_ragged=False)
    max_skew = settings.max_skew if settings.skew_filter else None
    column = market_column(panel, settings.benchmark)
    exclude = tuple(ticker for ticker in settings.exclude if ticker != column)
    return Preparation(rules, settings.start, settings.end, max_skew, exclude, settings.ragged, column)


def _while_held() -> Any:
    """Make a decorator that keeps each of a function's results for as long as something else holds it."""
    return cached(WeakValueDictionary(), condition=threading.Condition())


@_while_held()
def _coverage(
    panel: Panel,
    market: str | None,
    start: date | None,
    end: date | None,
    exclude: tuple[str, ...],
    ragged: bool,
    liquid: bool,
) -> Coverage:
    """`cover` a panel's stocks. A column that is the `market` is none of them."""
    prices = panel.prices if market is None else panel.prices.drop(columns=market)
    return cover(prices, start, end, exclude, ragged, liquid)


@_while_held()
def prepared_stocks(panel: Panel, how: Preparation) -> Prepared:
    """Prepare a panel's stocks. Fits that are in use together share them, or else their usable prices."""
    coverage = _coverage(panel, how.market_column, how.start, how.end, how.exclude, how.ragged, how.rules.liquid)
    return filtered(coverage, how.rules, how.max_skew, is_split_adjusted(panel.prices))


def _remembering(function: Callable[..., Any], key: Callable[..., Any]) -> Callable[..., Any]:
    """Cache a function's latest results by `key`. Threads that ask for the same one wait for the first."""
    return cached(LRUCache(24), key=key, condition=threading.Condition())(function)


class Fit:
    """A question with its prepared prices. Everything is worked out on first use.

    Nothing that a fit keeps refers back to it. It holds several copies of the panel, which a cycle would leave waiting
    for the garbage collector.
    """

    def __init__(self, panel: Panel, settings: FitSettings) -> None:
        self.panel = panel
        self.settings = settings.in_effect()
        self.identity = object()
        """A key for caches of what is derived from this fit, which does not keep it alive."""
        self._answer = _remembering(_answer, lambda _, threshold, __: repr(threshold))
        self._events = _remembering(lambda question, answer: question.events(answer), lambda _, answer: answer.found)

    @cached_property
    def question(self) -> Question:
        settings = self.settings
        search = SearchOptions(
            whole_number("order", settings.order, 1),
            choice("method", settings.method, METHODS),
            whole_number("seed", settings.seed, 0),
        )
        return question_named(settings.recipe)(self.prepared, search, self._index[0])

    @cached_property
    def prepared(self) -> Prepared:
        return prepared_stocks(self.panel, preparation(self.panel, self.settings))

    @cached_property
    def _index(self) -> tuple[Index | None, list[str]]:
        if not question_named(self.settings.recipe).against_market:
            return None, []
        return aligned_index(self.panel, self.settings.benchmark, self.prepared)

    @property
    def market_notes(self) -> list[str]:
        """How the market is not quite the one that was asked for."""
        return self._index[1]

    @cached_property
    def sectors(self) -> pd.Series:
        """The sector of each stock analysed, or its cluster if they have none."""
        prepared = self.question.prepared
        if prepared not in _SECTORS:
            _SECTORS[prepared] = sectors_or_clusters(prepared.returns, self.panel.directory["sector"])
        return _SECTORS[prepared]

    @cached_property
    def diagnostics(self) -> Diagnosis:
        return Diagnosis(self.question)

    def answer(self, threshold: ThresholdSettings, progress: Progress) -> Answer:
        """Find what passes a threshold. With none set, a few events show."""
        if len(threshold.given) > 1:
            raise SlcoreError("c, count, alpha and events each set the threshold. Give only one of them.")
        return self._answer(self.question, threshold, progress)

    def events(self, answer: Answer) -> list[Event]:
        """Group and describe what passed a threshold, as events in date order."""
        return self._events(self.question, answer)


def shared_fit(panel: Panel, settings: FitSettings) -> Fit:
    """Return the fit with these settings that a caller still holds, or else make one."""
    return _held_fit(panel, settings.in_effect())


@_while_held()
def _held_fit(panel: Panel, settings: FitSettings) -> Fit:
    return Fit(panel, settings)


def _answer(question: Question, asked: ThresholdSettings, progress: Progress) -> Answer:
    """Ask the question at a threshold, after turning a number of events into a value of c."""
    c = asked.c if asked.given else question.default_threshold
    if asked.events is not None:
        c = question.threshold_for(whole_number("events", asked.events, 0))
    answer = question.answer(Threshold(c, asked.count, asked.alpha, asked.refine), progress)
    if asked.events is not None and (shown := question.count_events(answer.positions)) != asked.events:
        note = f"No threshold gives exactly {asked.events} events. The nearest is {shown}."
        return answer._replace(notes=(*answer.notes, note))
    return answer
