"""Thresholds for a patience, or in-control average run length: the mean number of rows to a false alarm."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from slcore.arrays import Floats, Ints
from slcore.detection.online.statistic import MAX_WINDOW, OnlineStatistic
from slcore.detection.parallel import parallel_map

MIN_PATIENCE = 5
_STREAMS = 400
_WARM_UP = 100  # rows in which the long windows fill, and alarms are rarer
_MAX_LENGTH = 5000  # rows of a stream
_MAX_VALUES = 2e8  # rows × series over all streams, which bounds the time taken
_MIN_ALARMS = 100  # behind a threshold, for a standard error of a tenth in its patience
_MAX_EXTRAPOLATION = 10  # times the longest patience that the streams measure
_TAIL_RATIO = 8  # the tail is fitted from a patience this many times below the longest that the streams measure


def _stream_length(series: int, patience: float) -> int:
    """Rows of each simulated stream."""
    return MAX_WINDOW + int(min(patience / 2, _MAX_LENGTH, _MAX_VALUES / _STREAMS / series))


def longest_reliable_patience(series: int) -> int:
    """Beyond this, a threshold is extrapolated so far that its patience may be off by more than half."""
    return _MAX_EXTRAPOLATION * _STREAMS * _stream_length(series, math.inf) // _MIN_ALARMS


@lru_cache(maxsize=64)
def thresholds(statistic: type[OnlineStatistic], series: int, patience: float) -> tuple[float, ...]:
    """Simulate the thresholds for independent series of standard normal noise."""
    return _simulated(statistic, series, patience, lambda length, rng: rng.standard_normal((length, series)))


def resampled_thresholds(statistic: type[OnlineStatistic], residuals: Floats, patience: float) -> tuple[float, ...]:
    """Simulate the thresholds for noise like the T × N `residuals`.

    Whole rows are drawn and given a random sign, which keeps their tails and the correlation between the series.
    """

    def draw(length: int, rng: np.random.Generator) -> Floats:
        return rng.choice(residuals, length) * rng.choice([-1.0, 1.0], (length, 1))

    return _simulated(statistic, residuals.shape[1], patience, draw)


def _simulated(
    statistic: type[OnlineStatistic], series: int, patience: float, draw: Callable[[int, np.random.Generator], Floats]
) -> tuple[float, ...]:
    """A threshold for each component of the statistic, such that any is passed once in `patience` rows.

    They come from streams of noise, of which `draw` gives so many rows. Each component alone has the same patience.
    Beyond what the streams can measure, a threshold is extrapolated as a linear function of log patience.
    """
    length = _stream_length(series, patience)

    def running_maxima(rng: np.random.Generator) -> Floats:
        return np.maximum.accumulate(statistic(series).advance(draw(length, rng)))

    maxima = np.array(list(parallel_map(running_maxima, np.random.default_rng(0).spawn(_STREAMS))))
    curves = [_PatienceCurve(maxima[:, :, which]) for which in range(statistic.width)]

    def levels(marginal: float) -> Floats:
        return np.array([curve.threshold(marginal) for curve in curves])

    measured = min(patience, _STREAMS * length / _MIN_ALARMS)

    def joint_patience(marginal: float) -> float:
        run_lengths = (maxima <= levels(marginal)).all(axis=2).sum(axis=1)
        return float(_mean_run_length(run_lengths[:, None], length)[0])

    # The components seldom alarm together, so each needs up to `width` times the patience of all.
    factors = np.geomspace(1, statistic.width, 1 + 16 * (statistic.width - 1))
    factor = min(factors, key=lambda factor: abs(math.log(joint_patience(measured * factor) / measured)))
    return tuple(levels(patience * factor).tolist())


def _mean_run_length(run_lengths: Ints, length: int) -> Floats:
    """By threshold, the mean rows to an alarm. `run_lengths` (streams × thresholds) counts the rows before the first.

    A stream with no alarm in its `length` is censored, and is taken to go on at the alarm rate seen after the warm-up.
    """
    censored = run_lengths == length
    observed = run_lengths + ~censored
    late_alarms = ((run_lengths >= _WARM_UP) & ~censored).sum(axis=0)
    rows_per_alarm = np.maximum(observed - _WARM_UP, 0).sum(axis=0) / np.maximum(late_alarms, 0.5)
    return observed.mean(axis=0) + censored.mean(axis=0) * rows_per_alarm


class _PatienceCurve:
    """One component's threshold as a function of patience, from its running maxima (streams × rows)."""

    def __init__(self, maxima: Floats) -> None:
        self._levels = np.unique(maxima[:, [MIN_PATIENCE - 1, 30, -1]])  # these span every patience in reach
        run_lengths = np.array([np.searchsorted(stream, self._levels, "right") for stream in maxima])
        self._log_patience = np.maximum.accumulate(np.log(_mean_run_length(run_lengths, maxima.shape[1])))
        self._longest = math.log(maxima.size / _MIN_ALARMS)

    def threshold(self, patience: float) -> float:
        wanted = math.log(patience)
        if wanted <= self._longest:
            return self._measured(wanted)
        last, span = self._measured(self._longest), math.log(_TAIL_RATIO)
        slope = (last - self._measured(self._longest - span)) / span
        return last + slope * (wanted - self._longest)

    def _measured(self, log_patience: float) -> float:
        return float(np.interp(log_patience, self._log_patience, self._levels))
