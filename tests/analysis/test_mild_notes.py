"""In prices that are adjusted for splits, a ratio near 3-for-2 is noted and not suspect."""

import numpy as np
import pytest

import slcore
from slcore.panel.sources import from_cache, from_frame
from slcore.present.words import event_words
from tests.panels import industry_returns, to_prices
from tests.results import shown_result
from tests.yahoo_stand_in import StandIn

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")


@pytest.fixture
def prices():
    """S00 loses a third, S09 a half, and S20 a fifth, each with a calm week after."""
    returns = industry_returns(400, industries=4)
    for row, column, factor in (300, 0, 2 / 3), (330, 9, 1 / 2), (360, 20, 0.8):
        returns[row, column] = 100 * np.log(factor)
        returns[row + 1 : row + 6, column] *= 0.5
    return to_prices(returns)


@pytest.fixture
def downloaded(prices, tmp_path, monkeypatch):
    monkeypatch.setenv("SLCORE_CACHE_DIR", str(tmp_path))
    with StandIn(prices):
        return slcore.download(list(prices), start="2020-01-01")


def verdicts(dataset):
    """Each jump's stock, whether it is suspect, and whether its details have the note, in order of rank."""
    result = shown_result(dataset, recipe="company-news", events=3)
    question = result.question
    return [
        (*event.stocks, bool(event.suspect), "size of a split" in event_words.details(question, event))
        for event in sorted(result.events, key=lambda event: event.rank)
    ]


def test_in_a_users_own_prices_the_ratio_is_suspect(prices):
    assert verdicts(from_frame(prices)) == [("S20", False, False), ("S09", True, False), ("S00", True, False)]


def test_in_yahoos_prices_it_is_noted_and_keeps_its_rank_while_a_halving_stays_suspect(downloaded):
    sliced = slcore.load_prices(adjusted=False).loc["2020-02":].drop(columns="S05").iloc[:, :-1]
    for dataset in from_cache(), from_frame(downloaded), from_frame(sliced):
        assert verdicts(dataset) == [("S00", False, True), ("S20", False, False), ("S09", True, False)]


def test_the_monitor_tells_them_apart_too(prices, downloaded):
    for table, is_suspect in (prices, True), (downloaded, False):
        alerts = slcore.monitor(table, since=prices.index[301]).alerts
        (mark,) = alerts["suspect"][(alerts["raised"] == prices.index[301]) & (alerts["kind"] == "company news")]
        assert bool(mark) == is_suspect


@pytest.mark.parametrize("index", [False, True])
def test_the_sample_is_adjusted_too(index):
    prices = slcore.sample_prices(index=index).loc["2015":"2016"].iloc[:, :20]
    result = shown_result(from_frame(prices), recipe="company-news", events=1)
    (event,) = result.events
    assert prices["AMD"].pct_change()["2016-04-22"] == pytest.approx(0.5, abs=0.03)
    assert not event.suspect
    assert result.question.flags.note(event.figures).startswith("The move of AMD on 2016-04-22 is the size of a split")
