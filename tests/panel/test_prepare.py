import numpy as np
import pandas as pd
import pytest
from scipy import stats

import slcore
from slcore.panel.coverage import cover
from slcore.panel.filters import skewness
from slcore.questions import QUESTIONS, ask
from tests.panels import noise, shifted_prices, to_prices


@pytest.fixture
def prices():
    return to_prices(noise(300, 10))


def test_skewness_equals_scipys():
    returns = pd.DataFrame(np.exp(noise(200, 4)))
    assert skewness(returns).to_numpy() == pytest.approx(stats.skew(returns))


def test_every_series_left_out_has_its_reason(prices):
    prices.iloc[:100, 0] = np.nan
    prices.iloc[-50:, 1] = np.nan
    prices.iloc[40:60, 2] = np.nan
    prices.iloc[7, 3] = -1
    prices["S04"] = 50.0
    prices.iloc[150:, 5] *= 2
    prices["S06"] = np.nan
    question = ask(prices, "paper", exclude=["S07"])
    starts = ["starts late", "ends early", "gap of 20", "price of -1", "constant", "skewness", "no prices", "excluded"]
    assert [question.prepared.left_out[f"S0{n}"][: len(start)] for n, start in enumerate(starts)] == starts
    assert list(question.tickers) == ["S08", "S09"]
    assert len(question.dates) == 299


def test_short_gaps_are_bridged_and_counted(prices):
    whole = prices.copy()
    prices.iloc[[0, 50, 51, 52, 300], 0] = np.nan
    prices.loc[pd.Timestamp("2020-01-04"), "S01"] = 100.0  # one series trades on a Saturday
    covered = cover(prices)
    assert covered.prices.shape == whole.shape
    assert covered.prices.iloc[52, 0] == whole.iloc[49, 0]
    assert "Skipped 1 date" in covered.repairs[0]
    assert "Bridged 5 missing prices in 1 series" in covered.repairs[1]


def test_a_range_that_most_series_lack_gets_a_suggestion(prices):
    prices.iloc[:120, 2:] = np.nan
    with pytest.warns(slcore.SlcoreWarning, match=f"8 of 10 series.*{prices.index[120]:%Y-%m-%d} to"):
        assert len(slcore.analyze(prices, c=50, ragged=False).tickers) == 2
    assert cover(prices, *cover(prices).suggestion).prices.shape == (181, 10)


@pytest.mark.parametrize("recipe", ["market-adjusted", "volatility"])
def test_market_recipes_keep_skewed_stocks_and_drop_stale_ones_and_twins(prices, recipe):
    prices.iloc[150:, 0] *= 1.3
    prices.iloc[100:140, 1] = prices.iloc[100, 1]
    prices["S03"] = prices["S02"] * (1 + 1e-4 * noise(301, 1)[:, 0])
    left_out = ask(prices, recipe, ragged=False).prepared.left_out
    assert {ticker: reason.split()[0] for ticker, reason in left_out.items()} == {"S01": "stale:", "S03": "near"}


def test_market_adjusted_ignores_what_the_whole_market_does():
    returns = noise(500, 30) + noise(500, 1, seed=1)
    returns[100] -= 15
    returns[300:, :4] += 1.5
    prices = to_prices(returns)
    assert slcore.analyze(prices, "returns", count=2, max_skew=None).positions == [100, 101]
    assert slcore.analyze(prices, "market-adjusted", count=1).positions == pytest.approx([300], abs=2)


def test_volatility_finds_a_change_in_risk():
    returns = noise(500, 30)
    returns[200:, :8] *= 3
    result = slcore.analyze(to_prices(returns), "volatility", count=1)
    assert result.positions == pytest.approx([200], abs=2)
    assert result.stocks["mean_after"][:8].mean() == pytest.approx(0.03 * np.sqrt(2 / np.pi), rel=0.05)


@pytest.mark.parametrize("recipe", QUESTIONS)
def test_order_zone_and_currency_do_not_matter(recipe):
    prices = shifted_prices()
    other = (7 * prices).iloc[::-1].tz_localize("Asia/Tokyo")
    pd.testing.assert_frame_equal(ask(other, recipe).standardised, ask(prices, recipe).standardised, check_freq=False)


@pytest.mark.parametrize(
    ("spoil", "options", "message"),
    [
        (pd.DataFrame.to_numpy, {}, "DatetimeIndex"),
        (lambda p: p.iloc[:0], {}, "empty"),
        (lambda p: pd.concat([p, p.iloc[:1]]), {}, "date 2020-01-01.* twice"),
        (lambda p: p.assign(name="x"), {}, "'name' holds"),
        (lambda p: p, {"start": "2020-03-02", "end": "2020-03-06"}, "holds 5 dates"),
        (lambda p: p, {"start": "2021-01-01", "end": "2020-01-01"}, "Swap"),
        (lambda p: p, {"start": "soon"}, "not a date"),
        (lambda p: p, {"max_skew": 0, "recipe": "paper"}, "Raise the skewness limit"),
        (lambda p: p, {"exclude": ["ZZ"]}, "no such ticker"),
        (lambda p: p, {"recipe": "levels"}, "Choose one of returns"),
        (lambda p: p.iloc[:, :2], {"recipe": "market-adjusted"}, "at least 3"),
        (lambda p: p.pct_change(), {}, "look like returns"),
    ],
)
def test_bad_input_names_its_cause(prices, spoil, options, message):
    with pytest.raises(slcore.SlcoreError, match=message):
        slcore.analyze(spoil(prices), c=10, **options)
