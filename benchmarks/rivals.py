"""The methods that the paper cites against its own detector, on a simulated panel with eight changes."""

from collections.abc import Iterator
from functools import partial

from benchmarks.measure import Measure, seconds
from benchmarks.workloads import eight_positions, noise
from slcore.arrays import Floats
from slcore.detection.detector import Detector
from slcore.detection.methods import METHODS

CITED = ("eh", "pilliat", "wbs", "sara", "smuce")


def _find(data: Floats, method: str, **threshold: float) -> None:
    Detector(data, method=method).find(**threshold)  # type: ignore[arg-type]


def measures() -> Iterator[Measure]:
    changed = noise()
    for k, position in enumerate(eight_positions(), 1):
        changed[position:, : 10 * k] += 0.5
    for case, data, threshold in (("noise, c=30", noise(), {"c": 30}), ("count=8", changed, {"count": 8})):
        ours, *others = seconds(*(partial(_find, data, method, **threshold) for method in ("sl", *CITED)), rounds=5)
        for method, taken in zip(CITED, others, strict=True):
            name = f"{METHODS[method].label} over the paper's detector, {case}"
            yield Measure(name, taken / ours, "≤", 10, "×", f"{1000 * taken:.0f} ms against {1000 * ours:.0f} ms")
