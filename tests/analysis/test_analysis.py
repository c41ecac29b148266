from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import slcore
from slcore.data.simulated import simulated_market
from slcore.detection.attribution import discoveries
from slcore.present.figures.sector_bars import breakdown
from slcore.present.words import calendar
from slcore.questions.shifts.threshold_path import merge
from tests.panels import noise, shifted_prices, to_prices

PAPER_DATES = ["2008-10-14", "2008-10-16", "2008-12-02", "2020-03-13", "2020-03-16", "2020-03-17"]


def dates(result):
    return result.table["date"].dt.strftime("%Y-%m-%d").tolist()


def test_the_papers_study(reference):
    result = slcore.analyze(slcore.read_prices(reference / "prices/sp500_paperlike_close.parquet"), "paper", c=4000)
    assert (len(result.tickers), len(result.left_out)) == (291, 130)
    assert result.positions == [447, 449, 481, 3319, 3320, 3321]
    assert dates(result) == PAPER_DATES
    assert result.table["event"].tolist() == [1, 1, 2, 3, 3, 3]
    assert result.table.loc[0, ["score", "window"]].tolist() == pytest.approx([8291.13, 2], abs=0.005)


def test_the_market_recipes_find_known_events(reference):
    prices = slcore.read_prices(reference / "prices/sp500_adjclose.parquet").loc["2007":]
    breaks = dates(slcore.analyze(prices, "market-adjusted", count=40))
    assert len(breaks) == 40
    assert {"2007-08", "2016-11-09", "2020-11-09"} <= {*breaks, *(day[:7] for day in breaks)}
    assert {"2008-09-15", "2020-02-24"} <= set(dates(slcore.analyze(prices, "volatility", c=2000)))


def test_a_lasting_shift_is_dated_and_measured_in_the_users_units():
    prices = shifted_prices(size=3)
    result = slcore.analyze(prices, count=1, max_skew=None)
    row, stocks = result.table.iloc[0], result.stocks.set_index("ticker")
    assert (row["position"], row["date"]) == (250, prices.index[251])
    assert (row["kind"], row["breadth"], row["suspect"]) == ("lasting shift", "sparse", "")
    assert row["earliest"] <= row["date"] <= row["latest"]
    assert sorted(row["affected"][:4]) == ["S00", "S01", "S02", "S03"]
    returns = np.log(prices["S00"]).diff()
    expected = ["up", pytest.approx(returns[1:251].mean()), pytest.approx(returns[251:].mean())]
    assert stocks.loc["S00", ["direction", "mean_before", "mean_after"]].tolist() == expected
    assert stocks["share"].sum() > 0.98


def test_affected_sets_are_precise_and_complete():
    scores = []
    for seed in range(20):
        found = set(slcore.analyze(shifted_prices(400, 200, 200, 10, 1.0, seed), count=1).table["affected"][0])
        right = len(found & {f"S{n:02d}" for n in range(10)})
        scores.append((right / len(found), right / 10))
    assert (np.mean(scores, axis=0) >= 0.9).all()


def test_a_market_wide_shock_and_the_regimes_around_it():
    returns = noise(300, 20)
    returns[100] -= 9
    prices = to_prices(returns)
    result = slcore.analyze(prices, c=100, max_skew=None)
    assert result.table[["kind", "breadth"]].to_numpy().tolist() == [["short shock", "market-wide"]] * 2
    assert result.table["earliest"].isna().all()
    assert result.regimes["length"].tolist() == [100, 1, 199]
    assert result.regimes["return"][1] == pytest.approx((prices.iloc[101] / prices.iloc[100] - 1).mean())
    assert result.regimes["volatility"][2] == pytest.approx(0.01 * np.sqrt(261 / 20), rel=0.15)


@pytest.mark.parametrize("recipe", ["returns", "paper"])
def test_a_change_point_on_one_bad_price_is_marked(recipe):
    prices = to_prices(noise(300, 20))
    prices.iloc[120, 3] *= 100
    table = slcore.analyze(prices, recipe, c=40, max_skew=None).table
    assert set(table["suspect"]) == {f"S03: spike that reverts on {prices.index[120]:%Y-%m-%d}"}


def test_no_change_is_an_answer_with_whole_tables():
    result = slcore.analyze(to_prices(noise(120, 6)), alpha=0.05)
    assert result.positions == []
    assert list(result.table.columns[:5]) == ["date", "position", "score", "window", "affected"]
    assert (len(result.stocks), len(result.regimes)) == (0, 1)


def test_the_simulated_market_gives_up_its_planted_changes():
    market = simulated_market()
    table = slcore.analyze(market.prices, count=8, refine=True).table
    assert (table["date"] - market.truth["date"]).abs().max() <= pd.Timedelta(weeks=1)
    assert all(set(true) <= set(found) for true, found in zip(market.truth["tickers"], table["affected"], strict=True))


def test_discoveries_step_up_and_skip_untested_series():
    p = np.array([0.9, np.nan, 0.03, 0.001, 0.035])  # 0.03 fails its own bound of 0.025, and passes with 0.035
    assert discoveries(norm.isf(p / 2)).tolist() == [3, 2, 4]


def test_sector_breakdown():
    event = SimpleNamespace(stocks=["A", "C", "D"], rising=np.array([True, False, True]))
    table = breakdown(event, pd.Series(["Oil", "Oil", "Banks", "Banks", "Food"], list("ABCDE")))
    assert table.to_numpy().tolist() == [["Banks", 2, 1, 1, 1.0], ["Oil", 2, 1, 0, 0.5], ["Food", 1, 0, 0, 0.0]]


def test_a_count_between_two_others_takes_the_larger(reference):
    with pytest.warns(slcore.SlcoreWarning, match="The nearest is 2"):
        result = slcore.analyze(slcore.read_prices(reference / "failing-files/count_one.csv"), count=1, max_skew=None)
    assert result.events["date"].tolist() == [pd.Timestamp("2021-06-21")]


def test_close_change_points_merge_by_the_calendar():
    assert merge([5, 15, 26], pd.bdate_range("2020-01-01", periods=50)) == [range(2), range(2, 3)]
    assert merge([5, 6, 8], pd.date_range("2020-01-01", periods=50, freq="ME")) == [range(2), range(2, 3)]


def test_nearby_dates_are_within_a_week():
    assert calendar.nearby(pd.Timestamp("2016-06-28")).endswith("(2016-06-24)")
    assert calendar.nearby(pd.Timestamp("2016-07-05")) == ""


def test_the_same_prices_give_the_same_change_points_in_every_form(tmp_path):
    prices = shifted_prices(150, 6, 80, 2, 2.0).round(6)
    long = prices.rename_axis(columns="Ticker").stack().rename("Adj Close").reset_index()
    prices.to_parquet(tmp_path / "wide.parquet")
    prices.to_excel(tmp_path / "wide.xlsx")
    prices[::-1].to_csv(tmp_path / "wide.csv", sep=";", decimal=",", date_format="%d.%m.%Y", encoding="utf-16")
    long.to_csv(tmp_path / "long.tsv", sep="\t", index=False, date_format="%Y%m%d")
    pd.concat({"Close": prices, "Volume": prices.round() * 1000}, axis=1, names=["Price", "Ticker"]).to_csv(
        tmp_path / "yfinance.csv"
    )
    (tmp_path / "folder").mkdir()
    for ticker in prices:
        prices[ticker].rename("Close").to_csv(tmp_path / "folder" / f"{ticker}.csv")
    expected = slcore.analyze(prices, c=2).table
    assert 80 in expected["position"].tolist()
    for source in tmp_path.iterdir():
        table = slcore.analyze(slcore.read_prices(source), c=2).table
        pd.testing.assert_frame_equal(table, expected, check_dtype=False, obj=source.name)
