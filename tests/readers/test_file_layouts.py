"""Where the table is, and which of its columns are prices."""

import io

import numpy as np
import pandas as pd
import pytest

from slcore.errors import AmbiguousFileError, SlcoreError
from tests.readers.helpers import assert_same, read, xlsx


def insert(text, line, extra):
    lines = text.splitlines(keepends=True)
    return "".join([*lines[:line], extra, *lines[line:]])


WIDE = {
    "export details": lambda p: "Source,Vendor\nExported,2024-05-01\n2024-05-01,by me\n\n" + p.to_csv(),
    "details without a gap": lambda p: "Rows,40\nCurrency,USD\n" + p.to_csv(),
    "units": lambda p: insert(p.to_csv(), 1, ",USD,USD,USD,USD\n"),
    "groups": lambda p: ",Tech,,Retail,\n" + p.to_csv(),
    "field under ticker": lambda p: insert(p.to_csv(), 1, "Dates,PX_LAST,PX_LAST,PX_LAST,PX_LAST\n"),
    "empty rows": lambda p: insert(p.to_csv(), 9, ",,,,\n  \n\n"),
    "repeated header": lambda p: p[:20].to_csv() + p[20:].to_csv(),
    "repeated rows": lambda p: pd.concat([p, p[:30]]).to_csv(),
    "totals": lambda p: p.to_csv() + "Average,1,2,3,4\n",
    "row numbers": lambda p: p.reset_index().to_csv(),
    "dates last": lambda p: p.assign(Date=p.index).to_csv(index=False),
    "R's row names": lambda p: p.to_csv(sep=" ", index_label=False),
    "aligned text": lambda p: p.reset_index().to_string(index=False),
    "declared separator": lambda p: "sep=;\n" + p.to_csv(sep=";"),
    "trailing separators": lambda p: p.to_csv(lineterminator="\r").replace("\r", ",\r"),
    "volume, id and text": lambda p: p.assign(Volume=9000, ID=range(40), Remark="fine").to_csv(),
    "dates across": lambda p: p.T.to_csv(),
    "joined names": lambda p: p.add_suffix(".Adjusted").join((p * 2).add_suffix(".Volume")).to_csv(),
    "joined names, field first": lambda p: p.add_prefix("Close_").join((p * 2).add_prefix("Low_")).to_csv(),
    "periods": lambda p: p.to_period("D").to_parquet(),
    "shuffled parquet": lambda p: p.reset_index().sample(frac=1, random_state=0).to_parquet(),
    "numbered days": lambda p: p.set_axis(p.index.strftime("%Y%m%d").astype(int).tolist()).to_parquet(),
    "offset sheet": lambda p: xlsx(p, startrow=3, startcol=2),
}
LONG = {
    "any name for tickers": lambda t: t.rename(columns={"Ticker": "Papier"}).to_csv(index=False),
    "any name for prices": lambda t: t.rename(columns={"Close": "p"}).to_csv(index=False),
    "row ids and sectors": lambda t: t.assign(id=range(len(t)), Sector=["a", "b"] * 80).to_csv(),
    "by ticker": lambda t: t.sort_values("Ticker", kind="stable").to_csv(index=False),
    "one ticker in lower case": lambda t: t.to_csv(index=False).replace("AZO", "azo", 1),
    "capitals": lambda t: t.rename(columns=str.upper).to_csv(index=False),
    "merged dates": lambda t: xlsx(t.set_index(["Date", "Ticker"])),
    "melted": lambda t: t.melt(["Date", "Ticker"]).to_csv(index=False),
    "melted parquet": lambda t: t.melt(["Date", "Ticker"]).to_parquet(),
    "parquet of text": lambda t: t.astype(str).to_parquet(),
    "categories": lambda t: t.astype({"Ticker": "category"}).to_parquet(),
}


@pytest.mark.parametrize("form", WIDE)
def test_wide(prices, form):
    assert_same(read(WIDE[form](prices)).prices, prices)


@pytest.mark.parametrize("form", LONG)
def test_long(prices, long, form):
    assert_same(read(LONG[form](long)).prices, prices)


def test_numeric_ids_name_the_series(prices, long):
    numbers = {"AAPL": 14593, "AZO": 76605, "LOW": 61399, "NA": 10001}
    table = long.assign(Ticker=long["Ticker"].map(numbers)).rename(columns={"Ticker": "PERMNO", "Close": "PRC"})
    expected = prices.rename(columns=lambda ticker: str(numbers[ticker]))
    assert_same(read(table.to_csv(index=False, date_format="%Y%m%d")).prices, expected)


@pytest.mark.parametrize(
    "names", ["Value,Growth", "Small Value,Large Value,Low Vol", "USD,EUR", "LOW,NAV", "STOCK,DAY", "1,2,3"]
)
def test_series_named_like_fields(prices, names):
    panel = prices.iloc[:, : names.count(",") + 1].set_axis(names.split(","), axis=1)
    assert_same(read(panel.to_csv()).prices, panel)


def test_skipped_columns_are_named(prices):
    assert "'Volume', 'ID', 'Remark'" in read(WIDE["volume, id and text"](prices)).warnings[0]


@pytest.mark.parametrize("keys", [["Date", "Ticker"], ["Date"]])
@pytest.mark.parametrize("name", ["Volume", "VOL", "Traded volume", "trade_id"])
def test_volume_is_never_the_price(long, keys, name):
    with pytest.raises(SlcoreError, match="No column holds prices"):
        read(long[keys].assign(**{name: long["Volume"]}).to_csv(index=False))


def test_an_unclear_price_column_is_asked(prices, long):
    text = long.rename(columns={"Close": "Bid"}).assign(Ask=long["Close"] + 1).to_csv(index=False)
    with pytest.raises(AmbiguousFileError, match="--column") as caught:
        read(text)
    assert list(caught.value.choices) == ["Bid", "Ask"]
    assert_same(read(text, column="bid").prices, prices)
    with pytest.raises(SlcoreError, match="No column of numbers is named 'Mid'"):
        read(text, column="Mid")


def test_a_bar_under_unknown_names_is_not_a_panel(prices):
    header = ["Avaus", "Ylin", "Alin", "Päätös", "Vaihto"]
    close, opening = prices["AAPL"], prices["AAPL"].shift(fill_value=120)
    high, low = np.maximum(close, opening) + 0.5, np.minimum(close, opening) - 0.5
    text = pd.concat([opening, high, low, close, close * 0 + 9000], axis=1).to_csv(header=header)
    with pytest.raises(AmbiguousFileError, match="open, high, low and close") as caught:
        read(text)
    assert read(text, column=list(caught.value.choices)[3]).prices.iloc[:, 0].tolist() == close.tolist()


def test_conflicting_duplicates_are_asked():
    text = "Date,A\n2024-01-02,1.5\n2024-01-02,1.7\n2024-01-03,1.6\n"
    with pytest.raises(AmbiguousFileError, match=r"1\.5 and 1\.7 on 2024-01-02") as caught:
        read(text)
    assert [read(text, duplicates=keep).prices["A"].iloc[0] for keep in caught.value.choices] == [1.5, 1.7]


def test_the_last_of_a_day_is_the_latest():
    text = "Date,A\n2024-01-02 16:00,3.5\n2024-01-02 12:00,2.5\n2024-01-02 09:30,1.5\n"
    with pytest.raises(AmbiguousFileError, match="intraday"):
        read(text)
    assert read(text, duplicates="last").prices["A"].tolist() == [3.5]


def test_sheets_are_offered_and_notes_ignored(prices):
    stream = io.BytesIO()
    with pd.ExcelWriter(stream) as book:
        pd.DataFrame({"About": ["Exported by hand"]}).to_excel(book, sheet_name="Notes")
        (prices * 2).to_excel(book, sheet_name="Euro")
        prices.to_excel(book, sheet_name="Dollar")
    with pytest.raises(AmbiguousFileError, match="--table") as caught:
        read(stream.getvalue())
    assert list(caught.value.choices) == ["Euro", "Dollar"]
    assert_same(read(stream.getvalue(), table="Dollar").prices, prices)


def test_stacked_tables_are_offered(prices):
    text = f"Volume\n{(prices * 100).round().to_csv()}\nClose\n{prices.to_csv()}"
    with pytest.raises(AmbiguousFileError, match="2 tables"):
        read(text)
    assert_same(read(text, table="Close").prices, prices)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Date,A,B\n2024-01-02,1.5,2.5\n2024-01-03,1,234.5,2.5\n", "Row 3 has 4 cells"),
        ("Date,A\n2024-01-02,1,5\n2024-01-03,1,6\n", "Row 2 has 3 cells"),
        ('Date,A\n2024-01-02,"1.5\n2024-01-03,1.6\n2024-01-04,1.7\n', "Line 2 opens a quotation mark"),
        ("Date,A,Tag,B\n2024-01-02,1.5,2024-01-03,2.5\n2024-01-03,1.6,2024-01-04,2.6\n", "different dates"),
        ("Date,Ticker,Close\n2024-01-02,A,1.5\n2024-01-02,,2.5\n", "Row 3 has no ticker"),
        ("A,B\n35000,1.5\n34950,1.6\n35100,1.7\n35020,1.8\n", "no rows with dates"),
    ],
)
def test_broken_tables_are_refused(text, message):
    with pytest.raises(SlcoreError, match=message):
        read(text)


def test_a_cut_off_row_is_dropped(prices):
    reading = read(prices.to_csv()[:-16])
    assert_same(reading.prices, prices[:-1])
    assert "cut off" in reading.warnings[0]
