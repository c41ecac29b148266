"""The tables in the workbooks of an event study and of its regression, by the names of their sheets."""

import pandas as pd

from slcore.event_studies.car_regression import RegressionResult, estimates
from slcore.event_studies.study_result import StudyResult
from slcore.present.tables.journal import regression_table, window_table


def study_sheets(study: StudyResult) -> dict[str, pd.DataFrame]:
    """Collect the printed table, the figures with every digit, and the notes."""
    printed = window_table(study)
    notes = pd.DataFrame({"note": [printed.note, *study.warnings, *study.notes]})
    return {"Table": printed.frame(), **study.tables, "Notes": notes}


def regression_sheets(regression: RegressionResult) -> dict[str, pd.DataFrame]:
    """Collect the printed table, the estimates, the data and the notes, under names that a study's sheets lack."""
    printed = regression_table(regression)
    sample = regression.sample
    data = sample.events.loc[~sample.events["picked"], ["ticker", "date", "day_0", "CAR"]]
    variables = sample.variables[regression.variables].drop(columns="ticker", errors="ignore")
    return {
        "Regression": printed.frame(),
        "Regression estimates": estimates(regression),
        "Regression data": data.join(variables.rename(columns={name: f"{name} in the list" for name in data})),
        "Regression notes": pd.DataFrame({"note": [printed.note, *regression.warnings]}),
    }
