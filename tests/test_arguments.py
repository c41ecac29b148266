"""Every public argument is understood, or refused by name. The detector, studies and downloads have their own tests."""

import inspect
import io

import numpy as np
import pandas as pd
import polars as pl
import pytest

import slcore
from slcore import SlcoreError
from tests.event_studies.made_up import DAYS, levels, returns, study

NONSENSE = [-3, float("nan"), 10**30 + 1j, "nonsense", b"x", object(), [2.5], {"a": 1}, np.zeros((2, 2)), pd.NA]
PRICES = levels(returns())
EVENTS = pd.DataFrame({"ticker": list("ABCDE"), "date": DAYS[300:350:10], "x": [1, 4, 2, 8, 5]})
pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")


@pytest.mark.parametrize("name", inspect.signature(slcore.read_prices).parameters)
def test_read_prices_refuses_nonsense_by_name(name):
    for value in NONSENSE:
        with pytest.raises(SlcoreError, match=f"{name}|There is no file nonsense"):
            slcore.read_prices(**{"source": io.StringIO(PRICES[:5].to_csv()), name: value})


@pytest.mark.parametrize("name", inspect.signature(slcore.OnlineDetector).parameters)
def test_the_online_detector_refuses_nonsense_by_name(name):
    for value in [*NONSENSE, *[10**30] * (name == "series")]:
        with pytest.raises(SlcoreError, match=name):
            slcore.OnlineDetector(**{"series": 2, "patience": 20, name: value})


def test_update_refuses_nonsense_by_name():
    detector = slcore.OnlineDetector(2, patience=20)
    for value in NONSENSE:
        with pytest.raises(SlcoreError, match="The row"):
            detector.update(value)


@pytest.mark.parametrize("read", [slcore.read_prices, slcore.read_factors])
def test_an_empty_name_is_not_the_working_folder(read, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (100 * returns(["SMB", "HML"])).drop(columns="M").to_csv("factors.csv")
    assert read(".").columns.tolist() == ["SMB", "HML"]
    with pytest.raises(SlcoreError, match="source is an empty name"):
        read("")


@pytest.mark.parametrize("method", ["to_latex", "to_xlsx"])
def test_a_path_that_cannot_be_written_is_refused_by_name(method, tmp_path):
    found = study(PRICES, EVENTS)
    for result in (found, found.regress("x")):
        for path in (tmp_path, tmp_path / "missing" / "table"):
            with pytest.raises(SlcoreError, match=r"path is .* cannot be written"):
                getattr(result, method)(path)


def test_a_polars_market_is_refused_by_its_type():
    with pytest.raises(SlcoreError, match=r"market must be .* a pandas Series .* this DataFrame is none of them"):
        study(PRICES, EVENTS, market=pl.DataFrame({"M": PRICES["M"].to_numpy()}))
