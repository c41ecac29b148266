"""The detector against its rivals and its floors, on simulated noise, so that the whole scan runs."""

import tracemalloc
from collections.abc import Iterator
from functools import partial

import numpy as np
import ruptures
from skchange.detectors import SeededBinarySegmentation
from skchange.interval_scorers import ESACScore

import slcore
from benchmarks.measure import Measure, seconds
from slcore.detection import windows as grid
from slcore.detection.compiled import Floats, Ints, in_slices, kernel
from slcore.detection.kernel import contrast
from slcore.detection.noise import Noise
from slcore.detection.scan import Scan
from slcore.detection.statistic import Panel, SparsityLikelihood
from tests.plain import Reference

ROWS, SERIES = 3849, 500
REPEATS = 10  # calls of `detect` in one turn, as one alone is too short to see the machine as its rivals do


def _detect(data: Floats, times: int = 1) -> None:
    if any(slcore.detect(data, c=30).positions for _ in range(times)):
        raise RuntimeError("A change was found in noise, so the whole scan did not run.")


@kernel(fastmath=True)
def _sum_squares(prefix: Floats, sums: Floats, windows: Ints, out: Floats) -> None:
    for w in range(len(windows)):
        s, t, u = windows[w, 0], windows[w, 1], windows[w, 2]
        left, right = contrast(sums, s, t, u)
        total = 0.0
        for n in range(prefix.shape[1]):
            total += ((prefix[u, n] - prefix[t, n]) * right - (prefix[t, n] - prefix[s, n]) * left) ** 2
        out[w] = total


def _against_rivals(data: Floats) -> Iterator[Measure]:
    ours, esac, kernel_cpd = seconds(
        partial(_detect, data, REPEATS),
        lambda: SeededBinarySegmentation(ESACScore()).fit(data).predict(data),
        lambda: ruptures.KernelCPD("linear").fit(data).predict(pen=3 * SERIES),
        rounds=5,
    )
    ours /= REPEATS
    for name, theirs, target in (("skchange's ESAC", esac, 30), ("ruptures' KernelCPD", kernel_cpd, 50)):
        yield Measure(
            f"`detect` against {name}", theirs / ours, "≥", target, "×", f"{ours * 1e3:.0f} ms, {theirs:.1f} s"
        )


def _against_floors(data: Floats) -> Iterator[Measure]:
    panel, reference = Panel(data, Noise((0.0,))), Reference(data, 0.0, 1.0)
    windows = grid.place(0, ROWS, *grid.scales(ROWS))[0]
    out = np.empty(len(windows))

    def scan() -> Floats:
        return Scan(SparsityLikelihood(panel)).maxima()

    def squares() -> None:
        """On the same cores, with the windows ready and in the same cache-friendly order."""
        in_slices(lambda part: _sum_squares(panel.prefix, panel.sums, windows[part], out[part]), len(out), SERIES)

    np.testing.assert_allclose(scan(), reference.maxima(), atol=1e-8)
    ours, floor = (1e9 * time / (len(windows) * SERIES) for time in seconds(scan, squares, rounds=15))
    plain = 1e9 * seconds(reference.maxima, rounds=1)[0] / (len(windows) * SERIES)
    yield Measure("Scan against plain SciPy", plain / ours, "≥", 80, "×", f"{ours:.2f} ns, {plain:.0f} ns a term")
    yield Measure("Scan over a compiled sum of z²", ours / floor, "≤", 3, "×", f"{ours:.2f} ns, {floor:.2f} ns a term")


def _scaling(data: Floats) -> Iterator[Measure]:
    rng = np.random.default_rng(1)
    larger = {"series": rng.standard_normal((ROWS, 10 * SERIES)), "rows": rng.standard_normal((10 * ROWS, SERIES))}
    base, *times = seconds(*(partial(_detect, each) for each in (data, *larger.values())), rounds=9)
    for name, time in zip(larger, times, strict=True):
        yield Measure(f"Time for ten times the {name}", time / base, "≤", 12, "×", f"{time * 1e3:.0f} ms")
    peaks = []
    for each in (data, *larger.values()):
        tracemalloc.start()
        _detect(each)
        peaks.append(1 + tracemalloc.get_traced_memory()[1] / each.nbytes)
        tracemalloc.stop()
    yield Measure("Peak memory over the input", max(peaks), "≤", 4, "×", "input included; worst of the three sizes")


def measures() -> Iterator[Measure]:
    data = np.random.default_rng(0).standard_normal((ROWS, SERIES))
    yield from _against_rivals(data)
    yield from _against_floors(data)
    yield from _scaling(data)
