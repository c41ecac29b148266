"""Change-points that may be a data fault and not a market event."""

import pandas as pd

from slcore.changes.affected import Attribution
from slcore.data.quality import find_flags
from slcore.prepare.panel import Prepared


class Suspects:
    """Marks a change-point when one series carries most of it and has a flagged value in its window."""

    def __init__(self, prepared: Prepared) -> None:
        self._prepared = prepared
        self._flags: dict[str, pd.DataFrame] = {}

    def describe(self, attribution: Attribution) -> str:
        shares, dates, change = attribution.shares, self._prepared.dates, attribution.change
        if shares.max() <= 0.5:
            return ""
        ticker = self._prepared.tickers[shares.argmax()]
        if ticker not in self._flags:
            coverage = self._prepared.coverage
            self._flags[ticker] = find_flags(coverage.prices[[ticker]].mask(coverage.bridged[[ticker]]))
        flags = self._flags[ticker]
        # One bad price spoils up to three rows of a panel that is differenced twice.
        near = flags[flags["date"].between(dates[max(change.start - 2, 0)], dates[change.stop - 1])]
        if near.empty:
            return ""
        flag = near.iloc[(near["date"] - dates[change.position]).abs().argmin()]
        return f"{ticker}: {flag['kind']} on {flag['date']:%Y-%m-%d}"
