"""Prices as they really come: with zeros, other units, other calendars, and real moves of a split's size."""

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.cli import main
from slcore.panel.sources import from_frame
from tests.panels import industry_returns, to_prices

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")

SAMPLE = slcore.sample_prices(index=True)
HALVES = {"GE": 0.5, "KO": 0.5}
DAY = pd.Timestamp("2022-06-01")


def held_in_halves(returns):
    return (1 + returns[list(HALVES)].fillna(0).mean(axis=1)).prod() - 1


def total(book):
    return (1 + book.returns).prod() - 1


@pytest.fixture
def ending():
    prices = SAMPLE.loc["2021":].copy()
    prices.loc[DAY:, "GE"] = 0
    return prices


def test_last_zeros_are_asked_about_only_for_a_stock_that_is_held_or_studied(ending):
    for call in (
        lambda: slcore.portfolio(ending, HALVES),
        lambda: slcore.stock(ending, "GE"),
        lambda: slcore.monitor(ending, watchlist=["GE"]),
        lambda: slcore.event_study(ending, [("GE", DAY)]),
    ):
        with pytest.raises(slcore.AmbiguousFileError, match="GE on 2022-06-01") as asked:
            call()
        assert (asked.value.option, list(asked.value.choices)) == ("last_zeros", ["loss", "padding"])
    assert slcore.portfolio(ending, ["KO"]).summary
    assert slcore.stock(ending, "GE", end="2022-05").total_return > -1
    assert "GE" in slcore.analyze(ending, count=1).tickers


def test_a_total_loss_counts_and_padding_does_not(ending, tmp_path, capsys):
    returns = ending.pct_change()
    assert total(slcore.portfolio(ending, HALVES, last_zeros="loss")) == pytest.approx(held_in_halves(returns))
    assert slcore.stock(ending, "GE", last_zeros="loss").total_return == -1
    watch = slcore.monitor(ending.loc[:DAY], watchlist=HALVES, last_zeros="loss")
    assert watch.moves.iloc[-1][["ticker", "return"]].tolist() == ["GE", -1]
    study = slcore.event_study(ending, [("GE", DAY)], model="market-adjusted", last_zeros="loss")
    assert study.by_event["CAR (0, +1)"][0] == pytest.approx(-1 - returns.loc[DAY, "^GSPC"])

    padded = slcore.portfolio(ending, HALVES, last_zeros="padding")
    assert total(padded) == pytest.approx(held_in_halves(returns.replace(-1, 0)))
    ending.to_csv(tmp_path / "prices.csv")
    assert main(["stock", "GE", str(tmp_path / "prices.csv"), "--last-zeros", "loss", "--start", "2022-05-02"]) == 0
    assert "fell 100%" in capsys.readouterr().out


def test_the_prices_before_and_the_vendors_habits_decide(ending):
    collapsed = ending.copy()
    collapsed.loc["2022-03":, "GE"] *= np.geomspace(1, 0.001, len(collapsed.loc["2022-03":]))
    assert slcore.stock(collapsed, "GE").total_return == -1
    ending.loc[:"2021-03", "AMD"] = 0
    assert slcore.stock(ending, "GE").total_return == pytest.approx(
        ending["GE"]["2022-05-31"] / ending["GE"].iloc[0] - 1
    )


def test_three_days_in_another_unit_do_not_make_the_headline(reference):
    prices = slcore.read_prices(reference / "faults/unit-flip.csv")
    with pytest.warns(slcore.SlcoreWarning, match="leave out jumps.*AAA −99% on 2023-04-10"):
        book = slcore.portfolio(prices, {"AAA": 0.5, "BBB": 0.5})
    assert total(book) == pytest.approx(0.1206, abs=5e-5)


@pytest.mark.parametrize(("rows", "factor"), [(slice(100, 101), 10), (slice(100, 104), 0.5), (slice(-1, None), 0.01)])
def test_a_certain_fault_is_no_gain_or_loss(rows, factor):
    clean = SAMPLE.loc["2021"]
    prices = clean.copy()
    prices.iloc[rows, prices.columns.get_loc("KO")] *= factor
    story = slcore.stock(prices, "KO")
    assert story.total_return == pytest.approx(clean["KO"].iloc[-1] / clean["KO"].iloc[0] - 1)
    assert story.days["return"].abs().max() < 0.05


def test_a_jump_that_may_be_real_stays_and_the_summary_names_it():
    prices = SAMPLE.loc["2021"].copy()
    prices.loc["2021-06-01":, "KO"] /= 10
    book = slcore.portfolio(prices, HALVES)
    assert total(book) == pytest.approx(held_in_halves(prices.pct_change()))
    assert "may be a fault in the data, such as a split: KO −90% on 2021-06-01" in book.summary


def test_weekly_series_on_two_weekdays_have_a_market(reference):
    prices = slcore.read_prices(reference / "faults/weeks-on-two-weekdays.csv")
    mean_gain = (prices.ffill().iloc[-1] / prices.bfill().iloc[0] - 1).mean()
    levels = from_frame(prices).market_on(prices.index).levels
    assert levels.iloc[-1] - 1 == pytest.approx(mean_gain, abs=0.01)


def test_a_stocks_holiday_is_no_trading_day_although_coins_trade(reference):
    prices = slcore.read_prices(reference / "faults/coins-and-a-stock.csv")
    study = slcore.event_study(prices, [("AAA", "2023-05-30")], windows=[(0, 1)])
    assert study.windows["CAAR"][0] == pytest.approx(0.007133, abs=5e-7)


def test_a_fall_starts_on_a_day_on_which_the_holdings_traded(reference):
    prices = slcore.read_prices(reference / "faults/weekend-peak.csv")
    assert "worst fall was 9.6%, from 2023-01-06 to" in slcore.portfolio(prices, ["AAA"]).summary


def test_holidays_that_a_vendor_filled_in_are_no_trading_days():
    clean = SAMPLE.loc["2020":"2021"]
    padded = clean.reindex(pd.bdate_range(clean.index[0], clean.index[-1]), method="ffill")
    events = [("KO", "2021-07-05")]
    pd.testing.assert_frame_equal(
        slcore.event_study(padded, events).by_event, slcore.event_study(clean, events).by_event
    )


def test_a_closed_exchange_is_no_hole_and_a_missing_session_is():
    prices = SAMPLE.loc["2000":"2001-09-17"]
    assert slcore.monitor(prices).moves["summary"].iloc[-1] == "The S&P 500 fell 4.9% in one day."
    lacking = slcore.monitor(prices.drop(pd.Timestamp("2001-09-10"))).moves["summary"].iloc[-1]
    assert "over two days, from the close of 2001-09-07" in lacking


def test_real_moves_of_a_splits_size_keep_their_rank_and_stay_in_the_market():
    stocks = SAMPLE.drop(columns="^GSPC")
    apple = slcore.analyze(stocks, "company-news", events=20).events.set_index("date").loc["2000-09-29"]
    assert (apple["stocks"], apple["suspect"]) == (["AAPL"], "")
    assert apple["rank"] <= 5
    study = slcore.event_study(stocks, [("KO", "2016-04-22")], model="market-adjusted")
    returns = stocks.pct_change().loc["2016-04-22"]
    assert study.by_event["AR_day_0"][0] == pytest.approx(returns["KO"] - returns.mean())


@pytest.mark.parametrize(("factor", "least"), [(1 / 2, 0.9), (1 / 3, 0.95), (100, 1)])
def test_faults_are_still_caught_in_prices_that_are_adjusted_for_splits(reference, factor, least):
    prices = pd.read_parquet(reference / "prices/sp500_adjclose.parquet").loc["2012":].dropna(axis=1)
    rows = np.random.default_rng(0).integers(100, len(prices) - 10, prices.shape[1])
    prices *= np.where(np.arange(len(prices))[:, None] >= rows, factor, 1)
    prices.attrs = SAMPLE.attrs
    faults = from_frame(prices).faults
    caught = set(zip(faults["ticker"], faults["date"], strict=True)) & set(zip(prices, prices.index[rows], strict=True))
    assert len(caught) >= least * prices.shape[1]


def test_a_likely_fault_is_no_part_of_the_average_stock():
    clean = to_prices(industry_returns(300, industries=2))
    prices = clean.copy()
    prices.iloc[200:, 0] /= 2
    market = from_frame(prices).market_on(prices.index).returns
    assert market[prices.index[200]] == pytest.approx(clean.pct_change().iloc[200, 1:].mean())
