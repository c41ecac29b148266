"""One question put to one data set: the slow part of an analysis, which every threshold shares."""

import threading
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from cachetools import LRUCache, cached

from slcore.analysis.settings import Settings
from slcore.arguments import whole_number
from slcore.changes.change_points import ChangePoints
from slcore.changes.group_shocks import GroupShocks
from slcore.changes.searching import Search
from slcore.changes.wording import Wording
from slcore.data.dataset import Dataset
from slcore.detection.detector import Detection
from slcore.detection.methods import METHODS
from slcore.errors import SlcoreError
from slcore.prepare.panel import Prepared, prepare, recipe_named
from slcore.progress import Progress

Value = TypeVar("Value")

_LIVING: WeakValueDictionary[Hashable, Prepared] = WeakValueDictionary()


def _computed(key: Hashable, compute: Callable[[], Any]) -> Any:
    return compute()


class Fit:
    """Everything is worked out on first use. A pickle holds only the prices and the question."""

    def __init__(self, dataset: Dataset, question: Settings) -> None:
        self.dataset, self.question = dataset, question
        self._kept = cached(LRUCache(96), key=lambda key, _: key, condition=threading.Condition())(_computed)

    def __reduce__(self) -> tuple[Any, ...]:
        return Fit, (self.dataset, self.question)

    @cached_property
    def prepared(self) -> Prepared:
        """Recipes that keep the same stocks share their prices and returns, while a fit to this data set lives."""
        q, recipe = self.question, recipe_named(self.question.recipe)
        options = {name: getattr(q, name) for name in ("start", "end", "exclude", "order", "ragged")}
        options["max_skew"] = q.max_skew if q.skew_filter else None
        key = self.dataset, repr(options), recipe.filters_skewness, recipe.relative
        alike = _LIVING.get(key)
        own = replace(alike, recipe=recipe) if alike else prepare(self.dataset.prices, q.recipe, **options)
        _LIVING[key] = own
        return own

    @cached_property
    def search(self) -> Search:
        method = self.question.method
        if not isinstance(method, str) or method not in METHODS:
            raise SlcoreError(f"There is no method {method!r}. Choose one of {', '.join(METHODS)}.")
        if self.prepared.recipe.groups:
            return GroupShocks(self.prepared, method)
        return ChangePoints(self.prepared, method, self.question.seed)

    @cached_property
    def wording(self) -> Wording:
        return Wording(self.prepared, self.dataset.directory, self.dataset.simulated)

    @cached_property
    def opening(self) -> float:
        """The threshold when none is set."""
        return self.search.threshold_for(self.search.opening_events)

    def keep(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """Remember something derived from this fit. It must not refer back to the fit, or both would outstay it."""
        return self._kept(key, compute)

    def has(self, key: Hashable) -> bool:
        return key in self._kept.cache

    def detect(self, settings: Settings, progress: Progress) -> Detection:
        if len(settings.threshold) > 1:
            raise SlcoreError("c, count, alpha and events each set the threshold. Give only one of them.")
        key = "detection", repr(settings.threshold), bool(settings.refine)
        return self.keep(key, lambda: self._detect(settings, progress))

    def _detect(self, s: Settings, progress: Progress) -> Detection:
        c = s.c if s.threshold else self.opening
        if s.events is not None:
            c = self.search.threshold_for(whole_number("events", s.events, 0))
        found = self.search.find(c, s.count, s.alpha, s.refine, progress)
        if s.events is not None and (shown := self.search.count_events(found.positions)) != s.events:
            note = f"No threshold gives exactly {s.events} events. The nearest is {shown}."
            return replace(found, _notes=(*found._notes, note))
        return found
