"""The sidebar's search for a stock, which opens its page."""

from contextlib import suppress

import streamlit as st

from slcore.errors import SlcoreError
from slcore.panel.lookup import find_stocks
from slcore_app.shared import session, state, ui

_MOST_CHOICES = 8


def show() -> None:
    """Draw the search box, and act on what was typed into it."""
    st.text_input(
        "Find a company",
        key="find",
        on_change=state.if_reported("find", _take),
        placeholder="Ticker or name",
        icon=":material/search:",
        help="Press Enter to see what happened to it, on the Stock page.",
    )
    with st.container():
        if typed := st.session_state.pop("typed company", None):
            with suppress(SlcoreError):  # prices that cannot be loaded, which the page explains
                _look_up(typed)


def open_page(ticker: str) -> None:
    """Go to a stock's page."""
    state.change(story=ticker)
    state.go_to("stock")


def _take() -> None:
    """Empty the box, so that the same text can be searched for again."""
    st.session_state["typed company"] = st.session_state["find"].strip()
    st.session_state["find"] = ""


def _look_up(typed: str) -> None:
    """Open the stock that the text means. If that is not certain, ask."""
    panel = session.panel(adjusted=True)
    found = find_stocks([typed], panel)
    if found.tickers:
        open_page(found.tickers[0])
    elif found.ambiguous:
        st.caption(ui.plain(f"Which do you mean by {typed}?"))
        candidates = found.ambiguous[typed]
        for ticker in candidates[:_MOST_CHOICES]:
            label = ui.plain(ui.company(panel)(ticker))
            st.button(label, f"found {ticker}", on_click=st.session_state.update, args=({"typed company": ticker},))
        if len(candidates) > _MOST_CHOICES:
            st.caption(f"{len(candidates) - _MOST_CHOICES} more match. Type more of the name.")
    else:
        st.warning(ui.plain(" ".join(found.problems)))
