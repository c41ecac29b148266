"""Findings that may be a data fault and not a market event."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd

from slcore.arrays import Floats, Ints
from slcore.panel.prepared import Prepared
from slcore.phrases import some
from slcore.questions.events import Figures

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
        is_mild = prepared.flags["mild"]
        self._flags = _located(prepared.flags[~is_mild], dates, prepared.tickers)
        self._noted = _located(prepared.flags[is_mild], dates, prepared.tickers)

    def within(self, rows: slice) -> list[Flag]:
        return [flag for flag in self._flags if rows.start <= flag.row < rows.stop]

    def bearing_on(self, rows: slice) -> dict[int, Flag]:
        """Find, for each column, the flag in or just before `rows` that is nearest to their middle."""
        middle = (rows.start + rows.stop) // 2
        near = self.within(slice(rows.start - _REACH, rows.stop))
        return {flag.column: flag for flag in sorted(near, key=lambda flag: -abs(flag.row - middle))}

    def of_each(self, columns: Ints, rows: slice) -> list[str]:
        """Put each column's flag in these rows into words, or give an empty string for it."""
        flags = self.bearing_on(rows)
        return [in_words([flags[column]]) if column in flags else "" for column in columns]

    def dominant(self, columns: Ints, sizes: Floats, rows: slice) -> list[Flag]:
        """List the flags that `columns` have in `rows`, if their stocks' `sizes` outweigh all the others'."""
        flags = self.bearing_on(rows)
        flagged = np.isin(columns, list(flags))
        if sizes[flagged].sum() <= sizes[~flagged].sum():
            return []
        return [flags[column] for column in columns[flagged]]

    def note(self, figures: Figures) -> str:
        """Word the mild note on moves of a split's size, if most of these figures rest on them, or give "".

        Only prices that are adjusted for splits have such notes. In others the move is a flag, and `dominant`.
        """
        rows = figures.all_rows
        noted = [flag for flag in self._noted if rows.start <= flag.row < rows.stop and flag.column in figures.columns]
        sizes = np.abs(figures.after - figures.before)
        is_noted = np.isin(figures.columns, [flag.column for flag in noted])
        if sizes[is_noted].sum() <= sizes[~is_noted].sum():
            return ""
        moves = some([f"{flag.ticker} on {flag.date:%Y-%m-%d}" for flag in noted], 5)
        return (
            f"The move of {moves} is the size of a split. These prices are adjusted for splits, so it is "
            "probably real, but could be a spin-off or a split that the source missed."
        )


def _located(table: pd.DataFrame, dates: pd.DatetimeIndex, tickers: pd.Index) -> list[Flag]:
    """Give each of the `jump_flags` in `table` its row and its column."""
    rows = dates.searchsorted(table["date"])
    columns = tickers.get_indexer(table["ticker"])
    return list(map(Flag, rows, columns, table["ticker"], table["kind"], table["date"]))


def in_words(flags: list[Flag]) -> str:
    """Write flags as in "LH, EQT: spike that reverts on 2001-04-30". No flags give an empty string."""
    tickers = defaultdict(list)
    for flag in flags:
        tickers[flag.kind, flag.date].append(flag.ticker)
    return "; ".join(f"{some(names, 5)}: {kind} on {date:%Y-%m-%d}" for (kind, date), names in tickers.items())
