"""Stamps in UTC, files per period, initials, bare years and other things that a file leaves unsaid."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.errors import AmbiguousFileError, SlcoreError
from slcore.readers import read_files
from tests.readers.helpers import read, upload

DAYS = pd.bdate_range("2021-01-04", "2021-11-09")
CLOSES = pd.Series(np.arange(len(DAYS)) / 4 + 50.25, DAYS)


@pytest.mark.parametrize(
    ("name", "shape", "first", "last"),
    [
        ("utc_two_exchanges.csv", (320, 4), ("2021-01-04", 99.397), ("2022-03-25", 96.16)),
        ("file_per_year", (320, 1), ("2021-01-04", 99.397), ("2022-03-25", 96.16)),
        ("one_letter_bars.csv", (30, 1), ("2021-01-04", 99.40), ("2021-02-12", 98.26)),
        ("time_in_first_row.csv", (10, 1), ("2021-01-04", 19.6), ("2021-01-15", 20.5)),
        ("three_decimals", (40, 3), ("2021-03-01", 61.201), ("2021-04-23", 52.252)),
        ("years_across.csv", (12, 3), ("2005-12-31", 100), ("2016-12-31", 182.5)),
    ],
)
def test_shapes_of_real_exports(reference, name, shape, first, last):
    prices = read_files(reference / "failing-files" / name).prices
    assert prices.shape == shape and prices.notna().all(axis=None)
    assert [(f"{day:%Y-%m-%d}", value) for day, value in prices.iloc[[0, -1], 0].items()] == [first, last]


@pytest.mark.parametrize("long", [False, True])
@pytest.mark.parametrize("hour", [0, 9.5])
def test_each_exchange_stamped_in_utc_keeps_its_own_days(long, hour):
    zones = ["America/New_York", "Asia/Tokyo", "Europe/Berlin", "Europe/London", "Australia/Sydney", "Asia/Kolkata"]
    stamps = {zone: (DAYS + pd.Timedelta(hours=hour)).tz_localize(zone).tz_convert("UTC") for zone in zones}
    frame = pd.DataFrame({zone[-5:]: CLOSES.set_axis(stamps[zone]) for zone in zones}).rename_axis("Date")
    if long:
        frame = frame.melt(var_name="Ticker", value_name="Close", ignore_index=False).dropna()
    prices = read(frame.to_csv()).prices
    assert prices.index.tolist() == DAYS.tolist()
    assert prices.eq(CLOSES, axis=0).all(axis=None)


def test_a_futures_market_that_opens_on_sunday_evening_is_not_moved():
    hours = pd.date_range("2021-01-03 22:00", "2021-01-29 20:00", freq="h", tz="UTC")
    hours = hours[(hours + pd.Timedelta(hours=2)).day_of_week < 5]
    closes = pd.Series(np.arange(len(hours)) + 100.5, hours, name="Close")
    prices = read(closes.rename_axis("Date").to_csv(), duplicates="last").prices
    assert prices.iloc[:, 0].tolist() == closes.groupby(hours.date).last().tolist()


def files(**closes):
    return [upload(own.rename("Close").rename_axis("Date").to_csv(), f"{name}.csv") for name, own in closes.items()]


@pytest.mark.parametrize(
    ("early", "late", "joined"),
    [
        ("KO_2021H1", "KO_2021H2", "KO"),
        ("2021-01 KO", "2021-07 KO", "KO"),
        ("KO_20210101_20210630_d", "KO_20210701_20211231_d", "KO_d"),
    ],
)
def test_a_file_per_period_is_one_series(early, late, joined):
    reading = read_files(files(**{late: CLOSES["2021-07":], early: CLOSES[:"2021-06"], "PEP_2021": 2 * CLOSES}))
    assert reading.prices.columns.tolist() == [joined, "PEP_2021"]
    assert reading.prices[joined].tolist() == CLOSES.tolist()
    assert f"joined as {joined!r}" in reading.warnings[0]


def test_tickers_that_look_like_years_stay_apart():
    together = files(**{"2020.T": CLOSES, "2021.T": 2 * CLOSES})
    in_turn = files(**{"2001.T": CLOSES[:"2021-06"], "2002.T": CLOSES["2021-07":]})
    assert read_files(together + in_turn).prices.columns.tolist() == ["2020.T", "2021.T", "2001.T", "2002.T"]


def test_initials_are_fields_only_without_other_tickers():
    bars = pd.DataFrame({"O": CLOSES - 0.1, "H": CLOSES + 1, "L": CLOSES - 1, "C": CLOSES}).rename_axis("Date")
    assert read(bars.to_csv()).prices["prices"].tolist() == CLOSES.tolist()
    assert read(bars.to_parquet()).prices["prices"].tolist() == CLOSES.tolist()
    assert read(bars.to_csv(), column="H").prices.iloc[:, 0].tolist() == bars["H"].tolist()
    assert read(bars.assign(KO=1.5).to_csv()).prices.columns.tolist() == ["O", "H", "L", "C", "KO"]


def test_a_time_in_place_of_a_date_is_skipped_only_above_the_dates():
    rows = ["2021-01-05,2.5", "2021-01-04,1.5"]
    reading = read("\n".join(["date,close", "4:00 PM,2.5", *rows]))
    assert reading.prices["prices"].tolist() == [1.5, 2.5] and "'4:00 PM'" in reading.warnings[0]
    with pytest.raises(SlcoreError, match="'16:00' in row 3 is not a date"):
        read("\n".join(["date,close", rows[0], "16:00,2.5", rows[1]]))


def test_volumes_without_a_thousands_mark_settle_three_decimals():
    text = "Date;Close;Volume\n2021-01-04;{};871916\n2021-01-05;{};804265\n"
    assert read(text.format("61,201", "61,384")).prices["prices"].tolist() == [61.201, 61.384]
    for closes in (("71,000", "71,200"), ("999", "1.001")):
        with pytest.raises(AmbiguousFileError) as refusal:
            read(text.format(*closes))
        assert pickle.loads(pickle.dumps(refusal.value)).cause.endswith("a decimal or a thousands mark.")


def test_bare_years_are_dates_only_where_there_are_no_others():
    yearly = "Year,KO\n2019,1.5\n2020,2.5\n2021,3.5\n"
    assert read(yearly).prices["KO"].to_dict() == {pd.Timestamp(2019 + n, 12, 31): 1.5 + n for n in range(3)}
    tokyo = pd.DataFrame(dict.fromkeys(["2001", "2002", "2003"], CLOSES)).rename_axis("Date")
    assert read(tokyo.to_csv()).prices.columns.tolist() == ["2001", "2002", "2003"]
    assert read_files([*files(PEP=CLOSES), upload(yearly, "averages.csv")]).prices.columns.tolist() == ["PEP"]


@pytest.mark.parametrize("value", [2.5, True, ["x"], np.arange(2), b"x"], ids=repr)
@pytest.mark.parametrize(
    "name", ["source", "column", "duplicates", "kind", "decimal", "encoding", "table", "date_column", "ticker_column"]
)
def test_an_argument_of_the_wrong_type_is_refused_by_name(name, value):
    with pytest.raises(SlcoreError, match=f"{name}|There is no file x"):
        slcore.read_prices(**{"source": io.StringIO(CLOSES.to_csv()), name: value})


def test_numbers_stand_for_columns_and_flags():
    text = "Date,A,B\n01/02/2021,1.5,3.5\n02/02/2021,2.5,4.5\n"
    prices = slcore.read_prices(io.StringIO(text), dayfirst=1, column=3, date_column=np.int64(1))
    assert prices["B"].to_dict() == {pd.Timestamp("2021-02-01"): 3.5, pd.Timestamp("2021-02-02"): 4.5}
    with pytest.raises(SlcoreError, match="dayfirst"):
        slcore.read_prices(io.StringIO(text), dayfirst="no")


@pytest.mark.parametrize("line", ["sep=,", "# Source: a terminal", "```csv"])
def test_a_comment_above_the_header_names_no_series(line):
    text = f"{line}\n,Date,Open,Close\n0,2021-01-04,1.5,2.5\n1,2021-01-05,2.5,3.5\n"
    assert read(text).prices["prices"].tolist() == [2.5, 3.5]


@pytest.mark.parametrize("export", ["to_csv", "to_parquet"])
def test_an_eastern_exchange_stamped_in_new_york_time_keeps_its_days(export):
    zones = {"KO": "America/New_York", "TCS": "Asia/Kolkata"}
    closes = {name: CLOSES.tz_localize(zone).tz_convert("America/New_York") for name, zone in zones.items()}
    prices = read(getattr(pd.DataFrame(closes).rename_axis("Date"), export)()).prices
    assert prices.index.tolist() == DAYS.tolist() and prices.eq(CLOSES, axis=0).all(axis=None)


def test_an_exchange_that_trades_on_sundays_keeps_them():
    days = pd.bdate_range("2021-01-03", periods=40, freq="C", weekmask="Sun Mon Tue Wed Thu")
    closes = pd.Series(1.5, (days + pd.Timedelta(hours=17.5)).tz_localize("Asia/Jerusalem"), name="TEVA")
    assert read(closes.rename_axis("Date").to_csv()).prices.index.tolist() == days.tolist()
