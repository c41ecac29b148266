import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import adjusted_rand_score

import slcore
from slcore.detection.noise import Noise
from slcore.detection.parallel import one_core
from slcore.simulations import boundary, esac, paper, simulate, validation
from slcore.simulations.contest import contest
from slcore.simulations.metrics import adjusted_rand
from slcore.simulations.runner import Runner
from tests.plain import ar1_variance

positions = st.sets(st.integers(1, 99), max_size=5).map(sorted)


@given(positions, positions)
def test_adjusted_rand_equals_scikit_learns(found, truth):
    labels = [np.searchsorted(cuts, np.arange(100), side="right") for cuts in (found, truth)]
    assert adjusted_rand(found, truth, 100) == pytest.approx(adjusted_rand_score(*labels))


def test_a_perfect_answer_scores_0818_on_the_authors_index():
    truth = simulate.THREE_CHANGES
    assert adjusted_rand(truth, truth, 2000, truncated=True) == pytest.approx(0.818, abs=5e-4)


def test_results_depend_on_the_seed_and_not_on_the_cores():
    def run(seed):
        return Runner(seed).repeat("label", 9, lambda rng: slcore.locate(simulate.one_change(100, 20, 3, rng)[0]))

    with one_core():
        alone = run(1)
    assert alone == run(1) != run(2)


def test_the_first_row_of_table_1_is_near_the_papers():
    distances = np.array(Runner(1).repeat("test", 200, lambda rng: paper._distances((500, 500, 3), rng)))
    assert (distances <= 3).mean(axis=0) == pytest.approx([0.664, 0.609], abs=0.11)  # three standard errors


def test_the_second_study_has_jumps_of_one_two_and_three_times_r():
    mean = simulate.three_changes(0.8, 20, np.random.default_rng(0)) - simulate.ar1(
        2000, 200, 0.2, np.random.default_rng(0)
    )
    jumps = np.diff(mean, axis=0)[[499, 999, 1499]]
    assert np.linalg.norm(jumps, axis=1) == pytest.approx([0.8, 1.6, 2.4])
    assert [np.flatnonzero(jump > 1e-9)[[0, -1]].tolist() for jump in jumps] == [[0, 39], [20, 59], [40, 79]]
    rising, mixed = (simulate.three_changes(0.8, 0, np.random.default_rng(0), each) for each in (False, True))
    assert np.array_equal(mixed, rising * np.tile([1, -1], 100))


def test_tables_2_and_3_come_out_whole(monkeypatch):
    monkeypatch.setattr(Runner, "runs", lambda self, full, quick: 2)
    monkeypatch.setattr(esac, "available", lambda: False)
    monkeypatch.setattr(paper.published, "TABLE3", {(1.0, 0): paper.published.TABLE3[1.0, 0]})
    second = paper.SecondStudy(Runner())
    assert [row[3] for row in second.table2().rows] == [5.5, "", "", "", 18.7, 33.5, 5.3, *[""] * 5, 18.7]
    rows = second.table3().rows
    assert [(row[1], row[2].endswith("refined")) for row in rows] == [
        *[("0", True)] * 2,
        *[("0", False)] * 12,
        *[("0±", True)] * 2,
    ]
    assert float(rows[0][5].split()[0]) > 0.8


def test_esac_is_calibrated_to_the_same_false_alarm_rate():
    critical = np.random.default_rng(0).uniform(0.5, 4, 200)
    scale = esac.calibrate(lambda runs, scale: list(critical[runs] > scale), 200, 0.05)
    assert np.sort(critical)[-11] <= scale <= 1.01 * np.sort(critical)[-11]
    assert esac.positions(simulate.equal_jumps(100, 10, 0, 5, 4, np.random.default_rng(0)), 1.0) == [50]


def test_date_ranges_cover_the_truth():
    outcomes = np.array(Runner(1).repeat("test", 60, lambda rng: validation.attribution(0.5, rng)))
    assert outcomes[:, 2].mean() >= 0.87
    assert np.median(outcomes[:, 3]) < 25


def test_theorem_1():
    white = Noise((0.0,))
    assert boundary.dependence_factor(white, 30) == pytest.approx(1)
    assert boundary.dependence_factor(Noise((0.3,)), 30) == pytest.approx(15 * ar1_variance(30, 30, 0.3))
    assert boundary.rho(0.45, 0.4) == pytest.approx(boundary.rho(0.45 + 1e-9, 0.4)) == pytest.approx(0.15)
    assert boundary.smallest_shift(2000, 500, white, 1, 100)[0] == pytest.approx(np.sqrt(4 * np.log(2000) / 100))
    assert boundary.smallest_shift(2000, 500, white, 400, 100)[0] is None


@pytest.mark.parametrize(("series", "changed"), [(1, 1), (300, 1), (300, 10), (300, 300)])
def test_simulated_power_spans_none_to_certain(series, changed):
    white = Noise((0.0,))
    shifts = boundary.shifts_to_try(2000, white, changed, 30)
    power = boundary.simulated_power(2000, series, white, changed, 30, [shifts[0], shifts[-1]], 5.5, 30)
    assert power[0] <= 0.1
    assert power[1] >= 0.9


def test_every_method_finds_a_plain_change_in_the_lab():
    _, found = contest(100, 20, 0.2, 10, 4.0, seed=1, runs=2)
    assert found.shape == (2, 13)
    assert (found == 50).all(axis=None)
