"""Menus of stocks in which Enter takes the typed stock, and no other.

Enter takes a menu's first row. The rows are sorted and filtered by their beginning, so that an exact ticker is first.
Any other text, such as a name or a list, is looked up.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import streamlit as st

from slcore.panel.lookup import StockFinder
from slcore.panel.panel import Panel
from slcore_app.shared import state, ui


def show(
    label: str,
    key: str,
    panel: Panel,
    offered: Iterable[str],
    chosen: Sequence[str],
    store: Callable[[tuple[str, ...]], None] | None = None,
    **options: Any,
) -> None:
    """Draw a menu for several of the `offered` tickers. Edits go to `store`, or else to the setting `key`."""
    tickers = set(offered)

    def pick(entries: list[str]) -> None:
        picked = _look_up(key, entries, panel, tickers, options.get("max_selections"))
        if store is None:
            state.change(**{key: picked})
        else:
            store(picked)

    st.multiselect(label, select_all=False, **_rows(panel, tickers), **options, **state.shown(key, list(chosen), pick))
    _tell(key)


def _rows(panel: Panel, tickers: set[str]) -> dict[str, Any]:
    """Give the arguments that fill a menu and filter it."""
    with_name = ui.company(panel)
    return {
        "options": sorted(tickers, key=lambda ticker: (ticker.upper(), ticker)),
        "format_func": lambda ticker: with_name(ticker) if ticker in tickers else ticker,
        "accept_new_options": True,
        "filter_mode": "prefix",
    }


def _look_up(key: str, entries: list[str], panel: Panel, offered: set[str], most: int | None) -> tuple[str, ...]:
    """Turn a menu's entries into at most `most` of the offered tickers, and record what to say about them."""
    finder = StockFinder.of(panel)
    found = finder.find(text for entry in entries for text in ([entry] if entry in offered else finder.split(entry)))
    picked = [ticker for ticker in found.tickers if ticker in offered]
    messages = [*found.notes, *found.problems]
    messages += [
        f"{ticker} is not one of the stocks in this menu." for ticker in found.tickers if ticker not in offered
    ]
    if most is not None and len(picked) > most:
        messages.append(f"This menu takes {most}, so it left out {', '.join(picked[most:])}.")
    st.session_state[f"{key} messages"] = messages
    return tuple(picked[:most])


def _tell(key: str) -> None:
    """Say, once, what the last edit of a menu took and left."""
    if messages := st.session_state.pop(f"{key} messages", None):
        st.caption(ui.plain(" ".join(messages)))
