import inspect
import pickle
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress
from dataclasses import replace
from unittest import mock

import numpy as np
import pandas as pd
import pytest
import yfinance as yf

import slcore
from slcore.cli import main
from slcore.data import members, store
from slcore.data.download import download
from slcore.errors import AmbiguousFileError, SlcoreError, SlcoreWarning
from slcore.panel import sources
from tests.readers.helpers import assert_same
from tests.yahoo_stand_in import StandIn


def test_the_sample_needs_no_heavy_import():
    code = (
        "import sys, slcore; print(slcore.sample_prices().shape, {'yfinance', 'skfolio', 'streamlit'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "(8313, 20) set()"


def test_download_returns_the_prices_and_warns(prices):
    with StandIn(prices, close=prices * 2):
        with pytest.warns(SlcoreWarning, match="no prices for 1 of 5 tickers: NOPE"):
            assert_same(slcore.download([*prices, "NOPE"], start="2021-01-01"), prices)
        with pytest.raises(SlcoreError, match="NOPE"):
            slcore.download("NOPE")
    with pytest.warns(SlcoreWarning, match="NOPE") as caught:
        assert_same(slcore.load_prices(adjusted=False), prices * 2)
    assert "again" not in str(caught[0].message)


@pytest.mark.parametrize(
    "options",
    [{"start": "soon"}, {"tickers": [1]}, {"ever": "2020"}, {"tickers": "A", "on": "2020-01-02"}, {"on": 2020}],
)
def test_bad_choices(options):
    with pytest.raises(SlcoreError, match=r"Give|Write"):
        slcore.download(**options)


@pytest.mark.parametrize("function", [slcore.download, slcore.load_prices])
def test_nonsense_is_refused_by_name_before_any_request(function, prices):
    with StandIn(prices) as yahoo:
        for name in inspect.signature(function).parameters:
            for value in (2.5, 7, b"x", object(), np.zeros(2), [1, 2], float("nan")):
                with pytest.raises(SlcoreError, match=name):
                    function(**{name: value})
    assert yahoo.requests == []


def test_a_range_that_ends_on_a_year_includes_it(monkeypatch):
    """Tesla joined on 21 December 2020."""
    everyone = members.universe
    monkeypatch.setattr(members, "universe", lambda **k: [t for t in everyone(**k) if t in ("AAPL", "TSLA")])
    with StandIn(pd.DataFrame({"AAPL": [1.0, 2], "TSLA": [3.0, 4]}, pd.bdate_range("2020-01-02", periods=2))):
        assert list(slcore.download(ever=("2019", "2020"), start=np.datetime64("2019"))) == ["AAPL", "TSLA"]
        assert list(slcore.download(ever=("2019", "2020-11"), refresh=1)) == ["AAPL"]


@pytest.mark.parametrize("fault", [None, "failing", "interrupted"])
def test_yfinance_is_left_as_it_was(fault, prices, tmp_path):
    with StandIn(prices) as yahoo:
        yf.set_tz_cache_location(str(tmp_path / "own"))
        yf.Ticker("AZO").history(start="2021-01-01")
        if fault == "failing":
            yahoo.fail(fault, ticker="AAPL")
        progress = mock.Mock(side_effect=[None, None, KeyboardInterrupt] if fault == "interrupted" else None)
        with suppress(KeyboardInterrupt):
            download(["LOW", "AAPL"], label="Two", progress=progress)
        yahoo.heal()
        assert yf.Ticker("NOPE").history(start="2021-01-01").empty  # and raises nothing
        assert len(yf.Ticker("AAPL").history(start="2007-01-01", auto_adjust=False, actions=False)) == len(prices)
    with closing(sqlite3.connect(tmp_path / "own" / "tkr-tz.db")) as zones:
        assert sorted(zones.execute("select key from _tz_kv")) == [("AAPL",), ("AZO",)]


def test_everyone_who_was_a_member(monkeypatch, capsys):
    """Tesla joined on 21 December 2020, in place of AIV. Tiffany is gone, and NBL stands for a reused ticker."""
    days = pd.bdate_range("2020-10-01", "2021-01-29")
    prices = pd.DataFrame(np.arange(len(days))[:, None] + [10.0, 20, 30, 40], days, ["AAPL", "AIV", "NBL", "TSLA"])
    prices.loc[:"2020-12-31", "NBL"] = np.nan
    everyone = members.universe
    monkeypatch.setattr(members, "universe", lambda **k: [t for t in everyone(**k) if t in [*prices, "TIF", "LEH"]])
    with StandIn(prices):
        assert main(["download", "--ever", "--start", "2020-10-01"]) == 0
    assert "no prices for 1 of 5 tickers: TIF" in capsys.readouterr().out
    dataset = sources.from_cache()
    assert "no longer has 2 of these 5 members" in dataset.caption and "survivorship" in dataset.caption
    assert (list(dataset.prices), dataset.warnings) == (["AAPL", "AIV", "TSLA"], [])
    inside = slcore.load_prices(members_only=True)
    assert inside["TSLA"].first_valid_index() == pd.Timestamp("2020-12-21")
    assert inside["AIV"].last_valid_index() == pd.Timestamp("2020-12-18")
    assert inside["AAPL"].tolist() == prices["AAPL"].tolist()


def test_pickles():
    error = pickle.loads(pickle.dumps(AmbiguousFileError("Which?", "kind", {"prices": "Prices"})))
    assert (str(error), error.option, error.choices) == ("Which?", "kind", {"prices": "Prices"})
    dataset = sources.from_simulation()
    assert pickle.loads(pickle.dumps(dataset)).directory.equals(dataset.directory)
    assert dataset.directory.loc["SIM001", "sector"] == "Simulated A"


def test_the_caption_has_the_fetch_date_and_only_the_age_changes_with_time(prices):
    with StandIn(prices):
        slcore.download(list(prices), start="2021-01-01")
    dataset = sources.from_cache()
    assert dataset.caption.startswith(f"Adjusted closes from Yahoo, fetched {pd.Timestamp.now('UTC'):%Y-%m-%d}. ")
    assert dataset.age == "The download is under two days old."
    assert replace(dataset, fetched=dataset.fetched - pd.Timedelta(days=9)).age == "The download is 9 days old."
    assert sources.from_sample().age == ""


def test_the_sample_gives_the_index_as_a_last_column():
    both = slcore.sample_prices(index=True)
    assert both.iloc[:, :-1].equals(slcore.sample_prices())
    assert both["^GSPC"].notna().all()
    assert both.loc["2020-03-23", "^GSPC"] == pytest.approx(2237.40)


def test_the_download_gives_the_index_as_a_last_column_or_says_that_it_has_none(prices):
    levels = pd.Series(np.arange(len(prices)) + 3000.0, prices.index)
    with StandIn(prices.assign(**{"^GSPC": levels})):
        slcore.download(list(prices), start="2021-01-01")
    assert_same(slcore.load_prices(index=True), prices.assign(**{"^GSPC": levels}))
    assert list(slcore.load_prices()) == list(prices)
    store.history_path("^GSPC").unlink()
    with pytest.raises(SlcoreError, match=r"no prices of the index, \^GSPC. Run `slcore download`"):
        slcore.load_prices(index=True)
