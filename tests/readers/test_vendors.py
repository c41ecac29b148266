"""One known panel, written as each vendor would, comes back."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from slcore.errors import SlcoreError
from slcore.panel import sources
from slcore.readers import read_files, vendors, words
from tests.readers.helpers import assert_same, read, sheets, upload

NUMBERS = {"AAPL": 14593, "AZO": 76605, "LOW": 61399, "NA": 10001}


@pytest.fixture
def rows(long):
    """`Close` is the truth. In `raw`, AZO splits four for one half way through."""
    rows = long.sort_values("Ticker", kind="stable", ignore_index=True)
    factor = np.where((rows["Ticker"] == "AZO") & (rows["Date"] < "2021-02-01"), 4.0, 1.0)
    return rows.assign(
        id=rows["Ticker"].map(NUMBERS),
        factor=factor,
        raw=rows["Close"] * factor,
        ret=rows.groupby("Ticker")["Close"].pct_change(),
        event=np.where((rows["Ticker"] == "AZO") & (rows["Date"] == "2021-02-01"), 4.0, 1.0),
    )


def table(r, **columns):
    return pd.DataFrame({name: r.get(c, c) if isinstance(c, str) else c for name, c in columns.items()}, r.index)


def csv(r, **columns):
    return table(r, **columns).to_csv(index=False, date_format="%Y%m%d")


def stata(frame, **options):
    stream = io.BytesIO()
    frame.to_stata(stream, write_index=False, **options)
    return stream.getvalue()


def sign(r):
    return np.where(r.index % 7, 1, -1)


EXPORTS = {
    "CRSP, letters": lambda r: csv(
        r, PERMNO="id", date="Date", NAMEENDT=20231231, SHRCD=11, TICKER="Ticker", COMNAM=r.Ticker + " INC",
        SHRCLS="", PERMCO=r.id + 1, CUSIP="03783310", BIDLO=r.raw - 1, PRC=r.raw * sign(r), VOL="Volume",
        RET=r.ret.round(6).astype(object).fillna("C"), RETX=r.ret.round(6), vwretd=0.001,
    ),
    "CRSP, codes": lambda r: csv(r, permno=r.id * 1.0, date="Date", ticker="Ticker", prc="raw", ret=r.ret.fillna(-66)),
    "CRSP, factor": lambda r: csv(r, date="Date", TICKER="Ticker", PRC=r.raw * sign(r), CFACPR="factor"),
    "CRSP CIZ": lambda r: csv(
        r, PERMNO="id", SecInfoStartDt="2007-01-11", Ticker="Ticker", **{f"Flag{n}": "N" for n in range(35)},
        YYYYMMDD="Date", DlyCalDt="Date", DlyPrc="raw", DlyPrevDt=r.Date - pd.Timedelta(days=1), DlyRet="ret",
        DlyClose=r.raw.where(sign(r) > 0), **{f"Dis{n}": "" for n in range(35)},
    ),
    "CRSP in Stata": lambda r: stata(
        table(r, permno=r.id * 1.0, date="Date", ticker=r.Ticker.astype("category"), prc=r.raw.astype("f4"), ret="ret"),
        convert_dates={"date": "td"}, version=118,
    ),
    "Stata, bare": lambda r: stata(table(r, date=(r.Date - pd.Timestamp("1960")).dt.days, tic="Ticker", p="Close")),
    "Compustat daily": lambda r: csv(
        r, gvkey="id", iid="01", datadate="Date", tic="Ticker", ajexdi=2.0, prccd=r.Close * 2 / r.factor,
        trfd=r.factor.where(r.Ticker == "AZO"), prchd="raw", curcdd="USD",
    ),
    "Compustat monthly": lambda r: csv(r, gvkey="id", datadate="Date", tic="Ticker", prccm="raw", trt1m=r.ret * 100),
    "Datastream at WRDS": lambda r: csv(
        r, infocode="id", ticker="Ticker", marketdate="Date", close="raw", cumadjfactor=1 / r.factor
    ),
    "Refinitiv": lambda r: csv(r, Instrument="Ticker", Date="Date", Price_Close="raw", Total_Return=r.ret * 100),
    "WRDS labels": lambda r: csv(r, **{
        "Global Company Key": "id", "(datadate) Data Date": "Date", "Ticker Symbol": "Ticker",
        "Adjustment Factor (ajexdi)": "factor", "Price - Close - Daily": "raw", "(prchd) Price - High": r.raw + 1,
    }),
    "a split on its eve": lambda r: csv(r, Symbol="Ticker", Date="Date", Close="raw", Splits=1 / r.event.shift(-1)),
    "a growing factor": lambda r: csv(r, ts_code="Ticker", trade_date="Date", close="raw", adj_factor=8 / r.factor),
    "a split ratio": lambda r: csv(r, symbol="Ticker", date="Date", close="raw", split_coefficient="event"),
    "a split already applied": lambda r: csv(r, Symbol="Ticker", Date="Date", Close="Close", Splits=r.event // 4 * 4),
    "log returns": lambda r: csv(r, Symbol="Ticker", Date="Date", Close="raw", log_return=np.log1p(r.ret)),
    "tomorrow's returns": lambda r: csv(r, Symbol="Ticker", Date="Date", Close="Close", ret=r.ret.shift(-1)),
    "an adjusted close": lambda r: csv(r, Symbol="Ticker", Date="Date", Close="raw", AdjClose="Close", cfacpr=3),
    "full bhavcopy": lambda r: table(
        r, SYMBOL="Ticker", SERIES=np.where(r.index % 9, " EQ", " be"), DATE1="Date", PREV_CLOSE="raw",
        LAST_PRICE="raw", CLOSE_PRICE="Close", AVG_PRICE="raw", DELIV_PER="-",
    ).to_csv(index=False, date_format=" %d-%b-%Y"),
}  # fmt: skip


@pytest.mark.parametrize("form", EXPORTS)
def test_long_exports(prices, rows, form):
    pd.testing.assert_frame_equal(read(EXPORTS[form](rows)).prices, prices, rtol=2e-6, check_freq=False)


@pytest.mark.parametrize("form", ["CRSP, letters", "CRSP CIZ"])
def test_a_file_per_day_is_adjusted_as_one(prices, rows, form):
    days = rows[rows["Date"].between("2021-01-27", "2021-02-03")].groupby("Date")
    found = read_files([upload(EXPORTS[form](day)) for _, day in days]).prices
    np.testing.assert_allclose(found[prices.columns], prices["2021-01-27":"2021-02-03"], rtol=2e-6)


@pytest.mark.parametrize("name", ["prc", "hinta"])
def test_a_chosen_column_stands_but_not_in_silence(rows, name):
    reading = read(EXPORTS["CRSP, codes"](rows).replace("prc", name), column=name)
    assert reading.prices["AZO"].tolist() == rows["raw"][rows["Ticker"] == "AZO"].tolist()
    assert "would adjust 'AZO'" in reading.warnings[0]


def test_a_dividend_is_added_and_a_gap_keeps_its_return():
    closes = [100, 101, None, 98, 99, 100.5, 99.99]
    returns = ["C", 0.01, -99, 100 / 101 - 1, 99 / 98 - 1, 100.5 / 99 - 1, 99.99 / 100.5 - 1]
    frame = pd.DataFrame({"date": pd.bdate_range("2021-01-04", periods=7), "PRC": closes, "RET": returns})
    frame.loc[6, "PRC"] = -99.99
    found = read(frame.to_csv(index=False)).prices["prices"]
    np.testing.assert_allclose(found, [98, 98.98, 98, 99, 100.5, 99.99])


@pytest.mark.parametrize("code", ["B", ".C", -66, -99])
def test_returns_alone(prices, rows, code):
    found = read(csv(rows, PERMNO="id", date="Date", TICKER="Ticker", RET=rows.ret.astype(object).fillna(code))).prices
    np.testing.assert_allclose(found, 100 * prices / prices.iloc[0])


def test_returns_that_are_mostly_letters(prices, rows):
    found = read(csv(rows, PERMNO="id", date="Date", RET=rows.ret.astype(object).where(rows.index % 40 > 29, "B")))
    np.testing.assert_allclose(found.prices, 100 * prices[29:] / prices.iloc[29])


def test_codes_keep_their_zeros_under_three_header_rows(prices, rows):
    frame = table(rows, Stkcd=rows.id // 10, Trddt="Date", Clsprc="raw", Adjprcnd="raw", Adjprcwd="Close", Xq=1, Xr=2)
    meanings = ["证券代码", "交易日期", "日收盘价", "可比价格", "收盘可比价格", "甲", "乙"]
    top = pd.DataFrame([meanings, ["没有单位"] * 2 + ["元/股"] * 5], columns=frame.columns)
    found = read(sheets(sheet1=pd.concat([top, frame]))).prices
    assert_same(found, prices.set_axis(["001459", "007660", "006139", "001000"], axis=1))


def test_a_ticker_changes_between_files(prices, rows):
    old = rows["Date"] < "2021-02-01"
    rows.loc[old & (rows["Ticker"] == "LOW"), "Ticker"] = "HI"
    files = [upload(EXPORTS["CRSP CIZ"](rows[~old])), upload(EXPORTS["CRSP, codes"](rows[old]))]
    pd.testing.assert_frame_equal(read_files(files).prices, prices, check_freq=False)


def test_a_reused_ticker_is_two_series(prices, rows):
    rows = rows[(rows["Ticker"] != "AZO") | (rows["Date"] < "2021-02-01")].replace({"Ticker": {"AZO": "AAPL"}})
    found = read(csv(rows, PERMNO="id", date="Date", TICKER="Ticker", PRC="Close")).prices
    assert list(found) == ["AAPL", "AAPL (76605)", "LOW", "NA"]
    assert found["AAPL"].tolist() == prices["AAPL"].tolist()


@pytest.mark.parametrize("keys", [{"PERMNO": "id", "SHRCLS": "mark"}, {"Class": "mark"}, {"Venue": "mark"}])
def test_classes_tell_duplicates_apart(prices, rows, keys):
    rows = rows.assign(mark=np.where(rows["Ticker"] == "AZO", "B", "A")).replace({"Ticker": {"AZO": "AAPL"}})
    found = read(csv(rows, date="Date", TICKER="Ticker", PRC="Close", **keys)).prices
    assert_same(found, prices.rename(columns={"AAPL": "AAPL.A", "AZO": "AAPL.B"}))


def test_one_company_with_two_listings(prices, rows):
    files = [
        upload(csv(own, gvkey=1, datadate="Date", tic="Ticker", prccd="Close")) for _, own in rows.groupby("Ticker")
    ]
    assert_same(read_files(files).prices, prices)
    issues = csv(rows, gvkey=rows.id // 60000, iid=rows.index // 40, datadate="Date", prccd="Close")
    assert list(read(issues).prices) == ["000000.00", "000001.01", "000001.02", "000000.03"]


def test_codes_under_an_unknown_name(prices, rows):
    reading = read(csv(rows, Kod=rows.id, Day="Date", Stangning="Close"))
    assert_same(reading.prices, prices.rename(columns=lambda ticker: str(NUMBERS[ticker])))
    assert "ticker_column" in reading.warnings[0]


def test_a_code_is_never_the_price(rows):
    with pytest.raises(SlcoreError, match="No column of numbers is named 'PERMNO'"):
        read(EXPORTS["CRSP, codes"](rows), column="PERMNO")


def test_old_and_new_bhavcopy_join(prices, rows):
    files = []
    for day, r in rows[rows["Date"] < "2021-01-08"].groupby("Date"):
        if day.day < 6:
            frame = table(r, SYMBOL="Ticker", SERIES="EQ", CLOSE="Close", LAST="raw", TIMESTAMP="Date", ISIN=r.id)
        else:
            frame = table(
                r, TradDt="Date", BizDt="Date", Sgmt="CM", FinInstrmId="id", ISIN="INE" + r.Ticker, TckrSymb="Ticker",
                SctySrs="EQ", XpryDt=day + pd.to_timedelta(r.index, "D"), ClsPric="Close", LastPric="raw",
            )  # fmt: skip
        files.append(upload(frame.to_csv(index=False)))
    assert_same(read_files(files).prices, prices[:4])


def test_names_and_sectors_reach_the_directory(rows):
    sector = np.where(rows["Ticker"] == "AZO", "10", "")
    text = csv(rows, gvkey="id", datadate="Date", tic="Ticker", conm="=" + rows.Ticker, gsector=sector, prccd="Close")
    reading = read(text)
    for dataset in (sources.from_reading(reading, ["a"]), sources.from_frame(reading.prices["2021-02":])):
        assert dataset.directory.loc["AZO"].tolist()[:2] == ["=AZO", "Energy"]
        assert dataset.directory.loc["AAPL", "sector"] == "Information Technology"
    assert pd.read_parquet(io.BytesIO(reading.prices.to_parquet())).attrs == reading.prices.attrs


def test_each_name_has_one_meaning_and_each_vendor_is_in_the_manual():
    manual = (Path(__file__).parents[2] / "docs/reference/files.md").read_text(encoding="utf-8")
    for vendor, role, line in vendors.VOCABULARY:
        assert f"| {vendor}" in manual
        assert {(words.vendor(word), words.meaning(word)) for word in line.split()} == {(vendor, role)}
