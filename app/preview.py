"""Marks for any threshold, straight from the server, so that the chart follows the slider as it is dragged.

A Streamlit rerun starts only on release and redraws the whole page. This path skips it.
"""

import threading
from collections.abc import Callable
from typing import Any

_MOST_TABS = 12
_lock = threading.Lock()
_offers: dict[str, Callable[[float], dict[str, Any]]] = {}


def offer(token: str, marks_at: Callable[[float], dict[str, Any]]) -> None:
    """Answer for this browser tab until it offers something else, or newer tabs crowd it out."""
    with _lock:
        _offers.pop(token, None)
        _offers[token] = marks_at
        if len(_offers) > _MOST_TABS:
            del _offers[next(iter(_offers))]


def answer(token: str, c: str) -> dict[str, Any] | None:
    """None leaves the chart as it is until the rerun."""
    try:
        return _offers[token](float(c))
    except (KeyError, ValueError):
        return None
