"""Findings that may be a data fault and not a market event."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from slcore.detection.compiled import Floats, Ints
from slcore.phrases import some
from slcore.prepare.panel import Prepared

_REACH = 2  # rows after its own that one bad price spoils, in a panel that is differenced twice


class Flag(NamedTuple):
    row: int
    column: int
    ticker: str
    kind: str
    date: pd.Timestamp


class Flags:
    """The flagged prices of a panel, by the rows of `dates` and the columns of its tickers."""

    def __init__(self, prepared: Prepared, dates: pd.DatetimeIndex) -> None:
        table, tickers = prepared.flagged, prepared.tickers
        rows, columns = dates.searchsorted(table["date"]), tickers.get_indexer(table["ticker"])
        self._flags = list(map(Flag, rows, columns, table["ticker"], table["kind"], table["date"]))
        self._shape = len(dates), len(tickers)

    def spoilt_returns(self) -> NDArray[np.bool_]:
        """Rows × columns: the return to each flagged price, and the one from it."""
        spoilt = np.zeros(self._shape, bool)
        for flag in self._flags:
            spoilt[flag.row : flag.row + 2, flag.column] = True
        return spoilt

    def within(self, rows: slice) -> list[Flag]:
        return [flag for flag in self._flags if rows.start <= flag.row < rows.stop]

    def bearing_on(self, rows: slice) -> dict[int, Flag]:
        """By column, the flag in or just before `rows` that is nearest to their middle."""
        middle = (rows.start + rows.stop) // 2
        near = self.within(slice(rows.start - _REACH, rows.stop))
        return {flag.column: flag for flag in sorted(near, key=lambda flag: -abs(flag.row - middle))}

    def of_each(self, columns: Ints, rows: slice) -> list[str]:
        """For each column, its flag in these rows in words, or an empty string."""
        flags = self.bearing_on(rows)
        return [in_words([flags[column]]) if column in flags else "" for column in columns]

    def dominant(self, columns: Ints, sizes: Floats, rows: slice) -> list[Flag]:
        """The flags of those `columns` that have one in `rows`, if their `sizes` outweigh all the others together."""
        flags = self.bearing_on(rows)
        flagged = np.isin(columns, list(flags))
        if sizes[flagged].sum() <= sizes[~flagged].sum():
            return []
        return [flags[column] for column in columns[flagged]]


def in_words(flags: list[Flag]) -> str:
    """As in "LH, EQT: spike that reverts on 2001-04-30". Empty for no flags."""
    tickers = defaultdict(list)
    for flag in flags:
        tickers[flag.kind, flag.date].append(flag.ticker)
    return "; ".join(f"{some(names, 5)}: {kind} on {date:%Y-%m-%d}" for (kind, date), names in tickers.items())
