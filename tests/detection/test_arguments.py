"""Every argument of `detect` and `locate` is understood, or refused by name."""

import inspect
from datetime import date, timedelta

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import slcore
from slcore.errors import SlcoreError
from tests.panels import noise

ROWS = 80
DAYS = [date(2024, 1, 1) + timedelta(days) for days in range(ROWS)]
NONSENSE = ["no", b"x", object(), {"a": 1}, [[1, 2], [3]], np.zeros((2, 2)), 1j, float("nan"), -3]


@pytest.fixture
def series():
    data = noise(ROWS, 3)
    data[50:] += 5
    return dict(zip("abc", data.T, strict=True))


@pytest.mark.parametrize("function", [slcore.detect, slcore.locate])
def test_nonsense_is_refused_by_name(function, series):
    for name in inspect.signature(function).parameters:
        for value in NONSENSE:
            with pytest.raises(SlcoreError, match=name):
                function(**{"data": pd.DataFrame(series), name: value})


def test_progress_must_be_a_function(series):
    with pytest.raises(SlcoreError, match="progress is True"):
        slcore.detect(pd.DataFrame(series), progress=True)


def test_numbers_stand_for_flags(series):
    data = pd.DataFrame(series)
    assert slcore.detect(data, c=np.int8(20), refine=1, ragged=1, progress=False).positions == [50]


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_any_frame_is_read_alike(frame, series):
    assert slcore.detect(frame(series), c=20) == slcore.detect(np.column_stack(list(series.values())), c=20)
    with pytest.raises(SlcoreError, match=r"'b' has a missing value .* row 7"):
        slcore.locate(frame(series | {"b": [None if t == 7 else x for t, x in enumerate(series["b"])]}))


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
@pytest.mark.parametrize(
    ("label", "column"),
    [
        ("when", np.array(DAYS, "datetime64[us]")),
        ("elapsed", np.arange(ROWS).astype("timedelta64[ms]")),
        ("Date", [int(f"{day:%Y%m%d}") for day in DAYS]),
        ("timestamp", 1.7e9 - 86400 * np.arange(ROWS)),
    ],
)
def test_a_column_of_dates_is_no_series(frame, label, column, series):
    for function in (slcore.detect, slcore.locate):
        with pytest.raises(SlcoreError, match=f"Column '{label}' holds dates"):
            function(frame({label: column} | series))


def test_dates_in_other_guises(series):
    with pytest.raises(SlcoreError, match="Column 'when' holds dates"):
        slcore.locate(pl.DataFrame({"when": DAYS} | series))
    rows = [[np.datetime64(day, "ns"), value] for day, value in zip(DAYS, series["a"], strict=True)]
    for data in (rows, pd.DataFrame({"when": DAYS} | series), pl.Series(DAYS), pl.LazyFrame(series)):
        with pytest.raises(SlcoreError, match="not a table of real numbers"):
            slcore.locate(data)


def test_a_series_may_be_called_day(series):
    assert slcore.locate(pd.DataFrame(series).rename(columns={"a": "DAY"})) == 50
