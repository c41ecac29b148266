import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import slcore
from slcore.detection import windows
from slcore.detection.detector import Detector
from slcore.detection.methods import METHODS
from slcore.detection.noise import Noise, estimate, least_squares
from slcore.detection.refine import is_lasting, position_range
from slcore.detection.search import ChangePoint, search
from slcore.detection.statistic import Panel
from tests.panels import changing_panels, noise
from tests.plain import Reference

ABLE = ["sl", "signed", "hc", "bj"]


@st.composite
def ragged_panels(draw):
    """Series join, leave and pause, and each spell has a level of its own. Each keeps three values in a row."""
    full = draw(changing_panels())
    rng, data, rows = np.random.default_rng(draw(st.integers(0, 10**6))), full.copy(), len(full)
    for _ in range(draw(st.integers(1, 5))):
        start, stop = np.clip(np.sort(rng.integers(-rows // 2, 3 * rows // 2, 2)), 0, rows)
        data[start:stop, rng.random(data.shape[1]) < draw(st.sampled_from([0.1, 0.5, 1]))] = np.nan
    kept = rng.integers(rows - 2)
    data[kept : kept + 3] = full[kept : kept + 3]
    return data + 100 * np.cumsum(np.isnan(data), axis=0)


def late_change(seed=0):
    data = noise(400, 30, seed)
    data[:150, :10], data[350:, 20:] = np.nan, np.nan
    data[:, :10] += 50
    data[260:, :5] += 2
    return data


@given(ragged_panels(), st.sampled_from([-0.6, 0, 0.5]), st.sampled_from([1, 6, 50]))
def test_equals_the_plain_reference(data, phi, c):
    plain, detector = Reference(data, phi, 1.3), Detector(data, phi=phi, variance=1.3, ragged=True)
    assert detector.method.maxima() == pytest.approx(plain.maxima(), rel=1e-7, abs=1e-6)
    assert detector.find(c).positions == plain.detect(c)


@given(ragged_panels(), st.sampled_from(ABLE))
def test_rough_scores_stay_within_their_bound_and_the_path_is_exact(data, method):
    detector = Detector(data, phi=0.1, variance=1, method=method, ragged=True)
    statistic, placed = detector.method.statistic, windows.place(0, len(data), *windows.scales(len(data)))[0]
    approximate, exact = statistic.approximate(placed).astype(np.float32), statistic.exact(placed)
    assert (np.abs(approximate - exact) <= statistic.error_bound(exact)).all()
    c = detector.path.plateaus(5)[-1].inside()
    assert detector.path.at(c) == search(detector.method, c)


@pytest.mark.parametrize("method", ["signed", "hc", "bj"])
def test_an_absent_series_adds_nothing(method):
    data, window = noise(60, 30), np.array([[10, 30, 50]])
    data[30:, :6] += 1
    gapped = data.copy()
    gapped[45, 20:] = np.nan
    scores = [Detector(each, phi=0, variance=1, method=method, ragged=True) for each in (gapped, data[:, :20])]
    assert len({round(each.method.statistic.exact(window)[0], 9) for each in scores}) == 1


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.filterwarnings("ignore:.*a method for one series")
def test_a_full_panel_is_the_same_with_the_switch_on(method):
    data = noise(120, 8)
    data[70:, :3] += 2
    assert slcore.detect(data, count=1, method=method, ragged=True) == slcore.detect(data, count=1, method=method)


@pytest.mark.parametrize("method", ABLE)
def test_a_change_in_late_series_is_found_and_joining_is_not(method):
    for options in ({"alpha": 0.05}, {"count": 1}, {"c": 25, "refine": True}):
        found = slcore.detect(late_change(), method=method, ragged=True, **options)
        assert found.positions == pytest.approx([260], abs=2)
    assert slcore.locate(late_change(), method=method, ragged=True) == pytest.approx(260, abs=2)
    assert pickle.loads(pickle.dumps(found)) == found


def test_pandas_own_missing_value_ends_a_spell_too():
    nullable = pd.DataFrame(late_change()).astype("Float64")
    assert slcore.detect(nullable, c=25, ragged=True) == slcore.detect(late_change(), c=25, ragged=True)


def test_a_shift_in_late_series_is_lasting_and_has_a_narrow_range():
    panel = Detector(late_change(), ragged=True).panel
    assert is_lasting(panel, ChangePoint(260, 20.0, 4, 256, 264), 0, 400)
    low, high = position_range(panel, 0, 260, 400)
    assert 256 <= low <= 260 <= high <= 264


def test_z_is_nan_off_the_spell_and_z_within_uses_what_there_is():
    data = noise(50, 5)
    data[:10, 1], data[40, 1], data[24, 2], data[25, 3], data[:24, 4] = [np.nan] * 5
    panel = Panel(data, Noise((0.0,)))

    def z(column, start, stop):
        left, right = data[start:25, column], data[25:stop, column]
        return (right.mean() - left.mean()) / np.sqrt(1 / len(left) + 1 / len(right))

    np.testing.assert_allclose(panel.z(5, 25, 45), [z(0, 5, 45), *[np.nan] * 4])
    np.testing.assert_allclose(panel.z_within(5, 25, 45), [z(0, 5, 45), z(1, 10, 40), np.nan, np.nan, z(4, 24, 45)])
    assert (np.isnan(panel.values(3, 47)) == np.isnan(data[3:47])).all()


@pytest.mark.parametrize("phi", [(0.4,), (0.5, -0.3)])
def test_the_noise_is_fitted_within_spells(phi):
    model = Noise(phi)
    data = 3 * model.simulate(3000, 40, np.random.default_rng(0))
    data[np.random.default_rng(1).random(data.shape) < 0.1] = np.nan
    assert least_squares(data, len(phi)).phi == pytest.approx(phi, abs=0.015)
    found, variances = estimate(data + 1000 * np.cumsum(np.isnan(data), axis=0), len(phi), None)
    assert found.phi == pytest.approx(phi, abs=0.03)
    assert variances.mean() == pytest.approx(9, rel=0.05)
    np.testing.assert_allclose(model.colour(model.whiten(data)), data, atol=1e-9)
    np.testing.assert_allclose(model.whiten(np.array([[9], [np.nan], [1], [2]]))[:, 0], [9, np.nan, 1, 2 - phi[0]])


@pytest.mark.parametrize(
    ("rows", "value", "options", "message"),
    [
        (5, np.nan, {}, "ragged=True"),
        (5, np.nan, {"ragged": "no"}, "True or False"),
        (5, np.inf, {"ragged": True}, "infinite"),
        (slice(None), np.nan, {"ragged": True}, "Series 1 never has two values in a row"),
        (slice(None, None, 2), np.nan, {"ragged": True}, "Series 1 never has two values in a row"),
        (slice(None), [1] * 20 + [np.nan] + [2] * 19, {"ragged": True}, "Series 1 is constant"),
        *[(5, np.nan, {"ragged": True, "method": name}, r"another method \(sl") for name in ("inspect", "dc", "sbs")],
    ],
)
def test_bad_input_names_its_remedy(rows, value, options, message):
    data = noise(40, 3)
    data[rows, 1] = value
    with pytest.raises(slcore.SlcoreError, match=message):
        slcore.detect(data, c=5, **options)
