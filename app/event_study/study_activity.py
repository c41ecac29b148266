"""The controls that sort a study, and the card of its abnormal volume and volatility."""

import streamlit as st

from slcore.api.activity import Activity
from slcore.errors import SlcoreError
from slcore.event_studies.activity import MEASURES, VOLUME
from slcore.event_studies.run import measure_activity
from slcore.event_studies.sorting import sortable_columns
from slcore.event_studies.study_result import StudyResult
from slcore.settings import StudySettings
from slcore.settings.choices import LIMITS
from slcore_app.shared import chart, session, state, ui

_REACTIONS = {"0:0": "The CAR on day 0", "0:1": "The CAR over (0, +1)", "-1:1": "The CAR over (−1, +1)"}


def sorting(study: StudyResult, settings: StudySettings) -> None:
    """Offer to sort the events on a column or on their reaction, unless a detector's are split already."""
    if study.picked and not study.sorting and not settings.sort_by:
        return
    columns = sortable_columns(study.variables)
    options = list(dict.fromkeys([*_REACTIONS, *columns, *filter(None, [settings.sort_by])]))
    with st.container(horizontal=True):
        st.selectbox(
            "Sort the events by",
            options,
            None,
            format_func=lambda option: _REACTIONS.get(option, option),
            placeholder="Not sorted",
            help="Makes good and bad news, and tests whether prices drift on afterwards.",
            width=260,
            **state.bound("sort_by", among=options),
        )
        hint = "Leave it empty to split by the sign."
        shown = state.bound("quantiles")
        st.number_input(
            "Quantiles", *LIMITS["quantiles"], None, disabled=not settings.sort_by, help=hint, width=160, **shown
        )


def show(study: StudyResult, settings: StudySettings, title: str) -> None:
    """Offer volume and volatility, and show those that are chosen side by side."""
    with ui.card("Did trading or volatility rise?"):
        st.pills(
            "Measure",
            list(MEASURES),
            selection_mode="multi",
            format_func=str.capitalize,
            help="Each as a ratio to normal, by day and by window. They join the report and the slides.",
            **state.bound("measures", list(settings.measures), MEASURES),
        )
        for place, measure in zip(st.columns(len(settings.measures) or 1), settings.measures, strict=False):
            with place:
                try:
                    _measure(study, measure, title)
                except SlcoreError as error:
                    ui.refusal(error)


def _measure(study: StudyResult, measure: str, title: str) -> None:
    if measure == VOLUME and session.panel().volume is None:
        st.info("These prices have no volume. Refresh your download, or upload files that have a column for it.")
        state.link("data", "Open the Data page")
        return
    with st.spinner("Estimating"):
        result = Activity.of(measure_activity(study, measure))
    st.markdown(ui.plain(result.summary))
    chart.show(result.plot(), f"abnormal-{measure}", title)
    st.html(result.to_html())
    with st.container(horizontal=True):
        ui.latex_button(measure, result.to_latex)
        ui.csv_button(measure, result.table.copy, study.simulated)
