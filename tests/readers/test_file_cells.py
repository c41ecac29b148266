"""Dates, numbers and encodings."""

import numpy as np
import pandas as pd
import pytest

from slcore.errors import AmbiguousFileError, SlcoreError
from tests.readers.helpers import assert_same, read, xlsx


def one(cells, separator=";", **options):
    rows = [f"2024-01-{day:02}{separator}{cell}" for day, cell in enumerate(cells, 1)]
    return read("\n".join([f"Date{separator}AAPL", *rows, ""]), **options)


@pytest.mark.parametrize(
    "spell",
    [
        lambda day: str((day - pd.Timestamp("1899-12-30")).days),
        lambda day: f"{(day - pd.Timestamp('1899-12-30')).days}.66667",
        lambda day: str(int(day.timestamp())),
        lambda day: str(int(day.timestamp()) * 1000),
        lambda day: f"{day:%Y%m%d}.0",
        lambda day: f"{day:%d%m%Y}",
        lambda day: f"{day:%y-%m-%d}",
        lambda day: f"{day:%d-%m-%y}",
        lambda day: f"{day:%d%b%Y}".upper(),
        lambda day: f"{day:%A, %B %d, %Y}",
        lambda day: f"{day:%m/%d/%Y} 4:00:00 PM",
        lambda day: f"{day:%Y-%m-%d} 23:00:00-05:00",
        lambda day: f"{day.year}年{day.month}月{day.day}日",
        lambda day: f"{day.day}. {['Januar', 'Februar'][day.month - 1]} {day.year}",
        lambda day: f"{day.day} {['janv.', 'févr.'][day.month - 1]} {day.year}",
        lambda day: str(day.tz_localize("Europe/Madrid").tz_convert("UTC")),
    ],
)
def test_date_spellings(prices, spell):
    assert_same(read(prices.set_axis(prices.index.map(spell)).to_csv()).prices, prices)


def test_zoned_parquet_keeps_the_local_day(prices):
    assert_same(read(prices.tz_localize("Asia/Tokyo").to_parquet()).prices, prices)


def test_day_or_month_first_is_asked():
    text = "Date,A\n01/02/2024,1.5\n02/02/2024,1.6\n05/02/2024,1.7\n"
    with pytest.raises(AmbiguousFileError, match=r"'01/02/2024' in row 2.*--dayfirst") as caught:
        read(text)
    assert (caught.value.option, set(caught.value.choices)) == ("dayfirst", {True, False})
    assert read(text, dayfirst=True).prices.index[0] == pd.Timestamp("2024-02-01")
    assert read(text, dayfirst=False).prices.index[0] == pd.Timestamp("2024-01-02")


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y"])
def test_months_prove_their_order(prices, form):
    monthly = prices.set_axis(pd.date_range("2015-01-01", periods=40, freq="MS", unit="us"))
    reading = read(monthly.to_csv(date_format=form))
    assert_same(reading.prices, monthly)
    assert "monthly" in reading.notes[-1]


@pytest.mark.parametrize("form", ["%Y-%m", "%Y%m", "%b %Y"])
def test_months_without_days(prices, form):
    monthly = prices.set_axis(pd.date_range("2015-01-31", periods=40, freq="ME", unit="us"))
    assert_same(read(monthly.to_csv(date_format=form)).prices, monthly)


@pytest.mark.parametrize(
    ("dates", "options", "message"),
    [
        (["13/01/2024", "01/14/2024", "01/15/2024"], {}, "mix two orders"),
        (["13/01/2024", "14/01/2024", "15/01/2024"], {"dayfirst": False}, "cannot be read month first"),
        (["2024-02-28", "2024-02-30", "2024-03-01"], {}, "'2024-02-30' in row 3"),
        (["2024-02-30", "2024-03-01", "2024-03-02"], {}, "'2024-02-30' in row 2"),
        (["", "2024-02-29", "2024-03-01"], {}, "Row 2 has no date"),
        (["2024-02-28", "", "2024-03-01"], {}, "Row 3 has no date"),
    ],
)
def test_bad_dates_are_named(dates, options, message):
    with pytest.raises(SlcoreError, match=message):
        read("Date,A\n" + "".join(f"{day},1.5\n" for day in dates), **options)


def test_a_mistyped_year_is_reported(prices):
    assert "2012-01-12" in read(prices.to_csv().replace("2021-01-12", "2012-01-12")).warnings[0]


@pytest.mark.parametrize(
    "cell",
    ["$1,234.50", "1.234,50 €", "1 234,5", "1\u202f234,5", "1'234.50", "USD 1234.5", "R$ 1.234,50",
     "1.2345E3", "１２３４.５", "1234.5p", "+1234.5", "1234,5 zł"],
)  # fmt: skip
def test_number_spellings(cell):
    assert one([cell, cell]).prices["AAPL"].tolist() == [1234.5, 1234.5]


@pytest.mark.parametrize("mark", ["", "NA", "n/a", "null", "#N/A N/A", "#VALUE!", ".", "-", "--", "ND", "-99.99"])
def test_missing_marks(mark):
    assert one(["1.5", mark, "1.6"]).prices["AAPL"].tolist() == [1.5, 1.6]


@pytest.mark.parametrize("cell", ["about 1.55", "inf", "1.5.5"])
def test_an_unreadable_cell_is_named(cell):
    reading = one(["1.5", cell, "1.6"])
    assert len(reading.prices) == 2
    assert f"{cell!r} in row 3" in reading.warnings[0]


def test_an_unproven_decimal_mark_is_asked():
    with pytest.raises(AmbiguousFileError, match="--decimal"):
        one(["999", "1.001"])
    assert one(["999", "1.001"], decimal=",").prices["AAPL"].tolist() == [999, 1001]
    assert one(["1.001", "999,5"]).prices["AAPL"].tolist() == [1001, 999.5]
    assert one(["1.002", "1.001"], ",").prices["AAPL"].tolist() == [1.002, 1.001]
    with pytest.raises(SlcoreError, match="mix decimal marks"):
        one(["1.5", "1,5"])


def test_an_unread_column_proves_the_decimal_mark():
    text = "Datum;Schluss;Volumen\n2024-01-02;1.001;1.200.300\n2024-01-03;999;1.100.000\n"
    assert read(text).prices.iloc[:, 0].tolist() == [1001, 999]


def test_a_sheets_own_numbers_are_not_reinterpreted():
    frame = pd.DataFrame({"A": [1.234, "1,5", 2]}, index=pd.date_range("2024-01-01", periods=3))
    assert read(xlsx(frame)).prices["A"].tolist() == [1.234, 1.5, 2]


def test_non_positive_prices_are_kept(prices):
    prices.iloc[5, 0], prices.iloc[7, 1] = 0, -37.63
    prices["LOW"] *= np.where(np.arange(40) % 3, 1, -1)
    assert_same(read(prices.to_csv()).prices, prices)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_usual_encodings_need_no_option(encoding):
    reading = read("Date,Clôture\n2024-01-02,1.5\n2024-01-03,1.6\n".encode(encoding))
    assert "One series, from the column 'Clôture'." in reading.notes
    assert any("--encoding" in warning for warning in reading.warnings) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("encoding", "header"),
    [("cp1251", "Дата,Закрытие"), ("gbk", "日期,收盘价"), ("cp932", "日付,終値"), ("cp949", "날짜,종가"),
     ("utf-16-be", "Date,Close")],
)  # fmt: skip
def test_other_encodings_are_read_once_named(encoding, header):
    reading = read(f"{header}\n2024-01-02,1.5\n2024-01-03,1.6\n".encode(encoding), encoding=encoding)
    assert f"One series, from the column {header.split(',')[1]!r}." in reading.notes


def test_utf16_without_its_mark_asks_for_the_encoding():
    with pytest.raises(SlcoreError, match="--encoding"):
        read("Date,Close\n2024-01-02,1.5\n".encode("utf-16-be"))


def test_a_guessed_encoding_is_reported_and_can_be_set():
    data = "Date,Škoda Plzeň\n2024-01-02,1.5\n".encode("cp1250")
    assert "--encoding" in read(data).warnings[0]
    assert list(read(data, encoding="cp1250").prices) == ["Škoda Plzeň"]
    with pytest.raises(SlcoreError, match="cannot be read as klingon"):
        read(data, encoding="klingon")


def test_one_stray_byte_is_warned_of(long):
    data = long.replace("AAPL", "Nestlé").to_csv(index=False).encode().replace("é".encode(), b"\xe9", 1)
    assert "is not UTF-8" in read(data).warnings[0]
