"""Thresholds from earlier rows: a signal is raised if it scores as the strongest `per_year` a year lately did.

Which signals are news is decided without the rate, which only sets the threshold that they must pass. So every alert
at one rate is also an alert at any higher rate.
"""

from collections.abc import Iterator, Sequence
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
LARGER_MOVE = 1.5
"""A signal of this many times an earlier one's `size` is clearly worse, whatever its score."""


class Signal(NamedTuple):
    """What rows [start, stop) showed at the close of the last of them. `columns` are its stocks.

    `size` is how far they moved, for a score that levels off in large moves.
    """

    start: int
    stop: int
    score: float
    columns: frozenset[int]
    rising: bool = True
    size: float = 0.0


class Passed(NamedTuple):
    """A signal that raises an alert: its `place` in the list of signals, and its return period in `years`.

    `continues` is the row on which its episode was last raised, if it was.
    """

    place: int
    years: float
    continues: int | None


def raised(
    signals: Sequence[Signal],
    dates: pd.DatetimeIndex,
    per_year: float,
    aftermath: int,
    worse: float,
    first_row: int = FIRST_ROW,
) -> Iterator[Passed]:
    """Yield each signal that is news, and that passes the k-th highest score of the news of the last `MEMORY` rows.

    k is `per_year` × the years of those rows. `signals` begin at `first_row`, and are in the order of `stop` and then
    from the strongest. `aftermath` and `worse` say which of them are news, as in `_news`.
    """
    rows = np.array([signal.stop - 1 for signal in signals], int)
    scores = np.zeros(len(signals))  # 0 for a signal that is not news
    peaks = np.zeros(len(signals))  # 0 also for one that its episode has since outdone
    is_raised = np.zeros(len(signals), bool)
    today = -1
    for place, episode in _news(signals, aftermath, worse):
        score = signals[place].score
        if rows[place] != today:
            today = int(rows[place])
            earlier_peaks = peaks[:place].copy()
            threshold = _threshold(scores[:place], rows[:place], dates, today, per_year, first_row)
        scores[place] = score
        peaks[place] = score if all(scores[earlier] < score for earlier in episode) else 0
        peaks[[earlier for earlier in episode if scores[earlier] < score]] = 0
        if score > threshold:
            is_raised[place] = True
            years = _years_between(dates, first_row - 1, today) / (1 + int((earlier_peaks >= score).sum()))
            last_raised = max((int(rows[earlier]) for earlier in episode if is_raised[earlier]), default=None)
            yield Passed(place, years, last_raised)


def _news(signals: Sequence[Signal], aftermath: int, worse: float) -> Iterator[tuple[int, list[int]]]:
    """Yield the place of each signal that is news, with the places of the earlier news of its episode.

    Its episode is the news in mostly the same stocks that ended less than `aftermath` rows before it began.
    """
    longest = max((signal.stop - signal.start for signal in signals), default=0)
    recent: list[int] = []
    for place, signal in enumerate(signals):
        recent = [earlier for earlier in recent if signal.stop - longest < signals[earlier].stop + aftermath]
        overlapping = [earlier for earlier in recent if not signal.columns.isdisjoint(signals[earlier].columns)]
        episode = [earlier for earlier in overlapping if _continues(signal, signals[earlier], aftermath)]
        if _is_news(signal, [signals[earlier] for earlier in episode], worse):
            recent.append(place)
            yield place, episode


def _continues(signal: Signal, earlier: Signal, aftermath: int) -> bool:
    """Say whether `signal` has mostly the stocks of an `earlier` one, and starts within `aftermath` rows of it."""
    shared = len(signal.columns & earlier.columns)
    near = signal.start < earlier.stop + aftermath
    return near and is_same_episode(shared, len(signal.columns), len(earlier.columns))


def _is_news(signal: Signal, episode: list[Signal], worse: float) -> bool:
    """Say whether `signal` is clearly worse than all of its `episode` that went its way since the last turn.

    That takes `worse` times the score, or `LARGER_MOVE` times the size.
    An episode has at most one piece of news at each close.
    """
    if any(earlier.stop == signal.stop for earlier in episode):
        return False
    turns = [earlier.stop for earlier in episode if earlier.rising != signal.rising and earlier.stop <= signal.start]
    last_turn = max(turns, default=0)
    same_way = [earlier for earlier in episode if earlier.rising == signal.rising and earlier.stop > last_turn]
    return all(signal.score > worse * earlier.score or signal.size > LARGER_MOVE * earlier.size for earlier in same_way)


def _years_between(dates: pd.DatetimeIndex, first: int, row: int) -> float:
    return (dates[row] - dates[first]) / YEAR


def _threshold(
    scores: np.ndarray, rows: np.ndarray, dates: pd.DatetimeIndex, row: int, per_year: float, first_row: int
) -> float:
    """Find the score to beat at `row`, from the `scores` of earlier news and their `rows`.

    It is infinite during the warm-up, and 0 if there was too little news to fill the quota.
    """
    if row < WARM_UP:
        return np.inf
    first = max(row - MEMORY, first_row)
    recent = scores[rows >= first]
    quota = max(round(per_year * _years_between(dates, first, row)), 1)
    return float(np.partition(recent, -quota)[-quota]) if len(recent) >= quota else 0.0
