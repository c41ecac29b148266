import numpy as np
import pytest
from hypothesis import given

import slcore
from slcore.detection.detector import Detector
from slcore.detection.methods import METHODS
from slcore.detection.rivals.double_cusum import double_cusum
from slcore.detection.rivals.sbs import sparsified_sum
from tests.panels import changing_panels, noise, oracle

# Position and maximum from InspectChangepoint, hdbinseg's D_½ and D₀, and the SBS sum at threshold 3.
R_PACKAGES = {
    "one_sparse": [(96, 20.03870424), (96, 18.13750842), (93, 11.88972747), (103, 35.72285804)],
    "three_mixed": [(200, 73.35718478), (200, 49.43763276), (100, 27.04044468), (200, 442.18363)],
    "negative_phi": [(75, 18.07522283), (74, 16.11057541), (78, 8.37885535), (73, 44.16220216)],
    "no_change": [(99, 7.3896271), (99, 6.381623608), (253, 3.393154535), (80, 9.686014136)],
}


@pytest.mark.parametrize(("name", "expected"), R_PACKAGES.items())
def test_statistics_equal_the_r_packages(reference, name, expected):
    panel, known = oracle(reference, name)
    method = Detector(panel, method="inspect", **known).method
    cusum, single = method.cusum(0, len(panel)), method.single(0, len(panel))
    curves = double_cusum(cusum, 0, 1), double_cusum(cusum, 1, 0), sparsified_sum(cusum, 3)
    ours = [(single.position, single.score), *((curve.argmax() + 1, curve.max()) for curve in curves)]
    assert np.array(ours) == pytest.approx(np.array(expected), rel=1e-7)
    assert slcore.locate(panel, method="inspect", **known) == expected[0][0]
    assert slcore.locate(panel, method="sbs", **known) == expected[3][0]


@given(changing_panels(jumps=(1, 3)))
def test_inspect_equals_a_dense_svd(data):
    method = Detector(data, phi=0, variance=1, method="inspect").method
    cusum = method.cusum(0, len(data))
    shrink = min(np.sqrt(np.log(data.shape[1] * np.log(len(data))) / 2), np.abs(cusum).max() - 1e-9)
    direction = np.linalg.svd(np.sign(cusum) * np.maximum(np.abs(cusum) - shrink, 0), full_matrices=False)[2][0]
    assert method.single(0, len(data)).score == pytest.approx(np.abs(cusum @ direction).max(), rel=1e-5)


@pytest.mark.filterwarnings("ignore:.*a method for one series")
@pytest.mark.parametrize("method", METHODS)
class TestContract:
    @pytest.fixture
    def data(self):
        data = noise(160, 12)
        data[50:, :3] += 3
        data[110:, 5:9] -= 3
        return data

    def test_finds_planted_changes_and_repeats_them_at_its_threshold(self, method, data):
        before = data.copy()
        found = slcore.detect(data, count=2, method=method)
        assert found.positions == pytest.approx([50, 110], abs=2)
        assert all(type(position) is int for position in found.positions)
        assert min(found.scores) >= found.threshold
        assert slcore.detect(data, c=found.threshold, method=method).positions == found.positions
        assert slcore.detect(data, count=2, method=method, refine=True).positions == [50, 110]
        assert np.array_equal(data, before)

    def test_ignores_units_and_the_order_of_series(self, method, data):
        moved = 40 * data[:, ::-1] + 1e4
        assert slcore.locate(moved, method=method) == slcore.locate(data, method=method)

    def test_locates_in_one_series(self, method):
        assert slcore.locate(np.r_[np.zeros(40), np.full(60, 9)] + noise(100, 1)[:, 0], method=method) == 40

    def test_finds_nothing_in_noise_or_in_four_rows(self, method):
        assert slcore.detect(noise(160, 12), c=40, method=method).positions == []
        assert slcore.detect(noise(4, 2), c=40, phi=0, variance=1, method=method).positions == []

    def test_calibrates_its_own_threshold(self, method):
        # A step makes the resampled noise autocorrelated, which these two mistake for changes. So they need more rows.
        rows = 160 if method in ("wbs", "smuce") else 40
        data = noise(rows, 4, seed=1)
        assert slcore.detect(data, alpha=0.05, phi=0, variance=1, method=method).positions == []
        data[rows // 2 :, :2] += 3
        found = slcore.detect(data, alpha=0.05, phi=0, variance=1, method=method)
        assert found.positions == pytest.approx([rows // 2], abs=1)
        assert found.p_values[0] <= 0.05

    def test_refuses_nan(self, method, data):
        data[3, 3] = np.nan
        with pytest.raises(ValueError, match="NaN"):
            slcore.locate(data, method=method)
