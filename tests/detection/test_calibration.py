from functools import partial

import numpy as np
import pytest

import slcore
from slcore.detection.calibration import Calibration, gaussian_threshold
from slcore.detection.detector import Detector
from slcore.detection.noise import Noise
from slcore.detection.parallel import one_core
from slcore.questions import ask
from slcore.simulations import validation
from slcore.simulations.runner import Runner
from tests.panels import noise


def test_one_quantile_holds_the_level_over_unlike_windows():
    rng = np.random.default_rng(0)

    def maxima(runs):
        return rng.gumbel([300, 30, 3], [50, 5, 0.5], (runs, 3))

    alarms = np.array([(maxima(50) >= Calibration.from_maxima(maxima(199)).thresholds(0.05)) for _ in range(400)])
    assert alarms.any(axis=2).mean() == pytest.approx(0.05, abs=0.006)
    assert alarms.mean(axis=(0, 1)) == pytest.approx([0.05 / 3] * 3, abs=0.004)


def test_alpha_holds_its_level_on_every_kind_of_noise():
    alarms = {
        kind: np.sum(Runner(1).repeat(kind, 100, partial(validation.false_alarm, kind, 120, 30)), axis=0)
        for kind in validation.NO_CHANGE
    }
    calibrated = np.array([count for count, _ in alarms.values()]) / 100
    assert 0.025 <= calibrated.mean() <= 0.07
    assert calibrated.max() <= 0.11  # of 100 panels each; a true 5% passes this 99.6% of the time
    assert alarms["GARCH with a common factor, φ = 0.3"][1] >= 80  # where the paper's threshold fails


def test_alpha_holds_its_level_on_a_short_wide_panel():
    alarms = [bool(slcore.detect(noise(60, 2000, seed), seed=seed).positions) for seed in range(100)]
    assert np.mean(alarms) <= 0.09


def test_a_shift_is_significant_and_a_far_larger_shock_is_not():
    data = noise(300, 30)
    data[80] += 12
    assert slcore.detect(data, alpha=0.05).positions == []
    data[200:, :5] += 2
    found = slcore.detect(data, alpha=0.05)
    assert found.positions == pytest.approx([200], abs=2)
    assert found.p_values == [1 / 200]
    assert slcore.detect(data, c=20).p_values is None


def test_a_large_shift_does_not_hide_a_small_one():
    data = noise(400, 20)
    data[100:] += 4
    data[280:, :4] += 1.2
    assert slcore.detect(data, alpha=0.05, refine=True).positions == pytest.approx([100, 280], abs=3)


def test_calibration_is_seeded_cached_and_reports_progress():
    data, steps = noise(90, 8, seed=5), []
    first = slcore.detect(data, seed=3, progress=lambda *step: steps.append(step))
    assert steps == [(done, 199) for done in range(1, 200)]
    assert slcore.detect(data, seed=3, progress=lambda *step: steps.append(step)) == first
    assert len(steps) == 199
    assert slcore.detect(data, seed=4).threshold != first.threshold
    with one_core():
        assert slcore.detect(2 * data[:, ::-1], seed=3).threshold == pytest.approx(first.threshold)


def test_the_threshold_of_a_test_alarms_about_as_often_as_the_test():
    thresholds = [slcore.detect(noise(500, 60, seed)).threshold for seed in range(4)]
    alarms = [bool(slcore.detect(noise(500, 60, 10 + k), c=thresholds[k % 4]).positions) for k in range(300)]
    assert 0.02 <= np.mean(alarms) <= 0.12


def test_gaussian_threshold_is_near_the_papers():
    assert gaussian_threshold(2000, 200, Noise((0.2,))) == pytest.approx(5.5, abs=1)


def test_a_small_sparse_shift_in_real_residuals_is_found(reference):
    prices = slcore.read_prices(reference / "prices/sp500_adjclose.parquet").iloc[:, :150]
    residuals = ask(
        prices, "market-adjusted", start="2016-01-01", end="2019-12-31", ragged=False
    ).standardised.to_numpy()
    detector, truth = validation.planted_in_residuals(residuals, 0.5, np.random.default_rng(0))
    assert min(abs(position - truth) for position in detector.find(alpha=0.05).positions) <= 10


def test_refining_beats_the_plain_positions_and_keeps_their_number():
    errors = []
    for seed in range(30):
        data = noise(600, 60, seed)
        data[200:, :6] += 0.5
        data[400:, :6] += 1.0
        detector = Detector(data, phi=0, variance=1)
        both = [detector.find(count=2, refine=refine).positions for refine in (False, True)]
        errors.append(np.abs(np.array(both) - [200, 400]).sum(axis=1))
    plain, refined = np.mean(errors, axis=0)
    assert refined < 0.7 * plain


def test_refining_leaves_a_shock_where_it_is():
    data = noise(300, 20)
    data[150] += 9
    assert slcore.detect(data, c=100, refine=True).positions == slcore.detect(data, c=100).positions == [150, 151]
