"""The slow parts of the main chart that most moves of the slider leave as they are, kept for all tabs."""

import threading
from collections.abc import Callable, Hashable
from datetime import date
from typing import Any

from cachetools import LRUCache, cached

from slcore.analysis import rival as rivals
from slcore.analysis.result import Result
from slcore.charts.embed import pack
from slcore.present import overview, threshold_map
from slcore.present.threshold_map import Tuning


def _kept_by(key: Callable[..., Hashable]) -> Any:
    """Cache a function of a result, by its fit and by `key`."""

    def whole_key(result: Result, *others: Any) -> Hashable:
        return result.fit.identity, key(result, *others)

    return cached(LRUCache(16), key=whole_key, condition=threading.Condition())


@_kept_by(threshold_map.depth)
def tuning(result: Result) -> Tuning:
    return threshold_map.trace(result)


@_kept_by(lambda result: (result.settings.rival, len(result.days)))
def rival(result: Result) -> tuple[list[date], str]:
    return rivals.rival(result)


def _drawn(result: Result, tuning: Tuning) -> Hashable:
    settings = result.settings
    return settings.zoom_start, settings.zoom_end, settings.tickers, settings.lines, settings.layers, tuning.floor


@_kept_by(_drawn)
def background(result: Result, tuning: Tuning) -> dict[str, Any]:
    return pack(overview.background(result, tuning))
