"""How often the rows of a panel come."""

import pandas as pd

_PERIODS = (
    ("row", 500),
    ("day", 150),
    ("week", 35),
    ("month", 8),
)  # each name, and the rows a year above which it holds


def rows_per_year(dates: pd.DatetimeIndex) -> float:
    return (len(dates) - 1) / ((dates[-1] - dates[0]) / pd.Timedelta(days=365.25))


def period(dates: pd.DatetimeIndex) -> str:
    """What one row is called: "day", "week" or "month", and otherwise "row"."""
    rate = rows_per_year(dates)
    return next((name for name, least in _PERIODS if rate > least), "row")
