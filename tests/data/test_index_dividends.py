"""The downloaded index has its dividends on all its days, or on none."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.data import cache, store
from slcore.data.download import download
from tests.yahoo_stand_in import FAULTS, StandIn


@pytest.fixture
def yahoo(prices):
    index = prices["AZO"] + prices["NA"]
    with StandIn(prices, index=index, total_return=2 * index * 1.001 ** np.arange(len(index))) as stand_in:
        yield stand_in


def fetch(yahoo, **options):
    return download(["AAPL", "LOW"], label="Two", **options)


def assert_total_return(yahoo, levels):
    cached = cache.load()
    assert cached.market_has_dividends
    np.testing.assert_allclose(cached.market, levels / levels.iloc[-1] * yahoo.index.iloc[-1])


def assert_price_index(yahoo, adjusted=True):
    cached = cache.load(adjusted=adjusted)
    assert not cached.market_has_dividends
    assert cached.market.tolist() == yahoo.index.tolist()


def test_the_real_index_made_462_percent_from_2007(reference):
    index, total_return = (
        pd.read_csv(reference / "prices" / name, index_col=0, parse_dates=True)["Close"][:"2024-08-26"]
        for name in ("gspc.csv", "sp500tr.csv")
    )
    with StandIn(index.to_frame("KO"), index=index, total_return=total_return):
        slcore.download("KO")
    adjusted, plain = (slcore.load_prices(index=True, adjusted=choice)["^GSPC"] for choice in (True, False))
    assert adjusted.index[0] == pd.Timestamp("2007-01-03")
    assert [round(100 * (levels.iloc[-1] / levels.iloc[0] - 1)) for levels in (adjusted, plain)] == [462, 297]
    assert adjusted.iloc[-1] == plain.iloc[-1] == index.iloc[-1]
    np.testing.assert_allclose(adjusted.pct_change(), total_return["2007":].pct_change(), atol=1e-12)


def test_only_adjusted_closes_have_dividends(yahoo):
    assert fetch(yahoo).complete
    assert_total_return(yahoo, yahoo.total_return)
    assert_price_index(yahoo, adjusted=False)
    assert list(cache.load().prices) == ["AAPL", "LOW"]


@pytest.mark.parametrize("fault", FAULTS)
def test_a_failed_request_gives_the_price_index_until_the_next_download(yahoo, fault):
    yahoo.fail(fault, ticker="^SP500TR")
    report = fetch(yahoo)
    assert report.fetched == ["AAPL", "LOW"] and "without its dividends" in report.summary()
    assert not report.complete and not report.errors
    assert_price_index(yahoo)
    yahoo.heal()
    assert fetch(yahoo).complete
    assert_total_return(yahoo, yahoo.total_return)


@pytest.mark.parametrize("missing", [slice(-1, None), slice(-10, None), slice(0, 1), slice(10, 20)])
def test_a_stale_short_or_broken_history_is_not_mixed_in(yahoo, missing):
    whole = yahoo.total_return
    fetch(yahoo)
    yahoo.total_return = whole.drop(whole.index[missing])
    assert fetch(yahoo, refresh=True).index_lacks_dividends
    assert_price_index(yahoo)
    yahoo.total_return = whole
    assert fetch(yahoo).complete
    assert_total_return(yahoo, whole)


def test_the_dividends_of_one_missing_day_count_on_the_next(yahoo):
    expected = yahoo.total_return.copy()
    expected.iloc[7] /= 1.001
    yahoo.total_return = yahoo.total_return.drop(expected.index[7])
    assert fetch(yahoo).complete
    assert_total_return(yahoo, expected)


def test_a_cache_without_dividends_opens_and_is_mended(yahoo):
    fetch(yahoo)
    new = store.read_history("^GSPC")
    with store.locked():
        store.write_history("^GSPC", store.History(new.dates, new.close, new.close, new.start, new.fetched))
    assert_price_index(yahoo)
    assert fetch(yahoo).skipped == ["AAPL", "LOW"]
    assert_total_return(yahoo, yahoo.total_return)


def test_days_before_1988_have_the_price_index_and_are_not_asked_for_again(yahoo):
    days = pd.bdate_range("1987-12-14", periods=len(yahoo.index))
    yahoo.prices, yahoo.index = yahoo.prices.set_axis(days), yahoo.index.set_axis(days)
    yahoo.total_return = yahoo.total_return.set_axis(days)["1988-01-04":]
    assert fetch(yahoo, start=date(1987, 1, 1)).complete
    assert_price_index(yahoo)
    sent = len(yahoo.requests)
    fetch(yahoo, start=date(1988, 1, 4))
    assert_total_return(yahoo, yahoo.total_return)
    assert len(yahoo.requests) == sent
