"""The online detector, a row at a time through its public interface, on simulated noise."""

from collections.abc import Iterator
from functools import partial

import slcore
from benchmarks.measure import Measure, seconds
from benchmarks.workloads import noise
from slcore.arrays import Floats

ROWS, SERIES = 5000, 100


def _watch(detector: slcore.OnlineDetector, stream: Floats) -> None:
    for row in stream:
        detector.update(row)


def measures() -> Iterator[Measure]:
    stream = noise(ROWS, SERIES)
    detectors = [slcore.OnlineDetector(SERIES, method=method) for method in ("sl", "ocd", "chan")]
    detectors.append(slcore.OnlineDetector(SERIES, training=noise(500, SERIES, seed=1)))
    times = seconds(*(partial(_watch, detector, stream) for detector in detectors), rounds=7)
    ours, ocd, chan, trained = (1e6 * taken / ROWS for taken in times)
    detail = f"{ours:.0f} µs a row, and {trained:.0f} µs with training"
    yield Measure("Online detector, 100 series", 1e3 / max(ours, trained), "≥", 10, " thousand rows/s", detail)
    yield Measure("Online detector over ocd", ours / ocd, "≤", 1, "×", f"ocd {ocd:.0f} µs a row, chan {chan:.0f} µs")
