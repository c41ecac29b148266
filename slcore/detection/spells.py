"""When each series is present. A spell is an unbroken run of its values, and any NaN ends one."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from slcore.arrays import Floats, Ints
from slcore.detection.compiled import kernel

Rows = NDArray[np.int32]
Mask = NDArray[np.bool_]


class Spells(NamedTuple):
    """An epoch is a run of rows with the same series present. A full panel has one.

    Series n covers rows [s, u) if ``until[epoch[s], n] >= u``.
    """

    epoch: Rows  # of each row
    until: Rows  # per epoch and series, the row before which its spell ends, or 0 if it is absent

    @classmethod
    def of(cls, data: NDArray[np.floating]) -> "Spells":
        """The spells of a T × N array."""
        return cls(*_spells(data))

    @property
    def full(self) -> bool:
        """Whether no value is missing."""
        return len(self.until) == 1 and bool(self.until.all())

    @property
    def edges(self) -> Ints:
        """The first row of each epoch."""
        return np.flatnonzero(np.diff(self.epoch, prepend=-1))

    def present(self, start: int, stop: int) -> Mask:
        """Rows [start, stop) × N: True where a series has a value."""
        return (self.until > 0)[self.epoch[start:stop]]

    def covering(self, start: int, stop: int) -> Mask:
        """For each of the N series, whether it has a value on every row of [start, stop)."""
        return self.until[self.epoch[start]] >= stop

    def around(self, row: int) -> tuple[Ints, Ints]:
        """Per series, the rows [since, until) of the spell that holds `row`; `until` is 0 if none does."""
        since = np.searchsorted(self.epoch, _first_epochs(self.until, self.epoch[row]))
        return since, self.until[self.epoch[row]].astype(np.int64)

    def means(self, data: NDArray[np.floating]) -> Floats:
        """Per epoch and series, the mean of its whole spell, or 0 if it is absent."""
        return _means(data, *self)


def centre(data: NDArray[np.floating]) -> None:
    """Take each spell's mean out of `data`, in place."""
    spells = Spells.of(data)
    for rows, mean in zip(np.split(data, spells.edges[1:]), spells.means(data), strict=True):
        rows -= mean


@kernel()
def _spells(data: Floats) -> tuple[Rows, Rows]:
    rows, series = data.shape
    epoch = np.zeros(rows, np.int32)
    for t in range(1, rows):
        now, past, differ = data[t], data[t - 1], False
        for n in range(series):
            differ |= np.isnan(now[n]) != np.isnan(past[n])
        epoch[t] = epoch[t - 1] + differ
    until, end = np.empty((epoch[-1] + 1, series), np.int32), np.zeros(series, np.int32)
    for t in range(rows - 1, -1, -1):
        if t == rows - 1 or epoch[t] != epoch[t + 1]:
            for n in range(series):
                end[n] = 0 if np.isnan(data[t, n]) else max(end[n], t + 1)
                until[epoch[t], n] = end[n]
    return epoch, until


@kernel()
def _first_epochs(until: Rows, epoch: int) -> Rows:
    """Per series, the first epoch that has the same `until` as this one."""
    ends = until[epoch]
    first_epoch = np.zeros(len(ends), np.int32)
    for e in range(epoch, -1, -1):
        for n in range(len(ends)):
            first_epoch[n] = e if until[e, n] == ends[n] else first_epoch[n]
    return first_epoch


@kernel()
def _means(data: Floats, epoch: Rows, until: Rows) -> Floats:
    total = np.zeros(until.shape)
    rows = np.zeros(until.shape)
    for t in range(len(data)):
        row, sums, counts = data[t], total[epoch[t]], rows[epoch[t]]
        for n in range(len(row)):
            sums[n] += row[n]
            counts[n] += 1
    for e in range(1, len(until)):  # carry each spell's sums to its last epoch
        for n in range(until.shape[1]):
            if until[e, n] == until[e - 1, n]:
                total[e, n] += total[e - 1, n]
                rows[e, n] += rows[e - 1, n]
    for e in range(len(until) - 1, -1, -1):  # and its mean back to its first
        for n in range(until.shape[1]):
            if e + 1 < len(until) and until[e, n] == until[e + 1, n]:
                total[e, n] = total[e + 1, n]
            else:
                total[e, n] = total[e, n] / rows[e, n] if until[e, n] else 0.0
    return total
