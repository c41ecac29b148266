"""Generated panels, written by pandas in each form, come back exactly."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slcore.readers import read_files
from tests.readers.helpers import assert_same, upload, xlsx

TICKERS = ["AAPL", "NA", "LOW", "OPEN", "DAY", "BRK.B", "GSK.L", "7203", "=1+1", "TRUE", "NAN", "Nestlé", "X"]
DATES = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%y",
    "%Y%m%d",
    "%d-%b-%Y",
    "%b %d, %Y",
    "%Y-%m-%dT%X+09:00",
]


@st.composite
def panels(draw):
    tickers = draw(st.lists(st.sampled_from(TICKERS), min_size=1, max_size=5, unique=True))
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    start = pd.Timestamp("1995-01-01") + pd.Timedelta(days=draw(st.integers(0, 9000)))
    index = pd.date_range(start, periods=draw(st.integers(25, 45)), freq=draw(st.sampled_from(["B", "W", "ME"])))
    shape = (len(index), len(tickers))
    values = 10 ** random.uniform(-1, 5, len(tickers)) * np.exp(random.normal(0, 0.02, shape).cumsum(axis=0))
    values = values.round(draw(st.sampled_from([2, 4, 15])))
    values[1:, 1:][random.random(shape)[1:, 1:] < draw(st.sampled_from([0, 0.3]))] = np.nan
    return pd.DataFrame(values, index.as_unit("us").rename("Date"), tickers)


def as_wide(panel):
    return [(panel, "prices")]


def as_long(panel):
    rows = panel.rename_axis(columns="symbol").stack().dropna().rename("adj_close").reset_index("symbol")
    return [(rows.assign(close=rows["adj_close"] * 2, volume=12345), "prices")]


def fields(panel):
    return {"Open": panel * 3, "Close": panel * 2, "Adj Close": panel, "Volume": panel * 0 + 9000}


def fields_first(panel):
    return [(pd.concat(fields(panel), axis=1, names=["Price", "Ticker"]), "prices")]


def tickers_first(panel):
    return [(pd.concat({t: pd.DataFrame(fields(panel[t])) for t in panel}, axis=1), "prices")]


def file_each(panel):
    return [(pd.DataFrame(fields(panel[ticker].dropna())), ticker) for ticker in panel]


LAYOUTS = [as_wide, as_long, fields_first, tickers_first, file_each]


@pytest.mark.parametrize("layout", LAYOUTS)
@given(
    panel=panels(),
    marks=st.sampled_from([",.", ";,", ";.", "\t.", "\t,", "|.", ",,"]),
    dates=st.sampled_from(DATES),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    missing=st.sampled_from(["", "null", "#N/A", "-"]),
    title=st.sampled_from(["", "Closing prices\n\n", "Exported 2024-05-01\n"]),
    footer=st.sampled_from(["", "\nSource: a vendor\n"]),
    step=st.sampled_from([1, -1]),
)
def test_text(layout, panel, marks, dates, encoding, missing, title, footer, step):
    files = []
    for frame, name in layout(panel):
        text = frame[::step].to_csv(sep=marks[0], decimal=marks[1], date_format=dates, na_rep=missing)
        files.append(upload((title + text + footer).encode(encoding), f"{name}.csv"))
    found = read_files(files).prices
    assert sorted(found) == sorted(panel)
    assert_same(found[panel.columns], panel)


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=15)
@given(panel=panels())
def test_parquet(layout, panel):
    files = [upload(frame.to_parquet(), f"{name}.parquet") for frame, name in layout(panel)]
    assert_same(read_files(files).prices, panel)


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=15)
@given(panel=panels())
def test_workbook(layout, panel):
    # Excel keeps fifteen digits, and would store =1+1 as a formula.
    panel = panel.round(6).rename(columns={"=1+1": "SUM"})
    files = [upload(xlsx(frame), f"{name}.xlsx") for frame, name in layout(panel)]
    assert_same(read_files(files).prices, panel)
