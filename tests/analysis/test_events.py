"""What an event says, against the prices themselves."""

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.present.words.sentences import rarity
from slcore.questions.events import breadth
from tests.panels import industry_returns, noise, to_prices

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")


def moves(prices, event):
    before = prices.index[prices.index.get_loc(event["start"]) - 1]
    return prices.loc[event["end"]] / prices.loc[before] - 1


def test_a_crash_is_one_event_whose_stocks_go_down_at_its_start_and_up_at_its_end():
    returns = noise(300, 200)
    returns[200, :20] -= np.arange(10, 70, 3)
    prices = to_prices(returns)
    result = slcore.analyze(prices, "market-adjusted", count=2)
    (event,) = result.events.to_dict("records")
    assert result.positions == [200, 201]
    assert event["start"] == event["date"] == event["end"] == prices.index[201]
    assert event["stocks"][:3] == ["S19", "S18", "S17"]  # all twenty are clipped alike
    for stocks in result.table["affected"]:
        assert stocks == [ticker for ticker in event["stocks"] if ticker in stocks]
    crashed = result.stocks[result.stocks["ticker"].isin(prices.columns[:20])]
    assert crashed.groupby("date")["direction"].agg(set).tolist() == [{"down"}, {"up"}]
    assert (crashed["move"] < 0).all()


def test_an_event_is_dated_by_its_strongest_day():
    returns = noise(300, 20)
    returns[[100, 103, 106]] -= np.array([[10], [14], [11]])
    prices = to_prices(returns)
    (event,) = slcore.analyze(prices, c=50, max_skew=None).events.to_dict("records")
    assert [event[name] for name in ("start", "date", "end")] == list(prices.index[[101, 104, 107]])
    leaders, fall = " and ".join(event["stocks"][:2]), -moves(prices, event).mean()
    assert event["summary"] == f"20 stocks, led by {leaders}, fell {fall:.0%} on average over seven days."


def test_winners_and_losers_of_one_day_are_two_named_events():
    returns = industry_returns(industries=10)
    returns[400, :6] -= 16
    returns[400, 6:12] += 11
    banks = {f"S{n:02d}": ticker for n, ticker in enumerate(["RF", "HBAN", "MTB", "CFG"])}
    prices = to_prices(returns).rename(columns=banks)
    result = slcore.analyze(prices, "group-shocks", events=2)
    fell, rose = result.events.to_dict("records")
    assert fell["date"] == rose["date"] == prices.index[401]
    assert (fell["name"], rose["name"]) == ("Regional Banks", "{}, {} +4".format(*rose["stocks"]))
    assert fell["summary"].startswith("Six stocks, mostly in Regional Banks, fell")
    beyond = moves(prices, fell) - moves(prices, fell).median()
    assert fell["stocks"] == beyond[fell["stocks"]].sort_values().index.tolist()
    assert fell["move"] == pytest.approx(beyond[fell["stocks"]].mean(), abs=0.015)
    assert [event.key[10:] for event in result._result.events] == ["", ".2"]
    assert result.events["rarity"].str.startswith("about").all()


def test_stock_risk_ignores_the_markets_storm_and_a_slow_drifter():
    returns = industry_returns(1200, 8, 5)
    returns[:, :4] = noise(1200, 4, seed=1)
    returns[700:, :4] *= 3
    returns[:, 10] *= np.geomspace(0.5, 2.5, 1200)
    returns[200:400] *= 3
    result = slcore.analyze(to_prices(returns), "stock-risk", count=1)
    stocks = result.stocks.query("direction == 'up'")
    assert result.positions == pytest.approx([700], abs=5)
    assert sorted(stocks["ticker"]) == ["S00", "S01", "S02", "S03"]
    yearly = 0.01 * np.sqrt(261)
    assert stocks[["mean_before", "mean_after"]].mean().tolist() == pytest.approx([yearly, 3 * yearly], rel=0.2)


def test_stock_risk_can_be_tested():
    returns = industry_returns(500, 4, 5)
    assert slcore.analyze(to_prices(returns), "stock-risk", alpha=0.05).positions == []
    returns[300:, :3] *= 3
    result = slcore.analyze(to_prices(returns), "stock-risk", alpha=0.05)
    assert result.positions == pytest.approx([300], abs=10)
    assert "keeps its rank among the others" in result._repr_html_()


def test_stock_risk_dates_energy_travel_and_banks(reference):
    prices = pd.read_parquet(reference / "prices/sp500_adjclose.parquet").loc["2007":]
    table = slcore.analyze(prices, "stock-risk", count=25).table.set_index("date")
    for first, last, stocks in (
        ("2014-09", "2014-11", "APA DVN EOG HAL HES MRO BKR OKE TRGP"),
        ("2020-02", "2020-03", "CCL RCL NCLH UAL AAL DAL"),
        ("2023-03", "2023-03", "KEY TFC CFG USB CMA ZION FITB HBAN"),
    ):
        assert max(len(set(named[:10]) & set(stocks.split())) for named in table.loc[first:last, "affected"]) >= 3
    assert table["affected"].map(len).median() <= 30


@pytest.mark.parametrize(
    ("named", "series", "expected"),
    [
        (41, 412, "sparse"),
        (42, 412, "broad"),
        (132, 412, "broad"),
        (140, 412, "market-wide"),
        (5, 20, "sparse"),
        (6, 20, "broad"),
        (3, 3, "market-wide"),
    ],
)
def test_sparse_means_a_tenth_or_five(named, series, expected):
    assert breadth(named, series) == expected


def test_rarity_in_words():
    words = ["about once in 4 years", "about once a year", "about twice a year", "about 5 times a year"]
    assert list(map(rarity, [4.2, 1.1, 0.5, 0.2])) == words
