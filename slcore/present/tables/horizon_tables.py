"""A long-horizon study as a journal prints it, and as the sheets of a workbook."""

import pandas as pd

from slcore.event_studies.long_horizon.result import HorizonResult
from slcore.event_studies.significance import stars
from slcore.present.tables.journal import Cell, JournalTable


def horizon_table(horizon: HorizonResult) -> JournalTable:
    """Lay out a panel per group, with a row per method."""
    grouped = horizon.table["group"].nunique() > 1
    panels: dict[str, list[list[Cell]]] = {}
    for row in horizon.table.itertuples():
        panels.setdefault(row.group if grouped else "", []).append(
            [
                (row.method, ""),
                (f"{row.N:,}", ""),
                (_number(100 * row.abnormal_return), ""),
                ("<0.001" if row.p_value < 0.001 else _number(row.p_value, 3), ""),
                (_number(row.t), stars(row.p_value)),
            ]
        )
    return JournalTable(
        f"Abnormal returns over {horizon.window.in_words(horizon.period)}" + " (simulated data)" * horizon.simulated,
        ["Method", "N", "Abnormal return (%)", "p", "t"],
        panels,
        f"{horizon.method} {horizon.delisting} *, ** and *** mark two-sided significance at 10%, 5% and 1%.",
    )


def _number(value: float, digits: int = 2) -> str:
    return "" if pd.isna(value) else f"{value:z.{digits}f}".replace("-", "−")


def horizon_sheets(horizon: HorizonResult) -> dict[str, pd.DataFrame]:
    """Collect the printed table, the figures with every digit and the notes, under names that a study's sheets lack."""
    printed = horizon_table(horizon)
    return {
        "Long horizon": printed.frame(),
        "Long horizon estimates": horizon.table,
        "Long horizon by day": horizon.by_day,
        "Long horizon by event": horizon.by_event,
        "Long horizon left out": horizon.left_out,
        "Long horizon notes": pd.DataFrame({"note": [printed.note, *horizon.warnings]}),
    }
