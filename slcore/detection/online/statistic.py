"""What every online statistic offers, and the recent sums that those over windows share."""

from abc import ABC, abstractmethod

import numpy as np

from slcore.arrays import Floats
from slcore.detection.compiled import kernel

MAX_WINDOW = 200  # rows


class OnlineStatistic(ABC):
    """Follows a stream of N series, which are independent and standard normal until their mean changes."""

    width = 1  # the number of components of the statistic. Each has its own threshold.

    def __init__(self, series: int) -> None:
        self.series = series

    @abstractmethod
    def reset(self) -> None:
        """Forget every row so far."""

    @abstractmethod
    def advance(self, rows: Floats) -> Floats:
        """Take in T × N finite values, and give the statistics after each row (T × `width`)."""


class WindowedStatistic(OnlineStatistic):
    """A statistic of z = (sum of the last k rows)/√k, for k up to `MAX_WINDOW`. Rows before the first count as 0.

    `prefix` is a ring of running sums: the sum of the first t rows is at index t modulo its length.
    """

    def __init__(self, series: int) -> None:
        super().__init__(series)
        self.prefix = np.zeros((MAX_WINDOW + 1, series))
        self.rows = 0

    def reset(self) -> None:
        self.prefix[:] = 0
        self.rows = 0


@kernel()
def push(prefix: Floats, rows_before: int, row: Floats) -> None:
    """Add a row to the ring of running sums."""
    before, after = prefix[rows_before % len(prefix)], prefix[(rows_before + 1) % len(prefix)]
    for n in range(len(row)):
        after[n] = before[n] + row[n]
