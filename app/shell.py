"""The frame around every page: navigation, the sidebar, and errors as messages."""

import logging
from functools import partial
from importlib import import_module

import streamlit as st

from slcore.errors import SlcoreError
from slcore_app.explore import likely_next
from slcore_app.shared import chart, files, preview, sidebar, state, ui
from slcore_app.shared.background import BACKGROUND

PAGES = {
    "explore": ("Explore", ":material/timeline:"),
    "review": ("Review", ":material/calendar_month:"),
    "stock": ("Stock", ":material/show_chart:"),
    "portfolio": ("Portfolio", ":material/pie_chart:"),
    "monitor": ("Monitor", ":material/notifications:"),
    "event_study": ("Event study", ":material/event:"),
    "diagnostics": ("Diagnostics", ":material/fact_check:"),
    "lab": ("Method lab", ":material/science:"),
    "data": ("Data", ":material/database:"),
}
_STYLE = """<style>
[data-testid=stMainBlockContainer] { padding-left: 1.5rem; padding-right: 1.5rem; margin-top: -3.4rem; }
[data-testid=stHeader] { background: none; pointer-events: none; } [data-testid=stHeader] * { pointer-events: none; }
[data-testid=stHeader] button { pointer-events: auto; } .st-key-navigation { padding: 0 2rem 0 0; }
div:has(> .st-key-load-plotly) { display: none; }
.cautions { font-size: 0.875rem; opacity: 0.65; } .cautions summary { cursor: pointer; }
.cautions p { font-size: inherit; margin: 0.3rem 0; }
.st-key-questions [data-testid=stWidgetLabel] p { font-weight: 600; }
.st-key-event-card h3, [class*=st-key-alert-card] h3 { padding: 0 0 0.6rem; }
</style>"""


def _show(name: str) -> None:
    """Import the page with this name, and draw its sidebar and then the page."""
    page = import_module(f"slcore_app.{name}.page")
    sidebar.show(page.sidebar_parts)
    page.show()


@st.fragment(run_every=24 * 3600)
def _rerun_on_reconnecting() -> None:
    """Make the page run again when its tab reconnects.

    Streamlit does so only for a page with a timed fragment. A restarted server would miss the tab's next click.
    """


def run() -> None:
    """Draw the page, after the slider's marks and before any work that is done ahead."""
    preview.give_way(st.session_state.get("preview", ""))
    with BACKGROUND.held():
        _draw()


def _draw() -> None:
    """Draw the navigation, the sidebar and the chosen page, and show any error as a message."""
    # The icon is an emoji because Streamlit fetches a Material page icon from an outside host.
    st.set_page_config("slcore", "📈", "wide", initial_sidebar_state=270)
    st.html(_STYLE)
    chart.load_early()
    pages = {
        name: st.Page(partial(_show, name), title=title, icon=icon, url_path=name.replace("_", "-"), default=not k)
        for k, (name, (title, icon)) in enumerate(PAGES.items())
    }
    st.session_state["pages"] = pages
    page = st.navigation(list(pages.values()), position="hidden")
    with st.sidebar:
        _rerun_on_reconnecting()
    problems = state.begin(page.title)
    with st.container(horizontal=True, gap="xxsmall", key="navigation"):
        for name, (title, icon) in PAGES.items():  # Streamlit's own links would leave the settings out of the address
            state.link(name, title, icon=icon)
    with st.container():
        for problem in problems:
            st.warning(ui.plain(f"Part of the link was ignored. {problem}"))
    likely_next.drop_if_prices_changed()
    try:
        page.run()
    except SlcoreError as error:
        ui.refusal(error)
    except Exception:
        logging.getLogger("slcore").exception("Unexpected error")
        st.error("Something went wrong in slcore itself. The terminal has the details; please report them.")
    files.deliver()
