"""The report's button, and the choice of its title and events."""

from functools import partial

import streamlit as st

from slcore.analysis import selection
from slcore.analysis.results import ShownResult
from slcore.analysis.study import Supplied
from slcore.present import zoom
from slcore.present.documents import html
from slcore.present.documents.report import report
from slcore.present.words import result_words

from . import state, ui


def show(result: ShownResult, supplied: Supplied | None = None) -> None:
    """Show the button that makes the report, and beside it the choice of its contents."""
    settings = state.to_save()
    with st.container(horizontal=True, width="content", gap="xxsmall"):
        hint = "One HTML file that opens offline: a page that stands alone, each event's close-up, and an appendix."
        ui.download(
            "Report", lambda: html.page(report(result, settings, supplied)), "slcore-report.html", "text/html", hint
        )
        with st.popover("Contents", help="Choose the report's title and events."):
            hint = "The heading of the report's first page."
            st.text_input("Title", max_chars=200, placeholder=zoom.headline(result), help=hint, **state.bound("title"))
            titles = {event.key: result_words.title(result, event) for event in result.events}
            chosen = [event.key for event in map(partial(selection.named, result), result.view.report_events) if event]
            st.multiselect(
                "Events",
                list(titles),
                format_func=titles.__getitem__,
                placeholder="The twelve strongest on show, and any you labelled",
                help="These are marked on the report's chart, and each gets a close-up.",
                **state.bound("report_events", list(dict.fromkeys(chosen))),
            )
