"""A review's figures, worked out again from the prices."""

import json
import pickle
import re

import numpy as np
import pandas as pd
import pytest
from pptx import Presentation
from skfolio import PerfMeasure, Portfolio

import slcore
from slcore.cli import main
from tests.browser.harness import real_prices

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")

PRICES = slcore.sample_prices(index=True).loc["2017":]
STOCKS = PRICES.drop(columns="^GSPC")
WEIGHTS = pd.Series({"AAPL": 0.4, "JPM": 0.25, "BAC": 0.15, "XOM": 0.1})
SHARES = pd.DataFrame({"ticker": ["AAPL", "KO"], "quantity": [1234.0, 5678.0]})


def change(first, last, prices=PRICES):
    return prices.loc[last] / prices.loc[first] - 1


def percents(text):
    return [float(figure.replace("−", "-")) for figure in re.findall(r"([+−]?[\d.]+)(?:%| points)", text)]


@pytest.mark.parametrize(
    ("period", "first", "last"),
    [
        ("2020", "2019-12-31", "2020-12-31"),
        ("2020Q1", "2019-12-31", "2020-03-31"),
        ("2021-07", "2021-06-30", "2021-07-30"),
        ("2020-W11", "2020-03-06", "2020-03-13"),
        ("2020-03-16", "2020-03-13", "2020-03-16"),
        (("2020-03-10", "2020-03-12"), "2020-03-09", "2020-03-12"),
        ("week", "2022-12-16", "2022-12-23"),
        ("quarter", "2022-06-30", "2022-09-30"),
    ],
)
def test_the_first_and_the_last_days_returns_count(period, first, last):
    review = slcore.review(PRICES, period)
    expected = change(first, last)
    assert review.total_return == review.market_return == pytest.approx(expected["^GSPC"])
    assert review.stocks.set_index("ticker")["return"].to_dict() == pytest.approx(expected[STOCKS.columns].to_dict())
    assert (1 + review.days["return"]).prod() - 1 == pytest.approx(expected["^GSPC"])
    assert review.plot().data[0].y[-1] == pytest.approx(100 * expected["^GSPC"])


def test_the_summary_the_sectors_and_the_moves_are_those_of_the_prices():
    review = slcore.review(PRICES, "2020Q1")
    returns = change("2019-12-31", "2020-03-31", STOCKS)
    sectors = returns.groupby(review.stocks.set_index("ticker")["sector"]).mean()
    assert review.sectors.set_index("sector")["return"].to_dict() == pytest.approx(sectors.to_dict())
    sectors = sectors.drop("Unknown", errors="ignore")
    assert f"{(returns > 0).sum()} of 20 stocks rose" in review.summary
    told = [20.0, 100 * abs(sectors.max()), 100 * sectors.min(), 100 * returns.max(), 100 * returns.min()]
    assert percents(review.summary) == pytest.approx(told, abs=0.5)
    daily = STOCKS.pct_change().loc["2020-01":"2020-03"]
    assert list(review.moves["ticker"]) == list(daily.abs().max().nlargest(10).index)
    assert list(review.moves["return"]) == pytest.approx(
        [daily.loc[row.date, row.ticker] for row in review.moves.itertuples()]
    )


def test_shares_are_held_and_their_contributions_add_up():
    review = slcore.review(PRICES, "2020Q2", WEIGHTS)
    closes = PRICES.loc["2020-03-31":"2020-06-30", WEIGHTS.index]
    worth = (closes * WEIGHTS / closes.iloc[0]).sum(axis=1) + 0.1
    assert review.total_return == pytest.approx(worth.iloc[-1] - 1)
    assert list(review.days["return"]) == pytest.approx(list(worth.pct_change().iloc[1:]))
    assert (
        review.stocks["contribution"].sum()
        == review.sectors["contribution"].sum()
        == pytest.approx(review.total_return)
    )
    whole = pd.DataFrame([change("2020-03-31", "2020-06-30", closes)] * 2)
    theirs = Portfolio(whole, weights=WEIGHTS.to_dict()).contribution(PerfMeasure.MEAN)
    assert list(review.stocks.set_index("ticker")["contribution"][WEIGHTS.index]) == pytest.approx(
        list(theirs), abs=1e-6
    )


def test_risk_at_both_ends_agrees_with_skfolio():
    review = slcore.review(PRICES, "2020Q1", WEIGHTS)
    grown = WEIGHTS * (1 + change("2019-12-31", "2020-03-31")[WEIGHTS.index])
    ends = {"2019-12-31": WEIGHTS, "2020-03-31": grown / (grown.sum() + 0.1)}
    for row, (day, weights) in zip(review.risk.itertuples(), ends.items(), strict=True):
        year = PRICES.pct_change().loc[:day].tail(252)
        theirs = Portfolio(year[weights.index], weights=weights.to_dict())
        assert row.volatility == pytest.approx(theirs.annualized_standard_deviation, rel=0.003)
        assert row.expected_shortfall == pytest.approx(theirs.cvar)
        assert row.beta == pytest.approx(np.polyfit(year["^GSPC"], theirs.returns, 1)[0])
        assert any({"JPM", "BAC"} <= set(group) for group in row.groups)


def test_the_report_splits_the_return_by_the_beta_at_the_start(tmp_path):
    review = slcore.review(PRICES, "2020Q2", WEIGHTS)
    page = review.report(tmp_path / "review.html").read_text("utf-8")
    with_market = review.risk["beta"][0] * review.market_return
    expected = [review.total_return, with_market, review.total_return - with_market]
    assert percents(re.search(r"Of the portfolio.*? own moves", page)[0]) == pytest.approx(
        [100 * x for x in expected], abs=0.5
    )


@pytest.mark.parametrize("holdings", [None, WEIGHTS, SHARES], ids=["market", "weights", "shares"])
def test_nothing_depends_on_a_price_after_the_end(holdings):
    whole, cut = (slcore.review(prices, "2020-03", holdings, "previous") for prices in (PRICES, PRICES[:"2020-03-31"]))
    assert whole.summary == cut.summary
    assert len(whole.events)
    for table in ("stocks", "sectors", "days", "moves", "risk", "events"):
        pd.testing.assert_frame_equal(getattr(whole, table), getattr(cut, table))


def test_a_second_period_is_set_beside_the_first():
    summary = slcore.review(PRICES, "2020Q2", compare="year-before").summary
    assert f"rose {change('2019-03-29', '2019-06-28')['^GSPC']:.1%}" in summary
    assert "second quarter of 2019" in summary and "differs most" in summary


def test_a_late_listing_is_named_and_left_out():
    prices = PRICES.assign(KO=PRICES["KO"].loc["2020-02":])
    with pytest.warns(slcore.SlcoreWarning, match="No price when the period began: KO"):
        review = slcore.review(prices, "2020Q1")
    assert set(STOCKS) - set(review.stocks["ticker"]) == {"KO"}


def test_a_period_that_the_prices_cover_in_part_is_named_by_its_closes():
    assert slcore.review(PRICES[:"2020-02-14"], "2020Q1").summary.startswith(
        "From the close of 2019-12-31 to that of 2020-02-14"
    )


@pytest.mark.parametrize(
    ("period", "said"),
    [("2031", "no return in 2031"), ("2020-03-14", "no return"), ("soon", "Write it as"), (("2021", "2020"), "Swap")],
)
def test_a_period_with_no_returns_is_refused(period, said):
    with pytest.raises(slcore.SlcoreError, match=said):
        slcore.review(PRICES, period)


def deck_text(path):
    shapes = [shape for slide in Presentation(path).slides for shape in slide.shapes]
    cells = [cell.text for shape in shapes if shape.has_table for cell in shape.table.iter_cells()]
    return " ".join([*cells, *(shape.text for shape in shapes if shape.has_text_frame)])


def test_money_is_in_a_file_only_if_asked_for(tmp_path):
    review = slcore.review(PRICES, "2020Q2", SHARES)
    values = PRICES[["AAPL", "KO"]] @ SHARES["quantity"].to_numpy()
    gain = values["2020-06-30"] - values["2020-03-31"]
    assert review.stocks["gain"].sum() == pytest.approx(gain)
    for money in (False, True):
        assert (f"{gain:,.0f}" in review.report(tmp_path / "r.html", money=money).read_text("utf-8")) == money
        assert (f"{gain:,.0f}" in deck_text(review.report(tmp_path / "r.pptx", money=money))) == money
    assert 8 <= len(Presentation(tmp_path / "r.pptx").slides) <= 11


def test_a_pickle_opens():
    review = slcore.review(PRICES, "2020Q2", SHARES, "previous")
    again = pickle.loads(pickle.dumps(review))
    assert again.summary == review.summary
    pd.testing.assert_frame_equal(again.stocks, review.stocks)


def test_the_command_gives_the_librarys_figures(tmp_path, capsys):
    PRICES.to_csv(file := tmp_path / "prices.csv")
    assert (
        main(["review", str(file), "--period", "2020Q2", "--holdings", "AAPL 40%", "KO 60%", "--format", "json"]) == 0
    )
    printed = json.loads(capsys.readouterr().out)
    review = slcore.review(PRICES, "2020Q2", {"AAPL": 0.4, "KO": 0.6})
    assert printed["total_return"] == pytest.approx(review.total_return)
    assert [event["summary"] for event in printed["events"]] == list(review.events["summary"])


def test_the_banks_story_is_told_whole_and_no_alert_is_dropped(reference):
    prices = real_prices(reference).loc["2019":]
    review = slcore.review(prices, "2023-03")
    moves = review.events.dropna(subset="return")
    banks = next(row for row in moves.itertuples() if "KEY" in row.stocks)
    assert (banks.start, banks.end) == (pd.Timestamp("2023-03-09"), pd.Timestamp("2023-03-13"))
    for _, row in moves.iterrows():
        returns = change(prices[: row["start"]].index[-2], row["end"], prices)
        assert (row["return"], row["market_return"]) == pytest.approx((returns[row["stocks"]].mean(), returns["^GSPC"]))
    alerts = slcore.monitor(prices[:"2023-03-31"], since="2023-03-01").alerts
    told = set(review.events["stocks"].sum())
    assert len(alerts) and all(told & set(stocks) for stocks in alerts["stocks"])


def test_each_days_bar_stands_on_its_own_day_in_the_deck(tmp_path):
    deck = Presentation(slcore.review(PRICES, "2020-W12").report(tmp_path / "week.pptx"))
    (slide,) = (slide for slide in deck.slides if "the best day" in slide.shapes.title.text)
    (chart,) = (shape.chart for shape in slide.shapes if shape.has_chart)
    heights = np.nansum(np.array([series.values for series in chart.plots[0].series], float), axis=0)
    expected = 100 * PRICES["^GSPC"].pct_change()["2020-03-16":"2020-03-20"]
    assert list(heights) == pytest.approx(list(expected), abs=0.01)
