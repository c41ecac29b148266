"""Thresholds from earlier rows: a signal is raised if it scores as the strongest `per_year` a year lately did."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from slcore.shocks.episodes import is_same_episode
from slcore.shocks.peers import FIRST_ROW
from slcore.shocks.shock import YEAR

WARM_UP = 250
"""Returns before the first close that can raise an alert. They set the first thresholds."""
MEMORY = 1260
"""The rows, about five years, from which a threshold is set."""
_LONGEST_SIGNAL = 5  # rows


class Signal(NamedTuple):
    """What rows [start, stop) showed at the close of the last of them. `columns` are its stocks."""

    start: int
    stop: int
    score: float
    columns: frozenset[int]


@dataclass
class _Episode:
    """A run of signals in mostly the same stocks, which raises at most one alert."""

    strongest: Signal
    raised: bool = False


def _years_between(dates: pd.DatetimeIndex, first: int, row: int) -> float:
    return (dates[row] - dates[first]) / YEAR


def raised(
    signals: list[Signal], dates: pd.DatetimeIndex, per_year: float, aftermath: int | None
) -> Iterator[tuple[int, float]]:
    """Yield the index of each signal that raises an alert, and its return period in years.

    `signals` are in the order of `stop`, and then from the strongest. One belongs to an earlier episode if it has
    mostly the same stocks and starts within `aftermath` rows; with None, each is its own. An episode is raised once,
    when it passes the k-th highest score of the episodes of the last `MEMORY` rows, for k = `per_year` × their years.
    """
    episodes: list[_Episode] = []
    active: list[int] = []
    peaks = np.zeros(len(signals))  # the score of each episode's strongest signal
    peak_rows = np.zeros(len(signals), int)
    earlier_peaks = peaks[:0]
    threshold = np.inf
    today = -1
    for index, signal in enumerate(signals):
        row = signal.stop - 1
        if row != today:
            today = row
            earlier_peaks = peaks[: len(episodes)].copy()
            threshold = _threshold(earlier_peaks, peak_rows[: len(episodes)], dates, row, per_year)
            active = [k for k in active if row - peak_rows[k] < (aftermath or 0) + _LONGEST_SIGNAL]
        matches = [k for k in active if _continues(signal, episodes[k].strongest, aftermath or 0)]
        if not matches:
            matches = [len(episodes)]
            episodes.append(_Episode(signal))
            if aftermath is not None:
                active += matches
        own = max(matches, key=lambda k: (episodes[k].raised, peaks[k]))
        if signal.score > peaks[own]:
            episodes[own].strongest = signal
            peaks[own] = signal.score
            peak_rows[own] = row
        if signal.score > threshold and not episodes[own].raised:
            episodes[own].raised = True
            as_high = int((earlier_peaks >= signal.score).sum())
            yield index, _years_between(dates, FIRST_ROW - 1, row) / (1 + as_high)


def _continues(signal: Signal, earlier: Signal, aftermath: int) -> bool:
    """Say whether `signal` has mostly the stocks of an `earlier` one, and starts within `aftermath` rows of it."""
    shared = len(signal.columns & earlier.columns)
    near = signal.start < earlier.stop + aftermath
    return near and is_same_episode(shared, len(signal.columns), len(earlier.columns))


def _threshold(peaks: np.ndarray, rows: np.ndarray, dates: pd.DatetimeIndex, row: int, per_year: float) -> float:
    """Find the score to beat at `row`, from the `peaks` of earlier episodes and the `rows` of those peaks.

    It is infinite during the warm-up, and 0 if there were too few episodes to fill the quota.
    """
    if row < WARM_UP:
        return np.inf
    first = max(row - MEMORY, FIRST_ROW)
    recent = peaks[rows >= first]
    quota = max(round(per_year * _years_between(dates, first, row)), 1)
    return float(np.partition(recent, -quota)[-quota]) if len(recent) >= quota else 0.0
