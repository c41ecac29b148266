import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import slcore
from slcore.panel.coverage import cover
from slcore.panel.spells import run_lengths
from slcore.questions import QUESTIONS, ask
from tests.panels import industry_returns, noise, shifted_prices, to_prices

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")


@given(st.lists(st.lists(st.booleans(), min_size=3, max_size=3), min_size=1, max_size=20))
def test_run_lengths_equal_a_plain_count(rows):
    mask = np.array(rows)
    for n in range(3):
        runs = "".join("x" if cell else " " for cell in mask[:, n]).split()
        assert run_lengths(mask)[mask[:, n], n].tolist() == [len(run) for run in runs for _ in run]


@pytest.mark.parametrize("recipe", QUESTIONS)
def test_the_switch_changes_nothing_on_a_full_panel(recipe):
    off, on = (slcore.analyze(shifted_prices(), recipe, count=4, ragged=ragged) for ragged in (False, True))
    pd.testing.assert_frame_equal(on.table, off.table)


def test_a_fault_costs_its_stretch_and_not_the_stock():
    prices = to_prices(noise(300, 8))
    prices.iloc[:100, 0] = prices.iloc[-50:, 1] = prices.iloc[40:60, 2] = prices.iloc[-1, 6] = np.nan
    prices.iloc[70:80, 3] = 0
    prices.iloc[200:, 4] = prices.iloc[199, 4]
    prices.iloc[[10, 11], 5] = np.nan, -3
    question = ask(prices, "market-adjusted", ragged=True)
    absent = {ticker: np.flatnonzero(values.isna()).tolist() for ticker, values in question.standardised.items()}
    expected = [range(100), range(250, 300), range(39, 60), range(69, 80), range(199, 300), [], [299], []]
    assert list(absent.values()) == list(map(list, expected))
    assert question.prepared.listed.iloc[[0, 150, 299]].tolist() == [7, 8, 5]
    notes = " ".join(question.prepared.coverage.repairs)
    assert all(part in notes for part in ("11 non-positive", "101 stale prices of S04", "Bridged 2 missing"))


def test_what_has_no_usable_spell_is_left_out_with_its_reason():
    prices = to_prices(noise(300, 8))
    prices["S00"], prices["S01"] = np.nan, 5.0
    prices.iloc[:-5, 2] = prices.iloc[::3, 3] = np.nan
    left_out = ask(prices, "market-adjusted", ragged=True).prepared.left_out
    assert [reason[:9] for reason in left_out.values()] == ["no prices", "stale: it", "too short", "33% of it"]


@pytest.mark.parametrize("recipe", ["returns", "market-adjusted", "volatility", "stock-risk", "group-shocks"])
def test_joining_leaving_and_resuming_at_another_price_are_no_events(recipe):
    full = to_prices(industry_returns())
    prices = full.copy()
    prices.iloc[:300, :6] = prices.iloc[300:, 6:12] = prices.iloc[280:300, 12:18] = np.nan
    prices.iloc[300:, 12:18] *= 3
    top = slcore.analyze(full, recipe, events=1, max_skew=None).table["score"].max()
    assert slcore.analyze(prices, recipe, c=1.3 * top + 3, max_skew=None, ragged=True).positions == []


def test_a_change_in_late_stocks_alone_is_found_and_drawn():
    prices = shifted_prices(600, 20, 450, 4, 1.5)
    prices.iloc[:300, :4] = np.nan
    assert slcore.analyze(prices, alpha=0.05, ragged=False).positions == []
    result = slcore.analyze(prices, alpha=0.05, refine=True)
    assert result.positions == pytest.approx([450], abs=2)
    assert sorted(result.events["stocks"][0][:4]) == ["S00", "S01", "S02", "S03"]
    listed = next(trace for trace in result.plot().data if trace.name == "Stocks in the search")
    assert listed.y[-1] - listed.y[0] == 4
    assert all(check.plot().data for check in result.diagnostics.values())


def test_a_method_that_needs_a_full_panel_says_so():
    prices = shifted_prices()
    prices.iloc[:100, 0] = np.nan
    with pytest.raises(slcore.SlcoreError, match="ragged"):
        slcore.analyze(prices, c=9, ragged=True, method="dc")


def test_real_late_listings_and_failures_count(reference):
    prices = pd.read_parquet(reference / "prices/sp500_adjclose.parquet")
    kept = ask(prices, "market-adjusted", start="2007-01-01", ragged=True).tickers
    assert len(kept) >= 505
    assert {"META", "TSLA", "V", "AVGO"} <= set(kept)
    prices = pd.read_parquet(reference / "prices/sp500_2008_members.parquet").loc["2007":"2009"]
    question = ask(prices, "market-adjusted", ragged=True)
    assert question.standardised.loc["2008-09-15", ["LEHMQ", "WB", "NCC"]].lt(0).all()


@pytest.mark.parametrize("ragged", [False, True])
def test_stocks_and_coins_share_the_weekdays(reference, ragged):
    prices = slcore.read_prices(reference / "failing-files/stocks_and_coins.csv")
    covered = cover(prices, ragged=ragged)
    pd.testing.assert_frame_equal(covered.prices, prices[prices.index.day_of_week < 5], check_freq=False)
    assert "shared calendar of weekdays" in covered.notes[0]


def test_another_exchanges_holidays_are_skipped_but_chance_gaps_are_bridged():
    prices = to_prices(noise(500, 12))
    closed = prices.copy()
    closed.iloc[[30, 90, 200, 310], :4] = closed.iloc[[60, 150, 400], 4:] = np.nan
    covered = cover(closed, ragged=True)
    assert covered.prices.equals(closed.dropna())
    assert "another exchange's holidays" in " ".join(covered.notes)
    holes = np.random.default_rng(0).uniform(size=prices.shape) < 0.04
    assert len(cover(prices.mask(holes), ragged=True).prices) == len(prices)
