"""The controls of the portfolio: the saved list as lines of text, a broker's file, or the list that a link brings."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd
import streamlit as st

from slcore.data import saved_list
from slcore.data.saved_list import Entry
from slcore.errors import SlcoreError, SlcoreWarning
from slcore.holdings.money import quoted_in
from slcore.holdings.table import from_entries
from slcore.holdings.typed_list import as_line, for_link, read_typed
from slcore.holdings.weights import Weights, to_entries, weigh
from slcore.panel.panel import Panel
from slcore.phrases import counted
from slcore.readers.holdings import read_holdings
from slcore.readers.holdings.headings import CURRENCIES
from slcore_app.shared import state, ui

_EXAMPLE = {"AAPL": 20, "MSFT": 15, "JPM": 15, "BAC": 10, "XOM": 10, "CVX": 5, "KO": 10, "PEP": 5, "PFE": 10}
_STOCKS_IN_OTHER_EXAMPLE = 5
_MOST_MEGABYTES = 20


class Shown(NamedTuple):
    """The holdings on show. They are an example if the user has given none. `currency` is the saved choice."""

    holdings: pd.DataFrame
    is_example: bool
    currency: str


@dataclass
class _LastEdit:
    """What became of the user's last edit. `draft` is typed text that could not be saved."""

    notes: list[str] = field(default_factory=list)
    problem: SlcoreError | None = None
    draft: str | None = None


def show(panel: Panel) -> Shown:
    """Draw the controls, and return the link's holdings, or else the saved ones, or else an example."""
    last = _last_edit()
    linked = state.current().monitor.holdings
    unreadable = None
    try:
        saved = saved_list.load()
        currency = saved_list.currency()
    except SlcoreError as error:
        saved = []
        currency = ""
        unreadable = error
    text = "\n".join(linked or map(as_line, saved))
    typed, uploaded = st.columns(2)
    typed.text_area(
        "Your holdings, one on each line",
        placeholder="AAPL 40%\nCoca-Cola 60%\nor quantities, as in KO 120 shares, or tickers alone",
        height=120,
        help="A minus sign marks a short position. This is also the Monitor's watchlist.",
        **state.shown("holdings typed", text if last.draft is None else last.draft, lambda new: _typed(new, panel)),
    )
    key = f"holdings file {st.session_state.get('holdings files read', 0)}"
    uploaded.file_uploader(
        "Or your broker's file of positions, as it is",
        key=key,
        on_change=state.if_reported(key, lambda: _uploaded(key, panel)),
        max_upload_size=_MOST_MEGABYTES,
        help="It replaces the list, and stays on this computer. Account numbers and money values are not kept.",
    )
    with st.container():
        for problem in filter(None, [unreadable, last.problem]):
            ui.refusal(problem)
    _choices(last, panel, saved, can_undo=not unreadable and saved_list.can_undo())
    if linked:
        return Shown(read_typed(text, panel), False, currency)
    return Shown(from_entries(saved) if saved else _example(panel), not saved, currency)


def currency_menu(weighed: Weights, panel: Panel, chosen: str) -> None:
    """Let the user choose a currency for stocks that have several, and say how to get the rates that it needs."""
    if len(own := quoted_in(panel, weighed.weights.index)) < 2:
        return
    options = list(dict.fromkeys([*own, *filter(None, [chosen]), *(code for code in CURRENCIES if code != "GBX")]))
    shown = state.shown("holdings currency", chosen or weighed.currency or None, _choose_currency)
    st.selectbox("Currency", options, help="Weights, returns and the market are in it.", width=160, **shown)
    if not weighed.currency or (chosen and chosen != weighed.currency):
        remedy = "Press Download on the Data page" if panel.from_yahoo else "Add columns such as EURUSD=X to the prices"
        ui.info_line(f"Exchange rates are lacking{f' for {chosen}' if chosen else ''}. {remedy} to get them.")


def _choose_currency(code: str) -> None:
    with _editing():
        saved_list.choose_currency(code)


def link_button(weighed: Weights) -> None:
    """Offer to put the priced stocks and their weights in the page's address."""
    if not state.current().monitor.holdings:
        lines = tuple(for_link(weighed.weights, weighed.has_amounts))
        hint = "Put the tickers and their weights in the page's address, to share it. Quantities stay out."
        st.button("Put it in the link", help=hint, icon=":material/link:", on_click=_set_link, args=(lines,))


def _choices(last: _LastEdit, panel: Panel, saved: list[Entry], can_undo: bool) -> None:
    """Say where the list is kept, and offer to undo the last edit or to leave a link's list."""
    linked = state.current().monitor.holdings
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        # A click leaves the box of text, which enters it.
        st.button("Show it", type="primary", help="Show what the holdings that you typed would have gone through.")
        if linked:
            own = "Your saved list is unchanged." if saved else "They are not saved."
            st.caption(f"These holdings are from the link. {own}", width="content")
            st.button("Save them in place of mine" if saved else "Save them", on_click=_save_linked, args=(panel,))
            st.button("Back to my saved list" if saved else "Leave them", on_click=_set_link, args=((),))
        elif saved or last.notes:
            where = "Saved on this computer, for the Monitor too." if saved else ""
            st.caption(ui.plain(" ".join([*last.notes, where])), width="content")
        if can_undo and not linked:
            hint = "Bring back the saved list as it was before its last change."
            st.button("Undo", help=hint, icon=":material/undo:", type="tertiary", on_click=_undo)


def _example(panel: Panel) -> pd.DataFrame:
    """Make up holdings that these prices have."""
    if set(_EXAMPLE) <= set(panel.prices.columns):
        return from_entries(Entry(ticker, share / 100) for ticker, share in _EXAMPLE.items())
    return from_entries(map(Entry, panel.prices.columns[:_STOCKS_IN_OTHER_EXAMPLE]))


def _last_edit() -> _LastEdit:
    """Return the record of this tab's last edit."""
    return st.session_state.get("holdings edit", _LastEdit())


@contextmanager
def _editing(draft: str | None = None) -> Iterator[_LastEdit]:
    """Begin the record of an edit. A refusal inside goes into the record, with the `draft` that it would lose."""
    last = st.session_state["holdings edit"] = _LastEdit()
    try:
        yield last
    except SlcoreError as error:
        last.problem = SlcoreError(f"{error} The list is unchanged.")
        last.draft = draft


def _replace(holdings: pd.DataFrame, panel: Panel) -> None:
    """Make these holdings the saved list, if their weights can be known."""
    saved_list.save(to_entries(holdings, panel))
    state.change(holdings=())


def _typed(text: str, panel: Panel) -> None:
    """Change the list on show to the typed one. A link's list changes in the link, as tickers and weights alone."""
    with _editing(draft=text):
        if not state.current().monitor.holdings:
            _replace(read_typed(text, panel, saved_list.load()), panel)
            return
        holdings = read_typed(text, panel)
        weighed = weigh(holdings, panel)
        if (weighed.left_out["kind"] != "cash").any():
            raise SlcoreError("A link carries only stocks that have prices. Save the list first, then add to it.")
        state.change(holdings=tuple(for_link(weighed.weights, weighed.has_amounts)))


def _uploaded(key: str, panel: Panel) -> None:
    """Replace the list with a file's. The uploader is renewed, since a file's name may hold an account's number."""
    if (file := st.session_state[key]) is None:
        return
    st.session_state["holdings files read"] = st.session_state.get("holdings files read", 0) + 1
    with _editing() as last, warnings.catch_warnings(record=True, action="always", category=SlcoreWarning) as caught:
        holdings = read_holdings(io.BytesIO(file.getvalue()))
        _replace(holdings, panel)
        last.notes.append(f"Read {counted(len(holdings), 'holding')} from the file.")
        last.notes += [str(warning.message) for warning in caught if warning.category is SlcoreWarning]


def _save_linked(panel: Panel) -> None:
    """Make the link's holdings the saved ones."""
    with _editing():
        _replace(read_typed("\n".join(state.current().monitor.holdings), panel), panel)


def _set_link(lines: tuple[str, ...]) -> None:
    """Put these holdings in the page's address. With none there, the saved list shows."""
    with _editing():
        state.change(holdings=lines)


def _undo() -> None:
    with _editing():
        saved_list.undo()
