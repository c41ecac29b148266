import errno
import json
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import pytest

from slcore.data import cache, store
from slcore.data.download import download
from slcore.errors import SlcoreError
from tests.readers.helpers import assert_same
from tests.yahoo_stand_in import StandIn


@pytest.fixture
def yahoo(prices):
    with StandIn(prices) as stand_in:
        download(prices.columns, label="Four stocks")
        yield stand_in


def python(code):
    return subprocess.Popen([sys.executable, "-c", f"import os, sys\nfrom slcore.data import cache, store\n{code}"])


def contents():
    return {path: path.read_bytes() for path in cache.cache_dir().rglob("*") if path.suffix in (".parquet", ".json")}


def test_an_empty_cache():
    assert cache.stamp() == ""
    with pytest.raises(SlcoreError, match="slcore download"):
        cache.load()
    assert not cache.cache_dir().exists()


def test_the_stamp_follows_the_contents(yahoo, prices):
    stamps = [cache.stamp()]
    for tickers, refresh in ((prices.columns, True), (["AZO"], False)):
        download(tickers, label="Four stocks", refresh=refresh)
        stamps.append(cache.stamp())
    assert len(set(stamps)) == 3
    assert list(cache.load().prices) == ["AZO"]


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data[:400] + bytes([data[400] ^ 1]) + data[401:],
        lambda data: store.history_path("AAPL").read_bytes(),
    ],
)
def test_a_damaged_file_is_named_and_fetched_again(yahoo, prices, damage):
    path = store.history_path("AZO")
    path.write_bytes(damage(path.read_bytes()))
    cached = cache.load()
    assert (cached.damaged, cached.missing) == ([path.name], ["AZO"])
    assert download(prices.columns, label="Again").fetched == ["AZO"]
    assert_same(cache.load().prices, prices)


def test_an_earlier_releases_snapshot_is_ignored_and_then_removed(yahoo, prices):
    (snapshot := cache.cache_dir() / "snapshot-v1-adjusted.zip").write_bytes(b"stale")
    assert_same(cache.load().prices, prices)
    download(prices.columns, label="Again")
    assert not snapshot.exists()


def test_loading_needs_neither_the_lock_nor_room_on_the_disk(yahoo, prices):
    for obstacle in (store.locked(), mock.patch("os.fsync", side_effect=OSError(errno.ENOSPC, "No space left"))):
        with obstacle:
            assert_same(cache.load().prices, prices)


@pytest.mark.parametrize("text", ["{", "[]", '{"version": 1}'])
def test_a_damaged_universe_loses_no_prices(yahoo, prices, text):
    (cache.cache_dir() / cache.UNIVERSE).write_text(text)
    assert cache.load().damaged == [cache.UNIVERSE]
    assert_same(cache.load().prices, prices)
    download(prices.columns, label="Again")
    assert cache.load().damaged == []


@pytest.mark.parametrize("part", ["universe", "history"])
def test_a_newer_format_is_refused_and_left_alone(yahoo, prices, part):
    if part == "universe":
        (cache.cache_dir() / cache.UNIVERSE).write_text(json.dumps({"version": 2}))
    else:
        with mock.patch.object(store, "VERSION", 2):
            store.write_history("AZO", store.read_history("AZO"))
    before = contents()
    for attempt in (cache.load, lambda: download(prices.columns, label="Again", refresh=True)):
        with pytest.raises(SlcoreError, match=r"format 2.*Upgrade"):
            attempt()
    assert contents() == before


def test_a_kill_during_a_write(yahoo, prices):
    writer = python(
        "os.fsync = lambda file: (os.ftruncate(file, 100), os._exit(9))\n"
        "with store.locked(): store.write_history('AZO', store.read_history('AAPL'))"
    )
    assert writer.wait() == 9
    assert_same(cache.load().prices, prices)
    assert download(prices.columns, label="Again", refresh=True).complete
    assert not list(cache.cache_dir().rglob("*.tmp"))


def test_a_full_disk(yahoo, prices):
    yahoo.prices = prices.assign(NEW=1.5)
    before = contents()
    with mock.patch("os.fsync", side_effect=[None, OSError(errno.ENOSPC, "No space left on device")]):
        report = download(yahoo.prices.columns, label="Five stocks")
    assert "No space left" in report.stopped and report.remaining == ["NEW"]
    assert contents().keys() == before.keys()
    assert not list(cache.cache_dir().rglob("*.tmp"))
    assert_same(cache.load().prices, prices)


def test_the_cache_can_be_deleted_while_the_program_runs(yahoo, prices):
    shutil.rmtree(cache.cache_dir())
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(download, prices.columns, label="Again").result().complete
    assert_same(cache.load().prices, prices)


def test_a_folder_that_cannot_be_made(yahoo, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("SLCORE_CACHE_DIR", str(tmp_path / "file"))
    with pytest.raises(SlcoreError, match="SLCORE_CACHE_DIR"):
        download(["AAPL"], label="One")


def test_two_processes_write_while_a_third_reads(yahoo, prices):
    code = (
        "for _ in range(60):\n"
        "    with store.locked(): store.write_history('{0}', store.read_history('{0}'))\n"
        "sys.exit('yfinance' in sys.modules)"
    )
    writers = [python(code.format(ticker)) for ticker in ("AAPL", "AZO")]
    while any(writer.poll() is None for writer in writers):
        assert_same(cache.load().prices, prices)
    assert [writer.returncode for writer in writers] == [0, 0]


def test_two_downloads_at_once(yahoo, prices):
    with ThreadPoolExecutor(2) as pool:
        reports = list(pool.map(lambda label: download(prices.columns, label=label, refresh=True), "ab"))
    assert all(report.complete for report in reports)
    assert_same(cache.load().prices, prices)


@pytest.mark.parametrize("ticker", ["../../x", "/x", "..\\x", "C:x", "..", "CON"])
def test_a_ticker_stays_inside_the_cache(ticker):
    path = store.history_path(ticker)
    assert path.resolve().parent == (cache.cache_dir() / "prices").resolve()
    assert not set(path.name) & set("\\:") and path.stem != "CON"
