"""The controls of the watchlist: the saved one, or the one that a link brings."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import streamlit as st

from slcore.data import saved_list
from slcore.errors import SlcoreError
from slcore.holdings.typed_list import as_line
from slcore.panel.lookup import StockFinder, looks_like_ticker
from slcore.panel.panel import Panel
from slcore.phrases import counted, some
from slcore_app.monitor import entry_box
from slcore_app.shared import state, ui

_MOST_CHOICES = 8


@dataclass
class _LastEdit:
    """What the box says about the user's last edit. `held` are holdings whose removal awaits a yes."""

    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    choices: dict[str, list[str]] = field(default_factory=dict)
    held: list[saved_list.Entry] = field(default_factory=list)


def show(panel: Panel) -> list[str]:
    """Draw the controls, and return the stocks to watch as they were typed or saved."""
    finder = StockFinder.of(panel)
    linked = _linked()
    unreadable = None
    try:
        saved = saved_list.tickers()
    except SlcoreError as error:
        saved = []
        unreadable = error
    stocks = linked or saved
    with st.container(gap="xsmall", key="watchlist-box"):
        example = "Tickers or names, such as KO, Nvidia, BRK.B"
        entry_box.show("Add to the watchlist", example, "entry-watchlist", lambda text: _add_typed(text, finder))
        with st.container():
            if stocks:
                _list(stocks, panel, finder)
        if unreadable:
            ui.refusal(unreadable)
        _tell_last_edit(panel)
        if linked:
            _link_choices(linked, saved, can_save=unreadable is None)
        elif unreadable is None:
            _saved_choices(saved)
    return stocks


def _linked() -> list[str]:
    """List the stocks in the page's address."""
    return list(dict.fromkeys(state.current().monitor.watchlist))


def _list(stocks: list[str], panel: Panel, finder: StockFinder) -> None:
    """Draw the stocks on the list, each with a cross that removes it."""
    with_name = ui.company(panel)
    taken = finder.find(stocks).taken

    def label(stock: str) -> str:
        if stock not in taken:
            return f"{stock} (not found)"
        return with_name(stock) if taken[stock] == stock else f"{stock} → {taken[stock]}"

    def keep(kept: list[str]) -> None:
        with _editing() as last:
            _edit(last, remove=[stock for stock in stocks if stock not in kept])

    st.multiselect(
        "Watchlist",
        stocks,
        format_func=label,
        filter_mode=None,
        select_all=False,
        wrap=True,
        label_visibility="collapsed",
        # Each list has its own key. A browser that still shows an earlier one would report the new stocks as removed.
        **state.shown(f"watchlist of {stocks}", stocks, keep),
    )


def _tell_last_edit(panel: Panel) -> None:
    """Say what the last edit took and left, and offer the stocks that an ambiguous text could mean."""
    last: _LastEdit = st.session_state.get("watchlist edit", _LastEdit())
    if last.notes:
        st.caption(ui.plain(" ".join(last.notes)))
    if last.problems:
        st.warning(ui.plain("\n".join(last.problems)), icon=":material/info:")
    with_name = ui.company(panel)
    for text, tickers in last.choices.items():
        with st.container(horizontal=True, gap="xsmall"):
            for ticker in [ticker for ticker in tickers if ticker in panel.prices.columns][:_MOST_CHOICES]:
                key = f"watchlist choice {text} {ticker}"
                st.button(
                    ui.plain(with_name(ticker)), key, icon=":material/add:", on_click=_choose, args=(text, ticker)
                )
    if last.held:
        amounts = some(list(map(as_line, last.held)), 5)
        st.warning(ui.plain(f"Your Portfolio holds {amounts}. Removing a stock here removes it there too."))
        with st.container(horizontal=True):
            st.button("Remove from both", on_click=_remove_held, args=([entry.ticker for entry in last.held],))
            st.button("Keep", on_click=_remove_held, args=([],))


def _link_choices(linked: list[str], saved: list[str], can_save: bool) -> None:
    """Say that the list is the link's, and offer to save it or to leave it."""
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        own = f"Your saved list of {counted(len(saved), 'stock')} is unchanged." if saved else "It is not saved."
        st.caption(f"This watchlist is from the link. {own}", width="content")
        if can_save:
            st.button("Save it in place of mine" if saved else "Save it", on_click=_save_linked, args=(linked,))
        if saved:
            st.button("Back to my saved list", on_click=_set_link, args=([],))


def _saved_choices(saved: list[str]) -> None:
    """Say that the list is saved, and offer to put it in the page's address or to undo its last change."""
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        if saved:
            st.caption("Saved on this computer.", width="content")
            hint = "Put these tickers in the page's address, to share it."
            st.button("Put it in the link", help=hint, type="tertiary", on_click=_set_link, args=(saved,))
        if saved_list.can_undo():
            hint = "Bring back the saved list as it was before its last change."
            st.button("Undo", help=hint, icon=":material/undo:", type="tertiary", on_click=_undo)


@contextmanager
def _editing() -> Iterator[_LastEdit]:
    """Begin the record of an edit. A refusal inside goes into the record, since a callback cannot show it."""
    last = st.session_state["watchlist edit"] = _LastEdit()
    try:
        yield last
    except SlcoreError as error:
        last.problems.append(str(error))


def _edit(last: _LastEdit, add: Sequence[str] = (), remove: Sequence[str] = ()) -> None:
    """Change the list on show. If the saved list cannot take new stocks, they are kept in the link."""
    if linked := _linked():
        state.change(watchlist=tuple(dict.fromkeys(stock for stock in [*linked, *add] if stock not in remove)))
    elif remove:
        _remove_saved(last, remove)
    elif add:
        try:
            saved_list.edit(add)
        except SlcoreError:
            state.change(watchlist=tuple(dict.fromkeys([*_saved_if_readable(), *add])))
            raise


def _saved_if_readable() -> list[str]:
    """List the saved stocks, or none if the file cannot be read."""
    try:
        return saved_list.tickers()
    except SlcoreError:
        return []


def _remove_saved(last: _LastEdit, remove: Sequence[str], add: Sequence[str] = ()) -> None:
    """Take stocks off the saved list. Ask first about those that have an amount."""
    last.held = [entry for entry in saved_list.load() if entry.ticker in remove and (entry.weight or entry.quantity)]
    watched = [ticker for ticker in remove if ticker not in {entry.ticker for entry in last.held}]
    saved_list.edit(add, watched)
    if watched:
        last.notes.append(f"Removed {some(watched)} from the saved list.")


def _remove_held(tickers: list[str]) -> None:
    """Take these holdings off the saved list, with their amounts."""
    with _editing() as last:
        saved_list.edit(remove=tickers)
        if tickers:
            last.notes.append(f"Removed {some(tickers)} from the watchlist and the Portfolio.")


def _add_typed(text: str, finder: StockFinder) -> None:
    """Add the stocks that were found, and the tickers that other prices may have. Ask about the rest."""
    with _editing() as last:
        found = finder.find(finder.split(text))
        unpriced = [stock.upper() for stock in found.unknown if looks_like_ticker(stock)]
        last.notes += found.notes
        last.problems += found.problems
        last.choices = found.ambiguous
        present = finder.find(_linked() or _saved_if_readable()).tickers
        _edit(last, add=[*(ticker for ticker in found.tickers if ticker not in present), *unpriced])


def _choose(text: str, ticker: str) -> None:
    """Add the stock that an ambiguous text meant, and keep asking about the other texts."""
    asked: _LastEdit = st.session_state.get("watchlist edit", _LastEdit())
    with _editing() as last:
        last.choices = {other: tickers for other, tickers in asked.choices.items() if other != text}
        last.problems = [problem for problem in asked.problems if not problem.startswith(f"{text} could mean")]
        _edit(last, add=[ticker])


def _undo() -> None:
    with _editing():
        saved_list.undo()


def _save_linked(linked: list[str]) -> None:
    """Make the link's stocks the saved ones. Those on both lists keep their amounts."""
    with _editing() as last:
        _remove_saved(last, [ticker for ticker in saved_list.tickers() if ticker not in linked], add=linked)
        state.change(watchlist=())


def _set_link(stocks: list[str]) -> None:
    """Put these stocks in the page's address. With none there, the saved list shows."""
    with _editing():
        state.change(watchlist=tuple(stocks))
