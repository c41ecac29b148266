"""skchange's ESAC, an outside rival for the second study. It needs the `rivals` extra."""

import math
from collections.abc import Callable
from importlib.util import find_spec

from slcore.detection.compiled import Floats


def available() -> bool:
    return find_spec("skchange") is not None


def positions(panel: Floats, penalty_scale: float) -> list[int]:
    """Intervals may span the whole panel: skchange's default of 200 rows would handicap it."""
    from skchange.detectors import SeededBinarySegmentation
    from skchange.interval_scorers import ESACScore

    detector = SeededBinarySegmentation(ESACScore(penalty_scale=penalty_scale), max_interval_length=len(panel))
    return sorted(int(position) for position in detector.fit(panel).predict(panel))


def calibrate(alarms: Callable[[list[int], float], list[bool]], runs: int, alpha: float) -> float:
    """The penalty scale at which a share `alpha` of null runs raise an alarm, to within 1%.

    `alarms(runs, scale)` tries those runs. Bisection retries only the runs still in doubt.
    """
    doubtful, certain = list(range(runs)), 0
    low, high = 0.0, math.inf
    while high > 1.01 * low and high > 1e-3:
        scale = max(1.5 * low, 1.0) if math.isinf(high) else (low + high) / 2
        fired = [run for run, alarm in zip(doubtful, alarms(doubtful, scale), strict=True) if alarm]
        if certain + len(fired) > alpha * runs:
            low, doubtful = scale, fired
        else:
            high, certain, doubtful = scale, certain + len(fired), sorted(set(doubtful) - set(fired))
    return high
