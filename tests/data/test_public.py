import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.cli import main
from slcore.data import dataset as datasets
from slcore.data import members
from slcore.errors import AmbiguousFileError, SlcoreError, SlcoreWarning
from tests.readers.helpers import assert_same
from tests.yahoo_stand_in import StandIn


def test_the_sample_needs_no_heavy_import():
    code = (
        "import sys, slcore; print(slcore.sample_prices().shape, {'yfinance', 'skfolio', 'streamlit'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "(8313, 20) set()"


def test_download_returns_the_prices_and_warns(prices):
    with StandIn(prices, close=prices * 2):
        with pytest.warns(SlcoreWarning, match="no prices for 1 of 5 tickers: NOPE"):
            assert_same(slcore.download([*prices, "NOPE"], start="2021-01-01"), prices)
        with pytest.raises(SlcoreError, match="NOPE"):
            slcore.download("NOPE")
    with pytest.warns(SlcoreWarning, match="NOPE") as caught:
        assert_same(slcore.load_prices(adjusted=False), prices * 2)
    assert "again" not in str(caught[0].message)


@pytest.mark.parametrize(
    "options",
    [{"start": "soon"}, {"tickers": [1]}, {"ever": "2020"}, {"tickers": "A", "on": "2020-01-02"}, {"on": 2020}],
)
def test_bad_choices(options):
    with pytest.raises(SlcoreError, match=r"Give|Write"):
        slcore.download(**options)


def test_everyone_who_was_a_member(monkeypatch, capsys):
    """Tesla joined on 21 December 2020, in place of AIV. Tiffany is gone, and NBL stands for a reused ticker."""
    days = pd.bdate_range("2020-10-01", "2021-01-29")
    prices = pd.DataFrame(np.arange(len(days))[:, None] + [10.0, 20, 30, 40], days, ["AAPL", "AIV", "NBL", "TSLA"])
    prices.loc[:"2020-12-31", "NBL"] = np.nan
    everyone = members.universe
    monkeypatch.setattr(members, "universe", lambda **k: [t for t in everyone(**k) if t in [*prices, "TIF", "LEH"]])
    with StandIn(prices):
        assert main(["download", "--ever", "--start", "2020-10-01"]) == 0
    assert "no prices for 1 of 5 tickers: TIF" in capsys.readouterr().out
    dataset = datasets.from_cache()
    assert "no longer has 2 of these 5 members" in dataset.caption and "survivorship" in dataset.caption
    assert (list(dataset.prices), dataset.warnings) == (["AAPL", "AIV", "TSLA"], [])
    inside = slcore.load_prices(members_only=True)
    assert inside["TSLA"].first_valid_index() == pd.Timestamp("2020-12-21")
    assert inside["AIV"].last_valid_index() == pd.Timestamp("2020-12-18")
    assert inside["AAPL"].tolist() == prices["AAPL"].tolist()


def test_pickles():
    error = pickle.loads(pickle.dumps(AmbiguousFileError("Which?", "kind", {"prices": "Prices"})))
    assert (str(error), error.option, error.choices) == ("Which?", "kind", {"prices": "Prices"})
    dataset = datasets.from_simulation()
    assert pickle.loads(pickle.dumps(dataset)).directory.equals(dataset.directory)
    assert dataset.directory.loc["SIM001", "sector"] == "Simulated A"
