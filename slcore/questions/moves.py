"""What stocks and the market did over some rows, as the simple returns that a reader knows."""

import numpy as np
import pandas as pd

from slcore.arrays import Floats, Ints
from slcore.panel.market import Index
from slcore.questions.suspect import Flags

_GROSS_ERROR = np.log(9)  # a log return: just under that of a misplaced decimal point


def column_means(values: Floats) -> Floats:
    """Average each column's known values. One with none gives NaN, with no warning."""
    with np.errstate(invalid="ignore"):
        return np.nansum(values, axis=0) / np.isfinite(values).sum(axis=0)


class Moves:
    """Moves, from log `returns` and `simple` ones of dates × tickers. If `against_market`, the market's is subtracted.

    `equal_weighted` is the mean of each row's simple returns. It keeps every real jump, and leaves out only the
    returns to and from a flagged price that is ten times off or more. `market` is the return of the `index` on the rows
    that have one, and `equal_weighted` on all others.
    """

    def __init__(
        self, returns: pd.DataFrame, simple: Floats, flags: Flags, against_market: bool, index: Index | None = None
    ) -> None:
        log_returns = returns.to_numpy()
        self.simple = simple
        counted = self.simple
        if (huge := np.abs(log_returns) >= _GROSS_ERROR).any():
            counted = np.where(huge & flags.spoilt_returns(), np.nan, counted)
        self.equal_weighted = np.nan_to_num(column_means(counted.T))
        self.market = self.equal_weighted
        if index is not None:
            known = index.returns.reindex(returns.index).to_numpy()
            self.market = np.where(np.isnan(known), self.equal_weighted, known)
        self.against_market = against_market
        self._benchmark = self.market[:, None] * against_market

    def daily(self, rows: slice, columns: Ints) -> Floats:
        """Give these stocks' return on each row, as rows × columns."""
        return self.simple[rows, columns] - self._benchmark[rows]

    def over(self, rows: slice, columns: Ints) -> Floats:
        """Compound each stock's return over the rows that it has: ∏(1 + r) − ∏(1 + market), or ∏(1 + r) − 1."""
        own = self.simple[rows, columns]
        benchmark = np.where(np.isnan(own), 0, self._benchmark[rows])
        moved = np.nanprod(1 + own, axis=0) - np.prod(1 + benchmark, axis=0)
        return np.where(np.isnan(own).all(axis=0), np.nan, moved)

    def log_daily(self, rows: slice, columns: Ints) -> Floats:
        """Give `daily` as log returns, which add up over rows. They are 0 where a stock is not listed."""
        return np.nan_to_num(np.log1p(self.simple[rows, columns]) - np.log1p(self._benchmark[rows]))

    def strongest_row(self, rows: slice, columns: Ints) -> int:
        """Find the row on which these stocks, or all if there are none, moved most."""
        columns = columns if len(columns) else np.arange(self.simple.shape[1])
        return rows.start + int(np.nansum(np.abs(self.daily(rows, columns)), axis=1).argmax())
