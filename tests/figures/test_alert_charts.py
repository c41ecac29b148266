"""The watched stocks in an alert's close-up and words, and the marks of the timeline."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.present.figures import alert_charts, style
from slcore.present.words import alert_words
from slcore.present.words.watched_words import own_figures
from tests.figures.market import Market
from tests.figures.reading import Text, assert_moved, assert_rounds_to
from tests.monitoring.panel import GROUP_ROW, NEWS_ROW, eventful, market
from tests.panels import to_prices

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
KINDS = ["group shock", "company news", "rising risk"]


@pytest.fixture(scope="module")
def prices():
    return eventful()


@pytest.fixture(scope="module")
def watch(prices):
    return slcore.monitor(prices, since=prices.index[690])._watch


def planted(watch, prices, kind):
    first_row, ticker = {"group shock": (GROUP_ROW, "S00"), "company news": (NEWS_ROW, "S10")}.get(kind, (760, "S20"))
    since = prices.index[first_row + 1]
    return next(each for each in watch.alerts if each.kind == kind and each.raised >= since and ticker in each.stocks)


def with_watched(alert, others):
    """The alert for someone who watches its last stock, and `others` as peers of its first."""
    peers = tuple((ticker, (alert.stocks[0],)) for ticker in others)
    return replace(alert, watched=(alert.stocks[-1],), watched_peers=peers)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("count", [1, 18])
def test_a_close_up_draws_and_names_every_watched_stock(watch, prices, kind, count):
    alert = planted(watch, prices, kind)
    others = [ticker for ticker in prices.columns[::-1] if ticker not in alert.stocks][:count]
    figure = alert_charts.figure(watch, with_watched(alert, others), 240)
    wanted = {alert.stocks[0], alert.stocks[-1], *others}
    assert wanted <= {label.text.split()[0] for label in figure.layout.annotations}
    assert wanted <= {trace.name for trace in figure.data}
    if kind != "rising risk":
        (line,) = (trace for trace in figure.data if trace.name == others[0])
        closes = prices[others[0]]
        assert line.y == pytest.approx(100 * closes[line.x].to_numpy() / closes.shift()[alert.event.start])


@pytest.mark.parametrize("kind", KINDS)
def test_the_watched_stocks_own_figures_follow_from_the_prices(watch, prices, kind):
    alert = planted(watch, prices, kind)
    assert own_figures(alert) == ""
    text = Text(own_figures(with_watched(alert, ["S47"])))
    plain = Market(prices)
    start = alert.event.start
    for ticker in (alert.stocks[-1], "S47"):
        if kind == "rising risk":
            told = text.take(rf"{ticker} (?:rose|fell) from (\d+)% to (\d+)%")
            spans = (plain.shifted(start, -250), plain.shifted(start, -1)), (start, alert.raised)
            levels = [100 * plain.levels["own volatility"](*span)[ticker] for span in spans]
            assert list(map(int, told.groups())) == pytest.approx(levels, rel=0.06)  # its beta is a trailing one
        else:
            told = text.take(rf"{ticker} (?P<verb>rose|fell) (?P<size>\S+%)")
            assert_moved(plain.move(start, alert.raised, True)[ticker], told)
    text.assert_no_figure_left()


def test_a_watched_stock_without_prices_is_said_to_have_none(prices):
    halted = prices.assign(S47=prices["S47"][:GROUP_ROW]).iloc[: GROUP_ROW + 2]
    watch = slcore.monitor(halted)._watch
    alert = with_watched(planted(watch, prices, "group shock"), ["S47"])
    assert own_figures(alert).endswith("against the average stock; S47 had no price to compare.")
    assert alert_charts.figure(watch, alert, 240).data


def test_a_small_group_gives_each_stock_its_own_move():
    returns = market(rows=501)
    returns[500, :3] -= np.array([30, 24, 18])
    prices = to_prices(returns)
    watch = slcore.monitor(prices)._watch
    alert = next(each for each in watch.alerts if each.kind == "group shock" and each.raised == prices.index[-1])
    told = Text(alert_words.sentence(watch, alert)).take(r"S00 fell (\S+%), S01 (\S+%) and S02 (\S+%) against")
    moves = Market(prices).move(alert.event.start, alert.raised, True)
    for move, figure in zip(moves, told.groups(), strict=False):
        assert_rounds_to(-move, figure)


def test_a_stock_that_fell_is_never_blue_and_one_that_rose_never_red(watch):
    for alert in watch.alerts:
        colours = {trace.name: trace.line.color for trace in alert_charts.figure(watch, alert, 240).data}
        rose = alert.event.figures.rising[0]
        assert colours[alert.stocks[0]] == (style.UP if rose else style.DOWN)
        opposite = {style.DOWN, style.ORANGE} if rose else {style.UP, style.SKY}
        assert not opposite & {colours.get(ticker) for ticker in alert.stocks}


def test_a_rise_and_a_fall_on_the_last_day_stand_apart_under_one_label_that_points_inwards():
    returns = market(rows=501)
    returns[500, [0, 12]] += [-30, 25]
    prices = to_prices(returns)
    timeline = alert_charts.timeline(slcore.monitor(prices)._watch)
    rose, fell = (next(trace for trace in timeline.data if trace.name == name) for name in ("Rose", "Fell"))
    assert pd.Timestamp(rose.x[-1]) == pd.Timestamp(fell.x[-1]) == prices.index[-1]
    assert fell.y[-1] - rose.y[-1] > 0.3
    assert (rose.text[-1], fell.text[-1], rose.textposition[-1]) == ("S12, S00", "", "top left")
