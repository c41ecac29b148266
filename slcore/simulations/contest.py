"""Every method's answer on the same simulated panels, each with one change half-way through."""

import numpy as np
import pandas as pd

from slcore.arrays import Floats
from slcore.detection.detector import Detector
from slcore.detection.methods import METHODS, ONE_SERIES
from slcore.detection.parallel import parallel_map
from slcore.detection.refine import refined
from slcore.detection.search import ChangePoint
from slcore.progress import Progress, collect, silent
from slcore.simulations.simulate import equal_jumps

REFINED = "Sparsity likelihood, refined"
ON_THE_MEAN = [entry.label for entry in METHODS.values() if entry.family == ONE_SERIES]


def contest(
    rows: int,
    series: int,
    phi: float,
    changed: int,
    size: float,
    seed: int,
    runs: int,
    progress: Progress = silent,
) -> tuple[Floats, pd.DataFrame]:
    """Simulate `runs` panels of `equal_jumps`, and locate the change in each by every method.

    Returns the first panel (rows × series), and the positions found (runs × methods, by their labels).
    """

    def panel(run: int) -> Floats:
        return equal_jumps(rows, series, phi, changed, size, np.random.default_rng([seed, run]))

    def answers(run: int) -> dict[str, int]:
        data = panel(run)
        found = {e.label: Detector(data, phi=phi, variance=1, method=m).method.locate() for m, e in METHODS.items()}
        first = ChangePoint(found[METHODS["sl"].label], 0.0, rows, 0, rows)
        return {REFINED: refined(Detector(data, phi=phi, variance=1).panel, [first])[0].position} | found

    return panel(0), pd.DataFrame(collect(parallel_map(answers, range(runs)), runs, progress))
