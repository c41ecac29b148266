import pickle
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import slcore
from slcore.detection.online import sparsity
from slcore.detection.online.baseline import Ar1Baseline
from slcore.detection.online.detector import ONLINE_METHODS
from slcore.errors import SlcoreError, SlcoreWarning
from slcore.simulations import online_delays
from slcore.simulations.online_delays import equal_shifts, rows_to_alarm
from slcore.simulations.runner import Runner
from slcore.simulations.simulate import garch_factor_panel, heterogeneous_ar1
from tests.panels import noise, oracle

# From R's ocd 1.1: thresholds, the row of the alarm from 1, and the statistics there (or at the end) and at row 50.
R_OCD = {
    ("one_sparse", "ocd"): (
        (17.02896395, 106.985578, 134.9805118), 106,
        (7.435929311, 109.568411, 83.71209484), (5.194861281, 72.69199333, 36.18256918),
    ),
    ("three_mixed", "ocd"): (
        (17.37500017, 125.2982874, 137.8252057), 21,
        (5.473807735, 127.5990148, 45.56660501), (7.911600646, 139.8208413, 77.63026237),
    ),
    ("negative_phi", "ocd"): (
        (16.80781539, 97.26300058, 133.1575232), 83,
        (10.15051668, 100.8841668, 87.29908624), (1.687211723, 39.40341059, 10.80502641),
    ),
    ("no_change", "ocd"): (
        (17.02896395, 106.985578, 134.9805118), None,
        (5.450557716, 63.3043527, 22.42599441), (5.91359913, 66.19166475, 26.11528862),
    ),
    ("one_sparse", "chan"): (10, 106, 12.40339259, 3.610909108),
    ("three_mixed", "chan"): (10, 102, 10.01092715, 6.426494047),
    ("negative_phi", "chan"): (10, 75, 10.71007719, 0.9243408825),
    ("no_change", "chan"): (10, None, 1.687778943, 1.887444645),
}  # fmt: skip


def alarms(detector, stream):
    return [alarm for row in stream if (alarm := detector.update(row))]


@pytest.mark.parametrize(("name", "method"), R_OCD)
def test_the_rivals_equal_rs(reference, name, method):
    levels, alarm_row, at_alarm, at_50 = R_OCD[name, method]
    panel = oracle(reference, name)[0]
    statistics = ONLINE_METHODS[method](panel.shape[1]).advance(panel)
    passed = np.flatnonzero((statistics > levels).any(axis=1)) + 1
    assert next(iter(passed), None) == alarm_row
    np.testing.assert_allclose(statistics[(alarm_row or 0) - 1], at_alarm, rtol=1e-8)
    np.testing.assert_allclose(statistics[49], at_50, rtol=1e-8)


def test_the_sparsity_likelihood_equals_its_formula():
    n, stream = 30, noise(450, 30)
    stream[430:, :4] -= 1
    found = sparsity.OnlineSparsityLikelihood(n).advance(stream)[:, 0]
    for t in (1, 7, 200, 201, 402, 450):
        logs = []
        for k, share in zip(sparsity.WINDOWS, np.sqrt(np.gradient(sparsity.WINDOWS)), strict=True):
            z = stream[max(t - k, 0) : t].sum(axis=0) / np.sqrt(k)
            both, rise, fall = 2 * stats.norm.sf(abs(z)), stats.norm.sf(z), stats.norm.cdf(z)
            for p, lambda2, weight in ((both, 0.2, 0.7), (both, 3, 0.2), (rise, 3, 0.05), (fall, 3, 0.05)):
                f1, f2 = 1 / (p * (2 - np.log(p)) ** 2) - 1 / 2, p**-0.5 - 2
                terms = np.log(1 + np.log(n) / n * f1 + lambda2 / np.sqrt(n * np.log(n)) * f2)
                logs.append(np.log(share * weight) + terms.sum())
        assert found[t - 1] == pytest.approx(special.logsumexp(logs), abs=0.02)


@pytest.mark.parametrize("method", ONLINE_METHODS)
@pytest.mark.parametrize(("series", "patience"), [(1, 20), (10, 200)])
def test_patience_holds_from_one_alarm_to_the_next(method, series, patience):
    detector = slcore.OnlineDetector(series, patience=patience, method=method)
    assert 150 / 1.3 < len(alarms(detector, noise(150 * patience, series, seed=1))) < 150 * 1.3


def test_an_extrapolated_patience_holds(monkeypatch):
    """Shortened streams measure a patience of up to 1,000."""
    monkeypatch.setattr("slcore.detection.online.thresholds._MAX_LENGTH", 50)
    lengths = Runner().repeat("Patience", 50, partial(rows_to_alarm, "sl", np.zeros(10), 6000))
    assert 1 / 1.5 < np.mean(lengths) / 6000 < 1.5
    with pytest.warns(SlcoreWarning, match="only roughly"):
        slcore.OnlineDetector(1, patience=1e9)


@pytest.mark.parametrize("method", ONLINE_METHODS)
@pytest.mark.filterwarnings("ignore:The training rows move")
def test_patience_holds_after_a_short_training_on_unlike_series(method):
    rng, lengths = np.random.default_rng(2), []
    for _ in range(100):
        stream = heterogeneous_ar1(np.linspace(-0.5, 0.8, 10), rng.standard_normal((3000, 10)))
        stream = 1e5 + stream * np.geomspace(1e-4, 1e4, 10)
        detector = slcore.OnlineDetector(10, patience=200, method=method, training=stream[:60])
        lengths.append(1 + next(filter(None, map(detector.update, stream[60:]))).row)
    assert 1 / 1.5 < np.mean(lengths) / 200 < 1.5


def test_the_baseline_gives_normal_scores_of_least_squares_forecast_errors():
    stream = 3 + heterogeneous_ar1(np.array([0.6]), noise(80, 1))
    baseline = Ar1Baseline(stream[:50], 1)
    for row in stream[50:-1]:
        baseline.add_row(row)
    for row in stream[:7] + 2:
        baseline.add_row(row)
    baseline.remove_rows(7)
    baseline.add_row(stream[-2])
    x, y = (np.delete(part[:, 0], 49) for part in (stream[:-2], stream[1:-1]))  # no pair spans the two blocks
    design, last = np.column_stack([np.ones(len(x)), x]), np.array([1, stream[-2, 0]])
    coefficients, (squares,), *_ = np.linalg.lstsq(design, y)
    error = np.sqrt(squares / (len(x) - 2) * (1 + last @ np.linalg.inv(design.T @ design) @ last))
    for value in (-1.0, 3.5, 9.0):
        expected = stats.norm.ppf(stats.t.cdf((value - last @ coefficients) / error, len(x) - 2))
        assert baseline.standardise(np.array([value]))[0] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("trained", [False, True])
@pytest.mark.parametrize("method", ONLINE_METHODS)
def test_an_alarm_gives_its_row_start_and_series_and_then_starts_again(method, trained):
    stream = noise(90, 10, seed=3)
    stream[50:, [7, 2]] += [-4, 3]
    stream[::3, 5] = np.nan
    scale, training = (50, 50 * noise(300, 10, seed=4)) if trained else (1, None)
    first, *later = alarms(slcore.OnlineDetector(10, patience=200, method=method, training=training), scale * stream)
    assert (first.start, first.series[:2]) == (50, [7, 2]) and 50 <= first.row <= 52
    assert len(later) > 5 and later[0].start > first.row


@pytest.mark.parametrize("trained", [False, True])
@pytest.mark.parametrize("method", ONLINE_METHODS)
def test_a_corrupt_value_raises_one_alarm_and_spoils_nothing(method, trained):
    stream = noise(60, 10, seed=3)
    stream[10, 4], stream[40:, 1] = -1e308, 8
    detector = slcore.OnlineDetector(10, patience=200, method=method, training=noise(300, 10) if trained else None)
    assert [(a.row, a.start, a.series[0]) for a in alarms(detector, stream)[:2]] == [(10, 10, 4), (40, 40, 1)]


def test_the_study_tabulates_the_public_detectors_delays(monkeypatch):
    for name, value in {"SERIES": 10, "PATIENCE": 200, "CHANGED": (1, 10), "NORMS": (2.0,)}.items():
        monkeypatch.setattr(online_delays, name, value)
    runner = Runner(quick=True)
    quiet, one, _, mixed = online_delays.delays(runner).rows
    assert (quiet[0], mixed[:3]) == ("No change", ["Half rise, half fall", "2", "10"])
    label = "Online, norm 2, all rise, 1 series"
    streams = [runner.generator(label, run).standard_normal((99, 10)) for run in range(5)]
    for method, cell in zip(ONLINE_METHODS, one[3:6], strict=True):
        detector = partial(slcore.OnlineDetector, 10, patience=200, method=method)
        delays = [alarms(detector(), stream + 2 * np.eye(10)[0])[0].row + 1 for stream in streams]
        assert cell.startswith(f"{np.mean(delays):.1f} ±")


def test_the_default_keeps_up_with_the_better_rival():
    """Paired streams of 10 series. `slcore study online` has the table for 100."""
    for changed, sign in ((1, 1), (10, 1), (10, -1)):
        tasks = (partial(rows_to_alarm, method, equal_shifts(10, changed, 1, sign), 200) for method in ONLINE_METHODS)
        ours, *rivals = (np.mean(Runner().repeat("Delay", 400, task)) for task in tasks)
        assert ours < 1.1 * min(rivals)


@pytest.mark.parametrize("method", ONLINE_METHODS)
def test_a_refused_row_leaves_the_state_whole_and_the_state_does_not_grow(method):
    detector = slcore.OnlineDetector(10, patience=200, method=method, training=noise(100, 10))
    alarms(detector, noise(600, 10, seed=1))
    state = pickle.dumps(detector)
    infinite = np.r_[np.ones(9), -np.inf]
    for row in (np.ones(9), np.ones((1, 10)), 1.0, None, infinite, pd.Series(infinite), ["a"] * 10, [1j] * 10):
        with pytest.raises(SlcoreError, match="The row"):
            detector.update(row)
    assert pickle.dumps(detector) == state
    stream = noise(3000, 10, seed=2)
    assert alarms(pickle.loads(state), stream) == alarms(detector, stream) != []
    assert len(pickle.dumps(detector)) < 1.1 * len(state)


def test_a_lasting_shift_is_not_absorbed_into_the_training():
    detector = slcore.OnlineDetector(10, patience=200, training=noise(200, 10))
    rows = np.array([alarm.row for alarm in alarms(detector, noise(1000, 10, seed=1) + 2 * (np.arange(10) < 2))])
    assert (rows >= 800).sum() > 0.7 * (rows < 200).sum() > 40


def test_labelled_rows_are_matched_by_label():
    frame = pd.DataFrame(noise(100, 10) + 100 * np.arange(10), columns=list("abcdefghij"))
    detector = slcore.OnlineDetector(10, patience=200, training=frame)
    row = frame.mean()
    assert detector.update(row[::-1]) is None
    row["c"] += 20
    assert detector.update(row[::-1]).series == [2]
    with pytest.raises(SlcoreError, match="labels"):
        detector.update(row.rename({"a": "z"}))


@pytest.mark.parametrize("kind", ["a common factor", "heavy tails"])
def test_patience_holds_for_the_noise_that_training_shows(kind):
    """With the thresholds of independent normal noise, these streams alarm five to ten times too often."""
    rng = np.random.default_rng(0)
    stream = rng.standard_t(4, (7000, 10)) if kind == "heavy tails" else noise(7000, 10) + rng.normal(size=(7000, 1))
    detector = slcore.OnlineDetector(10, patience=100, training=stream[:2000])
    assert 50 / 1.5 < len(alarms(detector, stream[2000:])) < 50 * 1.5
    assert alarms(detector, stream[:20] + 8 * np.eye(10)[3])[-1].series[0] == 3


def test_unusual_training_that_is_shorter_than_the_patience_draws_a_warning():
    with pytest.warns(SlcoreWarning, match="at least as many rows as the patience"):
        slcore.OnlineDetector(10, patience=400, training=garch_factor_panel(300, 10, 0, np.random.default_rng(0)))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"series": 0}, "series is 0"),
        ({"series": noise(40, 3)}, "series is"),
        ({"patience": 1}, "patience is 1"),
        ({"patience": np.inf}, "patience is inf"),
        ({"method": "mei"}, "no method 'mei'"),
        ({"method": "ocd", "series": 5000}, "up to 1,000 series"),
        ({"training": noise(10, 3)}, r"training has shape \(10, 3\)"),
        ({"training": noise(40, 4)}, r"training has shape \(40, 4\)"),
        ({"training": "x"}, "training is not a table"),
        ({"training": noise(40, 3) * [1, 0, 1]}, "Series 1 is constant"),
        ({"training": np.c_[noise(40, 2), np.arange(40)]}, "series 2 has no noise"),
        ({"training": np.c_[noise(40, 2), np.r_[noise(9, 1)[:, 0], [np.nan] * 31]]}, "series 2 has only 8"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(SlcoreError, match=message):
        slcore.OnlineDetector(**{"series": 3} | options)
