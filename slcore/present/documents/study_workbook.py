"""The workbooks of an event study and of its table of models, each with its provenance."""

from collections.abc import Sequence

import pandas as pd

from slcore.event_studies.activity import ActivityResult
from slcore.event_studies.car_regression import RegressionResult
from slcore.event_studies.robustness import RobustnessResult
from slcore.event_studies.study_result import StudyResult
from slcore.present.documents.study_provenance import provenance_sheet, study_facts
from slcore.present.tables.robustness_table import robustness_sheets
from slcore.present.tables.study_sheets import regression_sheets, study_sheets


def workbook_sheets(
    study: StudyResult,
    regression: RegressionResult | None = None,
    robustness: RobustnessResult | None = None,
    activities: Sequence[ActivityResult] = (),
) -> dict[str, pd.DataFrame]:
    """Collect the sheets of the study and of each further result, and then their provenance."""
    sheets = study_sheets(study)
    for each in activities:
        sheets |= {each.measure.capitalize(): each.table, f"{each.measure.capitalize()} by day": each.by_day}
    if regression:
        sheets |= regression_sheets(regression)
    if robustness:
        sheets |= robustness_sheets(robustness)
    return sheets | provenance_sheet(study_facts(study, regression, robustness))


def robustness_workbook_sheets(robustness: RobustnessResult) -> dict[str, pd.DataFrame]:
    """Collect the sheets of a table of models alone, and then their provenance."""
    return robustness_sheets(robustness) | provenance_sheet(study_facts(robustness.study, robustness=robustness))
