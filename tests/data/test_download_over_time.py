"""A download stays whole as days pass, tickers fail and local files break."""

import os
import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd
import pytest
import yfinance as yf

from slcore.data import cache, store
from slcore.data.download import download
from slcore.panel import sources
from tests.readers.helpers import assert_same
from tests.yahoo_stand_in import StandIn


@pytest.fixture
def panel(prices):
    return pd.concat([prices, prices.add_suffix("X") * 2], axis=1)


def test_older_tickers_and_the_index_catch_up(panel):
    with StandIn(panel[:-10] * 4) as yahoo:
        download(panel.columns[:3], label="Three")
        yahoo.prices = panel
        assert download(panel.columns, label="Eight").fetched == list(panel)
        sent = len(yahoo.requests)
        assert download(panel.columns, label="Eight").skipped == list(panel) and len(yahoo.requests) == sent
    dataset = sources.from_cache()
    assert_same(dataset.prices, panel)
    assert dataset.index.levels.index.equals(panel.index) and dataset.warnings == []


@pytest.mark.parametrize("after", [2, 5, 7])
def test_a_resumed_download_ends_on_one_date(panel, after):
    with StandIn(panel[:-10]) as yahoo:
        yahoo.fail("rate limit", after=4)
        download(panel.columns, label="Eight")
        yahoo.heal()
        yahoo.prices = panel
        yahoo.fail("rate limit", after=after)
        assert "LOW" in download(panel.columns, label="Eight").remaining
        waiting = sources.from_cache()
        assert_same(waiting.prices, panel[:-10][waiting.prices.columns])
        assert waiting.index.levels.index[-1] == panel.index[-11] and "up to date" in waiting.warnings[-1]
        yahoo.heal()
        assert download(panel.columns, label="Eight").complete
    assert_same(cache.load().prices, panel)
    assert cache.load().market.index[-1] == panel.index[-1]


def test_a_stock_that_stopped_holds_nobody_back(panel):
    panel.iloc[15:, 1] = np.nan
    with StandIn(panel[:-10]) as yahoo:
        download(panel.columns[:3], label="Three")
        yahoo.prices = panel.drop(columns="AAPL")
        assert list(download(panel.columns, label="Eight").failed) == ["AAPL"]
    panel.iloc[-10:, 0] = np.nan
    assert_same(cache.load().prices, panel)
    assert cache.load().behind == []


def test_an_uneven_cache_of_the_first_release_opens_whole(panel):
    with StandIn(panel[:-10]) as yahoo:
        download(["AAPL"], label="One")
        yahoo.prices = panel
        download(["AZO"], label="Another")
    with store.locked():
        store.write_record(cache.UNIVERSE, {"label": "Both", "start": "2007-01-01", "tickers": ["AAPL", "AZO"]})
    dataset = sources.from_cache()
    assert dataset.prices["AZO"].tolist() == panel["AZO"].tolist() and "AAPL" in dataset.warnings[0]


def test_three_bad_tickers_stop_nothing(panel):
    with StandIn(panel) as yahoo:
        for ticker in panel.columns[:3]:
            yahoo.fail("failing", ticker=ticker)
        report = download(panel.columns, label="Eight")
    assert (report.fetched, report.stopped) == (list(panel.columns[3:]), None)


def test_a_retry_starts_with_what_has_not_failed(panel, monkeypatch):
    monkeypatch.setattr("slcore.data.download.MAX_FAILURES_IN_A_ROW", 3)
    with StandIn(panel) as yahoo:
        for ticker in panel.columns[:3]:
            yahoo.fail("failing", ticker=ticker)
        assert download(panel.columns, label="Eight").fetched == []
        assert download(panel.columns, label="Eight").fetched == list(panel.columns[3:])


def rename_the_cookie(path):
    with closing(sqlite3.connect(path)) as database, database:
        changed = "update _cookieschema set cookie_bytes = cast(replace(cookie_bytes, 'A3', 'A1') as blob)"
        assert database.execute(changed).rowcount


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("tkr-tz.db", lambda path: path.write_bytes(b"no database" * 500)),
        ("tkr-tz.db", lambda path: path.write_bytes(path.read_bytes()[:4096] + b"\xff" * 4096)),
        ("cookies.db", lambda path: path.write_bytes(b"no database" * 500)),
        ("cookies.db", rename_the_cookie),
    ],
)
def test_damaged_files_of_yfinance_are_replaced(prices, name, damage):
    with StandIn(prices):
        download(["AAPL"], label="One")
    damage(cache.cache_dir() / "yfinance" / name)
    with StandIn(prices) as yahoo:
        assert download(prices.columns, label="Four").complete and yahoo.sleeps == []


def test_a_local_fault_is_not_blamed_on_yahoo(prices, monkeypatch):
    def full(*_, **__):
        raise sqlite3.OperationalError("database or disk is full")

    with StandIn(prices), monkeypatch.context() as patch:
        patch.setattr(yf.cache._peewee.SqliteDatabase, "_connect", full)
        summary = download(prices.columns, label="Four").summary()
    assert "disk is full" in summary and "Yahoo" not in summary


@pytest.mark.parametrize("refusals", [3, 100])
def test_a_file_that_is_held_open_is_waited_for(prices, monkeypatch, refusals):
    replace, pauses = os.replace, []

    def held(source, target):
        if len(pauses) < refusals:
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    monkeypatch.setattr("slcore.saving.sleep", pauses.append)
    monkeypatch.setattr(os, "replace", held)
    with StandIn(prices):
        report = download(prices.columns, label="Four")
    assert report.complete if refusals == 3 else "Close any program" in report.stopped
