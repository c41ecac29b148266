"""A long-horizon study in sentences."""

import pandas as pd

from slcore.event_studies.long_horizon.methods import CALENDAR_TIME
from slcore.event_studies.long_horizon.result import HorizonResult
from slcore.phrases import counted

HEADING = "Abnormal returns over a long horizon"


def verdicts(horizon: HorizonResult) -> dict[str, str]:
    """Write each group's result. Only calendar time is judged, since it alone allows for beta."""
    days = horizon.window.in_words(horizon.period)
    groups = horizon.table.groupby("group", sort=False)
    return {str(group): _verdict(rows.set_index("method"), days) for group, rows in groups}


def verdict_lines(horizon: HorizonResult) -> list[str]:
    """Write each group's result after its name."""
    return [f"{group}: {verdict}" for group, verdict in verdicts(horizon).items()]


def _verdict(rows: pd.DataFrame, days: str) -> str:
    lead = rows.loc[CALENDAR_TIME]
    if pd.isna(lead["abnormal_return"]):
        verdict = f"Over {days}, the calendar-time portfolio cannot be tested."
    else:
        verdict = (
            f"Over {days}, the calendar-time portfolio of {counted(int(lead['N']), 'event')} has an abnormal return of "
            f"{_percent(lead['abnormal_return'])} against {lead['against']}, {_judgement(lead['p_value'])}"
        )
    others = rows.drop(CALENDAR_TIME).dropna(subset="abnormal_return")
    held = [f"{_percent(row.abnormal_return)} against {row.against}" for row in others.itertuples()]
    return f"{verdict} Bought and held, the mean is {' and '.join(held)}." if held else verdict


def _judgement(p_value: float) -> str:
    if pd.isna(p_value):
        return "which is not tested, for want of other stocks to compare with."
    figure = "p < 0.001" if p_value < 0.001 else f"p = {p_value:.3f}"
    return f"which is {'significant' if p_value < 0.05 else 'not significant'} at 5% ({figure})."


def _percent(value: float) -> str:
    return f"{value:+z.1%}".replace("-", "−")
