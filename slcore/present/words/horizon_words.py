"""A long-horizon study in sentences."""

import pandas as pd

from slcore.event_studies.long_horizon.methods import CALENDAR_TIME
from slcore.event_studies.long_horizon.result import HorizonResult
from slcore.phrases import counted, p_text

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
    """Lead with what a holder made. The calendar-time alpha, compounded, can be far from that."""
    lead = rows.loc[CALENDAR_TIME]
    held = rows.drop(CALENDAR_TIME).dropna(subset="abnormal_return")
    if held.empty:
        return f"Over {days}, there is no return to compare. {_judgement(lead)}"
    events = counted(int(held["N"].iloc[0]), "event")
    made = " and ".join(f"{_percent(row.abnormal_return)} against {row.against}" for row in held.itertuples())
    return f"Bought and held over {days}, the stocks of {events} made {made}. {_judgement(lead)}"


def _judgement(lead: pd.Series) -> str:
    """Give the direction of the calendar-time portfolio's abnormal return, and its test."""
    if pd.isna(lead["abnormal_return"]):
        return "Their calendar-time portfolio cannot be tested."
    told = (
        f"Their calendar-time portfolio {'gained' if lead['abnormal_return'] > 0 else 'lost'} against {lead['against']}"
    )
    if pd.isna(p_value := lead["p_value"]):
        return f"{told}, which is not tested, for want of other stocks to compare with."
    return f"{told}, which is {'significant' if p_value < 0.05 else 'not significant'} at 5% (p {p_text(p_value)})."


def _percent(value: float) -> str:
    return f"{value:+z.1%}".replace("-", "−")
