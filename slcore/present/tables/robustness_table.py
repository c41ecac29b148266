"""A study's CAAR under several models, as a journal prints it and as sheets of a workbook."""

from typing import Any

import pandas as pd

from slcore.event_studies.design import MODELS
from slcore.event_studies.remarks import too_long
from slcore.event_studies.robustness import RobustnessResult
from slcore.event_studies.windows import EventWindow
from slcore.present.tables.journal import Cell, JournalTable

_BLANK = ("", "")


def robustness_table(robustness: RobustnessResult) -> JournalTable:
    """Lay out a panel per group, a row per model and a column per window: the CAAR, with its lead test below."""
    table = robustness.table
    windows = list(table["window"].unique())
    grouped = table["group"].nunique() > 1 or robustness.study.picked is not None
    panels = {
        str(group) if grouped else "": _panel(rows, windows) for group, rows in table.groupby("group", sort=False)
    }
    title = "CAAR by model and window, in percent" + " (simulated data)" * robustness.study.simulated
    return JournalTable(title, ["Model", *windows], panels, _note(robustness), unstarred=1)


def robustness_sheets(robustness: RobustnessResult) -> dict[str, pd.DataFrame]:
    """Collect the printed table, the figures with every digit and the notes, under names that a study's sheets lack."""
    printed = robustness_table(robustness)
    return {
        "Robustness": printed.frame(),
        "Robustness figures": robustness.table,
        "Robustness notes": pd.DataFrame({"note": [printed.note, *robustness.warnings]}),
    }


def _panel(group_rows: pd.DataFrame, windows: list[str]) -> list[list[Cell]]:
    """Write one group's rows. N comes once at the foot if every model has the same, and otherwise under each."""
    same_sizes = (group_rows.groupby("window")["N"].nunique() == 1).all()
    lines: list[list[Cell]] = []
    for model, rows in group_rows.groupby("model", sort=False):
        by_window = {row.window: row for row in rows.itertuples()}
        cells = [by_window.get(window) for window in windows]
        lines.append([(MODELS[str(model)], ""), *map(_caar, cells)])
        lines.append([_BLANK, *map(_statistic, cells)])
        if not same_sizes:
            lines.append(_sizes(rows, windows))
    return [*lines, _sizes(group_rows, windows)] if same_sizes else lines


def _caar(row: Any) -> Cell:
    """Write a row's CAAR in percent, with its marks."""
    if row is None:
        return _BLANK
    marks = "a" * row.picked + row.stars + "†" * bool(row.suspect)
    return _two_decimals(100 * row.CAAR), marks


def _statistic(row: Any) -> Cell:
    """Write a row's lead statistic in brackets, if it was tested."""
    return _BLANK if row is None or pd.isna(row.statistic) else (f"({_two_decimals(row.statistic)})", "")


def _sizes(rows: pd.DataFrame, windows: list[str]) -> list[Cell]:
    """Write the number of events in each window."""
    sizes = dict(zip(rows["window"], rows["N"], strict=True))
    return [("N", ""), *((f"{sizes[window]:,}", "") if window in sizes else _BLANK for window in windows)]


def _two_decimals(value: float) -> str:
    return "" if pd.isna(value) else f"{value:z.2f}".replace("-", "−")


def _note(robustness: RobustnessResult) -> str:
    """Write the note under the table, which explains only the tests and marks that the table has."""
    study = robustness.study
    table = robustness.table
    days = EventWindow(*map(int, study.design.estimation_days[[0, -1]])).in_words(study.period)
    note = [f"CAAR is the mean cumulative abnormal return. Each model is estimated on {days}."]
    if robustness.market_name:
        note.append(f"The market is {robustness.market_name}.")
    note.append("In brackets is the adjusted BMP statistic.")
    if (table["test"] == "Patell").any():
        note.append("For one event it is Patell's.")
    if (table["test"] == "Adjusted Welch t").any():
        note.append("For a difference it is Welch's t, adjusted alike.")
    note.append("*, ** and *** mark two-sided significance at 10%, 5% and 1%.")
    if too_long(table).any():
        note.append("A window of months has no test where the model's own error could pass for an effect.")
    if table["picked"].any():
        note.append("(a) The stocks were picked for how they moved in this window, so it is described and not tested.")
    if table["suspect"].astype(bool).any():
        note.append("† Most of this comes from flagged moves: real, or a possible data fault.")
    return " ".join(note)
