"""With no option set, every function, command and link measures against the same market, and says which it is."""

import json

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.cli import main
from slcore.panel.sources import from_cache, from_frame, from_sample
from slcore.questions import QUESTIONS
from slcore.settings import Settings, files
from slcore.settings.links import from_query, to_query
from tests.panels import industry_returns, to_prices
from tests.results import shown_under
from tests.yahoo_stand_in import StandIn

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")

PRICES = slcore.sample_prices(index=True).loc["2018":"2020-03-16"]
STOCKS = PRICES.drop(columns="^GSPC")
MARKETS = [
    (PRICES, None, "the S&P 500", PRICES["^GSPC"].pct_change()),
    (PRICES, "average", "the average stock", STOCKS.pct_change().mean(axis=1)),
    (STOCKS, None, "the average stock", STOCKS.pct_change().mean(axis=1)),
]


@pytest.mark.parametrize(("prices", "market", "name", "returns"), MARKETS)
def test_every_function_has_the_same_market_and_names_it(prices, market, name, returns):
    own = STOCKS.pct_change()
    result = slcore.analyze(prices, "company-news", events=5, market=market)
    assert result.tickers == list(STOCKS)
    for event in result.events.itertuples():
        assert event.move == pytest.approx(own.loc[event.date, event.stocks[0]] - returns[event.date])
        assert f"against {name} in one day" in event.summary

    story = slcore.stock(prices, "KO", market=market)
    assert story.days["market_return"].tolist() == pytest.approx(returns[story.days["date"]].tolist())
    book = slcore.portfolio(prices, ["KO", "PG"], market=market)
    assert book.days["market_return"].tolist() == pytest.approx(returns[book.days["date"]].tolist())
    assert f"while {name}" in story.summary
    assert f"while {name}" in book.summary

    moves = slcore.monitor(prices, market=market).moves
    assert moves["return"].tolist() == pytest.approx(returns[moves["date"]].tolist())
    assert moves["summary"].iloc[-1].lower() == f"{name} fell {-returns.iloc[-1]:.0%} in one day.".lower()

    study = slcore.event_study(prices, [("KO", "2020-02-03")], model="market-adjusted", market=market)
    assert study.by_event["AR_day_0"][0] == pytest.approx((own["KO"] - returns)["2020-02-03"])
    assert study.market_name == name


@pytest.mark.parametrize("recipe", QUESTIONS)
def test_the_library_the_command_and_a_link_agree(recipe, tmp_path, capsys):
    prices = PRICES.copy()
    prices.loc[:"2018-06", "GE"] = np.nan
    events = slcore.analyze(prices, recipe, events=2).events
    prices.to_csv(tmp_path / "prices.csv")
    assert main(["detect", str(tmp_path / "prices.csv"), "--recipe", recipe, "--events", "2", "--format", "json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert [event["summary"] for event in printed["events"]] == events["summary"].tolist()
    linked = shown_under(from_frame(prices), from_query({"recipe": [recipe], "events": ["2"]})[0])
    assert [event.stocks for event in linked.events] == events["stocks"].tolist()
    assert ("GE" in printed["tickers"]) == (recipe != "paper")
    assert "^GSPC" not in printed["tickers"]


def test_a_new_visit_is_a_link_with_nothing_set():
    assert to_query(Settings()) == {}
    assert from_query({}) == (Settings(), [])


def test_a_method_that_needs_complete_series_gets_them():
    prices = STOCKS.copy()
    prices.loc[:"2018-06", "GE"] = np.nan
    assert slcore.analyze(prices, count=1, method="inspect").left_out["GE"].startswith("starts late")


def test_skewed_stocks_date_nothing_but_are_named():
    returns = industry_returns(600, industries=4)
    returns[300] -= 9
    returns[[100, 300], 0] -= [30, 8]
    prices = to_prices(returns)
    skewness = np.log(prices).diff().skew().abs()
    limit = skewness.nlargest(2).mean()
    result = slcore.analyze(prices, count=2, max_skew=limit)
    assert result.positions == slcore.analyze(prices, count=2, max_skew=None, exclude=["S00"]).positions
    assert (result.events["stocks"][0][0], result.left_out) == ("S00", {})
    assert "S00" in slcore.analyze(prices, "paper", count=2, max_skew=limit).left_out


def test_aig_is_part_of_2008(reference):
    prices = pd.read_parquet(reference / "prices/sp500_adjclose.parquet").loc["2007":"2012"]
    assert np.log(prices["AIG"]).diff().skew() < -0.5
    events = slcore.analyze(prices, events=4).events
    assert any("AIG" in stocks for stocks in events.loc[events["date"].dt.year == 2008, "stocks"])


def test_one_skewed_stock_dates_its_own_changes():
    assert slcore.analyze(slcore.sample_prices()["AAPL"], count=2).table["date"].dt.year.tolist() == [2000, 2000]


@pytest.mark.parametrize(
    ("columns", "market", "not_stocks"),
    [
        (["AAPL", "KO", "^VIX", "^GSPC"], "the S&P 500", {"^VIX", "^GSPC"}),
        (["AAPL", "KO", "SPX"], "the S&P 500", {"SPX"}),
        (["BP.", "ULVR", "AZN", "SPX"], "the average stock", set()),
        (["BP.L", "^FTSE"], "the FTSE 100", {"^FTSE"}),
        (["AAPL", "KO", "^VIX"], "the average stock", {"^VIX"}),
        (["^GSPC", "^FTSE", "^N225", "GLD"], "the average stock", set()),
    ],
)
def test_indices_are_no_stocks_unless_they_are_the_subject(columns, market, not_stocks):
    panel = from_frame(STOCKS.iloc[:, : len(columns)].set_axis(columns, axis=1))
    assert (panel.market_name, set(panel.not_stocks)) == (market, not_stocks)


def test_a_sentence_says_when_the_index_has_no_dividends(reference, tmp_path):
    prices = pd.read_parquet(reference / "prices/sp500_adjclose.parquet", columns=["KO"]).loc["2007":]
    for name, told in ("gspc", "rose 297% without its dividends."), ("sp500tr", "rose 462%."):
        index = slcore.read_prices(reference / f"prices/{name}.csv").iloc[:, 0]
        prices.assign(**{"^GSPC": index}).to_csv(tmp_path / "prices.csv")
        summary = slcore.stock(slcore.read_prices(tmp_path / "prices.csv"), "KO").summary
        assert "rose 399%" in summary
        assert f"while the S&P 500 {told}" in summary


def test_a_download_of_foreign_stocks_is_not_set_against_the_sp_500():
    prices = STOCKS.iloc[:, :3].set_axis(["BP.L", "GSK.L", "AZN.L"], axis=1)
    with StandIn(prices):
        slcore.download(list(prices), start="2018-01-01")
    assert from_cache().market_name == "the average stock"


def test_a_hole_in_the_index_changes_no_total_and_is_not_called_the_index():
    prices = PRICES.copy()
    prices.loc[["2019-05-13", "2020-03-16"], "^GSPC"] = np.nan
    whole = PRICES["^GSPC"][:"2019"]
    assert f"rose {whole.iloc[-1] / whole.iloc[0] - 1:.0%}" in slcore.stock(prices, "KO", end="2019").summary
    last = slcore.monitor(prices).moves.iloc[-1]
    assert last["summary"].startswith("The average stock fell")
    assert last["return"] == pytest.approx(STOCKS.pct_change().iloc[-1].mean())


def test_a_default_index_that_covers_too_little_gives_way():
    prices = PRICES.copy()
    prices.loc[:"2018", "^GSPC"] = np.nan
    with pytest.warns(slcore.SlcoreWarning, match="so the average stock is the market"):
        assert "while the average stock" in slcore.stock(prices, "KO").summary
    assert "while the S&P 500" in slcore.stock(prices, "KO", start="2019-06").summary


@pytest.mark.parametrize(
    ("saved", "name"),
    [
        ({"recipe": "beta"}, "the average stock"),
        ({"recipe": "beta", "benchmark": "index-for-beta"}, "the S&P 500"),
        ({"recipe": "stock-risk", "benchmark": "index-for-beta"}, "the average stock"),
        ({"recipe": "returns", "benchmark": None}, "the S&P 500"),
    ],
)
def test_a_settings_file_of_version_1_keeps_its_market(saved, name):
    content = {"format": "slcore-settings", "version": 1, "settings": saved | {"start": "2021-01-04", "events": 1}}
    result = shown_under(from_sample(), files.loads(json.dumps(content)))
    assert (result.question.market.name, result.fit.market_notes) == (name, [])
