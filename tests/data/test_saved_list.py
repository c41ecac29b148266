"""The saved list keeps what it was given, and is never lost in silence."""

import errno
import json
import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from slcore.data import saved_list
from slcore.data.saved_list import Entry
from slcore.errors import SlcoreError

FORMAT_1 = """{"version": 1, "entries": [{"ticker": "KO", "weight": 0.6, "quantity": 10}, {"ticker": "PFE"},
{"ticker": "USD", "weight": 0.4, "kind": "cash"}]}"""


def store(text):
    saved_list.config_dir().mkdir()
    saved_list.path().write_text(text)


def test_nothing_is_saved_at_first_and_reading_writes_nothing():
    assert saved_list.load() == []
    assert not saved_list.config_dir().exists()


def test_format_1_opens_and_an_edit_keeps_amounts_and_cash():
    store(FORMAT_1)
    assert saved_list.tickers() == ["KO", "PFE"]
    saved_list.edit(add=["KO", "T"], remove=["PFE", "USD"])
    assert saved_list.load() == [Entry("KO", 0.6, 10), Entry("USD", 0.4, kind="cash"), Entry("T")]


@pytest.mark.skipif(os.name != "posix", reason="modes are POSIX's")
def test_only_the_user_can_read_it():
    store(FORMAT_1)
    saved_list.path().chmod(0o644)
    saved_list.save([Entry("T")])
    assert saved_list.path().stat().st_mode & 0o777 == 0o600
    stored = json.loads(saved_list.path().read_text())
    assert (stored["version"], stored["entries"]) == (1, [{"ticker": "T", "kind": "stock"}])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "damaged"),
        ("[]", "damaged"),
        (FORMAT_1[:-9], "damaged"),
        (FORMAT_1.replace("0.6", "NaN"), "damaged"),
        (FORMAT_1.replace('"KO"', "7"), "damaged"),
        ('{"version": 2}', "has format 2"),
    ],
)
def test_a_damaged_or_newer_file_is_named_and_left_alone(text, message):
    store(text)
    for action in (saved_list.load, lambda: saved_list.save([]), lambda: saved_list.edit(["T"])):
        with pytest.raises(SlcoreError, match=rf"watchlist\.json.*{message}"):
            action()
    assert saved_list.path().read_text() == text


def test_a_full_disk_leaves_the_old_list(monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    store(FORMAT_1)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(SlcoreError, match="No space left"):
        saved_list.edit(["T"])
    assert saved_list.path().read_text() == FORMAT_1


def test_writers_at_the_same_time_lose_no_edit():
    tickers = [f"S{number}" for number in range(12)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda ticker: saved_list.edit([ticker]), tickers))
    assert sorted(saved_list.tickers()) == sorted(tickers)
