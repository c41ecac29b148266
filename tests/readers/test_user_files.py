"""Real exports, against the readings that come with them."""

import numpy as np
import pandas as pd
import pytest

from slcore.errors import AmbiguousFileError, SlcoreWarning
from slcore.panel.lookup import StockFinder
from slcore.readers import read_files, read_prices
from tests.readers.helpers import assert_same


@pytest.mark.parametrize(
    ("name", "series", "column", "day", "price"),
    [
        ("kaggle_long.csv", 3, 2, "2018-02-07", 76.94),
        ("wide_dayfirst_faang.csv", 5, 0, "2020-01-02", 75.09),
        ("yahoo_single_GSK.L.csv", 1, 0, "2023-03-27", 1368.05),
        ("nasdaq_com_AAPL.csv", 1, 0, "2025-03-18", 212.69),
        ("ariva_semicolon_allianz.csv", 1, 0, "2020-01-16", 217.35),
        ("yfinance_tz_aware_IBE.MC.csv", 1, 0, "2022-01-03", 9.13),
    ],
)
def test_known_price(reference, name, series, column, day, price):
    reading = read_files(reference / "user-files" / name)
    assert reading.prices.shape[1] == series
    assert reading.prices.loc[day].iloc[column] == pytest.approx(price, abs=0.005)
    assert reading.prices.index.is_monotonic_increasing
    assert reading.prices.index.day_of_week.max() == 4
    assert reading.warnings == []


def test_three_header_rows(reference):
    path = reference / "user-files" / "yfinance_multi_3header.csv"
    table = pd.read_csv(path, header=[0, 1], index_col=0, dtype=object).astype(float)  # pandas 2 parses inexactly
    table.index = pd.to_datetime(table.index).as_unit("us")
    assert_same(read_prices(path), table.xs("Close", axis=1, level=1).dropna(how="all"))


@pytest.mark.parametrize(("table", "skip"), [(None, 9), ("equal", 1733), ("2", 1733)])
def test_french_returns_are_compounded(reference, table, skip):
    path = reference / "user-files" / "french_5_industry_daily.csv"
    with pytest.warns(SlcoreWarning) as caught:
        prices = read_prices(path, table=table)
    assert "returns in percent" in str(caught[-1].message)
    expected = pd.read_csv(path, skiprows=skip, nrows=1720, index_col=0)
    np.testing.assert_allclose(prices.pct_change().iloc[1:] * 100, expected, atol=1e-9)


def test_duplicate_columns_are_offered(reference):
    path = reference / "user-files" / "yfinance_duplicate_columns_AAPL.csv"
    with pytest.raises(AmbiguousFileError, match=r"duplicate columns.*'Close'") as caught:
        read_files(path)
    firsts = [read_prices(path, column=choice)["AAPL"].iloc[0] for choice in caught.value.choices]
    assert firsts == pytest.approx([75.0875, 68.3685, 72.4005, 67.8118], abs=1e-4)


@pytest.mark.parametrize("name", ["sp500_adjclose.parquet", "sp500_paperlike_close.parquet"])
def test_panels_read_exactly(reference, name):
    reading = read_files(reference / "prices" / name)
    assert_same(reading.prices, pd.read_parquet(reference / "prices" / name))
    assert reading.warnings == []


def test_a_file_per_stock_of_the_nse_is_named_after_the_stock(reference):
    prices = read_files(reference / "faults/nse").prices
    assert prices.loc["2023-01-06"].to_dict() == {"AAA": 1218, "BBB": 2418}


def test_a_file_per_day_without_a_header_gives_the_closes(reference):
    prices = read_files(reference / "faults/asx").prices
    assert prices.shape == (3, 4) and prices.loc["2023-01-18"].tolist() == [10.32, 44.32, 2.32, 118.32]


@pytest.mark.parametrize("tickers", [["KO"], ["MSFT"], ["KO", "MSFT"]], ids=" ".join)
def test_stocks_are_found_in_their_vendors_files(reference, tickers):
    files = {"KO": "Download Data - STOCK_US_XNYS_KO.csv", "MSFT": "MSFT-Price History_20230121_0900.csv"}
    prices = read_files([reference / "faults" / files[ticker] for ticker in tickers]).prices
    found = StockFinder(prices.columns).find(tickers).tickers
    assert prices.loc["2023-01-20", found].tolist() == [{"KO": 52.3, "MSFT": 58.3}[ticker] for ticker in tickers]
