"""An alarm, and what the rows before it say about the change. Every method's alarms are described alike."""

from dataclasses import dataclass

import numpy as np

from slcore.arrays import Floats
from slcore.detection import score
from slcore.detection.online.statistic import MAX_WINDOW

_FALSE_DISCOVERY_RATE = 0.05
_COMMON_VARIANCE = 25.0  # the prior variance of Σz/√N under a shift that all series share


@dataclass(frozen=True)
class Alarm:
    """Rows and series are numbered from 0.

    Attributes
    ----------
    row : int
        The row that raised it.
    start : int
        The estimated first row after the change: within the last 200 rows, and after any earlier alarm.
    series : list of int
        The columns that changed, strongest first: those that Benjamini and Hochberg's rule keeps at 5% over the rows
        from `start` to `row`, and at least one.
    """

    row: int
    start: int
    series: list[int]


def describe_alarm(row: int, latest_first: Floats) -> Alarm:
    """`latest_first` holds the standardised rows that may follow the change (rows × series), from `row` backwards.

    The start is the maximum-likelihood estimate. The likelihood ratio is that of equation 4, plus that of a
    shift which all series share.
    """
    lengths, series = latest_first.shape
    z = latest_first.cumsum(axis=0) / np.sqrt(np.arange(1, lengths + 1))[:, None]
    sparse = score.terms(z.ravel(), *score.weights_for(series, MAX_WINDOW)).reshape(z.shape).sum(axis=1)
    common = (z.sum(axis=1) ** 2 / series * _COMMON_VARIANCE / (1 + _COMMON_VARIANCE) - np.log1p(_COMMON_VARIANCE)) / 2
    best = int(np.logaddexp(sparse, common).argmax())
    return Alarm(row, row - best, _changed_series(z[best]))


def _changed_series(z: Floats) -> list[int]:
    order = np.argsort(-np.abs(z), kind="stable")
    kept = np.flatnonzero(score.p_values(z[order]) <= _FALSE_DISCOVERY_RATE * np.arange(1, len(z) + 1) / len(z))
    return order[: 1 + kept.max(initial=0)].tolist()
