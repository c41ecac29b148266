"""What today's weights would have lost in the market's falls, worked out again from the prices."""

import pickle

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.holdings.scenarios import large_falls
from slcore.simulations.hidden_returns import errors
from tests.browser.harness import real_prices

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")

PRICES = slcore.sample_prices(index=True)
WEIGHTS = pd.Series({"AAPL": 0.5, "JPM": 0.3, "KO": 0.1})


def test_each_fall_runs_from_its_peak_to_its_trough_and_costs_what_a_holder_lost():
    book = slcore.portfolio(PRICES, WEIGHTS, scenarios={"Rates": ("2022-01-03", "2022-06-16")})
    scenarios = book.scenarios.set_index("name")
    days = {name: (f"{row['start']:%F}", f"{row['end']:%F}") for name, row in scenarios.iterrows()}
    assert days["Covid crash"] == ("2020-02-19", "2020-03-23")
    assert days["Financial crisis"] == ("2007-10-09", "2009-03-09")
    assert days["Inflation and rate rises"] == ("2022-01-03", "2022-10-12")
    assert days["Rates"] == ("2022-01-03", "2022-06-16")
    for start, end, own, market, estimated in scenarios.to_numpy():
        returns = PRICES.loc[end] / PRICES.loc[start] - 1
        assert (own, market, estimated) == pytest.approx((returns[WEIGHTS.index] @ WEIGHTS, returns["^GSPC"], 0))
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(book)).scenarios, book.scenarios)


@pytest.mark.parametrize("seed", range(20))
def test_the_deepest_fall_of_a_path_is_never_missed(seed):
    levels = pd.Series(np.exp(np.random.default_rng(seed).normal(0, 0.01, 150).cumsum()))
    drawdown = levels / levels.cummax() - 1
    depths = [levels[trough] / levels[peak] - 1 for peak, trough in large_falls(levels)]
    assert min(depths, default=0) == pytest.approx(drawdown.min() if drawdown.min() <= -0.1 else 0)


def test_a_holding_that_was_not_listed_is_estimated_and_not_cash():
    market = PRICES["^GSPC"].pct_change().fillna(0)
    geared = (1 + 1.5 * market).cumprod()
    book = slcore.portfolio(PRICES.assign(NEW=geared["2015":]), {"NEW": 0.6, "KO": 0.4})
    crisis = book.scenarios.set_index("name").loc["Financial crisis"]
    true = (
        0.6 * geared["2009-03-09"] / geared["2007-10-09"]
        + 0.4 * PRICES["KO"]["2009-03-09"] / PRICES["KO"]["2007-10-09"]
    )
    assert (crisis["portfolio_return"], crisis["estimated"]) == pytest.approx((true - 1, 0.6), abs=0.01)


def test_the_estimate_beats_beta_and_cash_on_returns_that_are_hidden(reference):
    missed = errors(real_prices(reference), hidden=60).mean(numeric_only=True)
    assert missed["estimate"] < min(missed["beta"], 0.5 * missed["cash"])


@pytest.mark.parametrize("scenarios", [["2020"], {"A": "2020"}, {"A": ("2040-01-01", "2041-01-01")}])
def test_scenarios_that_cannot_be_measured_are_refused(scenarios):
    with pytest.raises(slcore.SlcoreError, match="scenario"):
        slcore.portfolio(PRICES, WEIGHTS, scenarios=scenarios)
