"""Findings that may be a data fault and not a market event."""

import numpy as np
import pandas as pd

from slcore.data.quality import series_flags
from slcore.detection.compiled import Floats, Ints
from slcore.prepare.panel import Prepared


class Suspects:
    def __init__(self, prepared: Prepared) -> None:
        self._prepared = prepared
        self._flags: dict[str, list[tuple[pd.Timestamp, str]]] = {}

    def driver(self, columns: Ints, sizes: Floats, start: int, stop: int) -> tuple[int, str] | None:
        """The column and its flag, if one outweighs the others together and has a flagged price in these rows."""
        if not len(columns):
            return None
        top = int(sizes.argmax())
        others = np.delete(sizes, top)
        if sizes[top] <= max(others.sum(), 2 * others.max(initial=0)):
            return None
        prepared = self._prepared
        ticker, dates = prepared.tickers[columns[top]], prepared.dates
        # One bad price spoils up to three rows of a panel that is differenced twice.
        first, middle, last = dates[max(start - 2, 0)], dates[(start + stop) // 2], dates[stop - 1]
        near = [(date, kind) for date, kind in self._flags_of(ticker) if first <= date <= last]
        if not near:
            return None
        date, kind = min(near, key=lambda flag: abs(flag[0] - middle))
        return int(columns[top]), f"{ticker}: {kind} on {date:%Y-%m-%d}"

    def _flags_of(self, ticker: str) -> list[tuple[pd.Timestamp, str]]:
        if ticker not in self._flags:
            coverage = self._prepared.coverage
            prices = np.where(coverage.bridged[ticker], np.nan, coverage.prices[ticker])
            self._flags[ticker] = [(coverage.prices.index[row], kind) for row, kind, _ in series_flags(prices)]
        return self._flags[ticker]
