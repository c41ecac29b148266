"""The online detectors side by side: their rows to a false alarm, and their delays after a change."""

from functools import partial

import numpy as np

from slcore.arrays import Floats
from slcore.detection.online.detector import ONLINE_METHODS
from slcore.detection.online.thresholds import thresholds
from slcore.simulations.metrics import mean_and_error
from slcore.simulations.runner import Runner, Table

SERIES, PATIENCE = 100, 1000
CHANGED = (1, 5, 30, 100)
NORMS = (1.0, 2.0)
DIRECTIONS = {"All rise": 1, "Half rise, half fall": -1}
_BLOCK = 20  # rows drawn at a time


def rows_to_alarm(method: str, shift: Floats, patience: float, rng: np.random.Generator) -> int:
    """The rows that a new detector takes, up to and including its first alarm, if every row has the mean `shift`."""
    statistic = ONLINE_METHODS[method](len(shift))
    levels, rows = thresholds(ONLINE_METHODS[method], len(shift), patience), 0
    while True:
        alarms = (statistic.advance(shift + rng.standard_normal((_BLOCK, len(shift)))) > levels).any(axis=1)
        if alarms.any():
            return rows + int(alarms.argmax()) + 1
        rows += _BLOCK


def equal_shifts(series: int, changed: int, norm: float, other_sign: int) -> Floats:
    """A shift of Euclidean `norm`, equal in the first `changed` series. Every second one is times `other_sign`."""
    shift = np.zeros(series)
    shift[:changed] = norm / np.sqrt(changed) * other_sign ** np.arange(changed)
    return shift


def delays(runner: Runner) -> Table:
    """Each online method's mean rows to an alarm, with no change and after shifts of several shapes."""
    for statistic in ONLINE_METHODS.values():
        thresholds(statistic, SERIES, PATIENCE)  # on every core, before the runs share them out
    runs, null_runs = runner.runs(1000, 5), runner.runs(400, 2)

    def measure(label: str, shift: Floats, count: int) -> list[tuple[float, float]]:
        tasks = {method: partial(rows_to_alarm, method, shift, PATIENCE) for method in ONLINE_METHODS}
        return [mean_and_error(runner.repeat(label, count, task, method)) for method, task in tasks.items()]

    no_change = measure("Online, no change", np.zeros(SERIES), null_runs)
    rows = [["No change", "", "", *(f"{mean:.0f} ± {error:.0f}" for mean, error in no_change), ""]]
    for norm in NORMS:
        for direction, sign in DIRECTIONS.items():
            for changed in CHANGED if sign > 0 else CHANGED[1:]:
                shift = equal_shifts(SERIES, changed, norm, sign)
                found = measure(f"Online, norm {norm:g}, {direction.lower()}, {changed} series", shift, runs)
                ours, *rivals = (mean for mean, _ in found)
                cells = [f"{mean:.1f} ± {error:.1f}" for mean, error in found]
                rows.append([direction, f"{norm:g}", str(changed), *cells, f"{ours / min(rivals):.2f}"])
    return Table(
        "Mean rows to an alarm (simulated)",
        ["Change", "Norm", "Series", *ONLINE_METHODS, "sl over the better rival"],
        rows,
        f"{SERIES} standard normal series and a patience of {PATIENCE:,}. The change is there from the first row, and "
        f"equal in size in the series that take part. Means of {runs:,} streams ({null_runs} with no change), ± their "
        "standard error. All methods see the same streams.",
    )
