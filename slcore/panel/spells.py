"""Ragged panels: the spells in which each series has usable prices."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from slcore.panel.reasons import Cause, Reason
from slcore.panel.weekends import pads_weekends
from slcore.phrases import counted, some

Mask = NDArray[np.bool_]

MIN_PRICES = 12
LONGEST_GAP = 5
"""The most missing prices in a row that a return may span."""
MOST_MISSING = 0.2
MOST_UNCHANGED = 0.25
LONGEST_STALE_RUN = 15
"""The most repeated prices in a row that a return may span."""
_STRETCH = 40  # rows over which trading is judged to be thin


def has_log(prices: np.ndarray) -> Mask:
    """Mark the prices that are known, positive and finite."""
    return (prices > 0) & (prices < np.inf)


def latest_row(mask: Mask) -> NDArray[np.int32]:
    """Find, for each cell, the last row up to its own in which its column is true, or −1 if there is none."""
    rows = np.arange(len(mask), dtype=np.int32)[:, None]
    return np.maximum.accumulate(np.where(mask, rows, np.int32(-1)), axis=0)


def listed(present: Mask, hindsight: bool = True) -> Mask:
    """Mark the rows from each series' first price to its last.

    Without `hindsight` the last is not known, so a series counts until `LONGEST_GAP` rows after its latest price.
    """
    if not hindsight:
        lately = present.copy(order="K")
        for lag in range(1, LONGEST_GAP + 1):
            lately[lag:] |= present[:-lag]
        return lately
    if not len(present):
        return present
    first = np.where(present.any(axis=0), present.argmax(axis=0), len(present))
    rows = np.arange(len(present), dtype=np.int32)
    return (np.less_equal.outer(first, rows) & np.less_equal.outer(present[::-1].argmax(axis=0), rows[::-1])).T


def run_lengths(mask: Mask) -> NDArray[np.int32]:
    """Give each true cell the length of the run down its column that holds it, and every other cell 0."""
    if not mask.any():
        return np.zeros_like(mask, np.int32)
    edges = np.diff(mask.T, axis=1, prepend=False, append=False).nonzero()[1]
    lengths = edges[1::2] - edges[::2]
    out = np.zeros(mask.T.shape, np.int32)
    out[mask.T] = np.repeat(lengths, lengths)
    return out.T


def short_gaps(present: Mask) -> Mask:
    """Mark the missing cells that may be bridged: a few in a row, with a price on both sides."""
    gaps = ~present & listed(present)
    return gaps & (run_lengths(gaps) <= LONGEST_GAP)


def stale_reason(changes: pd.Series, symptom: str) -> Reason:
    """Say why a series with these changes of price is stale: padded weekends if it has them, or else `symptom`."""
    if pads_weekends(changes.to_frame())[0]:
        symptom = "its weekends repeat Friday's price, while other series trade. Leave its weekends empty"
    return Reason(Cause.STALE, f"stale: {symptom}")


class Spells(NamedTuple):
    """`present` marks the spells, short gaps included. `prices` is NaN in those gaps and outside the spells."""

    prices: pd.DataFrame
    present: Mask
    faults: dict[str, Reason]
    notes: list[str]

    @classmethod
    def of(cls, prices: pd.DataFrame, liquid: bool) -> "Spells":
        """Find the spells. One ends at a long gap or run of one price, and with `liquid` where trading is thin."""
        values = prices.to_numpy()
        tickers = prices.columns
        known = has_log(values)
        invalid = ~known & ~np.isnan(values)
        stale = known & _stale(prices.where(known).ffill().to_numpy(), known, liquid)
        known &= ~stale
        present = known | (short_gaps(known) & ~stale)
        present &= run_lengths(present) >= MIN_PRICES
        rows = present.sum(axis=0)
        priced = (present & known).sum(axis=0)
        faults = {}
        for n in np.flatnonzero((rows == 0) | (priced < (1 - MOST_MISSING) * rows)):
            if rows[n]:
                faults[tickers[n]] = Reason(Cause.MISSING, f"{1 - priced[n] / rows[n]:.0%} of its prices are missing")
            elif stale[:, n].any():
                faults[tickers[n]] = stale_reason(prices.iloc[:, n].diff(), "its price seldom changes")
            elif np.isnan(values[:, n]).all():
                faults[tickers[n]] = Reason(Cause.NO_PRICES)
            else:
                faults[tickers[n]] = Reason(
                    Cause.TOO_SHORT, f"too short: it never has {MIN_PRICES} positive prices in a row"
                )
        kept = ~tickers.isin(list(faults))
        notes = [
            f"Set aside {counted(int(cells.sum()), noun)} of {some(list(tickers[cells.any(axis=0)]), 5)}, "
            "whose other prices count."
            for cells, noun in ((invalid & kept, "non-positive or infinite price"), (stale & kept, "stale price"))
            if cells.any()
        ]
        return cls(prices.where(present & known), present, faults, notes)


def _stale(filled: np.ndarray, known: Mask, liquid: bool) -> Mask:
    """Mark long runs of one price, and with `liquid`, the thinly traded stretches of a series that has many."""
    present = known | short_gaps(known)
    unchanged = np.zeros(filled.shape, bool)
    unchanged[1:] = (filled[1:] == filled[:-1]) & present[1:] & present[:-1]
    stale = run_lengths(unchanged) > LONGEST_STALE_RUN
    unchanged &= known
    thin = stale.any(axis=0) | (unchanged.sum(axis=0) > MOST_UNCHANGED * (present.sum(axis=0) - 1))
    for n in np.flatnonzero(thin & liquid):
        days = np.flatnonzero(unchanged[:, n] & ~stale[:, n])
        ends = np.searchsorted(days, days + _STRETCH)
        for k in np.flatnonzero(ends - np.arange(len(days)) > MOST_UNCHANGED * _STRETCH):
            stale[days[k] : days[ends[k] - 1] + 1, n] = True
    return stale
