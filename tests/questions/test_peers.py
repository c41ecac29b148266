"""Who moves with whom. tests/figures works out every figure of the sentences again."""

import pickle

import numpy as np
import pytest

import slcore
from slcore.panel.prepared import prepare
from slcore.panel.sources import from_frame
from slcore.questions.peers.question import Peers
from slcore.simulations import planted_peers
from tests.browser.harness import real_prices
from tests.figures.market import Market
from tests.panels import to_prices

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")


def simulated(change=None, seed=0):
    """Eight industries of six stocks. `change` edits the stocks' returns from row 500 on."""
    rng = np.random.default_rng(seed)
    market, factors, own = rng.normal(size=(1000, 1)), rng.normal(size=(1000, 8)), rng.normal(size=(1000, 48))
    returns = market + factors.repeat(6, axis=1) + own
    if change:
        change(returns[500:], market[500:], factors[500:])
    return to_prices(returns)


def switch(returns, _, factors):
    returns[:, :2] += (factors[:, 5] - factors[:, 0])[:, None]


def test_stocks_that_leave_one_group_for_another_are_one_event_that_says_both():
    prices = simulated(switch)
    result = slcore.analyze(prices, "peers", c=25)
    (event,) = result.events.to_dict("records")
    assert sorted(event["stocks"]) == ["S00", "S01"]
    assert abs(prices.index.get_loc(event["date"]) - 501) <= 15
    assert "moved more" in event["summary"] and "moved less" in event["summary"]
    assert set(event["peers"]) in ({f"S{k:02}" for k in range(2, 6)}, {f"S{k}" for k in range(30, 36)})
    assert pickle.loads(pickle.dumps(result)).events["summary"][0] == event["summary"]


def test_the_two_pictures_show_the_plain_correlations():
    prices = simulated(switch)
    result = slcore.analyze(prices, "peers", events=1)
    event, market = result.events.iloc[0], Market(prices)
    line = next(trace for trace in result.plot(event=1).data if trace.name == "S00")
    last = event["measured_to"]
    assert line.y[-1] == pytest.approx(
        market.correlations(market.shifted(last, -125), last, ["S00"], event["peers"])["S00"]
    )
    closest = result._result.question.neighbours(result._result.events[0])
    after = market.correlations(event["measured_from"], last, closest.index, event["stocks"])
    assert list(closest["after"]) == pytest.approx(list(after))
    assert set(closest["after"].nlargest(6).index) == {f"S{k}" for k in range(30, 36)}
    assert set(closest["before"].nlargest(4).index) == {"S02", "S03", "S04", "S05"}


def more_volatile(returns, market, _):
    returns[:, :3] = market + 3 * (returns[:, :3] - market)


def higher_beta(returns, market, _):
    returns[:, :3] += 1.5 * market


def a_bad_price(returns, *_):
    returns[100, [0, 6, 7, 8]] -= 460
    returns[101, [0, 6, 7, 8]] += 460


@pytest.mark.parametrize("change", [None, more_volatile, higher_beta, a_bad_price])
def test_nothing_strong_is_found_where_no_peers_changed(change):
    assert slcore.analyze(simulated(change), "peers", c=25).events.empty


def test_plantings_in_real_returns_are_found(reference):
    question = Peers(prepare(from_frame(real_prices(reference)), Peers.stock_rules, "2012", "2019"))
    (change, *_) = planted_peers.CHANGES.values()
    assert sum(planted_peers.planting(question, change, np.random.default_rng(seed)) for seed in range(8)) >= 6


def test_a_stocks_and_a_portfolios_reports_tell_of_new_peers(tmp_path):
    prices = simulated(switch)
    page = slcore.stock(prices, "S00").report(tmp_path / "stock.html").read_text("utf-8")
    assert "S01 was among the closest peers of S00 both" in page
    page = slcore.portfolio(prices, ["S00", "S31", "S20"]).report(tmp_path / "book.html").read_text("utf-8")
    assert "S00 moved more with a group of 6 stocks that has S31." in page
