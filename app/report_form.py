"""The report's button, and the choice of its title and events."""

import streamlit as st

from slcore.analysis.view import View

from . import state, ui


def show(view: View) -> None:
    with st.container(horizontal=True, width="content", gap="xxsmall"):
        hint = "One HTML file that opens offline: a page that stands alone, each event's close-up, and an appendix."
        ui.download("Report", view.report, "slcore-report.html", "text/html", hint)
        with st.popover("Contents", help="Choose the report's title and events."):
            hint = "The heading of the report's first page."
            st.text_input("Title", max_chars=200, placeholder=view.headline()[0], help=hint, **state.bound("title"))
            titles = {event.key: view.title(event) for event in view.events}
            chosen = [event.key for event in map(view.named, view.settings.report_events) if event]
            st.multiselect(
                "Events",
                list(titles),
                format_func=titles.__getitem__,
                placeholder="The twelve strongest, and any you labelled",
                help="These are marked on the report's chart, and each gets a close-up.",
                **state.bound("report_events", list(dict.fromkeys(chosen))),
            )
