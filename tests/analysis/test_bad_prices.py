"""One stock's fault stays in that stock."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import slcore
from slcore.panel.robust import market_model, median, robust_market
from slcore.questions import QUESTIONS
from tests.panels import industry_returns, noise, to_prices

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")


def named_near(result, day):
    near = result.table[(result.table["date"] - day).abs() <= pd.Timedelta(days=5)]
    return {ticker for stocks in near["affected"] for ticker in stocks}


@given(
    st.integers(0, 10**6),
    st.sampled_from(list(QUESTIONS)),
    st.sampled_from([(100, True), (0.01, True), (3, True), (0.5, False), (0.1, False), (4, False)]),
    st.sampled_from([3, 12]),
)
def test_no_other_stock_is_named_for_a_spike_or_a_lost_split(seed, recipe, fault, industries):
    rng, (factor, reverts) = np.random.default_rng(seed), fault
    clean = to_prices(industry_returns(300, industries, 4, seed))
    spoilt, row, column = clean.copy(), rng.integers(70, 290), rng.integers(clean.shape[1])
    spoilt.iloc[row : row + 1 if reverts else None, column] *= factor
    day, before = clean.index[row], slcore.analyze(clean, recipe, events=1, max_skew=None)
    # At the threshold of the clean panel's strongest event, and at a fifth more, for the noise of refitting.
    result = slcore.analyze(spoilt, recipe, c=1.2 * before.threshold + 1, max_skew=None)
    assert named_near(result, day) - named_near(before.at(c=before.threshold / 2), day) <= {clean.columns[column]}


@pytest.mark.parametrize("recipe", ["market-adjusted", "returns", "paper"])
def test_a_price_times_100_is_named_alone_and_marked_everywhere(reference, recipe, tmp_path):
    prices = slcore.read_prices(reference / "failing-files/one_price_x100.csv")
    result = slcore.analyze(prices, recipe, count=2, max_skew=None)
    mark = "QAX: spike that reverts on 2021-08-02"
    for table, stocks in ((result.events, "stocks"), (result.table, "affected")):
        near = table[table["date"].between("2021-08-02", "2021-08-04")]
        assert {(*named, suspect) for named, suspect in zip(near[stocks], near["suspect"], strict=True)} == {
            ("QAX", mark)
        }
    assert mark in result.report(tmp_path / "r.html").read_text("utf-8").split("<h2")[0]


def test_a_bad_price_among_real_stocks_names_no_other(reference):
    prices = pd.read_parquet(reference / "prices/sp500_adjclose.parquet").loc["2013":"2014"].dropna(axis=1).iloc[:, :60]
    prices.iloc[150, 7] *= 100
    result = slcore.analyze(prices, "market-adjusted", count=30)
    assert named_near(result, prices.index[150]) <= {prices.columns[7]}


def test_the_market_is_the_mean_until_a_value_is_far_off():
    returns = noise(200, 30) + noise(200, 1, seed=1)
    assert robust_market(returns) == pytest.approx(returns.mean(axis=1))
    returns[50, 0], returns[60, 1] = 500, np.nan
    assert robust_market(returns)[[50, 60]] == pytest.approx([returns[50, 1:].mean(), np.nanmean(returns[60])])
    assert median(returns, 0)[0] == pytest.approx(np.nanmedian(returns, axis=0))


def test_betas_are_least_squares_on_the_ordinary_days():
    market = noise(200, 1, seed=1)[:, 0]
    returns = noise(200, 2) + np.outer(market, [0.5, 1.5])
    returns[0] = 500, np.nan
    assert np.array(market_model(returns, market))[::-1] == pytest.approx(np.polyfit(market[1:], returns[1:], 1))
