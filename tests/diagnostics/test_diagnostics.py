import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import load_iris
from statsmodels.tsa.stattools import pacf

import slcore
from slcore.detection.noise import Noise
from slcore.diagnostics import serial
from slcore.diagnostics.cross_section import Correlation
from slcore.diagnostics.mardia import mardia
from slcore.prepare.panel import prepare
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


@pytest.mark.parametrize(("data", "message"), [(noise(10, 20), "more days"), (noise(50, 2)[:, [0, 1, 1]], "full rank")])
def test_mardia_says_when_it_cannot_run(data, message):
    with pytest.raises(slcore.SlcoreError, match=message):
        mardia(data)


def test_real_stocks_fail_normality_and_independence(reference):
    prepared = prepare(slcore.read_prices(reference / "prices/sp500_paperlike_close.parquet"), "paper")
    assert (prepared.noise.phi[0], prepared.variance) == pytest.approx((-0.5223, 0.0010277), rel=1e-4)
    assert mardia(prepared.innovations).verdict.startswith("Normality fails")
    assert Correlation.of(prepared.panel).verdict.startswith("Independence fails")
    assert Correlation.of(prepared.returns[prepared.tickers]).pairs.mean() == pytest.approx(0.42, abs=0.005)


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
    assert "c must be raised" in check.verdict
    assert serial.fit_ar1(panel[0].to_numpy())["ljung_box_p"] < 1e-6
    assert serial.fit_ar1(np.cumsum(noise(500, 1)))["adf_p"] > 0.05
