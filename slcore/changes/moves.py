"""What stocks did over some rows, in the units that a reader knows."""

import numpy as np

from slcore.changes.timeline import rows_per_year
from slcore.detection.compiled import Floats, Ints
from slcore.prepare.market import robust_market
from slcore.prepare.panel import Prepared


def column_means(values: Floats) -> Floats:
    """NaN, with no warning, for a column that has no value."""
    with np.errstate(invalid="ignore"):
        return np.nansum(values, axis=0) / np.isfinite(values).sum(axis=0)


class Moves:
    """Rows and columns are those of the recipe's panel. Under a relative recipe the market is subtracted."""

    def __init__(self, prepared: Prepared) -> None:
        self._prepared = prepared
        self._simple = np.expm1(prepared.returns.loc[prepared.dates, prepared.tickers].to_numpy())
        self.market = np.nan_to_num(robust_market(self._simple))
        self._benchmark = self.market[:, None] * prepared.recipe.relative
        self.per_year = rows_per_year(prepared.dates)

    def daily(self, rows: slice, columns: Ints) -> Floats:
        return self._simple[rows, columns] - self._benchmark[rows]

    def over(self, rows: slice, columns: Ints) -> Floats:
        """Each stock's compounded simple return, on those of the rows for which it is listed."""
        own = self._simple[rows, columns]
        benchmark = np.where(np.isnan(own), 0, self._benchmark[rows])
        moved = np.nanprod(1 + own, axis=0) - np.prod(1 + benchmark, axis=0)
        return np.where(np.isnan(own).all(axis=0), np.nan, moved)

    def variances(self, rows: slice, columns: Ints) -> Floats:
        """Under a risk recipe: each row's squared move, annualised."""
        return self._prepared.measured.to_numpy()[rows, columns] ** 2 * self.per_year

    def level(self, rows: slice, columns: Ints) -> Floats:
        """Annualised volatility under a risk recipe, and otherwise the mean return per row."""
        if self._prepared.recipe.risk:
            return np.sqrt(column_means(self.variances(rows, columns)))
        return column_means(self.daily(rows, columns))

    def strongest_row(self, rows: slice, columns: Ints) -> int:
        """The row on which these stocks, or all if there are none, moved most."""
        columns = columns if len(columns) else np.arange(self._simple.shape[1])
        return rows.start + int(np.nansum(np.abs(self.daily(rows, columns)), axis=1).argmax())
