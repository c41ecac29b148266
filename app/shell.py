"""The frame around every page: navigation, the sidebar, and errors as messages."""

import logging
from contextlib import suppress
from functools import partial
from importlib import import_module

import streamlit as st

from slcore.analysis.settings import Settings
from slcore.analysis.view import find, fit
from slcore.data import dataset as datasets
from slcore.errors import SlcoreError

from . import session, sidebar, state, ui

PAGES = {
    "explore": ("Explore", ":material/timeline:"),
    "event_study": ("Event study", ":material/event:"),
    "diagnostics": ("Diagnostics", ":material/fact_check:"),
    "lab": ("Method lab", ":material/science:"),
    "data": ("Data", ":material/database:"),
}


def _show(name: str) -> None:
    import_module(f".views.{name}", __package__).show()


def run() -> None:
    # The icon is an emoji because Streamlit fetches a Material page icon from an outside host.
    st.set_page_config("slcore", "📈", "wide", initial_sidebar_state="auto")
    pages = {
        name: st.Page(partial(_show, name), title=title, icon=icon, url_path=name.replace("_", "-"), default=not k)
        for k, (name, (title, icon)) in enumerate(PAGES.items())
    }
    st.session_state["pages"] = pages
    page = st.navigation(list(pages.values()), position="top")
    with st.container():
        for problem in state.begin(page.title):
            st.warning(ui.plain(f"Part of the link was ignored. {problem}"))
    try:
        sidebar.show(controls=not (state.first_paint() and page is pages["explore"]))
        page.run()
    except SlcoreError as error:
        if state.first_paint():  # no chart will ask for the sidebar's controls
            st.rerun()
        ui.refusal(error)
    except Exception:
        logging.getLogger("slcore").exception("Unexpected error")
        st.error("Something went wrong in slcore itself. The terminal has the details; please report them.")


def warm_up() -> None:
    """Do what the first page will need. Any problem is left for the page to explain."""
    with suppress(SlcoreError):
        dataset = session.stored(datasets.default_source(), adjusted=True)
        fitted = fit(dataset, Settings())
        find(fitted, Settings())
        session.timeline(dataset, fitted)
