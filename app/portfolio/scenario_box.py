"""The controls for scenarios of the user's own."""

import streamlit as st

from slcore.errors import SlcoreError
from slcore.holdings.book import Book
from slcore.holdings.scenarios import Dates, own_dates
from slcore.settings.choices import EARLIEST, LATEST
from slcore_app.shared import state, ui


def show(book: Book) -> Dates:
    """Draw a form that adds a scenario, and a button to remove each. Return those that can be measured."""
    kept = state.current().monitor.scenarios
    found: Dates = {}
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.popover("Add a scenario"), st.form("scenario", clear_on_submit=True, border=False):
            st.text_input("Name", key="scenario name", placeholder="Rates", help="What the table is to call it.")
            for label in ("From the close of", "To the close of"):
                hint = "A day without prices stands for the close before it."
                st.date_input(label, None, EARLIEST, LATEST, f"scenario {label}", hint, format="YYYY-MM-DD")
            st.form_submit_button("Add", "Put these dates beside the market's own falls.", on_click=_add)
        for text in kept:
            dates, _, name = text.partition(" ")
            others = {"scenarios": tuple(each for each in kept if each != text)}
            st.button(ui.plain(f"Remove {name}"), f"scenario {text}", dates, on_click=state.change, kwargs=others)
            try:
                found = {**found, **own_dates(book, {name: dates.split("..")})}
            except SlcoreError as error:
                ui.refusal(error)
        if st.session_state.pop("scenario lacks dates", False):
            ui.info_line("A scenario needs both of its dates.")
    return found


def _add() -> None:
    """Add the form's scenario, in place of any with its name."""
    start, end = (st.session_state.get(f"scenario {label}") for label in ("From the close of", "To the close of"))
    if not (start and end):
        st.session_state["scenario lacks dates"] = True
        return
    name = st.session_state.get("scenario name", "").strip() or f"From {start}"
    others = [text for text in state.current().monitor.scenarios if text.partition(" ")[2] != name]
    state.change(scenarios=(*others, f"{start}..{end} {name}"))
