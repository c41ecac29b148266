"""How `detect`'s time and memory grow with the panel."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from benchmarks.measure import Measure, peak_bytes, seconds
from benchmarks.workloads import FIXED, OURS, PANELS, ROWS, SERIES
from slcore.arrays import Floats

LARGER = {"series": (ROWS, 10 * SERIES), "rows": (10 * ROWS, SERIES)}


def _peak(detect: Callable[[Floats], object], data: Floats) -> float:
    return 1 + peak_bytes(partial(detect, data)) / data.nbytes


def measures() -> Iterator[Measure]:
    """Times are medians over three panels, since one with a chance alarm is calibrated twice."""
    shapes = [(ROWS, SERIES), *LARGER.values()]
    for panel, make in PANELS.items():
        for name, detect in OURS.items():
            rounds = 5 if name == FIXED else 1
            draws = [seconds(*(partial(detect, make(*s, seed)) for s in shapes), rounds=rounds) for seed in range(3)]
            base, *times = np.median(draws, axis=0)
            for more, time in zip(LARGER, times, strict=True):
                yield Measure(f"{name}, ten times the {more}: {panel}", time / base, "≤", 12, "×", f"{time:.2g} s")
            peak = max(_peak(detect, make(*shape)) for shape in shapes)
            yield Measure(f"{name}, peak memory: {panel}", peak, "≤", 4, "×", "of the input, included; worst size")
