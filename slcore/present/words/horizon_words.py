"""A long-horizon study in sentences."""

import pandas as pd

from slcore.event_studies.long_horizon.methods import BUY_AND_HOLD, CALENDAR_TIME, CONTROL_FIRM
from slcore.event_studies.long_horizon.result import HorizonResult
from slcore.phrases import counted

HEADING = "Abnormal returns over a long horizon"
_REFERENCES = {"stocks": "all the stocks", "index": "the index"}


def verdicts(horizon: HorizonResult) -> dict[str, str]:
    """Write each group's result. Only calendar time is judged, since only its test allows for overlapping events."""
    days = horizon.window.in_words(horizon.period)
    groups = horizon.table.groupby("group", sort=False)
    return {str(group): _verdict(rows.set_index("method"), days, horizon.reference) for group, rows in groups}


def verdict_lines(horizon: HorizonResult) -> list[str]:
    """Write each group's result after its name."""
    return [f"{group}: {verdict}" for group, verdict in verdicts(horizon).items()]


def _verdict(rows: pd.DataFrame, days: str, reference: str) -> str:
    lead = rows.loc[CALENDAR_TIME]
    if pd.isna(lead["p_value"]):
        verdict = f"Over {days}, the calendar-time portfolio cannot be tested."
    else:
        judgement = "significant" if lead["p_value"] < 0.05 else "not significant"
        p_value = "p < 0.001" if lead["p_value"] < 0.001 else f"p = {lead['p_value']:.3f}"
        verdict = (
            f"Over {days}, the calendar-time portfolio of {counted(int(lead['N']), 'event')} has an abnormal return of "
            f"{_percent(lead['abnormal_return'])}, which is {judgement} at 5% ({p_value})."
        )
    returns = rows["abnormal_return"].dropna()
    benchmarks = {BUY_AND_HOLD: _REFERENCES[reference], CONTROL_FIRM: "control firms"}
    held = [f"{_percent(returns[method])} against {name}" for method, name in benchmarks.items() if method in returns]
    return f"{verdict} Bought and held, the mean is {' and '.join(held)}." if held else verdict


def _percent(value: float) -> str:
    return f"{value:+z.1%}".replace("-", "−")
