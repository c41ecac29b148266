"""The workbook of an event study, with all that was asked of it."""

import pandas as pd

from slcore.event_studies.car_regression import RegressionResult
from slcore.event_studies.robustness import RobustnessResult
from slcore.event_studies.study_result import StudyResult
from slcore.present.documents.study_provenance import provenance_sheet, study_facts
from slcore.present.tables.robustness_table import robustness_sheets
from slcore.present.tables.study_sheets import regression_sheets, study_sheets


def workbook_sheets(
    study: StudyResult, regression: RegressionResult | None = None, robustness: RobustnessResult | None = None
) -> dict[str, pd.DataFrame]:
    """Collect the sheets of the study, of its regression and of its table of models, and then their provenance."""
    sheets = study_sheets(study)
    if regression:
        sheets |= regression_sheets(regression)
    if robustness:
        sheets |= robustness_sheets(robustness)
    return sheets | provenance_sheet(study_facts(study, regression, robustness))
