"""The form that fills the cache from Yahoo."""

from datetime import date
from typing import Any

import streamlit as st

from slcore.data import cache, members, universe

from . import state, ui

_UNIVERSES = {
    "today": "Today's S&P 500 members",
    "ever": "Everyone who was a member",
    "on": "The members on a date",
    "throughout": "Those who stayed throughout",
    "sector": "One sector",
    "typed": "Tickers that I type",
}
_PERSIST: dict[str, Any] = {"persist_state": "session"}


def _day(label: str, value: date, hint: str) -> date:
    day = st.date_input(label, value, date(1962, 1, 1), "today", label, hint, format="YYYY-MM-DD", **_PERSIST)
    return day or value


def _universe(kind: str) -> dict[str, Any]:
    if kind == "ever":
        first = _day("A member at any time from", date(2007, 1, 3), "Those who left since are included.")
        return {"ever": (first, _day("Until", members.as_of(), "Those who joined later are not included."))}
    if kind == "on":
        return {"on": _day("Members on", date(2007, 1, 3), "Many past members have no prices at Yahoo any more.")}
    if kind == "throughout":
        first = _day("Members from", date(2007, 1, 3), "The paper starts on 2007-01-03.")
        return {"throughout": (first, _day("Members until", date(2022, 4, 19), "The paper ends in April 2022."))}
    if kind == "sector":
        sectors = sorted(set(members.directory()["sector"]))
        return {
            "sector": st.selectbox("Sector", sectors, key="download_sector", help="Today's members in it.", **_PERSIST)
        }
    if kind == "typed":
        hint = "As Yahoo spells them, from any exchange."
        return {"typed": st.text_input("Tickers", placeholder="AAPL, BRK.B, GSK.L", key="typed", help=hint, **_PERSIST)}
    return {}


def show() -> None:
    left, right = st.columns([3, 2])
    hint = "The paper uses those who stayed in the index throughout."
    kind = left.selectbox(
        "Stocks", list(_UNIVERSES), format_func=_UNIVERSES.__getitem__, key="universe", help=hint, **_PERSIST
    )
    with right:
        start = _day("Prices from", universe.START, "The first day to fetch.")
    options = _universe(kind)
    st.caption(f"Members, names and sectors are as of {members.as_of()}. {universe.survivorship(kind == 'ever')}")
    with st.container(horizontal=True):
        label = "Download S&P 500" if kind == "today" else "Download"
        fetch = st.button(label, type="primary", help="Fetches what the cache lacks. An interrupted download resumes.")
        refresh = st.button("Refresh", disabled=not cache.stamp(), help="Replaces each stock's whole history.")
    if fetch or refresh:
        from slcore.data.download import download  # loads yfinance

        st.session_state.pop("download_outcome", None)
        tickers, name = universe.choose(**options)
        with st.spinner("Asking Yahoo", show_time=True), ui.progress("Tickers") as progress:
            outcome = download(tickers, label=name, start=start, refresh=refresh, progress=progress)
        st.session_state["download_outcome"] = outcome
        if (outcome.fetched or outcome.skipped) and not (refresh and state.source() == "cache"):
            state.change(data="cache")
        st.rerun()
    if last := st.session_state.get("download_outcome"):
        (st.success if last.complete else st.warning)(ui.plain(last.summary()))
        if last.fetched or last.skipped:
            ui.link("explore", "Explore these prices")
