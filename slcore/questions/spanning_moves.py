"""Moves in prices with halts, where one stock's return may cover more rows than the others' returns."""

import numpy as np
import pandas as pd

from slcore.arrays import Floats, Ints
from slcore.prepare.spans import Spans
from slcore.questions.moves import Moves
from slcore.questions.suspect import Flags


class SpanningMoves(Moves):
    """Compares a return that ends a halt with the market over the same rows. `simple` and the market leave it out."""

    def __init__(self, returns: pd.DataFrame, flags: Flags, against_market: bool, spans: Spans) -> None:
        super().__init__(returns.mask(spans.resumed), flags, against_market)
        self._log_returns = returns.to_numpy()
        self._spans = spans

    def daily(self, rows: slice, columns: Ints) -> Floats:
        """Return each row's return, rows × columns, and NaN for one that covers more than a day."""
        return np.where(self._spans.days[rows, None] == 1, super().daily(rows, columns), np.nan)

    def over(self, rows: slice, columns: Ints) -> Floats:
        """Compound each stock's returns that end in `rows`, less the market's over all the rows that they cover."""
        moved = np.full(len(columns), np.nan)
        for place, column in enumerate(columns):
            own = self._log_returns[rows, column]
            ends = rows.start + np.flatnonzero(~np.isnan(own))
            if len(ends):
                covered = np.concatenate([np.arange(self._spans.last_real[end, column], end + 1) for end in ends])
                moved[place] = np.exp(np.nansum(own)) - np.prod(1 + self._benchmark[np.unique(covered)])
        return moved
