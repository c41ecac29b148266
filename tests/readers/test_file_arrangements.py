"""Series spread over blocks, sheets and files, logs among them, and columns that the user names."""

import numpy as np
import pandas as pd
import pytest

from slcore.errors import AmbiguousFileError, SlcoreError
from slcore.readers import Options, preview, read_files
from tests.readers.helpers import assert_same, read, sheets, upload


@pytest.fixture
def ragged(prices):
    prices.iloc[:7, 0] = prices.iloc[20:23, 1] = prices.iloc[30:, 3] = np.nan
    return prices


def blocks(panel, top, gap=1, day="{:%Y-%m-%d}".format):
    """`top` gives the rows above a ticker's dates and closes."""
    pieces = []
    for ticker, closes in panel.items():
        rows = [*top(ticker), *([day(date), close] for date, close in closes.dropna().items())]
        pieces.append(pd.DataFrame(rows).reindex(columns=range(2 + gap)))
    return pd.concat(pieces, axis=1).to_csv(header=False, index=False)


TOPS = {
    "title": lambda t: [[t, ""], ["Date", "PX_LAST"]],
    "title over the values": lambda t: [["", t], ["Timestamp", "TRDPRC_1"]],
    "title alone": lambda t: [[t, ""]],
    "ticker as a header": lambda t: [["Date", t]],
    "ticker over the dates": lambda t: [[t, "Last Price"]],
    "joined names": lambda t: [[f"{t} Date", f"{t} Close"]],
    "details": lambda t: [["Security", t], ["Period", "D"], ["", ""], ["Date", "PX_LAST"]],
}


@pytest.mark.parametrize("gap", [0, 1])
@pytest.mark.parametrize("top", TOPS)
def test_side_by_side(ragged, top, gap):
    assert_same(read(blocks(ragged, TOPS[top], gap)).prices, ragged)


def test_side_by_side_with_serial_dates(ragged):
    text = blocks(ragged, TOPS["title"], day=lambda day: str((day - pd.Timestamp("1899-12-30")).days))
    assert_same(read(text).prices, ragged)


@pytest.mark.parametrize("top", ["title", "title alone"])
@pytest.mark.parametrize("ticker", ["AAPL", "AZO", "LOW"])
def test_an_empty_block_is_named(prices, top, ticker):
    reading = read(blocks(prices.assign(**{ticker: np.nan}), TOPS[top]))
    assert_same(reading.prices, prices.drop(columns=ticker))
    assert ticker in reading.warnings[0]


def test_a_second_date_is_not_a_second_series(prices):
    frame = pd.DataFrame({"Close": prices["AZO"], "Settled": prices.index + pd.Timedelta(days=2), "Volume": 900})
    assert read(frame.to_csv()).prices["prices"].tolist() == prices["AZO"].tolist()


def headed(panel, *rows):
    return "".join(",".join(row) + "\n" for row in rows) + panel.to_csv(header=False)


def doubled(prices):
    return pd.concat([prices, prices * 1000], axis=1)


WIDE = {
    "Bloomberg": lambda p: headed(
        p, ["Start Date", "1/4/2021"], ["End Date", ""], [""], ["", *p], ["", *["Last Price"] * 4],
        ["Dates", *["PX_LAST"] * 4],
    ),
    "Bloomberg, two fields": lambda p: headed(
        doubled(p).iloc[:, [0, 4, 1, 5, 2, 6, 3, 7]], ["", *(c for t in p for c in (t, ""))],
        ["", *["Last Price", "Volume"] * 4], ["Dates", *["PX_LAST", "PX_VOLUME"] * 4],
    ),
    "Datastream": lambda p: headed(
        doubled(p), ["Start", "2021-01-04"], ["Frequency", "D"],
        ["Name", *(f"{t} INC - TOT RETURN IND" for t in p), *(f"{t} INC - MARKET VALUE" for t in p)],
        ["Code", *(f"{t}(RI)" for t in p), *(f"{t}(MV)" for t in p)], ["CURRENCY", *["U$"] * 8],
    ),
    "Datastream, names alone": lambda p: headed(doubled(p), ["Name", *p, *(f"{t} - MARKET VALUE" for t in p)]),
    "Economatica": lambda p: headed(
        doubled(p), ["Data", *(f'"Fechamento\najust p/ prov\nEm US Dollars\n{t}"' for t in p),
        *(f'"Volume$\nEm moeda orig\nem milhares\n{t}"' for t in p)],
    ),
    "Economatica, on one line": lambda p: p.add_prefix("Fechamento ajust p/ prov Em moeda orig ").to_csv(),
    "any preamble": lambda p: p.add_prefix("End of day level: ").to_csv(),
}  # fmt: skip


@pytest.mark.parametrize("form", WIDE)
def test_wide_exports(prices, form):
    assert_same(read(WIDE[form](prices)).prices, prices)


@pytest.mark.parametrize("name", ["{} US Equity", "S&P 500 {}", "{}\nUSD"])
def test_a_name_is_no_preamble(prices, name):
    assert list(read(prices.rename(columns=name.format).to_csv()).prices) == [
        " ".join(name.format(t).split()) for t in prices
    ]


def test_a_sheet_per_ticker(ragged):
    frames = {ticker: ragged[ticker].dropna().rename("Close").reset_index() for ticker in ragged}
    reading = read(sheets(About=pd.DataFrame({"Note": ["By hand"]}), GONE=frames["AZO"].assign(Close=None), **frames))
    assert_same(reading.prices, ragged)
    assert "GONE" in reading.warnings[0] and "About" in reading.warnings[1]
    with pytest.raises(AmbiguousFileError, match="--table"):
        read(sheets(Daily=frames["AZO"], Weekly=frames["AZO"][::5]))


def test_a_sheet_per_year(prices):
    closes = prices["AZO"].rename("Close").reset_index()
    assert read(sheets(**{"2020": closes[:9], "2021": closes[9:]})).prices["prices"].tolist() == prices["AZO"].tolist()


def test_a_file_per_field(prices):
    reading = read_files([upload((prices * 9).to_csv(), "volume.csv"), upload(prices.to_csv(), "close.csv")])
    assert_same(reading.prices, prices)
    assert "volume.csv" in reading.warnings[0]


def test_numbered_or_missing_names(prices, long):
    numbered = bars(prices["AZO"]).reset_index().set_axis(range(6), axis=1).to_csv(index=False)
    assert read(numbered).prices["prices"].tolist() == prices["AZO"].tolist()
    codes = long.assign(Ticker=[10001, 10002, 10003, 10004] * 40)[["Ticker", "Date", "Close"]]
    found = read(codes.to_csv(header=False, index=False, date_format="%Y%m%d")).prices
    assert_same(found, prices.set_axis(["10001", "10002", "10003", "10004"], axis=1))


@pytest.mark.parametrize("name", ["EQ{:%d%m%y}.CSV", "quotes_{:%Y-%m-%d}.csv", "cm{:%d%b%Y}bhav.csv"])
def test_the_date_is_in_the_name(prices, long, name):
    days = long[:20].assign(Ticker=[500325, 500112, 532540, 500180] * 5).rename(columns={"Ticker": "SC_CODE"})
    files = [
        upload(rows.drop(columns="Date").to_csv(index=False), name.format(day)) for day, rows in days.groupby("Date")
    ]
    assert_same(read_files(files).prices, prices[:5].set_axis(["500325", "500112", "532540", "500180"], axis=1))


def bars(close):
    opening = close.shift(fill_value=close.iloc[0]) * 1.001
    high, low = np.maximum(close, opening) * 1.004, np.minimum(close, opening) * 0.996
    return pd.DataFrame({"o": opening, "h": high, "l": low, "c": close, "v": np.arange(len(close)) * 7 + 90_000})


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("order", ["ohlcv", "lhocv", "ochlv", "cohl"])
def test_bars_without_a_header(prices, order, step):
    reading = read(bars(prices["AAPL"])[list(order)][::step].to_csv(header=False))
    assert reading.prices["prices"].tolist() == prices["AAPL"].tolist()
    assert f"Column {order.index('c') + 2} was read as the close" in reading.warnings[0]


def test_several_stocks_bars_without_a_header(prices):
    assert_same(read(pd.concat({t: bars(prices[t]) for t in prices}).to_csv(header=False)).prices, prices)
    assert read(prices.to_csv(header=False)).prices.shape == prices.shape


def test_binance_files_join(prices):
    start = prices.index.as_unit("ms").asi8
    frame = bars(prices["AZO"]).set_axis(start).assign(end=start + 86_399_999, q=1.5, n=7, b=2.5, r=3.5, i=0)
    files = [
        upload(part.to_csv(header=False), f"BTCUSDT-1d-2021-0{n}.csv") for n, part in ((1, frame[:1]), (2, frame[1:]))
    ]
    assert_same(read_files(files).prices, prices[["AZO"]].set_axis(["BTCUSDT"], axis=1))


STRAYS = {
    "runs.csv": "date,symbol,rows\n2021-03-01,AZO,40\n2021-03-01,LOW,40\n",
    "counts.csv": "date,rows,retries\n2021-03-01,40,1\n2021-03-02,41,0\n",
    "timings.csv": "date,symbol,seconds,size\n2021-03-01,AZO,1.5,2.5\n2021-03-01,LOW,1.25,3.5\n",
    "sp500.csv": "Symbol,Name,Price,Added\nA,Ay,1.5,2001-03-14\nB,Be,2.5,2002-05-17\nC,Ce,3.5,2003-06-19\n",
    "tickers.txt": "AAPL\nAZO\n",
    "dividends.csv": "Date,Dividends\n2021-02-05,0.2\n2021-05-07,0.22\n",
    "download_log.txt": '2021-03-01 07:15:00,123 INFO "started\n2021-03-01 07:15:02,5 INFO 4,5 done\n',
    "GONE.csv": "Date,Open,Close\n",
}


@pytest.mark.parametrize("name", STRAYS)
@pytest.mark.parametrize("wide", [False, True])
def test_logs_and_lists_are_named_and_skipped(prices, name, wide):
    files = [upload(prices[t].rename(t if wide else "Close").to_csv(), f"{t}.csv") for t in prices]
    reading = read_files([upload(STRAYS[name], name), *files])
    assert_same(reading.prices, prices)
    assert name in reading.warnings[0]


def test_a_fault_or_an_odd_layout_makes_no_stray(prices):
    files = [upload(prices[t].rename("Close").to_csv(), f"{t}.csv") for t in ["AAPL", "AZO"]]
    others = [upload(prices["LOW"].rename("Kurs").to_csv(), "LOG.csv"), upload(prices["NA"].to_csv())]
    assert list(read_files(files + others).prices) == ["AAPL", "AZO", "LOG", "NA"]
    with pytest.raises(SlcoreError, match=r"^X\.csv: Row 3"):
        read_files([*files, upload("Date,Close\n2021-01-04,1.5\n2021-01-05,1,234.5\n", "X.csv")])


@pytest.fixture
def foreign(long):
    return pd.DataFrame(
        {
            "Made": "2024-05-01", "Symbol": "XHEL", "Pvm": long["Date"].dt.strftime("%Y%m%d"),
            "Osake": long["Ticker"], "Price": 1.5, "Loppu": long["Close"],
        }
    )  # fmt: skip


@pytest.mark.parametrize("write", [lambda f: f.to_csv(index=False), lambda f: f.to_parquet(), lambda f: sheets(A=f)])
def test_the_user_names_the_columns(prices, foreign, write):
    content = write(foreign)
    assert_same(read(content, date_column="pvm", ticker_column="Osake", column="Loppu").prices, prices)
    assert_same(read(content, date_column="3", ticker_column="4", column="6").prices, prices)
    shown = preview(upload(content), Options())
    assert list(shown.columns) == list(foreign)
    assert shown.cells.iloc[0].tolist()[2:] == ["20210104", "AAPL", "1.5", str(prices.iloc[0, 0])]


@pytest.mark.parametrize("option", ["date_column", "ticker_column"])
def test_a_wrong_column_is_refused(foreign, option):
    text = foreign.to_csv(index=False)
    with pytest.raises(SlcoreError, match=f"No column is named 'Nope'.*{option.replace('_', '-')}.*'Osake'"):
        read(text, **{option: "Nope"})
    with pytest.raises(SlcoreError, match=r"not a date|not hold tickers"):
        read(text, **{"date_column": "Pvm", "column": "Price", option: "Loppu"})
