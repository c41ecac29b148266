"""The report's button, and the choice of its title, its events and their labels."""

from datetime import date
from functools import partial

import streamlit as st

from slcore.analysis import selection
from slcore.analysis.results import ShownResult
from slcore.analysis.study import Supplied
from slcore.analysis.study_choice import StudyChoice
from slcore.event_studies.study_result import StudyResult
from slcore.present import zoom
from slcore.present.documents.report import report
from slcore.present.documents.study_report import study_report
from slcore.present.words import result_words
from slcore_app.shared import exports, state, ui


def show(result: ShownResult, supplied: Supplied | None = None, slides: bool = True) -> None:
    """Show the buttons that make the report and perhaps its `slides`, and beside them the choice of contents."""
    build = partial(report, result, state.to_save(), supplied)
    with st.container(horizontal=True, width="content", gap="xxsmall"):
        hint = "One HTML file that opens offline: a page that stands alone, each event's close-up, and an appendix."
        exports.report_button(build, "slcore-report", hint)
        if slides:
            exports.slides_button(partial(build, for_slides=True), "slcore-report")
        with st.popover("Contents", help="Choose the report's title and events."):
            _title_box(zoom.headline(result))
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
            if lost := selection.undetected_note(result, result.view.report_events):
                ui.info_line(lost)


def show_for_study(choice: StudyChoice, supplied: Supplied, study: StudyResult, usual_title: str) -> None:
    """Show the button that makes the report of a study alone, and beside it the choice of its title."""
    with st.container(horizontal=True, width="content", gap="xxsmall"):
        hint = "One HTML file that opens offline: this study's design, chart and tables."
        exports.report_button(partial(study_report, choice, supplied, study), "slcore-report", hint)
        with st.popover("Contents", help="Choose the report's title."):
            _title_box(usual_title)


def label_box(key: date | str) -> None:
    """Draw the box that edits the label with this key."""
    st.text_input(
        "Your label",
        max_chars=200,
        placeholder="Name this event",
        help="Shown on the chart, in exports and in the report.",
        **state.shown(
            f"label {key}",
            state.current().view.label(key),
            lambda text: state.change(labels=state.current().view.labelled(key, text)),
        ),
    )


def _title_box(usual_title: str) -> None:
    """Draw the box for the report's title."""
    hint = "The heading of the report's first page."
    st.text_input("Title", max_chars=200, placeholder=usual_title, help=hint, **state.bound("title"))
