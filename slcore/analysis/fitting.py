"""One question put to one panel: the slow part of an analysis, which every threshold shares."""

import threading
from collections.abc import Callable
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary, WeakValueDictionary

import pandas as pd
from cachetools import LRUCache, cached

from slcore.analysis.diagnosis import Diagnosis, QuestionDiagnosis
from slcore.analysis.sectors import sectors_or_clusters
from slcore.arguments import choice, whole_number
from slcore.detection.methods import METHODS
from slcore.errors import SlcoreError
from slcore.panel.market_choice import against_setting, unoffered_notes
from slcore.panel.panel import Panel
from slcore.panel.prepared import Prepared, prepare
from slcore.progress import Progress
from slcore.questions import question_named
from slcore.questions.events import Event
from slcore.questions.question import Answer, Question, SearchOptions, Threshold
from slcore.settings import FitSettings, ThresholdSettings

_SECTORS: "WeakKeyDictionary[Prepared, pd.Series]" = WeakKeyDictionary()  # questions share them with their stocks


def _while_held() -> Any:
    """Make a decorator that keeps each of a function's results for as long as something else holds it."""
    return cached(WeakValueDictionary(), condition=threading.Condition())


_shared_stocks = _while_held()(prepare)


def _remembering(function: Callable[..., Any], key: Callable[..., Any]) -> Callable[..., Any]:
    """Cache a function's latest results by `key`. Threads that ask for the same one wait for the first."""
    return cached(LRUCache(24), key=key, condition=threading.Condition())(function)


class Fit:
    """A question with its prepared prices. Everything is worked out on first use.

    Nothing that a fit keeps refers back to it. It holds several copies of the panel, which a cycle would leave waiting
    for the garbage collector.
    """

    def __init__(self, panel: Panel, settings: FitSettings) -> None:
        self.panel = against_setting(panel, settings.benchmark)
        self.settings = settings.in_effect()
        self.identity = object()
        """A key for caches of what is derived from this fit, which does not keep it alive."""
        self._question: Question | None = None
        self._question_lock = threading.Lock()
        self._answer = _remembering(_answer, lambda _, threshold, __: repr(threshold))
        self._events = _remembering(lambda question, answer: question.events(answer), lambda _, answer: answer.found)

    @property
    def question(self) -> Question:
        """The one question that all threads share, with all that it has found."""
        with self._question_lock:
            if self._question is None:
                self._question = self._new_question()
            return self._question

    def _new_question(self) -> Question:
        settings = self.settings
        search = SearchOptions(
            whole_number("order", settings.order, 1),
            choice("method", settings.method, METHODS),
            whole_number("seed", settings.seed, 0),
        )
        return question_named(settings.recipe)(self.prepared, search)

    @cached_property
    def prepared(self) -> Prepared:
        """The stocks and their returns, which fits that are in use together share if they can."""
        settings = self.settings
        rules = question_named(settings.recipe).stock_rules._replace(always_ragged=False)
        max_skew = settings.max_skew if settings.skew_filter else None
        dates = settings.start, settings.end
        return _shared_stocks(self.panel, rules, *dates, max_skew, settings.exclude, settings.ragged)

    @property
    def market_notes(self) -> list[str]:
        """How the market is not quite the one that was asked for."""
        return [*unoffered_notes(self.panel, self.settings.benchmark), *self.prepared.market.notes]

    @cached_property
    def sectors(self) -> pd.Series:
        """The sector of each stock analysed, or its cluster if they have none."""
        prepared = self.question.prepared
        if prepared not in _SECTORS:
            _SECTORS[prepared] = sectors_or_clusters(prepared.returns, self.panel.directory["sector"])
        return _SECTORS[prepared]

    @cached_property
    def diagnostics(self) -> Diagnosis:
        return QuestionDiagnosis(self.question)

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
    return _held_fit(against_setting(panel, settings.benchmark), settings.in_effect())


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
