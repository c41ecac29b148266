"""skchange's ESAC, an outside rival for the second study. It needs the `rivals` extra."""

import math
from collections.abc import Callable
from importlib.util import find_spec

from slcore.arrays import Floats


def available() -> bool:
    """Whether skchange is installed."""
    return find_spec("skchange") is not None


def positions(panel: Floats, penalty_scale: float) -> list[int]:
    """ESAC's change-points in a T × N panel. Intervals may be of any length: skchange's default of 200 is too short."""
    from skchange.detectors import SeededBinarySegmentation
    from skchange.interval_scorers import ESACScore

    detector = SeededBinarySegmentation(ESACScore(penalty_scale=penalty_scale), max_interval_length=len(panel))
    return sorted(int(position) for position in detector.fit(panel).predict(panel))


def calibrate(alarms: Callable[[list[int], float], list[bool]], runs: int, alpha: float) -> float:
    """The penalty scale at which a share `alpha` of null runs raise an alarm, to within 1%.

    `alarms(runs, scale)` tries those runs. Bisection retries only those whose outcome may still change.
    """
    undecided, alarmed = list(range(runs)), 0
    low, high = 0.0, math.inf
    while high > 1.01 * low and high > 1e-3:
        scale = max(1.5 * low, 1.0) if math.isinf(high) else (low + high) / 2
        fired = [run for run, alarm in zip(undecided, alarms(undecided, scale), strict=True) if alarm]
        if alarmed + len(fired) > alpha * runs:
            low, undecided = scale, fired
        else:
            high, alarmed, undecided = scale, alarmed + len(fired), sorted(set(undecided) - set(fired))
    return high
