"""Dates as six digits, and as Unix times around 1970."""

import pandas as pd
import pytest

import slcore
from tests.readers.helpers import read


def dates_read(cells):
    rows = "".join(f"{cell},{100 + row}.5\n" for row, cell in enumerate(cells))
    return list(read("Date,Close\n" + rows).prices.index)


@pytest.mark.parametrize(
    ("file", "first", "last"),
    [
        ("SP_SPX, 1D.csv", ("1969-07-01", 99.22), ("1970-06-30", 128.99)),
        ("finam_yymmdd.csv", ("2020-10-01", 101.73), ("2021-09-30", 79.04)),
    ],
)
def test_the_exports(reference, file, first, last):
    closes = slcore.read_prices(reference / "failing-files" / file).iloc[:, 0]
    rows = [(f"{day:%Y-%m-%d}", close) for day, close in closes.items()]
    assert (len(rows), rows[0], rows[-1]) == (261, first, last)


@pytest.mark.parametrize("unit", ["s", "ms", "ns"])
@pytest.mark.parametrize("start", ["1928-01-03", "1969-12-01", "1970-03-02", "1973-02-01", "2001-08-20"])
def test_unix_times_of_any_length_and_sign(start, unit):
    days = pd.bdate_range(start, periods=40)
    assert dates_read((days + pd.Timedelta(hours=14.5)).as_unit(unit).asi8) == list(days)


@pytest.mark.parametrize("form", ["%y%m%d", "%d%m%y", "%m%d%y"])
@pytest.mark.parametrize("start", ["1999-11-01", "2005-01-03", "2020-10-01"])
@pytest.mark.parametrize("written", [str, int])
def test_six_digits_in_any_order_with_or_without_leading_zeros(start, form, written):
    days = pd.bdate_range(start, periods=90)
    assert dates_read(map(written, days.strftime(form))) == list(days)


@pytest.mark.parametrize("negative", ["\u2212{}", "({})", "{}-"])
def test_a_negative_unix_time_in_another_notation(negative):
    days = pd.bdate_range("1969-12-15", periods=30)
    cells = [negative.format(-tick) if tick < 0 else tick for tick in days.as_unit("s").asi8]
    assert dates_read(cells) == list(days)


def test_months_and_serials_are_not_taken_for_six_digit_days():
    months = pd.date_range("2010-01-31", periods=30, freq="ME")
    assert dates_read(months.strftime("%Y%m")) == list(months)
    assert dates_read(range(201001, 201013)) == list(months[:12])
    assert dates_read(range(40101, 40229)) == list(pd.date_range("2009-10-15", periods=128))
    days = pd.bdate_range("2020-10-01", "2020-10-09")
    assert dates_read(days.strftime("%y%m%d")) == list(days)
