import numpy as np
import pytest

from slcore.detection import score, windows
from slcore.detection.ceiling import upper_bound
from slcore.detection.detector import Detector
from slcore.detection.screen import Z_ERROR, Screen
from slcore.detection.search import search
from tests import plain
from tests.panels import noise


@pytest.mark.parametrize("z_error", [0, Z_ERROR])
@pytest.mark.parametrize("series", [1, 20, 500, 5000, 100_000])
def test_the_ceiling_is_above_the_score_and_close_to_it(series, z_error):
    z = np.r_[0, np.geomspace(1e-4, 1e4, 50_000)]
    a, (b, e, d) = upper_bound(score.weights_for(series, 3849), z_error)
    variable = z**2 * np.minimum(b - e * z**2 + d * z**4, 0.51)
    assert variable.min() >= 0  # or a series that covers only part of a window could lower its bound
    gap = a + variable - plain.term(z + z_error, series, 3849)
    assert gap.min() >= 0
    assert np.trapezoid(gap * np.exp(-(z**2) / 2), z) * np.sqrt(2 / np.pi) < 0.5 / np.sqrt(series)  # under the null


@pytest.mark.parametrize("size", [0, 1, 20, 1e4])
@pytest.mark.parametrize("ragged", [False, True])
def test_the_screen_finds_what_the_scan_finds_in_every_precision(size, ragged):
    data = noise(700, 530)
    data[300:, :10] += size
    if ragged:
        data[:200, ::3], data[500:, ::4], data[350, :5] = np.nan, np.nan, np.nan
    scan = Detector(data, phi=0.1, variance=1, ragged=True).method
    screen, placed = Screen(scan, scan.statistic), windows.place(0, 700, *windows.scales(700))[0][::37].copy()
    exact = scan.statistic.exact(placed)
    assert (screen.upper_bounds(placed) >= exact - 1e-5 * np.abs(exact)).all()
    for c in (0.5, 4, 30):
        assert search(screen, c) == search(scan, c)
