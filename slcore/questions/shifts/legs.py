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
    """Find the rows of the main move in `log_returns` (rows × stocks), and of any move the other way.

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
        first = start + burst[0]
        last = start + burst[1]
        if _largest_fall(path, first, last)[1] < path[last] - path[first]:  # or the main move would be the smaller
            start = first
            stop = last
        else:
            burst = None
    other, fall = _largest_fall(path, start, stop)
    if fall >= WORTH_TELLING * size:
        return [slice(start, stop), other]
    return [slice(start, stop) if burst or path[-1] < MOST_OF_A_MOVE * size else slice(0, rows)]


def _largest_fall(path: Floats, start: int, stop: int) -> tuple[slice, float]:
    """Find the rows and the size of the larger of the falls into rows [start, stop) and out of them."""
    peak_before = int(path[: start + 1].argmax())
    trough_after = stop + int(path[stop:].argmin())
    fall_before = path[peak_before] - path[start]
    fall_after = path[stop] - path[trough_after]
    if fall_after >= fall_before:
        return slice(stop, trough_after), fall_after
    return slice(peak_before, start), fall_before


def _path(log_returns: Floats) -> Floats:
    """Sum the stocks' returns, each with the sign that gives the largest rise, into one running total.

    It has a value before the first row and after each.

    They are sought from each stock's move over all the rows and on the most volatile one, and from the opposites of
    those, by twice taking the signs of the moves over the largest rise.
    """
    sums = np.vstack([np.zeros(log_returns.shape[1]), log_returns.cumsum(axis=0)])
    best = np.zeros(len(sums))
    largest = 0.0
    most_volatile = log_returns[np.abs(log_returns).sum(axis=1).argmax()]
    for moves in (sums[-1], most_volatile, -sums[-1], -most_volatile):
        for _ in range(2):
            start, stop = _largest_rise(sums @ np.sign(moves))
            moves = sums[stop] - sums[start]
        if np.abs(moves).sum() > largest:
            best = sums @ np.sign(moves)
            largest = np.abs(moves).sum()
    return best


def _largest_rise(path: Floats) -> tuple[int, int]:
    """Find the positions of the trough and the later peak that are furthest apart in value."""
    stop = int((path - np.minimum.accumulate(path)).argmax())
    return int(path[: stop + 1].argmin()), stop


def _burst(path: Floats, rise: float, longest: int) -> tuple[int, int] | None:
    """Find the ends of the fewest rows, at most `longest`, over which `path` gains `rise`."""
    for rows in range(1, min(longest, len(path) - 1) + 1):
        gains = path[rows:] - path[:-rows]
        if gains.max() >= rise:
            return int(gains.argmax()), int(gains.argmax()) + rows
    return None
