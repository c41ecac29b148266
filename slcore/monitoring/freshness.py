"""What a reader must know about the latest prices before trusting that there is no alert."""

from datetime import date

import numpy as np
import pandas as pd

from slcore.monitoring.history import usable
from slcore.phrases import counted, some

_LATELY = 20  # rows in which a series must have had a price to be missed
_USUAL_UNCHANGED = 0.2  # the share of prices that may repeat on a day by chance


def cautions(given: pd.DataFrame, searched: pd.DataFrame, expected: date) -> list[str]:
    """`searched` are the rows of the `given` prices that count as trading days. `expected` is the last day wanted."""
    last, found = searched.index[-1], []
    if (behind := int(np.busday_count(last.date() + pd.Timedelta(days=1), expected + pd.Timedelta(days=1)))) > 0:
        found.append(
            f"The last close searched is that of {last:%Y-%m-%d}, {counted(behind, 'weekday')} before {expected}. "
            "Nothing since then is covered. Unless the market was closed, bring the prices up to date."
        )
    recent = searched.iloc[-_LATELY:].notna().any()
    if len(later := usable(given[given.index > last]).dropna(how="all")):
        new = int((later.iloc[-1].notna() & (later.iloc[-1] != searched.iloc[-1])).sum())
        found.append(
            f"{later.index[-1]:%Y-%m-%d} was not searched: only {new:,} of {counted(int(recent.sum()), 'stock')} "
            "have a new price on it."
        )
    if missing := list(searched.columns[recent & searched.iloc[-1].isna()]):
        found.append(
            f"No price on {last:%Y-%m-%d} for {len(missing):,} of {counted(int(recent.sum()), 'stock')}, so no alert "
            f"can name them on it: {some(missing, 5)}."
        )
    repeated = int((searched.iloc[-1] == searched.iloc[-2]).sum())
    if repeated > max(_USUAL_UNCHANGED * recent.sum(), 2):
        found.append(
            f"On {last:%Y-%m-%d}, {repeated:,} of {recent.sum():,} prices only repeat the day before. That day may "
            "have been filled in before its closes were known."
        )
    return found
