"""`detect` beside other packages: how long each takes, and what it finds. The `bench` extra installs them all."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from benchmarks.measure import Measure, seconds
from benchmarks.workloads import DEFAULT, FIXED, OURS, PANELS, ROWS, SERIES, eight_changes, eight_positions, noise
from slcore.arrays import Floats
from slcore.simulations.runner import Table

ESAC, KERNEL = "skchange, ESAC", "ruptures, KernelCPD"
PENALTY = 1.4 * SERIES  # ruptures has no default; a split of pure noise gains about 1.2 a series at best
NEAR, BRIEF_PANELS = 10, 10
_REPEATS = {FIXED: 10}  # calls in one turn, as one alone is too short to see the machine as the others do


def _esac(skchange: Any, data: Floats) -> Sequence[int]:
    score = import_module("skchange.interval_scorers").ESACScore()
    return import_module("skchange.detectors").SeededBinarySegmentation(score).fit(data).predict(data)


PEERS: dict[str, tuple[str, Callable[[Any, Floats], Sequence[int]]]] = {
    ESAC: ("skchange", _esac),
    KERNEL: ("ruptures", lambda lib, data: lib.KernelCPD("linear").fit(data).predict(pen=PENALTY)[:-1]),
    "ruptures-rs, Binseg": ("ruptures_rs", lambda lib, data: lib.Binseg("l2").fit(data).predict(pen=PENALTY)[:-1]),
    "changeforest, `change_in_mean`": (
        "changeforest",
        lambda lib, data: lib.changeforest(data, "change_in_mean", "bs").split_points(),
    ),
    "fastcpd, `detect_mean`": ("fastcpd", lambda lib, data: lib.detect_mean(data, cp_only=True).cp_set),
}


def _installed() -> dict[str, Callable[[Floats], Sequence[int]]]:
    peers = {name: partial(run, import_module(lib)) for name, (lib, run) in PEERS.items() if find_spec(lib)}
    return {**OURS, **peers}


@cache
def _times(panel: str) -> dict[str, float]:
    data, detectors = PANELS[panel](), _installed()

    def turn(name: str) -> None:
        for _ in range(_REPEATS.get(name, 1)):
            detectors[name](data)

    times = seconds(*(partial(turn, name) for name in detectors), rounds=3)
    return {name: time / _REPEATS.get(name, 1) for name, time in zip(detectors, times, strict=True)}


def _hits(found: Sequence[int], truth: Sequence[int]) -> int:
    return sum(any(abs(position - each) <= NEAR for position in found) for each in truth)


def _finds_brief(detector: Callable[[Floats], Sequence[int]], seed: int) -> bool:
    data, start = noise(seed=seed), 500 + 300 * seed
    data[start : start + 60, :5] += 1.5
    return _hits(detector(data), [start, start + 60]) > 0


def measures() -> Iterator[Measure]:
    for panel in PANELS:
        times = _times(panel)
        pairs = [(FIXED, ESAC, 40), (DEFAULT, ESAC, 8), (FIXED, KERNEL, 50 if panel == "noise" else 5)]
        pairs += [(DEFAULT, KERNEL, 1)]
        for ours, peer, target in pairs:
            detail = f"{times[ours]:.2g} s, {times[peer]:.2g} s"
            yield Measure(f"{ours} against {peer}: {panel}", times[peer] / times[ours], "≥", target, "×", detail)


def tables() -> Iterator[Table]:
    detectors = _installed()
    rows = [
        [
            name,
            *(f"{_times(panel)[name]:.2g} s" for panel in PANELS),
            len(detector(noise())),
            f"{_hits(detector(eight_changes()), eight_positions())} of 8",
            f"{sum(_finds_brief(detector, seed) for seed in range(BRIEF_PANELS))} of {BRIEF_PANELS}",
        ]
        for name, detector in detectors.items()
    ]
    absent = ", ".join(lib for name, (lib, _) in PEERS.items() if name not in detectors)
    yield Table(
        f"Time, and what is found, on {ROWS} × {SERIES} (simulated)",
        ["Detector", "Noise", "Eight changes", "Found in noise", "Of the eight", "Brief change"],
        rows,
        f"Each of the eight changes is 1σ in 10 series. The brief one is 1.5σ in 5 series for 60 rows, in "
        f"{BRIEF_PANELS} panels. Found means within {NEAR} rows (of either end, for the brief one)."
        + (f" Not installed: {absent}. The `bench` extra has them." if absent else ""),
    )
