"""The rows on which a shock's move happened, when its stocks turned or did most of it at once.

All of this is in log returns, which add up over rows. The *path* is the running sum over the stocks, with the sign of
each stock set so that the move is a rise.
"""

import numpy as np

from slcore.arrays import Floats
from slcore.questions.events import WORTH_TELLING

MOST_OF_A_MOVE = 0.8
_BURST = 1 / 3  # the longest burst, as a share of the event's rows


def legs(log_returns: Floats) -> list[slice]:
    """The rows of the main move in `log_returns` (rows × stocks), and of the move the other way if there is one.

    The main move is the path's largest rise. If a third of the rows or fewer hold `MOST_OF_A_MOVE`, it is those. The
    other leg is the larger of the falls that lead into it and out of it. With no burst, no other leg and most of the
    rise left at the end, the move takes all the rows.
    """
    rows = len(log_returns)
    path = _path(log_returns)
    start, stop = _largest_rise(path)
    size = path[stop] - path[start]
    if rows == 1 or size <= 0:
        return [slice(0, rows)]
    burst = _burst(path[start : stop + 1], MOST_OF_A_MOVE * size, int(_BURST * rows))
    if burst:
        first, last = start + burst[0], start + burst[1]
        if _largest_fall(path, first, last)[1] < path[last] - path[first]:  # or the main move would be the smaller
            start, stop = first, last
        else:
            burst = None
    other, fall = _largest_fall(path, start, stop)
    if fall >= WORTH_TELLING * size:
        return [slice(start, stop), other]
    return [slice(start, stop) if burst or path[-1] < MOST_OF_A_MOVE * size else slice(0, rows)]


def _largest_fall(path: Floats, start: int, stop: int) -> tuple[slice, float]:
    """The rows and the size of the larger of the falls that lead into rows [start, stop) and out of them."""
    peak_before, trough_after = int(path[: start + 1].argmax()), stop + int(path[stop:].argmin())
    fall_before, fall_after = path[peak_before] - path[start], path[stop] - path[trough_after]
    if fall_after >= fall_before:
        return slice(stop, trough_after), fall_after
    return slice(peak_before, start), fall_before


def _path(log_returns: Floats) -> Floats:
    """It has a value before the first row and after each. The signs are those that give the largest rise.

    They are sought from each stock's move over all the rows and on the most volatile one, and from the opposites of
    those, by twice taking the signs of the moves over the largest rise.
    """
    sums = np.vstack([np.zeros(log_returns.shape[1]), log_returns.cumsum(axis=0)])
    best, largest = np.zeros(len(sums)), 0.0
    most_volatile = log_returns[np.abs(log_returns).sum(axis=1).argmax()]
    for moves in (sums[-1], most_volatile, -sums[-1], -most_volatile):
        for _ in range(2):
            start, stop = _largest_rise(sums @ np.sign(moves))
            moves = sums[stop] - sums[start]
        if np.abs(moves).sum() > largest:
            best, largest = sums @ np.sign(moves), np.abs(moves).sum()
    return best


def _largest_rise(path: Floats) -> tuple[int, int]:
    stop = int((path - np.minimum.accumulate(path)).argmax())
    return int(path[: stop + 1].argmin()), stop


def _burst(path: Floats, rise: float, longest: int) -> tuple[int, int] | None:
    """The ends of the fewest rows, at most `longest`, over which `path` gains `rise`."""
    for rows in range(1, min(longest, len(path) - 1) + 1):
        gains = path[rows:] - path[:-rows]
        if gains.max() >= rise:
            return int(gains.argmax()), int(gains.argmax()) + rows
    return None
