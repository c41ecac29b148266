"""The controls that fetch the SEC's filings, offer them, filter by them and link to them."""

from collections.abc import Mapping

import streamlit as st

from slcore.api.filings import download_filings
from slcore.data.filings import stored
from slcore.panel.filings import Filed
from slcore.panel.panel import Panel
from slcore.settings.choices import FILED
from slcore_app.shared import state, ui

_MOST_LINKS = 4


def form() -> None:
    """Draw the box for the contact and the button that fetches the downloaded stocks' filings."""
    st.caption(
        "Forms 8-K say what a company announced, and when. The SEC asks for your name and e-mail address. They are "
        "kept on this computer, and sent to the SEC alone."
    )
    known = stored.known_contact()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        hint = "As in “Ada Lovelace ada@example.com”."
        contact = st.text_input(
            "Your name and e-mail address", known, help=hint, key="contact", persist_state="session"
        )
        label = "Update the filings" if stored.ciks() else "Fetch the filings"
        hint = "For the stocks that you have downloaded. It takes some minutes for 500, and resumes after a stop."
        is_asked = st.button(label, disabled=not state.cache_stamp(), help=hint)
    if is_asked:
        st.session_state.pop("filings outcome", None)
        with st.spinner("Asking the SEC", show_time=True), ui.progress("Companies") as progress:
            st.session_state["filings outcome"] = download_filings(None, contact, progress=progress)
        st.rerun()
    if outcome := st.session_state.get("filings outcome"):
        (st.success if outcome.complete else st.warning)(ui.plain(outcome.summary()))


def offer(panel: Panel) -> None:
    """Link to that form, if these are downloaded prices and no filings were ever fetched."""
    if panel.fetched and not stored.ciks():
        state.link("data", "Add what the company announced, from the SEC's filings")


def filter_buttons() -> str | None:
    """Draw the choice of moves with a filing before them, or with none. Return it."""
    hint = "Moves for which the SEC's list is not at hand pass neither."
    shown = state.bound("filed", among=FILED)
    st.segmented_control("Filing", list(FILED), format_func=FILED.__getitem__, help=hint, **shown)
    return state.current().view.filed


def links(filed: Mapping[str, Filed]) -> None:
    """Link to the first few of some companies' filings."""
    if found := [(ticker, each.url) for ticker, each in filed.items() if each.url][:_MOST_LINKS]:
        with st.container(horizontal=True):
            for ticker, url in found:
                st.link_button(ui.plain(f"Form 8-K of {ticker}"), url, type="tertiary", icon=":material/open_in_new:")
