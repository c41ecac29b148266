"""What stocks and the market did over some rows, as the simple returns that a reader knows."""

import numpy as np

from slcore.arrays import Floats, Ints


def column_means(values: Floats) -> Floats:
    """Average each column's known values. One with none gives NaN, with no warning."""
    with np.errstate(invalid="ignore"):
        return np.nansum(values, axis=0) / np.isfinite(values).sum(axis=0)


class Moves:
    """Moves, from `simple` returns of rows × stocks and the `market`'s, which is subtracted if `against_market`."""

    def __init__(self, simple: Floats, market: Floats, against_market: bool) -> None:
        self.simple = simple
        self.market = market
        self._benchmark = market[:, None] * against_market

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
