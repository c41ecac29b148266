"""The faults that cannot be a holder's gain or loss: a change of unit, and a large jump that is soon undone.

Any other flagged jump may be real, as most are, so it stays.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from slcore.data.bad_prices import MIN_JUMP, REVERTING

UNIT_TOLERANCE = 0.15
"""How far the log of a jump may be from that of 100, 1,000 and so on, which leaves room for the day's real move."""
LONGEST_EXCURSION = 10
"""The most prices between a jump and the one that undoes it."""
MOST_REMAINDER = 0.2
"""What the two jumps may leave, as a share of the first."""


class Mended(NamedTuple):
    """The `closes` without their certain faults, the `certain` flags, and the `doubtful` ones that remain."""

    closes: pd.DataFrame
    certain: pd.DataFrame
    doubtful: pd.DataFrame


def mended(closes: pd.DataFrame, faults: pd.DataFrame) -> Mended:
    """Convert the prices that are in another unit, and blank those between a jump and its undoing."""
    certain: list[int] = []
    columns = {}
    for ticker, flags in faults.groupby("ticker", sort=False):
        own, labels = _mended(closes[ticker].dropna(), flags)
        if labels:
            columns[ticker] = own
            certain += labels
    is_certain = faults.index.isin(certain)
    return Mended(closes.assign(**columns) if columns else closes, faults[is_certain], faults[~is_certain])


def _mended(closes: pd.Series, flags: pd.DataFrame) -> tuple[pd.Series, list[int]]:
    """Mend one series, and list the labels of the `flags` that this settles."""
    values = closes.to_numpy(copy=True)
    rows = closes.index.get_indexer(flags["date"])
    jumps = np.log(values[rows] / values[rows - 1])
    powers = np.round(jumps / np.log(10))
    is_unit = (np.abs(powers) >= 2) & (np.abs(jumps - powers * np.log(10)) <= UNIT_TOLERANCE)
    is_spike = (flags["kind"] == REVERTING).to_numpy()
    settled = (is_unit | is_spike) & (np.abs(jumps) >= MIN_JUMP)
    values[rows[settled & is_spike]] = np.nan

    steps = np.zeros(len(values))
    steps[rows[is_unit & ~is_spike]] = powers[is_unit & ~is_spike]
    units = pd.Series(steps.cumsum())
    values /= 10 ** (units - units.mode().iloc[0]).to_numpy()

    for first in range(len(rows) - 1):
        pair = slice(first, first + 2)
        is_undone = abs(jumps[pair].sum()) <= MOST_REMAINDER * abs(jumps[first])
        is_soon = rows[first + 1] - rows[first] <= LONGEST_EXCURSION
        if is_undone and is_soon and not (settled | is_spike)[pair].any():
            values[rows[first] : rows[first + 1]] = np.nan
            settled[pair] = True
    return pd.Series(values, closes.index), list(flags.index[settled])
