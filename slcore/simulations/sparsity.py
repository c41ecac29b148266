"""Each method's power as a change of fixed total size spreads from three series to all of them."""

from functools import partial

import numpy as np
import pandas as pd

from slcore.detection.detector import Detector
from slcore.detection.methods import METHODS
from slcore.simulations.runner import Runner, Table

ROWS, SERIES, NORM = 200, 100, 1.0
CHANGED = (3, 6, 12, 25, 50, 100)
DIRECTIONS = {"All rise": 1, "Half rise, half fall": -1}


def _maxima(changed: int, other_sign: int, rng: np.random.Generator) -> list[float]:
    panel = rng.standard_normal((ROWS, SERIES))
    panel[2 * ROWS // 5 :, :changed] += NORM / np.sqrt(max(changed, 1)) * other_sign ** np.arange(changed)
    return [float(Detector(panel, phi=0, variance=1, method=method).method.maxima().max()) for method in METHODS]


def power(runner: Runner) -> Table:
    """Each method's power at a simulated 5% threshold, by the number of series that change."""
    null_runs, runs = runner.runs(1000, 20), runner.runs(200, 2)
    thresholds = np.quantile(runner.repeat("Sparsity, no change", null_runs, partial(_maxima, 0, 1)), 0.95, axis=0)
    shares = {}
    for direction, sign in DIRECTIONS.items():
        for changed in CHANGED:
            maxima = runner.repeat(f"Sparsity {changed}", runs, partial(_maxima, changed, sign), direction)
            shares[direction, changed] = np.mean(np.array(maxima) > thresholds, axis=0)
    frame = pd.DataFrame(shares, [entry.label for entry in METHODS.values()])
    return Table(
        "Power in percent, by the number of series that change (simulated)",
        ["Directions", "Method", *map(str, CHANGED)],
        [[way, label, *(round(100 * p) for p in row)] for way in DIRECTIONS for label, row in frame[way].iterrows()],
        f"T = {ROWS}, N = {SERIES}, white noise of variance 1, and equal jumps after row {2 * ROWS // 5} whose "
        f"squares sum to {NORM**2:g}. Each method's threshold is the 95% quantile of its top score on {null_runs:,} "
        f"panels with no change. All see the same {runs} panels per figure, so its standard error is at most "
        f"{50 / np.sqrt(runs):.1f}.",
    )
