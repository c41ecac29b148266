"""The card that regresses a study's CARs on the columns of its list."""

import pandas as pd
import streamlit as st

from slcore.analysis.study import chosen_regression, chosen_variables
from slcore.api.studies import Regression
from slcore.event_studies.car_regression import estimates
from slcore.event_studies.design import CLUSTERS
from slcore.event_studies.study_result import StudyResult, explanatory_variables
from slcore.present.documents.study_provenance import provenance_sheet, study_facts
from slcore.present.tables.study_sheets import regression_sheets
from slcore.settings import StudySettings
from slcore_app.shared import chart, state, ui

# In pixels.
_TERMS_WIDTH = 200
_SPECIFICATION_WIDTH = 90
_PICTURE_WIDTH = 480


def show(study: StudyResult, settings: StudySettings, title: str) -> None:
    """Show the card, if the list has a column that varies, other than the ticker."""
    varying = [name for name, values in explanatory_variables(study).items() if values.nunique() > 1]
    if not set(varying) - {"ticker"}:
        return
    with ui.card("What explains the CARs?"):
        _choices(study, settings, varying)
        if (fitted := chosen_regression(study, settings)) is None:
            return
        regression = Regression.of(fitted, study)
        if regression.warnings:
            with st.container(gap="xxsmall"):
                for warning in regression.warnings:
                    ui.info_line(warning)
        # Fixed widths wrap on a narrow page, where two columns would hide the last specifications.
        row = st.container(horizontal=True, gap="medium")
        with row.container(width=max(_TERMS_WIDTH + _SPECIFICATION_WIDTH * len(regression.statistics), _PICTURE_WIDTH)):
            st.html(regression.to_html())
            with st.container(horizontal=True):
                ui.latex_button("regression", regression.to_latex)
                ui.xlsx_button("regression", lambda: _sheets(study, regression), study.simulated)
                ui.csv_button("regression", lambda: estimates(regression), study.simulated)
        with row.container(width=_PICTURE_WIDTH):
            variable = regression.variables[0]
            if len(regression.variables) > 1:
                hint = "The picture makes no allowance for the other variables."
                variable = st.selectbox("Draw the CAR against", regression.variables, help=hint, key="drawn variable")
            chart.show(regression.plot(variable), "car-against-variable", title)


def _sheets(study: StudyResult, regression: Regression) -> dict[str, pd.DataFrame]:
    """Collect the regression's sheets and their provenance."""
    return regression_sheets(regression) | provenance_sheet(study_facts(study, regression))


def _choices(study: StudyResult, settings: StudySettings, varying: list[str]) -> None:
    variables, window, cluster = st.columns([2, 1, 1])
    chosen = chosen_variables(study, settings)
    variables.multiselect(
        "Variables",
        list(dict.fromkeys([*varying, *chosen])),
        placeholder="Choose columns of the list",
        help="Numbers or categories. Up to four are regressed one at a time, and then together.",
        **state.bound("regress", chosen),
    )
    tested = study.windows["window"][~study.windows["picked"]]
    window.selectbox(
        "CAR over",
        list(dict.fromkeys([*tested, *filter(None, [settings.regress_window])])),
        None,
        placeholder="After the picked days" if study.picked else "(0, +1)",
        accept_new_options=True,
        help="Choose a window, or type a first and last day, as in -2, 3.",
        **state.bound("regress_window"),
    )
    cluster.selectbox(
        "Standard errors",
        list(CLUSTERS),
        None,
        format_func=CLUSTERS.__getitem__,
        placeholder="Robust",
        help="Cluster them by ticker if firms have several events, and by date if events share days.",
        **state.bound("cluster"),
    )
