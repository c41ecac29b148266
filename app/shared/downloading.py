"""The controls that fill the cache from Yahoo."""

from contextlib import suppress
from datetime import date
from typing import Any

import streamlit as st

from slcore.data import cache, members, universe
from slcore.data.symbols import is_symbol, yahoo_symbol
from slcore.errors import SlcoreError
from slcore.panel.lookup import looks_like_ticker
from slcore.phrases import some
from slcore_app.shared import state, ui

_UNIVERSES = {
    "today": "Today's S&P 500 members",
    "ever": "Everyone who was a member",
    "on": "The members on a date",
    "throughout": "Those who stayed throughout",
    "sector": "One sector",
    "typed": "Tickers that I type",
}
_PERSIST: dict[str, Any] = {"persist_state": "session"}
_WITH_HOLDINGS = ", with your holdings"
_EARLIEST = date(1962, 1, 1)
_PAPER_START = date(2007, 1, 3)
_PAPER_END = date(2022, 4, 19)


def _downloaded() -> tuple[dict[str, Any], date]:
    """Return the last download's keywords of `universe.choose` and its first day, or the defaults without one."""
    with suppress(SlcoreError):  # a cache that cannot be read is reported where its prices are used
        label, tickers, start = cache.selected()
        if tickers:
            return universe.recall(label, tickers), universe.START if start == date.min else start
    return {}, universe.START


def _day(label: str, default: date, hint: str) -> date:
    """Draw a date field and return its date, or the `default` if it is empty."""
    default = min(max(default, _EARLIEST), date.today())
    day = st.date_input(label, default, _EARLIEST, "today", label, hint, format="YYYY-MM-DD", **_PERSIST)
    return day or default


def _universe(kind: str, downloaded: dict[str, Any]) -> dict[str, Any]:
    """Draw the fields of one kind of universe, and return them as keywords of `universe.choose`.

    The fields open on the `downloaded` keywords.
    """
    if kind == "ever":
        first, last = downloaded.get("ever", (_PAPER_START, date.today()))
        first = _day("A member at any time from", first, "Those who left since are included.")
        last = _day("Until", last, "Those who joined later are not included.")
        return {"ever": (first, last)}
    if kind == "on":
        hint = "Many past members have no prices at Yahoo any more."
        return {"on": _day("Members on", downloaded.get("on", _PAPER_START), hint)}
    if kind == "throughout":
        first, last = downloaded.get("throughout", (_PAPER_START, _PAPER_END))
        first = _day("Members from", first, "The paper starts on 2007-01-03.")
        last = _day("Members until", last, "The paper ends in April 2022.")
        return {"throughout": (first, last)}
    if kind == "sector":
        sectors = sorted(set(members.directory()["sector"]))
        places = {sector.casefold(): place for place, sector in enumerate(sectors)}
        place = places.get(downloaded.get("sector", "").casefold(), 0)
        hint = "Today's members in it."
        return {"sector": st.selectbox("Sector", sectors, place, key="download_sector", help=hint, **_PERSIST)}
    if kind == "typed":
        hint = "As Yahoo spells them, from any exchange."
        typed = downloaded.get("typed", "")
        typed = st.text_input("Tickers", typed, placeholder="AAPL, BRK.B, GSK.L", key="typed", help=hint, **_PERSIST)
        return {"typed": typed}
    return {}


def _choice(options: dict[str, Any]) -> universe.Choice:
    """Return the universe that the form describes. A typed list that repeats the last download keeps its label."""
    choice = universe.choose_updated(**options)
    stored_label, stored_tickers, _ = cache.selected()
    unchanged = "typed" in options and choice.tickers == stored_tickers
    return choice._replace(label=stored_label) if unchanged else choice


def show() -> None:
    """Draw the download form, which opens on the last download, and run a download when a button is pressed."""
    downloaded, downloaded_start = _downloaded()
    kinds = list(_UNIVERSES)
    opening = kinds.index(next(iter(downloaded), "today"))
    left, right = st.columns([3, 2])
    hint = "The paper uses those who stayed in the index throughout."
    kind = left.selectbox("Stocks", kinds, opening, _UNIVERSES.__getitem__, key="universe", help=hint, **_PERSIST)
    with right:
        start = _day("Prices from", downloaded_start, "The first day to fetch.")
    options = _universe(kind, downloaded)
    listed = f"Members, names and sectors are as of {members.as_of()}."
    if kind != "typed" and members.as_of() < date.today():
        listed += " A download first asks for today's list."
    st.caption(f"{listed} {universe.survivorship(kind == 'ever')}")
    with st.container(horizontal=True):
        label = "Download S&P 500" if kind == "today" else "Download"
        fetch = st.button(label, type="primary", help="Fetches what the cache lacks. An interrupted download resumes.")
        refresh = st.button("Refresh", disabled=not cache.stamp(), help="Replaces each stock's whole history.")
    if fetch or refresh:
        from slcore.data.download import download  # loads yfinance

        st.session_state.pop("download_outcome", None)
        with st.spinner("Listing the stocks"):
            tickers, name, st.session_state["members_warning"] = _choice(options)
        in_use = cache.selected()[0] if cache.stamp() else None
        with st.spinner("Asking Yahoo", show_time=True), ui.progress("Tickers") as progress:
            outcome = download(tickers, label=name, start=start, refresh=refresh, progress=progress)
        st.session_state["download_outcome"] = outcome
        is_in_use = state.source() == "cache" and in_use == name  # a resumed or refreshed download keeps the view
        if (outcome.fetched or outcome.skipped) and not is_in_use and not (refresh and state.source() == "cache"):
            state.change(data="cache")
        st.rerun()
    if last := st.session_state.get("download_outcome"):
        if warning := st.session_state.get("members_warning"):
            st.warning(ui.plain(warning))
        (st.success if last.complete else st.warning)(ui.plain(last.summary()))
        if last.fetched or last.skipped:
            state.link("explore", "Explore these prices")


def offer_missing(tickers: list[str]) -> None:
    """Offer to add these tickers to the download, which keeps those that it has, and tell how the last try went."""
    if wanted := [ticker for ticker in tickers if looks_like_ticker(ticker) and is_symbol(yahoo_symbol(ticker))]:
        hint = "Asks Yahoo for these tickers, and adds them to your download. An old download is brought up to date."
        if st.button(ui.plain(f"Fetch prices for {some(wanted, 5)}"), icon=":material/download:", help=hint):
            _fetch_missing(wanted)
    if outcome := st.session_state.get("missing_outcome"):
        tried, summary = outcome
        if set(tried) & set(wanted):
            st.warning(ui.plain(summary))


def _fetch_missing(tickers: list[str]) -> None:
    """Download the present selection with these tickers added, and run the page again."""
    from slcore.data.download import download  # loads yfinance

    label, selected, start = cache.selected()
    label = label.removesuffix(_WITH_HOLDINGS) + _WITH_HOLDINGS  # so that the form reopens on all the tickers
    start = universe.START if start == date.min else start
    try:
        with st.spinner("Asking Yahoo", show_time=True), ui.progress("Tickers") as progress:
            summary = download([*selected, *tickers], label=label, start=start, progress=progress).summary()
    except SlcoreError as error:
        summary = str(error)
    st.session_state["missing_outcome"] = tickers, summary
    st.rerun()
