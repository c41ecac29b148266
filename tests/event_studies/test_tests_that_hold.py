"""A test that does not hold for a study's events is corrected, or has no p-value, stars or verdict."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from slcore.event_studies.design import Design
from slcore.event_studies.fitting import fit_models
from slcore.event_studies.significance import LEAD, Sample, average_drift
from slcore.present.tables.journal import window_table
from slcore.settings.files import dumps, loads
from slcore.settings.links import from_query
from tests.event_studies.made_up import DAYS, levels, returns, study

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
TICKERS = [f"S{number}" for number in range(30)]
SCATTERED = pd.DataFrame({"ticker": TICKERS, "date": DAYS[100 + 7 * np.arange(30)], "x": np.cos(np.arange(30))})


@pytest.fixture(scope="module")
def sector():
    """One sector on one date, which has a usual move of its own over (0, +1)."""
    changes = returns(TICKERS)
    shared = np.random.default_rng(1).normal(0, 0.01, len(DAYS))
    shared[300:302] = 0.007
    changes[TICKERS] = changes[TICKERS].add(shared, axis=0)
    return study(levels(changes), SCATTERED.assign(date=DAYS[300]), windows=[(0, 1)])


def test_one_sectors_usual_move_gets_no_stars(sector):
    tests = sector.window_tests.set_index("test")
    independent = ["BMP", "Patell", "Cross-sectional t", "Generalised sign"]
    assert (tests["statistic"][independent] > 3).all()
    assert tests.index[tests["p_value"].isna()].tolist() == independent
    assert sector.windows["BHAR_p"].isna().all() and sector.signed_rank["p_value"].isna().all()
    assert "*" not in window_table(sector).frame().to_string()
    assert "Where the events are correlated, these tests have no p-value: Generalised sign." in sector.to_html()


def test_a_regression_allows_for_the_shared_move(sector):
    data = sector.variables.assign(CAR=sector.by_event["CAR (0, +1)"])
    errors = sector.regress("x").table["std_error"]
    assert errors["Intercept"] == pytest.approx(0.01 * np.sqrt(2), rel=0.2)  # that of the shared move
    assert errors["x"] == pytest.approx(smf.ols("CAR ~ x", data).fit(cov_type="HC1").bse["x"])


def test_a_small_regression_has_hc3_errors():
    found = study(levels(returns(TICKERS)), SCATTERED[:10])
    fit = smf.ols("CAR ~ x", found.variables.assign(CAR=found.by_event["CAR (0, +1)"])).fit(cov_type="HC3", use_t=True)
    assert found.regress("x").table["p_value"].tolist() == pytest.approx(fit.pvalues.tolist())


def test_skewed_cars_have_no_signed_rank_test():
    changes = returns(TICKERS)
    changes.loc[SCATTERED["date"][0], "S0"] += 0.3
    changes.loc[SCATTERED["date"][1], "S1"] += 0.3
    found = study(levels(changes), SCATTERED, windows=[(0, 0), (1, 1)])
    assert found.signed_rank["p_value"].isna().tolist() == [True, False]


def test_the_drift_of_survivors_is_no_effect_and_a_real_one_is_found():
    rng = np.random.default_rng(0)
    design = Design("market-adjusted", estimation=60)
    market = np.zeros((2000, 1))
    found = []
    for _ in range(60):
        changes = rng.normal(0.001, 0.01, (60, 2000))
        abnormal = fit_models(changes, market, np.arange(60), rng.integers(100, 1980, 60), design, changes > 1)
        sample = Sample(abnormal, average_drift(design.model, changes, market[:, 0]))
        p_values = [Sample(abnormal).tests(slice(0, 16))[LEAD][1], *(p for _, p in sample.tests(slice(0, 16)).values())]
        abnormal.event[:, 5] += 0.03
        found.append([*p_values, sample.tests(slice(0, 16))[LEAD][1]])
    uncorrected, *tests, planted = (np.array(found) < 0.05).mean(axis=0)
    assert uncorrected > 0.5 and max(tests) <= 0.09 and planted > 0.95


@pytest.mark.parametrize(
    ("model", "events", "tested"), [("market-adjusted", 5, False), ("market", 30, False), ("market", 5, True)]
)
def test_a_window_of_months_is_tested_only_where_the_models_error_is_small(model, events, tested):
    found = study(levels(returns(TICKERS)), SCATTERED[:events], model, after=60, windows=[(0, 41), (0, 42)])
    assert found.windows["p_value"].notna().tolist() == [True, tested]
    assert ("significant" in found.verdicts["All events"]) == tested
    assert found.window_tests.query("window == '(0, +42)'")["p_value"].notna().any() == tested
    assert found.regress("x", window=(0, 42)).table["p_value"].notna().tolist() == [tested, True]


@pytest.mark.parametrize(
    ("query", "model"),
    [
        ({"study": ["additions"]}, "market-adjusted"),
        ({"study": ["removals"]}, "market-adjusted"),
        ({"study": ["removals"], "model": ["market"]}, "market"),
        ({"study": ["own"]}, "market"),
    ],
)
def test_index_changes_start_without_a_fitted_intercept(query, model):
    settings = from_query(query)[0]
    assert settings.study.chosen_model == loads(dumps(settings)).study.chosen_model == model
