import gc
import tracemalloc
import weakref

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import slcore
from slcore.detection import windows
from slcore.detection.detector import Detector
from slcore.detection.flipped import FlippedScan
from slcore.detection.noise import Noise
from slcore.detection.own_noise import innovations, posterior_moments
from slcore.detection.parallel import one_core
from slcore.detection.statistic import Panel, SparsityLikelihood
from slcore.simulations.simulate import heterogeneous_ar1
from tests.panels import noise
from tests.plain import Reference

PHI = np.r_[[0.6] * 3, [0] * 27]


@pytest.mark.parametrize("order", [1, 3])
def test_the_innovations_are_the_shocks_whatever_the_steps_scales_and_gaps(order):
    shocks = noise(2000, 30)
    data = heterogeneous_ar1(PHI, shocks.copy())
    data[:500, 1], data[1200, 2] = np.nan, np.nan
    data[1201:, 2] += 100
    data[700:, 5] += 3
    data[1400:, 5] -= 3
    white = innovations(Detector(data * np.geomspace(1e-3, 1e3, 30), order=order, ragged=True).panel)
    shocks[700:1400, 5] += 3
    assert (np.isnan(white) == np.isnan(data)).all()
    assert np.nanstd(white - shocks, axis=0).max() < 0.12


def test_alike_estimates_are_pooled_and_unlike_ones_kept():
    truth = np.r_[[0.5] * 10, [0] * 190]
    errors = posterior_moments(truth + 0.07 * noise(200, 1)[:, 0], np.full(200, 0.07), np.full(200, 200))[0] - truth
    assert errors[10:].std() < 0.02
    assert abs(errors[:10].mean()) < 0.04  # a normal prior would lose 0.15


@pytest.mark.parametrize("phi", [0.2, 0.5, np.linspace(-0.3, 0.7, 2000)], ids=["0.2", "0.5", "spread"])
def test_a_short_wide_panel_leaves_no_series_too_persistent(phi):
    """False alarms come from the series whose halves differ more than those of the true shocks do."""
    phi, excess = np.broadcast_to(phi, 2000), 0
    for seed in range(10):
        shocks = noise(80, 2000, seed)
        white = innovations(Detector(heterogeneous_ar1(phi, shocks.copy())[50:]).panel)
        for values, sign in ((white, 1), (shocks[50:] / shocks[50:].std(axis=0), -1)):
            z = (values[15:].sum(axis=0) - values[:15].sum(axis=0)) / np.sqrt(30)
            excess += sign * np.maximum(abs(z) - 2.5, 0).sum()
    assert excess < 0


def test_persistent_series_alarm_only_if_the_noise_is_said_to_be_shared():
    def alarms(**options):
        panels = (heterogeneous_ar1(PHI, noise(150, 30, seed)) for seed in range(8))
        return sum(bool(Detector(panel, **options).find().positions) for panel in panels)

    assert alarms(phi=0.06) >= 7
    assert alarms(phi=0.06, own_noise=True) == alarms() <= 1


@pytest.mark.filterwarnings("ignore:The noise looks non-stationary")
@pytest.mark.parametrize("size", [3, 50, 1e6])
@pytest.mark.parametrize("series", [1, 20])
def test_steps_of_any_size_are_not_taken_for_persistence(series, size):
    data = noise(300, series)
    data[100:200] += size
    assert slcore.detect(data).positions == pytest.approx([100, 200], abs=1)


@pytest.mark.filterwarnings("ignore:The noise looks non-stationary")
def test_a_step_with_no_noise_is_found():
    assert slcore.detect(np.repeat([0.0, 1.0], 50)).positions == [50]


@given(st.integers(4, 60), st.sampled_from([1, 7, 128, 600]), st.booleans(), st.integers(0, 999))
def test_the_flipped_scan_equals_a_plain_scan_of_a_flipped_copy(rows, series, ragged, seed):
    rng = np.random.default_rng(seed)
    values, signs = rng.standard_t(3, (rows, series)).astype(np.float32), rng.choice([-1.0, 1.0], rows)
    values[rng.random(values.shape) < 0.02 * ragged] = np.nan
    statistic, scales = SparsityLikelihood(Panel(values, Noise((0.0,)))), windows.coarse_scales(rows)
    plain = Reference(values * signs[:, None], 0, 1)
    expected = np.array([plain.screen(0, rows, h, d)[0] for h, d in zip(*scales, strict=True)])
    flipped = FlippedScan(statistic, values, *scales)
    flipped.specialise(1.0)
    assert (np.abs(flipped.maxima(signs) - expected) <= statistic.error_bound(expected)).all()


@pytest.mark.parametrize("shift", [0, 1, 40])
def test_the_flipped_scan_skips_no_window_that_holds_a_maximum(shift):
    values = noise(1500, 200).astype(np.float32)
    values[700:, :8] += shift
    values[:400, 5::7] = values[900, :3] = np.nan
    statistic = SparsityLikelihood(Panel(values, Noise((0.0,)), allow_float32=False))
    flipped = FlippedScan(statistic, values, *windows.coarse_scales(1500))
    flipped.specialise(1.01)
    placed, levels = windows.place(0, 1500, *windows.coarse_scales(1500))
    for signs in np.random.default_rng(0).choice([-1.01, 1.01], (4, 1500)):
        every = SparsityLikelihood(Panel(values * signs[:, None], Noise((0.0,)), allow_float32=False)).approximate(
            placed
        )
        expected = [every[levels == level].max() for level in np.unique(levels)]
        np.testing.assert_allclose(flipped.maxima(signs), expected, rtol=1e-5, atol=1e-3)


def test_a_plain_first_round_stops_early_and_one_core_gives_the_same_answer():
    data, steps = noise(300, 200, 1), []
    data[120:, :10] += 1.5
    found = slcore.detect(data, progress=lambda done, _: steps.append(done))
    assert steps == [*range(1, 40), *range(1, 200)]
    assert found.p_values == [1 / 200]
    with one_core():  # doubling is exact, and with a fixed variance it defeats the cache
        assert slcore.detect(2 * data, variance=1, alpha=0.05).positions == found.positions == [120]
        assert slcore.detect(2 * data, variance=1).threshold == found.threshold


def test_a_test_leaves_nothing_large_behind():
    data = noise(1000, 200)
    slcore.detect(data)  # so that compiling is not counted
    tracemalloc.start()
    detector = Detector(data, seed=1)
    detector.find()
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held < 1.5 * data.nbytes
    panel = weakref.ref(detector.panel)
    del detector
    gc.collect()
    assert panel() is None
