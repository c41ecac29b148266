"""Simulated jumps to add to real returns: shocks to related stocks, and jumps that must not pass for one."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from slcore.arrays import Floats, Ints
from slcore.data.members import UNKNOWN_SECTOR
from slcore.errors import SlcoreError

HISTORY = 250  # rows from which a stock's σ is taken
_LARGEST_INDUSTRY_GROUP = 8  # a larger group is drawn from a sector


class Planting(NamedTuple):
    """The columns that jumped, over `rows` from the row `start`."""

    stocks: Ints
    start: int
    rows: int = 1


class Site:
    """One row of log `returns` (rows × stocks), to which the methods add. `excess` are the real ones less the market's.

    Each jump has the same random sign, and its size is in standard deviations of the stock's `excess`.
    """

    def __init__(
        self,
        returns: Floats,
        excess: Floats,
        industries: np.ndarray,
        sectors: np.ndarray,
        row: int,
        rng: np.random.Generator,
    ) -> None:
        self._returns, self._industries, self._sectors, self._row, self._rng = returns, industries, sectors, row, rng
        self._listed = np.isfinite(excess[row - HISTORY : row + 5]).all(axis=0) & (industries != UNKNOWN_SECTOR)
        self._past = np.nan_to_num(excess[row - HISTORY : row])
        self._sigma = rng.choice([-1, 1]) * self._past.std(axis=0)

    def _related(self, fewest: int, most: int, not_in: str = "") -> Ints:
        count = self._rng.integers(fewest, most + 1)
        labels = self._industries if count <= _LARGEST_INDUSTRY_GROUP else self._sectors
        names, sizes = np.unique(labels[self._listed & (labels != not_in)], return_counts=True)
        if not (sizes >= count).any():
            raise SlcoreError(f"This study needs {count} stocks of one known industry or sector. Use the S&P 500.")
        pool = np.flatnonzero(self._listed & (labels == self._rng.choice(names[sizes >= count])))
        return self._rng.permutation(pool)[:count]

    def _one_of_each(self, pool: Ints, labels: np.ndarray, count: int) -> Ints:
        shuffled = self._rng.permutation(pool[self._listed[pool]])
        return shuffled[np.sort(np.unique(labels[shuffled], return_index=True)[1])][:count]

    def _most_correlated(self, stocks: Ints) -> Ints:
        """All the stocks, from the one most correlated with these."""
        past = self._past / np.where(self._listed, self._sigma, np.inf)
        return np.argsort(-past.T @ past[:, stocks].sum(axis=1))

    def _earnings(self, stocks: Ints) -> Ints:
        self._returns[self._row, stocks] += self._rng.uniform(6, 15, len(stocks)) * self._sigma[stocks]
        return stocks

    def group(self, fewest: int = 4, most: int = 8, z: float = 0, uneven: bool = False, rows: int = 1) -> Planting:
        """A jump of `z` over `rows`, by default 4 to 10. If `uneven`, each stock's is times a lognormal factor."""
        stocks = self._related(fewest, most)
        sizes = (z or self._rng.uniform(4, 10)) * self._rng.lognormal(0, 0.5 * uneven, len(stocks))
        self._returns[self._row : self._row + rows, stocks] += sizes * self._sigma[stocks] / np.sqrt(rows)
        return Planting(stocks, self._row, rows)

    def in_percent(self) -> Planting:
        """The same log return, of 0.05 to 0.12, whatever each stock's volatility."""
        stocks = self._related(4, 8)
        self._returns[self._row, stocks] += self._rng.uniform(0.05, 0.12) * np.sign(self._sigma[stocks])
        return Planting(stocks, self._row)

    def after_another(self) -> Planting:
        """One to three rows earlier, another industry jumps by 10 together with one of these stocks."""
        planting = self.group()
        first = planting.stocks[0]
        earlier = np.append(self._related(6, 6, self._industries[first]), first)
        self._returns[self._row - self._rng.integers(1, 4), earlier] += 10 * self._sigma[earlier]
        return planting

    def beside_another(self) -> Planting:
        """On the same row, the 30 most correlated stocks of other sectors jump by 4, as on a turbulent day."""
        planting = self.group()
        nearest = self._most_correlated(planting.stocks)
        others = nearest[self._sectors[nearest] != self._sectors[planting.stocks[0]]][:30]
        self._returns[self._row, others] += 4 * self._sigma[others]
        return planting

    def beside_strangers(self) -> Planting:
        planting = self.group()
        elsewhere = np.flatnonzero(self._sectors != self._sectors[planting.stocks[0]])
        self._earnings(self._one_of_each(elsewhere, self._sectors, 4))
        return planting

    def strangers(self) -> Planting:
        stocks = self._one_of_each(np.arange(len(self._listed)), self._industries, 10)
        return Planting(self._earnings(stocks), self._row)

    def same_style(self) -> Planting:
        """Of different sectors, but among the fifth of all stocks that are most correlated with one stock."""
        nearest = self._most_correlated(self._rng.choice(np.flatnonzero(self._listed), 1))
        stocks = self._one_of_each(nearest[: len(nearest) // 5], self._sectors, 4)
        return Planting(self._earnings(stocks), self._row)

    def crash(self) -> Planting:
        stock = self._rng.choice(np.flatnonzero(self._listed), 1)
        self._returns[self._row, stock] += np.log(0.7)
        return Planting(stock, self._row)


GROUPS: dict[str, Callable[[Site], Planting]] = {
    "2 or 3 stocks of an industry": lambda site: site.group(2, 3),
    "4 to 8 of an industry": Site.group,
    "9 to 20 of a sector": lambda site: site.group(9, 20),
    "5 or 6, by 8σ": lambda site: site.group(5, 6, z=8),
    "4 to 8, by uneven sizes": lambda site: site.group(uneven=True),
    "4 to 8, by 5% to 12%": Site.in_percent,
    "4 to 8, over three days": lambda site: site.group(rows=3),
    "4 to 8, soon after a shock that shares a stock": Site.after_another,
    "4 to 8, while 30 correlated stocks move less": Site.beside_another,
    "4 to 8, on the day of four unrelated jumps": Site.beside_strangers,
}
NO_GROUPS: dict[str, Callable[[Site], Planting]] = {
    "Ten stocks of ten industries": Site.strangers,
    "Four correlated stocks of four sectors": Site.same_style,
    "One stock falls 30%": Site.crash,
}
