"""The real yfinance client against a stand-in for Yahoo."""

import json
from datetime import date

import numpy as np
import pandas as pd
import pytest

from slcore.data import cache
from slcore.data.download import download
from slcore.errors import SlcoreError
from tests.readers.helpers import assert_same
from tests.yahoo_stand_in import StandIn


@pytest.fixture
def yahoo(prices):
    with StandIn(prices, close=prices * 2) as stand_in:
        yield stand_in


def fetch(yahoo, **options):
    return download(yahoo.prices.columns, label="Four stocks", **options)


def test_both_closes_and_the_index_are_stored(yahoo, prices):
    steps = []
    report = fetch(yahoo, progress=lambda *step: steps.append(step))
    assert report.complete and report.fetched == list(prices)
    assert steps == [(done, 5) for done in range(6)]
    cached = cache.load()
    assert_same(cached.prices, prices)
    assert_same(cache.load(adjusted=False).prices, prices * 2)
    assert cached.market.tolist() == (prices * 2).mean(axis=1).tolist()
    assert (cached.label, cached.missing, cached.damaged) == ("Four stocks", [], [])
    assert abs(pd.Timestamp.now("UTC") - cached.fetched) < pd.Timedelta(hours=1)


def test_nothing_is_fetched_twice(yahoo, prices):
    fetch(yahoo)
    sent, stamp = len(yahoo.requests), cache.stamp()
    assert fetch(yahoo).skipped == list(prices)
    assert (len(yahoo.requests), cache.stamp()) == (sent, stamp)


def test_an_earlier_start_is_fetched_and_a_later_one_cut(yahoo, prices):
    fetch(yahoo, start=date(2021, 2, 1))
    assert fetch(yahoo).fetched == list(prices)
    assert fetch(yahoo, start=date(2021, 2, 1), refresh=True).complete
    assert_same(cache.load().prices, prices["2021-02-01":])
    assert fetch(yahoo).fetched == []
    assert_same(cache.load().prices, prices)


def test_the_ban_comes_before_any_request(yahoo, monkeypatch):
    monkeypatch.setenv("SLCORE_OFFLINE", "1")
    with pytest.raises(SlcoreError, match="SLCORE_OFFLINE"):
        fetch(yahoo)
    assert yahoo.requests == []


@pytest.mark.parametrize("after", [0, 2])
@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("offline", "cannot be reached"),
        ("time-out", "cannot be reached"),
        ("rate limit", "rate limiting"),
        ("failing", "is failing"),
        ("failing in json", "is failing"),
        ("maintenance", "is failing"),
        ("malformed", "is failing"),
        ("no such ticker", "is failing"),
    ],
)
def test_an_outage_stops_and_the_next_try_resumes(yahoo, prices, fault, message, after):
    yahoo.fail(fault, after=after)
    report = fetch(yahoo)
    assert message in report.stopped and message in report.summary()
    assert not report.complete
    if after:
        assert cache.load().missing == ["AZO", "LOW", "NA"]
    else:
        assert cache.stamp() == ""
    yahoo.heal()
    assert fetch(yahoo).complete
    assert sorted(yahoo.served) == sorted([*prices, "^GSPC"])
    assert_same(cache.load().prices, prices)


def test_a_rate_limit_is_waited_out_and_then_respected(yahoo):
    yahoo.fail("rate limit", ticker="AAPL", times=2)
    yahoo.fail("rate limit", ticker="AZO")
    report = fetch(yahoo)
    assert (report.fetched, report.remaining) == (["AAPL"], ["AZO", "LOW", "NA"])
    assert yahoo.sleeps == [5, 5, 15, 45]
    assert not any("LOW" in url for url in yahoo.requests)


def test_an_error_reply_is_not_remembered(yahoo):
    yahoo.fail("failing", ticker="AAPL", times=2)
    assert fetch(yahoo).complete
    assert yahoo.sleeps == [1]


def test_an_unknown_ticker_costs_only_itself(yahoo):
    report = download(["NOPE", "AAPL", "../AZO"], label="Typed")
    assert "no prices for this ticker" in report.failed["NOPE"]
    assert "not a ticker" in report.failed["../AZO"]
    assert (report.fetched, report.stopped, cache.load().missing) == (["AAPL"], None, ["NOPE"])


def test_a_fruitless_download_keeps_the_previous_universe(yahoo):
    fetch(yahoo)
    download(["NOPE"], label="Typo")
    assert cache.load().label == "Four stocks"


def test_a_refresh_replaces_rescaled_history(yahoo, prices):
    yahoo.prices = prices[:30] * 4
    fetch(yahoo)
    yahoo.prices = prices
    assert fetch(yahoo, refresh=True).complete
    assert_same(cache.load().prices, prices)


@pytest.mark.parametrize("fault", ["failing", "no such ticker"])
def test_a_bad_refresh_keeps_the_old_copy(yahoo, prices, fault):
    fetch(yahoo)
    yahoo.prices = prices * 3
    yahoo.fail(fault, ticker="AZO")
    assert "old copy is kept" in fetch(yahoo, refresh=True).failed["AZO"]
    assert_same(cache.load().prices, (prices * 3).assign(AZO=prices["AZO"]))


def test_a_history_that_yahoo_has_shortened_keeps_its_old_days_and_fails_no_refresh(yahoo, prices):
    fetch(yahoo)
    yahoo.prices = prices * 3
    yahoo.fail("truncated", ticker="AZO")
    assert fetch(yahoo, refresh=True).complete
    assert abs(cache.load().prices / (prices * 3) - 1).max(axis=None) < 1e-12
    yahoo.prices = yahoo.prices.assign(AZO=prices["AZO"].iloc[:-9])
    report = fetch(yahoo, refresh=True)
    assert (report.dropped, report.errors) == (["AZO"], {})


def test_an_interrupted_refresh_resumes(yahoo, prices):
    fetch(yahoo)
    yahoo.fail("offline", after=3)
    assert fetch(yahoo, refresh=True).fetched == ["AAPL", "AZO"]
    yahoo.heal()
    assert fetch(yahoo, refresh=True).fetched == ["LOW", "NA"]
    assert fetch(yahoo, refresh=True).fetched == list(prices)


@pytest.mark.parametrize("zone", ["America/New_York", "Pacific/Auckland"])
def test_only_finished_days_with_a_close_are_stored(zone):
    days = pd.date_range(end=pd.Timestamp.now(zone).date(), periods=5)
    with StandIn(pd.DataFrame({"BRK.B": [1, np.nan, 3, 4, 5]}, days), zone=zone) as yahoo:
        download(["brk.b"], label="One")
    assert "BRK-B" in yahoo.served
    assert cache.load().prices["BRK-B"].to_dict() == {days[0]: 1, days[2]: 3, days[3]: 4}


def test_recorded_replies(yahoo, reference):
    replies = reference / "yahoo-replies"
    body = (replies / "AAPL_2020_recorded_2025.json").read_text()
    yahoo.bodies = {
        "AAPL": (200, body),
        "GONE": (404, (replies / "error_404_delisted.json").read_text()),
        "LATE": (400, (replies / "error_400_no_data_in_range.json").read_text()),
    }
    report = download(yahoo.bodies, label="Recorded")
    assert [ticker for ticker, why in report.failed.items() if "no prices" in why] == ["GONE", "LATE"]
    recorded = json.loads(body)["chart"]["result"][0]["indicators"]
    assert cache.load().prices["AAPL"].tolist() == recorded["adjclose"][0]["adjclose"]
    assert cache.load(adjusted=False).prices["AAPL"].tolist() == recorded["quote"][0]["close"]
    assert cache.load().prices.index[0] == pd.Timestamp("2020-08-31")
