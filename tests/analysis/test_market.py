"""`market=`: what betas and moves are measured against."""

import json

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.cli import main

pytestmark = pytest.mark.filterwarnings("ignore:Set aside:slcore.SlcoreWarning")


@pytest.fixture(scope="module")
def prices():
    return slcore.sample_prices(index=True)["2005":"2012"]


def betas(prices, market, first, last):
    returns = prices.pct_change().loc[first:last]
    return returns.apply(returns[market].cov) / returns[market].var()


def test_a_column_a_series_and_a_flag_give_the_same_betas_against_the_index(prices, tmp_path, capsys):
    stocks, index = prices.drop(columns="^GSPC"), prices["^GSPC"]
    result = slcore.analyze(prices, "beta", events=3, market="^GSPC")
    assert (result.tickers, result.left_out) == (list(stocks), {})
    for other in (stocks, prices):
        pd.testing.assert_frame_equal(slcore.analyze(other, "beta", events=3, market=index).events, result.events)
    for event in result.events.itertuples():
        after = betas(prices, "^GSPC", event.measured_from, event.measured_to)
        own = result.stocks.query("event == @event.event")
        assert own["mean_after"].to_numpy() == pytest.approx(after[own["ticker"]].to_numpy())
        assert "against the S&P 500" in event.summary
    prices.to_csv(tmp_path / "prices.csv")
    flags = ["--recipe", "beta", "--events", "3", "--market", "^GSPC", "--format", "json"]
    assert main(["detect", str(tmp_path / "prices.csv"), *flags]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert [event["summary"] for event in printed["events"]] == result.events["summary"].tolist()


@pytest.mark.parametrize("rule", ["W-FRI", "MS"])
def test_a_daily_index_is_measured_over_the_same_days_as_longer_rows(rule):
    daily = slcore.sample_prices(index=True)
    rows = daily.resample(rule).last()
    result = slcore.analyze(rows.drop(columns="^GSPC"), "market-adjusted", events=1, market=daily["^GSPC"])
    expected = rows["^GSPC"].pct_change().iloc[1:].to_numpy()
    assert result._result.question.moves.market == pytest.approx(expected)


def test_gaps_in_the_index_are_told_or_refused(prices):
    stocks, index = prices.drop(columns="^GSPC"), prices["^GSPC"]
    with pytest.warns(slcore.SlcoreWarning, match="no level on 1 of 2,013 dates, the first on 2008-10-13"):
        slcore.analyze(stocks, "beta", events=1, market=index.drop(pd.Timestamp("2008-10-13")))
    with pytest.raises(slcore.SlcoreError, match=r"from 2005-01-03 to 2007-12-31.*dates that it covers"):
        slcore.analyze(stocks, "beta", market=index["2008":])
    with pytest.raises(slcore.SlcoreError, match="'SPY' is none of them"):
        slcore.analyze(stocks, "beta", market="SPY")
    with pytest.raises(slcore.SlcoreError, match="like a return"):
        slcore.analyze(stocks, "beta", market=index.pct_change())


def test_a_study_of_a_result_keeps_its_market(prices):
    result = slcore.analyze(prices, "company-news", events=5, market="^GSPC")
    own, named = (slcore.event_study(prices, result, **market) for market in ({}, {"market": "^GSPC"}))
    assert np.allclose(own.by_event["CAR"], named.by_event["CAR"])


def test_nvidias_beta_against_the_index_did_not_halve_in_2022(reference):
    prices = pd.read_parquet(reference / "prices/sp500_adjclose.parquet").loc["2019":].iloc[:, 2::3]
    prices["NVDA"] = pd.read_parquet(reference / "prices/sp500_adjclose.parquet")["NVDA"]
    prices["index"] = slcore.read_prices(reference / "prices/gspc.csv").iloc[:, 0]
    question = slcore.analyze(prices, "beta", events=1, market="index")._result.question
    first = question.dates.searchsorted("2023-03-01")
    (beta,) = question.level(slice(first, first + 250), question.tickers.get_indexer(["NVDA"]))
    assert beta == pytest.approx(betas(prices, "index", *question.dates[[first, first + 249]])["NVDA"])
    assert beta > 1.8
