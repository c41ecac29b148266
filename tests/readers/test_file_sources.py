"""Folders, archives, limits, and files that are not tables."""

import bz2
import gzip
import io
import lzma
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slcore.errors import SlcoreError
from slcore.readers import limits, read_files, read_prices
from tests.readers.helpers import assert_same, read, upload, xlsx


def zipped(data):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("export/prices.csv", data)
    return stream.getvalue()


PACKERS = [gzip.compress, bz2.compress, lambda data: lzma.compress(data, preset=0), zipped]


def test_a_folder_of_tickers(prices, tmp_path):
    for ticker in prices:
        prices[ticker].rename("Close").to_csv(tmp_path / f"{ticker}.CSV")
    (tmp_path / "README.txt").write_text("Prices")
    (tmp_path / ".DS_Store").write_bytes(b"\x01")
    reading = read_files(str(tmp_path))
    assert_same(reading.prices, prices)
    assert len(reading.warnings) == 1
    assert "README.txt" in reading.warnings[0]


def test_an_upload_can_be_read_again(prices):
    stream = upload(prices.to_csv())
    assert_same(read_prices(stream), read_prices(stream))


def test_the_faulty_file_is_named(prices):
    with pytest.raises(SlcoreError, match=r"^b\.csv: The file is empty"):
        read_files([upload(prices.to_csv()), upload("", "b.csv")])


@pytest.mark.parametrize("pack", PACKERS)
def test_compressed(prices, pack):
    packed = pack(prices.to_csv().encode())
    assert_same(read(packed).prices, prices)
    with pytest.raises(SlcoreError, match="cannot be unpacked"):
        read(packed[:-30])


@pytest.mark.parametrize("pack", PACKERS)
def test_a_file_that_swells_is_refused_unopened(monkeypatch, pack):
    packed = pack(b"0" * 40_000_000)
    monkeypatch.setattr(limits, "MAX_TEXT_BYTES", 30_000_000)
    tracemalloc.start()
    try:
        with pytest.raises(SlcoreError, match="30,000,000 bytes"):
            read(packed)
        assert tracemalloc.get_traced_memory()[1] < 25_000_000
    finally:
        tracemalloc.stop()


def test_a_large_file_is_refused_by_its_size(tmp_path):
    with (tmp_path / "large.csv").open("wb") as stream:
        stream.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(SlcoreError, match="bytes to read"):
        read_files(tmp_path / "large.csv")


def test_one_far_cell_in_a_sheet_is_refused():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["ZZ20000"] = "Date", 1
    book.save(stream)
    with pytest.raises(SlcoreError, match="used range"):
        read(stream.getvalue())


def test_a_sparse_long_table_is_refused():
    days = pd.date_range("1950-01-01", periods=20_000)
    table = pd.DataFrame({"Date": days, "Ticker": [f"T{i % 6000}" for i in range(20_000)], "Close": 1.5})
    with pytest.raises(SlcoreError, match="series × dates"):
        read(table.to_parquet())


@pytest.mark.parametrize(
    ("limit", "write"),
    [
        ("MAX_SERIES", pd.DataFrame.to_csv),
        ("MAX_DATES", pd.DataFrame.to_csv),
        ("MAX_TEXT_ROWS", pd.DataFrame.to_csv),
        ("MAX_TEXT_CELLS", pd.DataFrame.to_csv),
        ("MAX_TEXT_BYTES", xlsx),
        ("MAX_PARQUET_ROWS", pd.DataFrame.to_parquet),
        ("MAX_PARQUET_CELLS", pd.DataFrame.to_parquet),
    ],
)
def test_each_limit(prices, monkeypatch, limit, write):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(SlcoreError, match=r"more than \d+ .*the limit"):
        read(write(prices))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Date,A\n", "no rows with dates"),
        ("<!DOCTYPE html><html>", "HTML"),
        (b"\x89PNG\r\n\x1a\n\x00\x01\x02", "not a table"),
        (b"PAR1 and no more", "damaged"),
        (b"\xd0\xcf\x11\xe0 and no more", "cannot be opened"),
    ],
)
def test_other_files(content, message):
    with pytest.raises(SlcoreError, match=message):
        read(content)


@pytest.mark.parametrize("source", ["no/such.csv", "a\0b", [], 7, None])
def test_other_sources(source):
    with pytest.raises(SlcoreError):
        read_files(source)


@pytest.mark.parametrize("option", ["dayfirst", "duplicates", "kind", "decimal", "table"])
def test_bad_options_are_named(prices, option):
    with pytest.raises(SlcoreError, match=option):
        read(prices.to_csv(), **{option: "perhaps"})


SMALL = pd.DataFrame({"Ticker": ["A", "B"] * 3, "Close": 1.5}, pd.date_range("2024-01-15", periods=3).repeat(2))
EDITS = st.tuples(st.floats(0, 1), st.integers(0, 12), st.binary(max_size=2) | st.sampled_from([b",", b"\n", b'"']))


@settings(max_examples=300)
@given(st.sampled_from([SMALL.to_csv().encode(), SMALL.to_parquet()]), st.lists(EDITS, max_size=4))
def test_damage_gives_a_panel_or_a_message(data, edits):
    for place, cut, insert in edits:
        at = int(place * len(data))
        data = data[:at] + insert + data[at + cut :]
    try:
        found = read(data).prices
    except SlcoreError as error:
        assert str(error).startswith("prices.csv")
    else:
        assert found.index.is_unique and found.index.is_monotonic_increasing
        assert not np.isinf(found.to_numpy()).any()
