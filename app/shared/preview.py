"""Marks for any threshold, straight from the server, so that the chart follows the slider as it is dragged.

A Streamlit rerun starts only on release and redraws the whole page. This path skips it.
"""

import threading
from collections.abc import Callable
from typing import Any

from cachetools import LRUCache

from slcore_app.shared.background import BACKGROUND

_lock = threading.Lock()
_offers: "LRUCache[str, tuple[Callable[[float], dict[str, Any]], threading.Lock]]" = LRUCache(12)


def offer(token: str, marks_at: Callable[[float], dict[str, Any]]) -> None:
    """Answer for this browser tab until it offers something else, or newer tabs crowd it out."""
    with _lock:
        _offers[token] = marks_at, threading.Lock()


def answer(token: str, c: str) -> dict[str, Any] | None:
    """None leaves the chart as it is until the rerun."""
    try:
        with _lock:
            marks_at, working = _offers[token]
        with working, BACKGROUND.held():
            return marks_at(float(c))
    except (KeyError, ValueError):
        return None


def give_way(token: str) -> None:
    """Let an answer under way finish first. A rerun needs the same events, and would only slow it down."""
    with _lock:
        offered = _offers.get(token)
    if offered and offered[1].acquire(timeout=2):
        offered[1].release()
