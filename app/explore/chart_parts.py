"""The slow parts of Explore's charts, kept for all tabs. Some are made ahead, before any tab asks for them."""

import threading
from collections.abc import Callable, Hashable
from datetime import date
from typing import Any

from cachetools import LRUCache, cached

from slcore.analysis import rival as rivals
from slcore.analysis import selection
from slcore.analysis.results import ShownResult
from slcore.present.figures import close_up as close_ups
from slcore.present.figures import overview, threshold_map
from slcore.present.figures.embed import pack
from slcore.present.figures.threshold_map import Tuning

_CLOSE_UP_HEIGHT = 320


def _kept_by(key: Callable[[ShownResult], Hashable]) -> Any:
    """Cache a function of a result, by its fit, by `key` and by its other arguments."""

    def whole_key(result: ShownResult, *others: Hashable) -> Hashable:
        return result.fit.identity, key(result), others

    return cached(LRUCache(24), key=whole_key, condition=threading.Condition())


@_kept_by(threshold_map.depth)
def tuning(result: ShownResult) -> Tuning:
    """Trace the thresholds as far down as the map must reach."""
    return threshold_map.trace(result)


@_kept_by(lambda result: (result.view.rival, len(result.days)))
def rival(result: ShownResult) -> tuple[list[date], str]:
    """Find the change-points of the method that the view compares with."""
    return rivals.rival(result)


@_kept_by(threshold_map.depth)
def thresholds(result: ShownResult) -> dict[str, Any]:
    """Pack the threshold map."""
    return threshold_map.packed(tuning(result))


def _drawn(result: ShownResult) -> Hashable:
    """List all that decides how the chart's background looks."""
    view = result.view
    return view.zoom_start, view.zoom_end, view.tickers, view.lines, view.layers


@_kept_by(_drawn)
def background(result: ShownResult) -> dict[str, Any]:
    """Pack the part of the main chart that does not depend on the threshold."""
    return pack(overview.background(result, thresholds=True))


def _on_show(result: ShownResult) -> Hashable:
    """List all that decides which events show, and how."""
    return repr(result.asked), result.view


@_kept_by(_on_show)
def marks(result: ShownResult, rival_days: tuple[date, ...]) -> dict[str, Any]:
    """Make the marks once for the slider's preview and for the run that follows it."""
    return overview.overlay(result, rival_days)


@_kept_by(_on_show)
def close_up(result: ShownResult) -> dict[str, Any] | None:
    """Pack the close-up of the event in focus, if there is one."""
    event = selection.focus(result)
    return None if event is None else close_ups.packed(result, event, _CLOSE_UP_HEIGHT)
