"""What flagged prices mean for a holder's figures."""

from collections.abc import Collection

import pandas as pd

from slcore.panel.period import Period
from slcore.phrases import percent, some

_MOST_NAMED = 3


def mended(period: Period, tickers: Collection[str]) -> str:
    """Name the jumps that the figures leave out as faults in the data, or return an empty string."""
    if (flags := period.flags_of(period.panel.mended.certain, tickers)).empty:
        return ""
    return f"The figures leave out jumps that were a change of unit, or were soon undone: {_jumps(flags)}."


def doubtful(period: Period, tickers: Collection[str]) -> str:
    """Name the jumps that the figures include although they may be faults, or return an empty string."""
    if (flags := period.flags_of(period.panel.mended.doubtful, tickers)).empty:
        return ""
    what = "a jump that may be a fault" if len(flags) == 1 else "jumps that may be faults"
    return f"This includes {what} in the data, such as a split: {_jumps(flags)}."


def _jumps(flags: pd.DataFrame) -> str:
    """List flagged moves, as in "AAA −99% on 2023-04-10"."""
    rows = zip(flags["ticker"], flags["return"], flags["date"], strict=True)
    return some([f"{ticker} {percent(move, signed=True)} on {day:%Y-%m-%d}" for ticker, move, day in rows], _MOST_NAMED)
