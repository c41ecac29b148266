import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slcore.panel.prepared import StockRules, prepare, prepare_without_hindsight
from slcore.panel.sources import from_frame
from tests.panels import noise, to_prices


def spoilt(seed):
    """With halts, holidays, filled days and zeros, on wild and calm days, and with a hole in the dates."""
    rng = np.random.default_rng(seed)
    prices = to_prices(noise(90, 10, seed) + 2 * noise(90, 1, seed + 1))
    for _ in range(16):
        row = rng.integers(1, 90)
        rows = slice(row, row + rng.choice([1, 1, 2, 5, 6, 16]))
        columns = rng.permutation(10)[: rng.choice([1, 1, 1, 3, 6, 10])]
        prices.iloc[rows, columns] = [np.nan, 0.0, prices.to_numpy()[row - 1, columns]][rng.choice([0, 0, 1, 2, 2])]
    hole = rng.integers(1, 80)
    return prices.drop(prices.index[hole : hole + rng.integers(8)])


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.integers(2, 83))
def test_no_row_depends_on_a_later_one(seed, cut):
    prices = spoilt(seed)
    whole = prepare_without_hindsight(from_frame(prices))
    part = prepare_without_hindsight(from_frame(prices.iloc[:cut]))
    last = prices.index[cut - 1]
    rows = len(part.returns)
    assert part.coverage.prices.equals(whole.coverage.prices.loc[:last])
    assert part.returns.equals(whole.returns.loc[:last])
    assert part.spans.last_traded.equals(whole.spans.last_traded.loc[:last])
    assert part.spans.resumed.tolist() == whole.spans.resumed[:rows].tolist()
    assert part.spans.days.tolist() == whole.spans.days[:rows].tolist()


@settings(max_examples=30)
@given(st.integers(0, 10**6))
def test_each_return_runs_from_the_last_real_price(seed):
    prices = spoilt(seed)
    prepared = prepare_without_hindsight(from_frame(prices))
    for ticker, returns in prepared.returns.items():
        known = returns.dropna()
        since = prepared.spans.last_traded.loc[known.index, ticker]
        assert known.to_numpy() == pytest.approx(
            np.log(prices[ticker][known.index].values / prices[ticker][since].values)
        )


def test_both_ways_agree_on_clean_prices_with_padded_weekends():
    prices = to_prices(noise(100, 10)).asfreq("D").ffill()
    pd.testing.assert_frame_equal(
        prepare_without_hindsight(from_frame(prices)).returns, prepare(from_frame(prices), StockRules()).returns
    )


@pytest.mark.parametrize(
    ("how", "rows", "has_return"),
    [
        ("missing", 1, True),
        ("missing", 5, True),
        ("missing", 6, False),
        ("repeated", 2, True),
        ("repeated", 15, True),
        ("repeated", 16, False),
    ],
)
def test_a_halt_of_any_length_is_dated_and_a_short_one_is_spanned(how, rows, has_return):
    prices = to_prices(noise(60, 10))
    prices.iloc[21 : 21 + rows, 0] = np.nan if how == "missing" else prices.iloc[20, 0]
    prepared = prepare_without_hindsight(from_frame(prices))
    reopening, day_after = prices.index[[21 + rows, 22 + rows]]
    assert prepared.spans.last_traded.loc[reopening, "S00"] == prices.index[20]
    assert prepared.spans.last_traded.loc[day_after, "S00"] == reopening
    assert pd.notna(prepared.returns.loc[reopening, "S00"]) == has_return


@pytest.mark.parametrize(("market_move", "last_real"), [(0, 21), (5, 20)])
def test_one_repeated_price_is_a_halt_only_if_the_market_moved_far(market_move, last_real):
    returns = noise(60, 10)
    returns[20] += market_move
    prices = to_prices(returns)
    prices.iloc[21, 0] = prices.iloc[20, 0]
    prices.iloc[:5, 1] = np.nan
    last_traded = prepare_without_hindsight(from_frame(prices)).spans.last_traded
    assert last_traded.loc[prices.index[22], "S00"] == prices.index[last_real]
    assert last_traded["S01"].isna().sum() == 5
