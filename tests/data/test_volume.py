"""Volume in the download, in users' files, and beside a stock's moves. The data are simulated."""

import io
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.data.download import download
from slcore.present.words import result_words
from tests.panels import industry_returns, to_prices
from tests.yahoo_stand_in import StandIn

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")

RETURNS = industry_returns(400, 3, 4)
RETURNS[380, 0] -= 20
PRICES = to_prices(RETURNS)
DAY = PRICES.index[381]
VOLUME = pd.DataFrame(
    np.random.default_rng(0).integers(10_000, 20_000, PRICES.shape), PRICES.index, PRICES.columns, float
)
VOLUME.loc[DAY, "S00"] = 90_000
VOLUME.iloc[370, 0] = 0


def test_a_download_stores_the_volume():
    with StandIn(PRICES) as yahoo:
        yahoo.volume = VOLUME
        download(["S00", "S01"], label="Two")
    assert slcore.load_volume().to_numpy().tolist() == VOLUME[["S00", "S01"]].to_numpy().tolist()


def test_an_old_cache_opens_and_asks_for_a_refresh(tmp_path):
    shutil.copytree(Path(__file__).parents[1] / "release/stored/988ca45-cache", tmp_path / "cache")
    assert list(slcore.load_prices()) == ["SIMA", "SIMB"]
    with pytest.raises(slcore.SlcoreError, match="refresh"):
        slcore.load_volume()


def named(name, text):
    file = io.BytesIO(text.encode())
    file.name = name
    return file


FIELDS = pd.concat({"Close": PRICES, "Volume": VOLUME}, axis=1).rename_axis("Date")
LAYOUTS = {
    "long": lambda: named("all.csv", FIELDS.stack(future_stack=True).rename_axis(["Date", "Ticker"]).to_csv()),
    "two headers": lambda: named("all.csv", FIELDS.to_csv()),
    "a file each": lambda: [named(f"{ticker}.csv", FIELDS.xs(ticker, axis=1, level=1).to_csv()) for ticker in PRICES],
    "alone": lambda: named("volume.csv", VOLUME.to_csv()),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_files_give_their_volume(layout):
    assert slcore.read_volume(LAYOUTS[layout]())[PRICES.columns].to_numpy().tolist() == VOLUME.to_numpy().tolist()


def test_prices_are_not_taken_for_volumes():
    with pytest.raises(slcore.SlcoreError, match="no column of volume"):
        slcore.read_volume(named("prices.csv", PRICES.to_csv()))


def test_raw_volumes_are_adjusted_for_a_split_and_not_for_a_dividend():
    before_split = np.where(PRICES.index[200] > PRICES.index, 4, 1)
    before_dividend = np.where(PRICES.index[300] > PRICES.index, 1.02, 1)
    raw = {
        "Close": PRICES["S01"] * before_split * before_dividend,
        "Adj Close": PRICES["S01"],
        "Volume": VOLUME["S01"] / before_split,
    }
    read = slcore.read_volume(named("S01.csv", pd.DataFrame(raw).rename_axis("Date").to_csv()))
    assert list(read["S01"]) == pytest.approx(list(VOLUME["S01"]))


def test_a_large_day_says_how_many_times_its_usual_volume_traded():
    usual = VOLUME["S00"].iloc[321:381].replace(0, np.nan).median()
    told = f"traded {90_000 / usual:.1f} times its usual volume"
    assert slcore.stock(PRICES, "S00", volume=VOLUME).days["times_volume"][0] == pytest.approx(90_000 / usual)
    assert told in slcore.monitor(PRICES, DAY, watchlist=["S00"], volume=VOLUME).moves["summary"][0]
    result = slcore.analyze(PRICES, "company-news", events=1, volume=VOLUME)._result
    assert told in result_words.details(result, result.events[0])
    assert "volume" not in slcore.monitor(PRICES, DAY, watchlist=["S00"]).moves["summary"][0]
