from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats
from scipy.linalg import toeplitz
from statsmodels.tsa.arima_process import arma_acf

from slcore.detection import score, windows
from slcore.detection.kernel import contrast
from slcore.detection.noise import Noise, contrast_variance, estimate, least_squares
from slcore.detection.ranked import BerkJones, HigherCriticism
from slcore.detection.statistic import Panel, SparsityLikelihood
from tests import plain
from tests.panels import changing_panels, noise

FIFTY_DIGITS = {
    0: -0.0546799765656,
    1: -0.0144957148853,
    2: 0.128198391297,
    3: 0.662159636574,
    5: 5.25013631996,
    10: 40.5943390342,
    40: 786.585339053,
    100: 4983.84794608,
}


@pytest.mark.parametrize(("z", "expected"), FIFTY_DIGITS.items())
def test_score_equals_high_precision_values(z, expected):
    assert score.term(-float(z), *score.weights_for(294, 3849)) == pytest.approx(expected, rel=1e-10)
    assert plain.term(z, 294, 3849) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("series", [1, 4, 300])
def test_score_is_a_likelihood_ratio_under_the_null(series):
    weights = score.weights_for(series, 500)
    body = integrate.quad(lambda z: 2 * np.exp(score.term(z, *weights) + stats.norm.logpdf(z)), 0, 60, limit=200)[0]
    tail = weights.weight1 / (2 - np.log(2) - stats.norm.logsf(60))  # f₁ integrates slowly
    assert body + tail == pytest.approx(1, abs=1e-8)


@given(
    st.integers(1, 60),
    st.integers(1, 60),
    st.sampled_from([(0.0,), (0.2,), (-0.9,), (0.97,), (0.5, -0.3), (0.2, 0.1, 0.4)]),
)
def test_variance_equals_brute_force(left, right, phi):
    contrast = np.r_[np.full(left, -1 / left), np.full(right, 1 / right)]
    covariance = toeplitz(arma_acf([1, *(-p for p in phi)], [1], left + right))
    ours = contrast_variance(Noise(phi).block_sums(500), left, right)
    assert ours == pytest.approx(contrast @ covariance @ contrast, rel=1e-9)


def test_variance_survives_phi_near_one():
    phi = 1 - 2.0**-40
    exact = plain.ar1_variance(3, 5, Fraction(phi))
    assert contrast_variance(Noise((phi,)).block_sums(4000), 3, 5) == pytest.approx(float(exact), rel=1e-8, abs=0)


@pytest.mark.parametrize(("rows", "count"), [(2000, 61), (3849, 68)])
def test_window_lengths(rows, count):
    half, step = windows.scales(rows)
    assert len(half) == count
    assert list(zip(half, step, strict=True)) == list(plain.scales(rows))


@given(changing_panels())
def test_rough_scores_stay_within_their_bound(data):
    statistic = SparsityLikelihood(Panel(data, Noise((0.1,))))
    placed, _ = windows.place(0, len(data), *windows.scales(len(data)))
    approximate, exact = statistic.approximate(placed).astype(np.float32), statistic.exact(placed)
    assert (np.abs(approximate - exact) <= statistic.error_bound(exact)).all()
    assert exact == pytest.approx(plain.Reference(data, 0.1, 1).scores(*placed.T), rel=1e-8, abs=1e-6)


@pytest.mark.parametrize("phi", [(0.0,), (0.7,), (-0.7,), (0.5, -0.3)])
@pytest.mark.parametrize("share", [0.95, 1.05])
def test_single_precision_is_used_up_to_its_limit_and_stays_within_its_bound(phi, share):
    """Copies of one series, so that their rounding errors add up and do not cancel."""
    model, step = Noise(phi), np.repeat([[-1.0], [1.0]], 100, axis=0)
    size = share * 0.1 * 1e-3 / Panel(0.1 * step, model).z_error
    wiggle = noise(200, 1)
    wiggle -= np.repeat([wiggle[:100].mean(), wiggle[100:].mean()], 100)[:, None]
    panel = Panel(np.tile(size * step + wiggle, 64), model)
    assert panel.scan_prefix.dtype == (np.float32 if share < 1 else np.float64)
    statistic, placed = SparsityLikelihood(panel), windows.place(0, 200, *windows.scales(200))[0]
    approximate, exact = statistic.approximate(placed), statistic.exact(placed)
    assert (np.abs(approximate - exact) <= statistic.error_bound(exact)).all()
    for s, t, u in placed if share < 1 else ():
        left, right = np.float32(contrast(panel.sums, s, t, u))
        z = (panel.scan_prefix[u] - panel.scan_prefix[t]) * right - (panel.scan_prefix[t] - panel.scan_prefix[s]) * left
        assert np.abs(z - panel.z(s, t, u)).max() <= panel.z_error


@pytest.mark.parametrize("series", [1, 20, 500, 100_000])
def test_the_bound_on_the_scores_slope(series):
    z, nudge = np.geomspace(1e-4, 100, 5000), 1e-5
    terms = plain.term(z, series, 3849)
    slope = (plain.term(z + nudge, series, 3849) - terms) / nudge
    base = score.base_slope(score.weights_for(series, 3849))
    assert (slope <= base + score.SLOPE_FACTOR * (terms - plain.term(0, series, 3849))).all()


def test_p_values_equal_scipys():
    z = np.linspace(-37, 37, 201)
    assert score.p_values(z) == pytest.approx(2 * stats.norm.sf(np.abs(z)), rel=1e-11, abs=0)


@pytest.mark.parametrize("phi", [(0.4,), (-0.5,), (0.5, -0.3)])
def test_differences_recover_the_noise_where_least_squares_is_fooled(phi):
    data = 3 * Noise(phi).simulate(3000, 40, np.random.default_rng(0))
    assert least_squares(data, len(phi)).phi == pytest.approx(phi, abs=0.01)
    data[1500:] += 6
    found, variances = estimate(data, len(phi), None)
    assert found.phi == pytest.approx(phi, abs=0.02)
    assert variances.mean() == pytest.approx(9, rel=0.04)
    assert least_squares(data - data.mean(), len(phi)).phi[0] > phi[0] + 0.2


def test_higher_criticism_and_berk_jones_equal_their_definitions():
    data = noise(40, 30)
    data[25:, :4] += 1.5
    panel, window = Panel(data, Noise((0.0,))), np.array([[5, 25, 40]])
    z = (data[25:].mean(axis=0) - data[5:25].mean(axis=0)) / np.sqrt(1 / 20 + 1 / 15)
    p, share = np.sort(2 * stats.norm.sf(np.abs(z)))[:15], np.arange(1, 16) / 30
    criticism = (np.sqrt(30) * (share - p) / np.sqrt(p * (1 - p))).max()
    divergence = stats.entropy([share, 1 - share], [p, 1 - p])[p < share].max()
    assert HigherCriticism(panel).combine(window)[0] == pytest.approx(np.log1p(criticism**2))
    assert BerkJones(panel).combine(window)[0] == pytest.approx(30 * divergence)
