from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import slcore
from slcore.detection.detector import Detector
from slcore.detection.search import search
from tests.panels import changing_panels, noise, oracle
from tests.plain import Reference

AUTHORS = {"one_sparse": [96], "three_mixed": [100, 200, 307], "negative_phi": [60, 76, 220], "no_change": []}


@pytest.mark.parametrize(("name", "expected"), AUTHORS.items())
def test_equals_the_authors_code(reference, name, expected):
    panel, known = oracle(reference, name)
    assert slcore.detect(panel, c=8, **known).positions == expected
    assert slcore.detect(pd.DataFrame(panel), c=8).positions == expected


@given(changing_panels(), st.sampled_from([-0.6, 0, 0.5]), st.sampled_from([1, 6, 50]), st.sampled_from([0, 1e9]))
def test_equals_the_plain_reference_on_large_offsets_and_extreme_z(data, phi, c, offset):
    data = data + offset
    plain = Reference(data, phi, 1.3)
    assert slcore.detect(data, c=c, phi=phi, variance=1.3).positions == plain.detect(c)
    assert slcore.locate(data, phi=phi, variance=1.3) == plain.locate(0, len(data))


@given(changing_panels(), st.sampled_from(["sl", "signed", "bj", "dc"]), st.data())
def test_path_equals_a_fresh_run_at_any_threshold(data, method, draws):
    path = Detector(data, phi=0.2, variance=1, method=method).path
    plateau = draws.draw(st.sampled_from(path.plateaus(25)))
    edges = [edge for span in path.spans() for edge in span[1:] if path.floor < edge < np.inf] or [1.0]
    edge = draws.draw(st.sampled_from(edges))
    for c in (plateau.inside(), edge, np.nextafter(edge, np.inf)):
        assert path.at(c) == search(Detector(data, phi=0.2, variance=1, method=method).method, c)
    assert len(path.at(plateau.inside())) == plateau.size


@pytest.mark.parametrize("count", range(7))
def test_count_gives_a_threshold_that_repeats_it(count):
    data = noise(300, 20)
    for position in range(40, 300, 40):
        data[position:, position // 40] += 1 + position / 100
    found = slcore.detect(data, count=count)
    assert len(found.positions) == count
    assert slcore.detect(data, c=found.threshold).positions == found.positions


def test_impossible_count_gives_the_nearest_and_says_so():
    with pytest.warns(slcore.SlcoreWarning, match="exactly 50"):
        found = slcore.detect(np.r_[np.zeros(20), np.ones(20)], count=50, phi=0, variance=0.01)
    assert found.positions == [20]


def test_more_change_points_than_the_recursion_limit():
    steps = np.repeat(np.cumsum(np.arange(1500.0) + 100), 2)
    assert slcore.detect(steps, c=50, phi=0, variance=1).positions == list(range(2, 3000, 2))


def test_threads_sharing_one_detector_agree_with_fresh_runs():
    data = np.random.default_rng(0).standard_t(3, (1200, 300))
    shared, questions = Detector(data), [{"c": c} for c in (20, 40, 80, 160)] + [{"count": k} for k in (2, 6, 12, 30)]
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda question: shared.find(**question).positions, questions))
    assert answers == [Detector(data).find(**question).positions for question in questions]
    assert all(answers[4:])


def test_each_series_is_scaled_when_the_variance_is_unknown():
    data = noise(300, 12)
    data[100:, 0] += 3
    assert slcore.detect(data * np.geomspace(1e-4, 1e4, 12), c=15).positions == slcore.detect(data, c=15).positions
    assert slcore.detect(data, c=15).positions == pytest.approx([100], abs=1)


def spoil(row, column, value):
    data = pd.DataFrame(noise(30, 3), columns=["A", "B", "C"])
    data.iloc[row, column] = value
    return data


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (spoil(4, 1, np.nan), {}, r"'B' has a missing value \(NaN\) in row 4"),
        (spoil(4, 1, np.nan).astype("Float64"), {}, "missing value"),
        (np.ma.masked_greater(noise(30, 2), 1), {}, "missing value"),
        (spoil(2, 0, -np.inf), {}, "'A' has an infinite value"),
        (spoil(slice(None), 2, 7.0), {}, "'C' is constant"),
        (noise(3, 5), {}, "Too few rows"),
        (np.zeros((30, 0)), {}, "shape"),
        (np.zeros((5, 5, 5)), {}, "shape"),
        ([["a", "b"]] * 9, {}, "real numbers"),
        (noise(30, 2) * 1j, {}, "real numbers"),
        (noise(30, 2) * 1e200, {}, "Rescale"),
        (noise(30, 2), {"variance": 1e-60}, "rounding"),
        (noise(30, 2), {"phi": 1}, r"\|phi\| < 1"),
        (noise(30, 2), {"phi": -1.5}, r"\|phi\| < 1"),
        (noise(30, 2), {"phi": np.nan}, r"\|phi\| < 1"),
        (noise(30, 2), {"phi": [0.6, 0.5]}, "stationary"),
        (noise(30, 2), {"phi": "high"}, "Give a number"),
        (noise(30, 2), {"variance": 0}, "above 0"),
        (noise(30, 2), {"order": 20}, "Lower the order"),
        (noise(30, 2), {"c": np.nan}, "finite threshold"),
        (noise(30, 2), {"count": 2.5}, "whole number"),
        (noise(30, 2), {"alpha": 1}, "false-alarm rate"),
        (noise(30, 2), {"c": 5, "count": 1}, "only one"),
        (noise(30, 2), {"method": "pelt"}, "Choose one of sl"),
    ],
)
def test_bad_input_names_its_cause(data, options, message):
    with pytest.raises(slcore.SlcoreError, match=message):
        slcore.detect(data, **options)


def test_price_levels_draw_a_warning():
    with pytest.warns(slcore.SlcoreWarning, match="take returns first"):
        slcore.detect(np.cumsum(noise(400, 5) + 0.3, axis=0), c=10)


def test_of_two_counts_as_near_the_larger_is_given():
    data = noise(200, 8)
    data[120] += 30
    data[119] = data[121]  # the way in and the way out then score the same
    with pytest.warns(slcore.SlcoreWarning, match="nearest is 2"):
        assert slcore.detect(data, count=1).positions == [120, 121]


def test_a_method_whose_statistic_depends_on_c_never_reads_the_path():
    data = np.random.default_rng(0).standard_t(3, (600, 12))
    used = Detector(data, method="sbs")
    used.path.extend(50)
    assert used.find(1.2) == Detector(data, method="sbs").find(1.2)
    assert used.find(1.2).positions != [change.position for change in used.path.at(1.2)]
