import numpy as np
import pytest
from hypothesis import given
from scipy import integrate, stats

import slcore
from slcore.detection import windows
from slcore.detection.noise import Noise
from slcore.detection.signed import Signed
from slcore.detection.statistic import Panel
from tests.panels import changing_panels, noise


def score_of(z):
    """Four rows whose middle split has exactly these z."""
    data = np.outer([0, 0, 1, 1], z)
    return Signed(Panel(data, Noise((0.0,)))).combine(np.array([[0, 2, 4]]))[0]


@pytest.mark.parametrize(("series", "share"), [(1, 0.5), (7, 0.5), (100, 0.3)])
def test_the_score_equals_its_definition_by_quadrature(series, share):
    z = 0.5 + 1.5 * noise(1, series)[0]
    rise, fall = (
        integrate.quad_vec(lambda shift, way=way: np.exp(way * z * shift - shift**2 / 2 - shift), 0, 30)[0]
        for way in (1, -1)
    )
    stories = [np.prod(1 - share + share * ratio) for ratio in ((rise + fall) / 2, rise, fall)]
    assert score_of(z) == pytest.approx(np.log(np.mean(stories)), abs=1e-8)


def test_the_likelihood_ratio_has_mean_one_with_no_change():
    z = np.linspace(-30, 30, 601)
    assert np.trapezoid(np.exp([score_of([each]) for each in z] + stats.norm.logpdf(z)), z) == pytest.approx(1)


@pytest.mark.parametrize("z", [39.99, 40.01, -300.0, 1e4])
def test_the_score_stays_finite_and_right_far_out(z):
    assert score_of([z]) == pytest.approx((abs(z) - 1) ** 2 / 2 + np.log(np.sqrt(2 * np.pi) / 4), rel=1e-12)


@given(changing_panels())
def test_rough_scores_stay_within_their_bound(data):
    statistic = Signed(Panel(data, Noise((0.1,))))
    placed, _ = windows.place(0, len(data), *windows.scales(len(data)))
    approximate, exact = statistic.approximate(placed).astype(np.float32), statistic.exact(placed)
    assert (np.abs(approximate - exact) <= statistic.error_bound(exact)).all()


@pytest.mark.parametrize("way", [1, -1])
def test_it_finds_small_shifts_of_one_direction_that_equation_4_misses(way):
    found = {"sl": 0, "signed": 0}
    for seed in range(30):
        data = noise(200, 100, seed)
        data[100:, :40] += way * 0.17
        for method in found:
            found[method] += bool(slcore.detect(data, c=6.5, phi=0, variance=1, method=method).positions)
    assert found["signed"] >= found["sl"] + 10
