"""Time-outs, tickers that Yahoo has dropped, and a yfinance without the private names that slcore knows."""

from types import SimpleNamespace

import pytest
import yfinance as yf

from slcore.data import cache
from slcore.data.download import download
from tests.readers.helpers import assert_same
from tests.yahoo_stand_in import StandIn


@pytest.fixture
def yahoo(prices):
    with StandIn(prices) as stand_in:
        yield stand_in


def fetch(yahoo, **options):
    return download(yahoo.prices.columns, label="Four stocks", **options)


@pytest.mark.parametrize("slow", [["AAPL"], ["^GSPC"], ["AAPL", "AZO", "LOW"]])
def test_a_time_out_costs_only_its_ticker(yahoo, prices, slow):
    for ticker in slow:
        yahoo.fail("time-out", ticker=ticker)
    report = fetch(yahoo)
    assert report.stopped is None and list(report.errors) == slow
    assert report.fetched == [ticker for ticker in prices if ticker not in slow]
    assert "did not answer in time" in report.summary()
    yahoo.heal()
    assert fetch(yahoo).complete
    assert_same(cache.load().prices, prices)


def test_one_time_out_is_retried(yahoo):
    yahoo.fail("time-out", ticker="AAPL", times=1)
    assert fetch(yahoo).complete and yahoo.sleeps == [1]


def test_a_ticker_that_timed_out_is_asked_for_last(yahoo):
    yahoo.fail("time-out", ticker="AAPL")
    download(["AAPL", "AZO"], label="Two")
    yahoo.heal()
    fetch(yahoo)
    assert yahoo.served[-3:] == ["LOW", "NA", "AAPL"]


def test_a_network_that_answers_nothing_stops_at_the_first_ticker(yahoo):
    yahoo.fail("time-out")
    report = fetch(yahoo)
    assert "Check your network" in report.stopped and report.remaining == ["AZO", "LOW", "NA"]
    assert sum("/chart/" in url for url in yahoo.requests) == 5  # the index twice, AAPL twice, and the index again


def test_a_dropped_ticker_is_told_from_a_failure(yahoo, prices):
    fetch(yahoo)
    yahoo.prices = prices.drop(columns="AZO")
    yahoo.fail("failing", ticker="LOW")
    report = download([*prices, "NOPE"], label="Five", refresh=True)
    assert (report.dropped, report.absent, list(report.errors)) == (["AZO"], ["NOPE"], ["LOW"])
    assert "no longer has prices for AZO" in report.summary()
    assert_same(cache.load().prices, prices)


def test_an_outage_that_denies_every_ticker_drops_none(yahoo):
    fetch(yahoo)
    yahoo.fail("no such ticker")
    report = fetch(yahoo, refresh=True)
    assert report.dropped == [] and report.stopped


@pytest.mark.parametrize("kept", [[], ["_TzDBManager"]])
def test_a_download_needs_only_the_public_names_of_yfinance(yahoo, prices, monkeypatch, kept):
    later_release = SimpleNamespace(
        Ticker=yf.Ticker,
        config=yf.config,
        set_tz_cache_location=yf.set_tz_cache_location,
        cache=SimpleNamespace(**{name: getattr(yf.cache, name) for name in kept}),
    )
    monkeypatch.setattr("slcore.data.yahoo.yf", later_release)
    settings = yf.cache._TzDBManager.get_location(), yf.config.debug.hide_exceptions
    yahoo.fail("offline", after=3)
    assert "cannot be reached" in fetch(yahoo).stopped
    yahoo.heal()
    assert download([*prices, "NOPE"], label="Five").absent == ["NOPE"]
    assert_same(cache.load().prices, prices)
    assert (yf.cache._TzDBManager.get_location(), yf.config.debug.hide_exceptions) == settings
