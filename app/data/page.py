"""Data: download prices, upload files, and check what came in."""

import threading
from functools import partial

import streamlit as st
from cachetools import LRUCache, cached
from pandas import DataFrame

from slcore.data.quality import find_flags
from slcore.panel.market_choice import offers
from slcore.panel.panel import Panel
from slcore.phrases import some
from slcore_app.data import uploading
from slcore_app.shared import downloading, filings, session, state, stock_menu, ui

_KEPT = {
    "start": "the dates",
    "end": "the dates",
    "c": "the threshold",
    "event": "the chosen event",
    "study_date": "the study's date",
    "stocks": "the study's stocks",
    "market": "the market",
    "exclude": "the exclusions",
}


@cached(LRUCache(4), key=lambda panel: panel.fingerprint, condition=threading.Condition())
def _flags(panel: Panel) -> DataFrame:
    """Find the quality flags of a panel's prices."""
    return find_flags(panel.prices)


def sidebar_parts() -> None:
    """Draw nothing, since this page has its own controls."""


def show() -> None:
    """Draw the Data page: the download form, the upload form and the prices in use."""
    lead = "Download prices from Yahoo or bring your own files, and check them before you trust a result."
    with ui.heading("Data", lead, "The network is used only when you press a download button."):
        pass
    left, right = st.columns(2)
    with left, ui.card("From Yahoo", beside=True):
        downloading.show()
    with right, ui.card("From your files", beside=True):
        uploading.show()
    with ui.card("From the SEC"):
        filings.form()
    with ui.card("Values in use" if session.values() else "Prices in use"):
        _in_use()


def _kept_settings(panel: Panel) -> None:
    """List the settings that outlast an upload, say which do not suit these prices, and offer to clear them."""
    settings = state.current()
    kept = [words for name, words in _KEPT.items() if settings.flat()[name] not in (None, ())]
    if state.source() != "upload" or not kept:
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        st.caption(f"These settings stay when the files change: {', '.join(dict.fromkeys(kept))}.", width="content")
        hint = "Start afresh with these prices. Your labels and the question stay."
        st.button("Clear them", type="tertiary", on_click=partial(state.change, data="upload"), help=hint)
    tickers = dict.fromkeys([*settings.fit.exclude, *settings.study.stocks])
    if settings.study.market and not offers(panel, settings.study.market):
        tickers[settings.study.market] = None
    if absent := [ticker for ticker in tickers if ticker and ticker not in panel.prices.columns]:
        st.warning(ui.plain(f"Your settings name columns that these prices lack: {some(absent)}."))


def _in_use() -> None:
    """Describe the prices in use, with their warnings, their quality flags and their first and last rows."""
    if table := session.values():
        st.markdown(ui.plain(table.caption))
        for warning in table.warnings:
            st.warning(ui.plain(warning))
        st.dataframe(table.frame.iloc[:8, :50], placeholder="")
        return
    panel = session.panel()
    prices = panel.prices
    st.markdown(
        f"**{ui.plain(panel.name)}**: {prices.shape[1]:,} series, {len(prices):,} dates, "
        f"{prices.index[0]:%Y-%m-%d} to {prices.index[-1]:%Y-%m-%d}."
    )
    st.caption(ui.plain(" ".join([panel.caption, *panel.notes])))
    for warning in panel.warnings:
        st.warning(ui.plain(warning))
    if panel.fetched and (panel.volume is None or not panel.stocks.isin(panel.volume.columns).all()):
        ui.info_line("Some of these prices were stored without their volume. “Refresh”, above, adds it.")
    _kept_settings(panel)
    with st.spinner("Checking the prices"):
        flags = _flags(panel)
    quality, preview = st.tabs([f"Quality flags ({len(flags):,})", "First and last prices"])
    with preview:
        rows = range(len(prices))
        first_and_last = sorted({*rows[:4], *rows[-4:]})
        ends = prices.iloc[first_and_last, :50]
        st.dataframe(ends.set_axis(ends.index.strftime("%Y-%m-%d").rename("Date")), placeholder="")
    with quality:
        if flags.empty:
            st.success("No split-sized jumps, spikes, stale runs, non-positive prices or near duplicates.")
            return
        st.caption(
            "A flag marks a likely fault. A crash that the stock's peers share, or that a volatile week follows, is "
            "not flagged, but a lone fall of a split's size or a takeover bid can be. No price is altered."
        )
        ui.table(flags, rows=8)
        flagged = list(dict.fromkeys(flags["ticker"]))
        excluded = state.current().fit.exclude
        others = tuple(ticker for ticker in excluded if ticker not in flagged)
        stock_menu.show(
            "Exclude flagged stocks",
            "flagged",
            panel,
            flagged,
            [ticker for ticker in excluded if ticker in flagged],
            lambda new: state.change(exclude=(*others, *new)),
            placeholder="None excluded",
            help="These stocks take no part in any analysis.",
        )
        ui.csv_button("quality-flags", flags.copy, panel.simulated)
