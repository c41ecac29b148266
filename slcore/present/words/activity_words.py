"""Abnormal volume and volatility in words."""

import pandas as pd

from slcore.event_studies.activity import VOLATILITY, VOLUME, ActivityResult
from slcore.event_studies.event_list import ALL_EVENTS
from slcore.event_studies.windows import read_window
from slcore.phrases import counted, p_text
from slcore.present.words.study_words import LEVEL

METHODS = {
    VOLUME: "Normal is a regression of the stock's log volume on the median stock's, and ratios are geometric means.",
    VOLATILITY: (
        "Volatility is the mean absolute abnormal return. Normal is its level in the estimation window, scaled by the "
        "median stock's on each day."
    ),
}
TEST = "t allows for related stocks on shared dates, and for levels that persist."


def finding(result: ActivityResult) -> str:
    """Tell the shortest window that has day 0, for all the events or else for the group furthest from normal."""
    rows = result.table[result.table["N"] > 0]
    if rows.empty:
        return f"No event has a {result.measure} on every day of a window."
    windows = [read_window(text, "window") for text in rows["window"]]
    days = min(windows, key=lambda window: (not window.overlaps(0, 0), window.last - window.first))
    rows = rows[rows["window"] == str(days)]
    pooled = rows[rows["group"] == ALL_EVENTS]
    row = pooled.iloc[0] if len(pooled) else rows.loc[(rows["ratio"] - 1).abs().idxmax()]
    whose = "" if row["group"] == ALL_EVENTS else f" of the group {row['group']}"
    told = f"Over {days.in_words(result.period)}, {result.measure} was {row['ratio']:.2f} times normal"
    told += f" in {counted(row['N'], 'event')}{whose}"
    if pd.isna(p_value := row["p_value"]):
        return f"{told}. That is not tested."
    return f"{told}: {'significant' if p_value < LEVEL else 'not significant'} at 5% (p {p_text(p_value)})."
