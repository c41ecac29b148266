"""Every public argument of an event study is understood, or refused by name."""

import inspect

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import slcore
from slcore import SlcoreError
from tests.event_studies.made_up import DAYS, levels, returns, study

PRICES = levels(returns())
EVENTS = pd.DataFrame({"ticker": list("ABCDE"), "date": DAYS[300:350:10], "x": [1, 4, 2, 8, 5]})
NONSENSE = [2.5, "nonsense", object(), b"x", [2.5], np.array([[2.5, 1.5]]), {"z": 1}]
pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")


@pytest.mark.parametrize("name", inspect.signature(slcore.event_study).parameters)
def test_nonsense_is_refused_by_name(name):
    given = {"prices": PRICES, "events": EVENTS, "model": "ff3" if name == "factors" else "market"}
    for value in NONSENSE:
        with pytest.raises(SlcoreError, match=f"(?i){name}|There is no file nonsense"):
            slcore.event_study(**given | {name: value})


@pytest.mark.parametrize("method", ["plot", "to_latex", "to_xlsx", "regress"])
def test_the_methods_refuse_nonsense_by_name(method):
    found = study(PRICES, EVENTS)
    for call in filter(None, (getattr(result, method, None) for result in (found, found.regress("x")))):
        for name in inspect.signature(call).parameters:
            for value in (value for value in NONSENSE if not (name == "path" and isinstance(value, str))):
                with pytest.raises(SlcoreError, match=name):
                    call(**({"variables": "x"} if method == "regress" else {}) | {name: value})


@pytest.mark.parametrize("value", [2.5, None, b"x", [2.5], [], pd.DataFrame()], ids=lambda value: type(value).__name__)
def test_read_factors_refuses_what_is_no_file(value):
    with pytest.raises(SlcoreError, match=r"source|No file was given"):
        slcore.read_factors(value)


@pytest.mark.parametrize("name", ["robust", "clean_estimation"])
def test_numbers_stand_for_flags(name):
    prices, events = PRICES.copy(), [("A", DAYS[200]), ("A", DAYS[300])]
    prices.iloc[100, 0] *= 100
    cars = {repr(v): study(prices, events, **{name: v}).by_event["CAR"][1] for v in (True, 1, np.True_, False, 0, None)}
    assert cars["True"] == cars["1"] == cars["np.True_"] != cars["False"] == cars["0"] == cars["None"]


@pytest.mark.parametrize(
    "options",
    [
        {"market": PRICES[["M"]]},
        {"market": pd.concat({"Close": PRICES[["M"]]}, axis=1)},
        {"estimation": np.uint8(250), "gap": np.int64(10), "before": np.uint8(5)},
        {"windows": np.array([[-5, -1], [0, 1], [2, 10], [-5, 10]])},
        {"events": pl.DataFrame({"ticker": list("ABCDE"), "date": list(EVENTS["date"].dt.date)})},
        {"events": pa.Table.from_pandas(EVENTS)},
        {"exclude": "M"},
    ],
    ids=range(7),
)
def test_other_spellings_give_the_same_study(options):
    found, usual = study(PRICES, **{"events": EVENTS} | options), study(PRICES, EVENTS)
    assert found.windows.equals(usual.windows) and found.method == usual.method
