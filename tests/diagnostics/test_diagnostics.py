from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy.stats import trim_mean
from sklearn.datasets import load_iris
from statsmodels.tsa.stattools import pacf

import slcore
from slcore.detection.noise import Noise
from slcore.diagnostics import serial
from slcore.diagnostics.cross_section import Correlation
from slcore.diagnostics.mardia import mardia
from slcore.present.words import check_words
from slcore.questions import ask
from slcore.simulations.simulate import garch_factor_panel, heterogeneous_ar1
from tests.panels import noise


def test_mardia_equals_r_on_iris():
    tests = mardia(load_iris().data[:50]).tests
    assert tests.loc["Skewness χ², textbook"].tolist() == pytest.approx([25.6643445, 0.1771859], abs=1e-7)
    assert tests.loc["Kurtosis z, textbook"].tolist() == pytest.approx([1.2949922, 0.1953229], abs=1e-7)


def test_only_the_finite_sample_kurtosis_test_holds_its_size():
    rejected = pd.DataFrame([mardia(noise(200, 40, seed)).tests["p_value"] < 0.05 for seed in range(200)]).mean()
    assert rejected["Kurtosis z, textbook"] > 0.4
    assert 0.01 <= rejected["Kurtosis z, finite-sample"] <= 0.1
    assert 0.01 <= rejected["Skewness χ², finite-sample"] <= 0.15


def test_mardia_in_blocks_equals_the_whole_matrix():
    data = np.exp(noise(2500, 3))
    centred = data - data.mean(axis=0)
    products = centred @ np.linalg.inv(np.cov(data.T, bias=True)) @ centred.T
    assert mardia(data).tests["statistic"].iloc[0] == pytest.approx((products**3).sum() / (6 * 2500))


@pytest.mark.parametrize(("data", "message"), [(noise(10, 20), "more rows"), (noise(50, 2)[:, [0, 1, 1]], "full rank")])
def test_mardia_says_when_it_cannot_run(data, message):
    with pytest.raises(slcore.SlcoreError, match=message):
        mardia(data)


def test_real_stocks_fail_normality_and_independence(reference):
    question = ask(slcore.read_prices(reference / "prices/sp500_paperlike_close.parquet"), "paper")
    assert (question.noise_model.noise.phi[0], question.noise_model.variance) == pytest.approx(
        (-0.5223, 0.0010277), rel=1e-4
    )
    innovations = question.noise_model.innovations(question.standardised)
    assert check_words.normality(mardia(innovations)).verdict.startswith("Normality fails")
    assert check_words.correlation(Correlation.of(question.standardised)).verdict.startswith("Independence fails")
    assert Correlation.of(question.prepared.returns).pairs.mean() == pytest.approx(0.42, abs=0.005)


def test_the_papers_model_passes_every_check():
    model = Noise((0.4,))
    panel = pd.DataFrame(model.simulate(1500, 12, np.random.default_rng(0)))
    fits = pd.DataFrame([serial.fit_ar1(panel[column].to_numpy()) for column in panel])
    assert fits[["phi_ols", "phi_mle"]].mean().tolist() == pytest.approx([0.4, 0.4], abs=0.02)
    assert serial.ar1_is_enough(fits)
    assert mardia(model.whiten(panel.to_numpy())).normal
    assert Correlation.of(panel).independent
    assert serial.correlogram(panel, model).fits


def test_dependence_beyond_ar1_is_noticed():
    panel = pd.DataFrame(Noise((0.1, 0.5)).simulate(1500, 6, np.random.default_rng(0)))
    check = serial.correlogram(panel, Noise((0.2,)))
    assert check.pacf[0].to_numpy() == pytest.approx(pacf(panel[0], 20, method="ywm")[1:])
    assert "c must be raised" in check_words.autocorrelation(check).verdict
    assert serial.fit_ar1(panel[0].to_numpy())["ljung_box_p"] < 1e-6
    assert serial.fit_ar1(np.cumsum(noise(500, 1)))["adf_p"] > 0.05


def test_a_ragged_panel_is_checked_within_its_spells():
    model = Noise((0.4,))
    panel = pd.DataFrame(model.simulate(1500, 12, np.random.default_rng(0)))
    panel.iloc[:300, :4], panel.iloc[1400:, 11], panel.iloc[:1495, 10] = np.nan, np.nan, np.nan
    pairs = panel.corr(min_periods=30).to_numpy()[np.triu_indices(12, 1)]
    assert Correlation.of(panel).pairs == pytest.approx(pairs[~np.isnan(pairs)])
    assert Correlation.of(panel).independent
    check = mardia(model.whiten(panel.to_numpy()))
    block = np.delete(model.whiten(panel.to_numpy())[300:1400], 10, axis=1)
    assert "11 of 12 series, over rows 301 to 1,400" in check_words.normality(check).verdict
    assert check.tests.to_numpy() == pytest.approx(mardia(block).tests.to_numpy())
    assert serial.correlogram(panel, model).pacf[0].to_numpy() == pytest.approx(pacf(panel[0][300:], 20, "ywm")[1:])
    panel.iloc[1000, 0] = np.nan
    panel.iloc[1001:, 0] += 100
    assert serial.correlogram(panel, model).acf[0][1] == pytest.approx(0.4, abs=0.06)
    assert serial.fit_ar1(panel[0].to_numpy()) == serial.fit_ar1(panel[0].to_numpy()[300:1000])
    assert np.isnan(serial.fit_ar1(panel[10].to_numpy())["phi_ols"])


@pytest.mark.parametrize("market", [np.mean, np.median, partial(trim_mean, proportiontocut=0.1)])
def test_normal_returns_less_a_robust_market_pass_as_normal(market):
    panels = (noise(1000, 20, seed) for seed in range(40))
    assert np.mean([mardia(panel - market(panel, axis=1)[:, None]).normal for panel in panels]) >= 0.85
    heavy = np.random.default_rng(0).standard_t(5, (1000, 20))
    verdict = check_words.normality(mardia(heavy - market(heavy, axis=1)[:, None])).verdict
    assert verdict.startswith("Normality fails")
    assert verdict.endswith("their sum was not tested.")


def test_the_series_that_the_pooled_model_fails_are_named():
    tickers = [f"S{n}" for n in range(30)]
    panel = pd.DataFrame(heterogeneous_ar1(np.r_[[0.5] * 3, [0] * 27], noise(200, 30)), columns=tickers)
    check = serial.correlogram(panel, Noise((0.05,)))
    assert sorted(check.residual_autocorrelation.index) == tickers[:3]
    assert not check.fits
    assert all(f"{ticker} (+0." in check_words.autocorrelation(check).verdict for ticker in tickers[:3])
    stormy = (garch_factor_panel(500, 30, 0.2, np.random.default_rng(seed)) for seed in range(40))
    assert (
        sum(len(serial.correlogram(pd.DataFrame(each), Noise((0.2,))).residual_autocorrelation) > 0 for each in stormy)
        <= 4
    )
