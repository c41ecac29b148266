"""The whole scan against its floors, and with gaps, on simulated noise."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.measure import Measure, seconds
from benchmarks.workloads import ROWS, SERIES, noise
from slcore.arrays import Floats, Ints
from slcore.detection import windows as grid
from slcore.detection.compiled import kernel
from slcore.detection.detector import Detector
from slcore.detection.kernel import contrast
from slcore.detection.noise import Noise
from slcore.detection.parallel import in_slices
from slcore.detection.scan import Scan
from slcore.detection.statistic import Panel, SparsityLikelihood
from tests.plain import Reference


@kernel(fastmath=True)
def _sum_squares(prefix: Floats, sums: Floats, windows: Ints, out: Floats) -> None:
    for w in range(len(windows)):
        s, t, u = windows[w, 0], windows[w, 1], windows[w, 2]
        left, right = contrast(sums, s, t, u)
        total = 0.0
        for n in range(prefix.shape[1]):
            total += ((prefix[u, n] - prefix[t, n]) * right - (prefix[t, n] - prefix[s, n]) * left) ** 2
        out[w] = total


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


def _with_gaps(data: Floats) -> Iterator[Measure]:
    """A third of the series join or leave, each on a day of its own. Fitting the panel is timed too."""
    ragged = data.copy()
    for n, row in enumerate(np.random.default_rng(1).integers(100, ROWS - 100, SERIES // 3)):
        ragged[slice(row) if n % 2 else slice(row, None), 3 * n] = np.nan

    def scan(values: Floats) -> None:
        Detector(values, ragged=True).method.maxima()

    full, gaps = seconds(partial(scan, data), partial(scan, ragged), rounds=25)
    yield Measure("Ragged scan over a full one", gaps / full, "≤", 1.3, "×", f"{gaps:.2g} s, {full:.2g} s")


def measures() -> Iterator[Measure]:
    yield from _against_floors(noise())
    yield from _with_gaps(noise())
