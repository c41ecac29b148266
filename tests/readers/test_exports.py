"""Invented numbers in the shapes of real exports, with the readings that their README gives."""

import pandas as pd
import pytest

from slcore.errors import SlcoreError
from slcore.readers import read_files

FOUR = ["QAW", "QAX", "QAY", "QAZ"]
BLOOMBERG = [f"{ticker} US Equity" for ticker in FOUR]


@pytest.fixture
def export(reference):
    return lambda name, **options: read_files(reference / "failing-files" / name, **options)


@pytest.mark.parametrize(
    ("name", "series", "cells"),
    [
        ("folder_with_log", FOUR, [("QAW", "01-04", 39.89)]),
        ("bdh_blocks.xlsx", BLOOMBERG, [("QAX US Equity", "01-04", 21.95)]),
        ("binance_klines.csv", ["binance_klines"], [("binance_klines", "01-04", 89.17)]),
        ("compustat_ajexdi", FOUR[1:], [("QAX", "02-26", 67.92), ("QAX", "03-01", 68.06)]),
        ("crsp_negative_prc.csv", ["70001", "70002", "70003", "70004"], [("70002", "01-18", 24.96)]),
        ("crsp_ticker_change.csv", FOUR, [("QAZ", "01-04", 20.15)]),
        ("csmar.csv", ["009901", "699902", "699903"], [("009901", "01-04", 56.68)]),
        ("bhavcopy", FOUR, [("QAX", "01-07", 81.67), ("QAZ", "01-04", 32.02)]),
        ("sheet_per_ticker.xlsx", FOUR[1:], [("QAY", "01-04", 77.91)]),
        ("economatica.xlsx", ["QAXQ3", "QAYQ3", "QAZQ3"], [("QAXQ3", "01-04", 45.49)]),
        ("stata.dta", FOUR, [("QAX", "01-04", 89.17)]),
    ],
)
def test_whole_panels(export, name, series, cells):
    prices = export(name).prices
    assert sorted(prices) == series and prices.notna().all(axis=None)
    assert [prices.loc[f"2021-{day}", ticker] for ticker, day, _ in cells] == [value for *_, value in cells]


def test_a_log_is_named_and_skipped(export):
    reading = export("folder_with_log")
    assert reading.prices.shape == (40, 4) and "_fetch_log.csv" in reading.warnings[0]


def test_one_date(export):
    with pytest.raises(SlcoreError, match="only one date, 2021-06-30"):
        export("crsp_one_day.txt")


def test_a_split_is_no_crash(export):
    reading = export("crsp_split.csv")
    assert reading.prices["QAX"].pct_change()["2021-03-29"] == pytest.approx(0.008058, abs=1e-6)
    assert "Adjusted 'PRC'" in reading.warnings[0]


def test_a_blank_ticker(export):
    prices = export("crsp_blank_ticker.csv").prices
    assert prices.isna().sum().to_dict() == {"QAX": 0, "QAY": 1, "QAZ": 0, "QAW": 0}
    assert pd.isna(prices["QAY"].iloc[-1])


def test_own_dates(export):
    prices = export("bdh_own_dates.xlsx").prices
    assert sorted(prices) == BLOOMBERG
    assert prices["QAW US Equity"].first_valid_index() == pd.Timestamp("2021-01-18")
    assert prices.loc["2021-01-13", "QAZ US Equity"] == 83.61


def test_other_segments_are_named(export):
    assert "'QAZ N1'" in export("bhavcopy").warnings[0]


def test_a_formatted_cell_costs_nothing(export):
    assert export("formatted_empty_cell.xlsx").prices.shape == (50, 2)


def test_a_repeated_text_is_refused_unopened(export, monkeypatch):
    monkeypatch.setattr("slcore.readers.workbook.CalamineWorkbook", None)
    with pytest.raises(SlcoreError, match="bytes of text in the workbook"):
        export("one_string_repeated.xlsx")
