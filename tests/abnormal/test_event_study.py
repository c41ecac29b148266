from functools import partial

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from slcore import SlcoreError
from slcore.abnormal.returns import Design, abnormal_returns
from slcore.abnormal.significance import mean_correlation, significance, verdict
from slcore.studies import validation
from slcore.studies.runner import Runner
from tests.panels import noise

# Mean abnormal return, Patell, BMP, generalised sign and rank for 16 to 20 March 2020.
ESTUDY2 = [
    (0.02329740, 2.5507399, 1.20471169, 1.1516761, 0.7962064),
    (-0.03157867, -2.9495613, -1.17531339, 0.3957301, -0.1857202),
    (-0.01617850, 0.3283654, 0.07606284, 1.1516761, 1.0205417),
    (0.07672027, 8.4216222, 2.16657728, 1.9076220, 2.1127972),
    (0.05840545, 6.3196352, 8.65212561, 2.6635680, 2.9255529),
]


@pytest.mark.parametrize("day", range(5))
def test_equals_the_estudy2_vignette(reference, day):
    rates = pd.read_csv(reference / "oracles/estudy2_rates.csv", index_col=0, parse_dates=True)
    market = rates.pop("GSPC")
    study = abnormal_returns(rates, market, "2020-03-16", rates.columns, Design(gap=0, before=0, after=4))
    ours = significance(study, day, day)["statistic"]
    mean, patell, bmp, sign, rank = ESTUDY2[day]
    assert study.averages()["AAR"][day] == pytest.approx(mean, abs=1e-8)
    assert ours["Generalised sign"] == pytest.approx(sign, abs=1e-6)
    # estudy2 divides the residual variance by L − 1 where we take the textbook L − 2, and it corrects
    # the forecast error with market days on which a young stock had no price.
    assert ours[["Patell", "BMP"]].tolist() == pytest.approx([patell, bmp], abs=0.02, rel=0.005)
    # For the rank test's deviation, estudy2 scales up the days on which stocks are missing and divides by
    # the stocks' mean number of days. We weigh all days alike, so the two differ by this one factor.
    both = pd.concat([study.estimation, study.event], ignore_index=True)
    squares = (both.rank() - both.rank().mean()).mean(axis=1) ** 2
    theirs = (squares * (both.shape[1] / both.count(axis=1)) ** 2).sum() / both.count().mean()
    assert ours["Corrado rank"] * np.sqrt(squares.mean() / theirs) == pytest.approx(rank, abs=1e-6)


@pytest.fixture
def market():
    return pd.Series(noise(320, 1, seed=9)[:, 0] / 100, pd.bdate_range("2020-01-01", periods=320))


@pytest.fixture
def returns(market):
    return pd.DataFrame(noise(320, 5) / 100 + np.outer(market, [0.5, 1, 1, 1.5, 2]), market.index, list("ABCDE"))


def test_one_stocks_car_and_band_equal_a_regression_with_event_dummies(returns, market):
    study = abnormal_returns(returns, market, returns.index[300], ["D"], Design())
    rows = np.r_[35:285, 295:311]
    dummies = np.eye(266)[:, 250:]
    fit = sm.OLS(returns["D"].iloc[rows].to_numpy(), np.c_[np.ones(266), market.iloc[rows], dummies]).fit()
    total = fit.t_test(np.r_[0, 0, np.ones(16)])
    low, high = total.conf_int()[0]
    assert study.event["D"].to_numpy() == pytest.approx(fit.params[2:])
    assert study.by_stock().loc[0, ["CAR", "CAR_band"]].tolist() == pytest.approx([total.effect[0], (high - low) / 2])
    assert study.averages()["CAAR_band"][10] == pytest.approx((high - low) / 2)
    assert "Patell" in verdict(study, significance(study))


def test_the_simpler_models(returns, market):
    def day_zero(model, index):
        return abnormal_returns(returns, index, returns.index[300], ["A"], Design(model)).event["A"][0]

    actual = returns["A"].iloc[300]
    assert day_zero("market-adjusted", market) == pytest.approx(actual - market.iloc[300])
    assert day_zero("market-adjusted", None) == pytest.approx(actual - returns.iloc[300].mean())
    assert day_zero("constant-mean", None) == pytest.approx(actual - returns["A"].iloc[35:285].mean())


def test_cross_sectional_t_and_mean_correlation_equal_library_values(returns, market):
    study = abnormal_returns(returns, market, returns.index[300], returns.columns, Design())
    row = significance(study).loc["Cross-sectional t"]
    assert [row["statistic"], row["p_value"]] == pytest.approx(list(stats.ttest_1samp(study.event.sum(), 0)))
    assert mean_correlation(returns) == pytest.approx(returns.corr().to_numpy()[np.triu_indices(5, 1)].mean())


def test_adjusted_bmp_holds_its_size_where_plain_bmp_does_not():
    size = pd.DataFrame(Runner(1).repeat("test", 200, partial(validation.rejections, 0.2))).mean()
    assert 0.015 <= size["Adjusted BMP"] <= 0.09
    assert size["BMP"] > 0.4


@pytest.mark.parametrize(
    ("date", "note"),
    [
        ("2021-02-06", "next trading day, 2021-02-08"),
        ("2020-04-01", "estimation window runs off the start of the data, so it has 50 rows"),
        ("2021-03-19", "stops at day 2"),
    ],
)
def test_adjustments_are_explained(returns, market, date, note):
    assert note in " ".join(abnormal_returns(returns, market, date, ["A"], Design()).notes)


def test_a_stock_without_prices_is_named(returns, market):
    returns.iloc[301, 1] = np.nan
    study = abnormal_returns(returns, market, returns.index[300], ["A", "B"], Design())
    assert list(study.event.columns) == ["A"]
    assert study.notes[0].endswith("windows: B.")


@pytest.mark.parametrize(
    ("date", "tickers", "message"),
    [
        ("2020-01-20", "A", "run off the start"),
        ("2030-01-01", "A", "The data ends on"),
        ("2021-02-08", "", "no stocks"),
        ("2021-02-08", "ABCDE", "zero by construction"),
    ],
)
def test_impossible_studies_are_explained(returns, date, tickers, message):
    with pytest.raises(SlcoreError, match=message):
        abnormal_returns(returns, None, date, list(tickers), Design())
