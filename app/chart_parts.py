"""The slow parts of the main chart that most moves of the slider leave as they are, kept for all tabs."""

import threading
from collections.abc import Callable, Hashable
from datetime import date
from typing import Any

from cachetools import LRUCache, cached

from slcore.analysis import rival as rivals
from slcore.analysis.results import ShownResult
from slcore.present.figures import overview, threshold_map
from slcore.present.figures.embed import pack
from slcore.present.figures.threshold_map import Tuning


def _kept_by(key: Callable[..., Hashable]) -> Any:
    """Cache a function of a result, by its fit and by `key`."""

    def whole_key(result: ShownResult, *others: Any) -> Hashable:
        return result.fit.identity, key(result, *others)

    return cached(LRUCache(16), key=whole_key, condition=threading.Condition())


@_kept_by(threshold_map.depth)
def tuning(result: ShownResult) -> Tuning:
    """Trace the thresholds as far down as the map must reach."""
    return threshold_map.trace(result)


@_kept_by(lambda result: (result.view.rival, len(result.days)))
def rival(result: ShownResult) -> tuple[list[date], str]:
    """Find the change-points of the method that the view compares with."""
    return rivals.rival(result)


def _drawn(result: ShownResult, tuning: Tuning) -> Hashable:
    """List all that decides how the chart's background looks."""
    view = result.view
    return view.zoom_start, view.zoom_end, view.tickers, view.lines, view.layers, tuning.floor


@_kept_by(_drawn)
def background(result: ShownResult, tuning: Tuning) -> dict[str, Any]:
    """Pack the part of the main chart that does not depend on the threshold."""
    return pack(overview.background(result, tuning))
