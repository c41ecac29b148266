"""Moves in prices with halts, where one stock's return may cover more rows than the others' returns."""

import numpy as np
import pandas as pd

from slcore.arrays import Floats, Ints
from slcore.panel.spans import Spans
from slcore.questions.moves import Moves


class SpanningMoves(Moves):
    """Compares a return that ends a halt with the market over the same rows. `simple` leaves it out."""

    def __init__(self, returns: pd.DataFrame, market: Floats, against_market: bool, spans: Spans) -> None:
        super().__init__(np.expm1(returns.mask(spans.resumed).to_numpy()), market, against_market)
        self._log_returns = returns.to_numpy()
        self._spans = spans

    def daily(self, rows: slice, columns: Ints) -> Floats:
        """Return each row's return, rows × columns, and NaN for one that covers more than a day."""
        return np.where(self._spans.days[rows, None] == 1, super().daily(rows, columns), np.nan)

    def over(self, rows: slice, columns: Ints) -> Floats:
        """Compound each stock's returns that end in `rows`, less the market's over all the rows that they cover."""
        own = np.asfortranarray(self._log_returns[rows, columns])
        is_known = ~np.isnan(own)
        benchmark = np.full(len(columns), np.prod(1 + self._benchmark[rows]))
        row_numbers = np.arange(rows.start, rows.start + len(own))
        starts = self._spans.last_real[rows, columns]
        has_halt = (~is_known | (starts != row_numbers[:, None])).any(axis=0)
        for place in np.flatnonzero(has_halt):
            covered = np.zeros(len(self._benchmark), bool)
            for start, end in zip(starts[is_known[:, place], place], row_numbers[is_known[:, place]], strict=True):
                covered[start : end + 1] = True
            benchmark[place] = np.prod(1 + self._benchmark[covered])
        return np.where(is_known.any(axis=0), np.exp(np.nansum(own, axis=0)) - benchmark, np.nan)
