import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings

import slcore
from slcore.detection.detector import Detector
from slcore.detection.rivals import sara, smuce, wbs
from tests import rival_oracles as expected
from tests.panels import changing_panels, noise, oracle, to_prices

WHITE = {"phi": 0, "variance": 1}


def load(reference, name):
    """The data to hand in, and the one series that the reference program was given."""
    data = np.loadtxt(reference / "oracles" / f"{name.split()[0]}.csv", delimiter=",", ndmin=2)
    data = data if name.endswith("row mean") else data[:, :1]
    return data, data.mean(axis=1)


@pytest.mark.parametrize(("name", "c", "positions", "starts"), expected.PILLIAT)
def test_pilliat_equals_hdcd(reference, name, c, positions, starts):
    """We leave out the Berk-Jones test. HDCD's stops counting at the first quiet series, and never fires here."""
    panel, known = oracle(reference, name)
    found = slcore.detect(panel, c=c, method="pilliat", **known)
    assert found.positions == positions
    assert [change.start for change in found._found._changes] == starts


def test_pilliat_equals_hdcd_on_rescaled_series(reference):
    panel, _ = oracle(reference, "three_mixed")
    found = slcore.detect(panel / [wbs.sigma(series) for series in panel.T], c=4, method="pilliat", **WHITE)
    assert found.positions == [39, 100, 162, 200, 238, 285, 307, 344, 356, 369]


@pytest.mark.parametrize(("name", "sigma", "split", "cusum", "positions"), expected.WBS)
def test_wbs_equals_the_r_package(reference, name, sigma, split, cusum, positions):
    data, series = load(reference, name)
    detector = Detector(data, method="wbs", **WHITE)
    first = detector.method.strongest(0, len(data))
    assert (wbs.sigma(series), first.position, first.score) == pytest.approx((sigma, split, abs(cusum) / sigma))
    assert detector.find(1.3 * math.sqrt(2 * math.log(len(data)))).positions == positions


@pytest.mark.parametrize(("name", "h", "sigma", "peaks", "top", "jumps", "positions"), expected.SARA)
def test_sara_equals_modsara2(reference, monkeypatch, name, h, sigma, peaks, top, jumps, positions):
    """`detect` centres the series, which modSaRa2 leaves to its user. That can alter a weak candidate near an end."""
    data, series = load(reference, name)
    found, sizes = sara.screen(np.append(0, series.cumsum()), h)
    order = np.argsort(-np.abs(sizes))[:3]
    assert (len(found), found[order].tolist()) == (peaks, top)
    assert [sara.sigma(series), *sizes[order]] == pytest.approx([sigma, *jumps])
    monkeypatch.setattr(sara, "BANDWIDTH", h)
    assert Detector(data, method="sara", **WHITE).find(math.sqrt(2 * math.log(len(data)))).positions == positions


@pytest.mark.parametrize(("name", "sigma", "constant", "positions", "levels"), expected.SMUCE)
def test_smuce_equals_stepr(reference, name, sigma, constant, positions, levels):
    data, series = load(reference, name)
    detector = Detector(data, method="smuce", **WHITE)
    assert (smuce.sigma(series), detector.method.multiscale_statistic(0, len(data), 0.0)) == pytest.approx(
        (sigma, constant)
    )
    assert detector.find(1.5).positions == positions
    assert np.array(detector.method.fit(1.5)[1]) * sigma + series.mean() == pytest.approx(levels, rel=1e-5)


@given(changing_panels(jumps=(0.5, 2, 8)))
def test_smuce_needs_a_step_just_below_its_maximum_and_none_above(data):
    method = Detector(data, method="smuce", **WHITE).method
    top = method.maxima()[0]
    assert method.count(top + 1e-6) == 0 < method.count(top - 1e-6)


@settings(max_examples=10)
@given(changing_panels(jumps=(0.5, 2, 8)))
def test_enikeeva_harchaoui_equals_brute_force_over_subsets(data):
    data = data[:25, :6]
    rows, series = data.shape
    linear, scan = [], []
    for t in range(2, rows - 1):
        squares = t * (rows - t) / rows * (data[:t].mean(axis=0) - data[t:].mean(axis=0)) ** 2
        linear.append((squares.sum() - series) / math.sqrt(2 * series))
        ratios = []
        for k in range(1, series + 1):
            x = math.log(math.comb(series, k) * 2 * rows * k * k / 0.025)
            most = max(map(sum, itertools.combinations(squares, k)))
            ratios.append((most - k) / math.sqrt(2 * k) / (math.sqrt(2 / k) * x + math.sqrt(2 * x)))
        scan.append(max(ratios))
    ours = Detector(data, method="eh", **WHITE).method.curves(0, rows)
    assert np.array(ours) == pytest.approx(np.array([linear, scan]))


def test_enikeeva_harchaoui_equals_a_second_reading_of_its_formulas(reference):
    panel, known = oracle(reference, "one_sparse")
    method = Detector(panel, method="eh", **known).method
    linear, scan = method.curves(0, len(panel))
    assert (linear.argmax() + 2, scan.argmax() + 2, method.locate()) == (97, 96, 96)
    assert (linear.max(), method.linear_bound, scan.max()) == pytest.approx((52.970895, 9.5117459, 6.7649563))


@pytest.mark.parametrize("shape", [(100, 1), (100, 20), (50, 300)])
def test_enikeeva_harchaoui_holds_its_level(shape):
    alarms = [bool(slcore.detect(noise(*shape, seed), c=1, method="eh", **WHITE).positions) for seed in range(200)]
    assert np.mean(alarms) <= 0.05


@pytest.mark.parametrize("method", ["wbs", "sara", "smuce"])
def test_a_method_for_one_series_runs_on_the_mean_and_says_so(method):
    data = noise(200, 10)
    data[60:] += 1.5
    data[140:] += [9, -9] * 5  # cancels in the mean
    with pytest.warns(slcore.SlcoreWarning, match="mean over series"):
        assert slcore.detect(data, c=5, method=method, **WHITE).positions == [60]
    assert Detector(np.column_stack([data[:, 0], -data[:, 0]]), method=method, **WHITE).find(5).positions == []


def test_a_method_for_one_series_says_when_the_recipe_has_emptied_the_mean(recwarn):
    prices = to_prices(noise(200, 10))
    for recipe, warns in (("returns", False), ("market-adjusted", True), ("stock-risk", True)):
        recwarn.clear()
        slcore.analyze(prices, recipe, method="wbs", c=5)
        assert any("next to nothing" in str(warning.message) for warning in recwarn) == warns
