"""The card that follows a study's stocks for months or years."""

import streamlit as st

from slcore.api.long_horizon import LongHorizon
from slcore.errors import SlcoreError
from slcore.event_studies.long_horizon.run import run_long_horizon
from slcore.event_studies.long_horizon.sample import picked_window, usual_horizon
from slcore.event_studies.study_result import StudyResult
from slcore.present.documents.horizon_workbook import horizon_workbook
from slcore.present.words.horizon_words import HEADING
from slcore.settings import StudySettings
from slcore_app.shared import chart, state, ui

_YEARS = {"Six months": 0.5, "One year": 1, "Two years": 2, "Three years": 3, "Five years": 5}
# In pixels.
_MENU_WIDTH = 320
_HALF_WIDTH = 480


def show(study: StudyResult, settings: StudySettings, title: str) -> None:
    """Show the card: the choice of a horizon and, once there is one, its verdicts, table and chart."""
    with ui.card(HEADING):
        _choice(study, settings)
        if not settings.horizon:
            return
        try:
            with st.spinner("Holding the stocks"):
                horizon = LongHorizon.of(run_long_horizon(study, settings.horizon))
        except SlcoreError as error:
            st.info(ui.plain(error))
            return
        _findings(horizon)
        row = st.container(horizontal=True, gap="medium")
        with row.container(width=_HALF_WIDTH):
            st.html(horizon.to_html())
            with st.container(horizontal=True):
                ui.latex_button("long-horizon", horizon.to_latex)
                ui.xlsx_button("long-horizon", lambda: horizon_workbook(horizon), study.simulated)
                ui.csv_button("long-horizon", horizon.table.copy, study.simulated)
        with row.container(width=_HALF_WIDTH):
            chart.show(horizon.plot(), "long-horizon", title)


def _choice(study: StudyResult, settings: StudySettings) -> None:
    labels = {}
    for name, years in _YEARS.items():
        window = usual_horizon(years, study.period, picked_window(study))
        labels[f"{window.first}:{window.last}"] = f"{name}: {window.in_words(study.period)}"
    st.selectbox(
        "Horizon",
        list(dict.fromkeys([*labels, *filter(None, [settings.horizon])])),
        None,
        format_func=lambda window: labels.get(window, window),
        placeholder="Choose up to five years",
        accept_new_options=True,
        help="Choose one, or type its last day, as in 250, or its first and last. The windows above do not change.",
        width=_MENU_WIDTH,
        **state.bound("horizon"),
    )


def _findings(horizon: LongHorizon) -> None:
    with st.container(gap="xxsmall"):
        ui.verdicts(horizon.verdicts, horizon.warnings)
