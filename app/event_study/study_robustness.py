"""The card that sets a study's CAARs beside those of other models."""

import streamlit as st

from slcore.analysis.study import Supplied, chosen_robustness
from slcore.api.robustness import Robustness
from slcore.event_studies.design import MODELS
from slcore.event_studies.study_result import StudyResult
from slcore.present.documents.study_workbook import robustness_workbook_sheets
from slcore.present.words import robustness_words
from slcore.settings import StudySettings
from slcore_app.shared import state, ui


def show(study: StudyResult, settings: StudySettings, supplied: Supplied) -> None:
    """Offer the other models, and show the table of those that are chosen."""
    with ui.card(robustness_words.HEADING):
        others = [model for model in MODELS if model != settings.chosen_model]
        st.multiselect(
            "Other models",
            others,
            format_func=MODELS.__getitem__,
            placeholder="Choose models to set beside this one",
            help="The study is run again under each, with the same events and windows.",
            **state.bound("robustness", [model for model in settings.robustness if model in others]),
        )
        with st.spinner("Estimating"):
            compared = chosen_robustness(study, settings, supplied)
        if compared is None:
            return
        robustness = Robustness.of(compared)
        st.markdown(ui.plain(robustness.summary))
        for warning in robustness.warnings:
            ui.info_line(warning)
        st.html(robustness.to_html())
        with st.container(horizontal=True):
            ui.latex_button("robustness", robustness.to_latex)
            ui.xlsx_button("robustness", lambda: robustness_workbook_sheets(robustness), study.simulated)
            ui.csv_button("robustness", robustness.table.copy, study.simulated)
