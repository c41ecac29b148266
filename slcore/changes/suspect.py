"""Findings that may be a data fault and not a market event."""

import numpy as np
import pandas as pd

from slcore.data.quality import find_flags
from slcore.detection.compiled import Floats, Ints
from slcore.prepare.panel import Prepared


class Suspects:
    def __init__(self, prepared: Prepared) -> None:
        self._prepared = prepared
        self._flags: dict[str, pd.DataFrame] = {}

    def driver(self, columns: Ints, sizes: Floats, start: int, stop: int) -> tuple[int, str] | None:
        """The column and its flag, if one outweighs the others together and has a flagged price in these rows."""
        if not len(columns):
            return None
        top = int(sizes.argmax())
        others = np.delete(sizes, top)
        if sizes[top] <= max(others.sum(), 2 * others.max(initial=0)):
            return None
        prepared = self._prepared
        ticker, coverage = prepared.tickers[columns[top]], prepared.coverage
        if ticker not in self._flags:
            self._flags[ticker] = find_flags(coverage.prices[[ticker]].mask(coverage.bridged[[ticker]]))
        flags = self._flags[ticker]
        # One bad price spoils up to three rows of a panel that is differenced twice.
        near = flags[flags["date"].between(prepared.dates[max(start - 2, 0)], prepared.dates[stop - 1])]
        if near.empty:
            return None
        flag = near.iloc[(near["date"] - prepared.dates[(start + stop) // 2]).abs().argmin()]
        return int(columns[top]), f"{ticker}: {flag['kind']} on {flag['date']:%Y-%m-%d}"
