"""Which days of an episode raise an alert, and which stocks a rise in risk names."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.monitoring.search import search
from tests.monitoring.panel import market
from tests.panels import to_prices

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
ROW = 500


def alerts_on(returns, kind, tickers, per_year=12):
    """The row of each alert from `ROW` on that names all of `tickers`, and the row that it continues."""
    prices = to_prices(returns)
    rows = {day: row for row, day in enumerate(prices.index[1:])}
    alerts = slcore.monitor(prices, since=prices.index[ROW + 1], per_year=per_year)._watch.alerts
    return [
        (rows[alert.raised], rows.get(alert.continues))
        for alert in alerts
        if alert.kind == kind and set(tickers) <= set(alert.stocks)
    ]


@pytest.mark.parametrize(("kind", "stocks"), [("group shock", 6), ("company news", 1)])
@pytest.mark.parametrize(("later", "is_news"), [(-45, True), (14, True), (0, False)], ids=["worse", "turn", "calm"])
def test_an_episode_is_raised_again_if_it_gets_worse_or_turns(kind, stocks, later, is_news):
    returns = market(rows=ROW + 6)
    returns[ROW, :stocks] -= 18
    returns[ROW + 2, :stocks] += later
    assert alerts_on(returns, kind, ["S00"]) == [(ROW, None), (ROW + 2, ROW)][: 1 + is_news]


@pytest.mark.parametrize(("kind", "stocks"), [("group shock", 6), ("company news", 1)])
def test_a_later_shock_in_the_same_stocks_is_a_new_episode(kind, stocks):
    returns = market(rows=ROW + 21)
    returns[[ROW, ROW + 20], :stocks] -= 25
    assert {(ROW, None), (ROW + 20, None)} <= set(alerts_on(returns, kind, ["S00"]))


@pytest.mark.parametrize("seed", range(3))
def test_every_alert_is_also_raised_at_any_higher_rate(seed):
    rng = np.random.default_rng(seed)
    returns = market(seed, 700)
    for row in range(100, 660, 20):
        first = 6 * rng.integers(8)
        returns[row : row + 3, first : first + 6] += rng.normal(0, 5, (3, 1))
        returns[row : row + 30, rng.choice(48, 4, replace=False)] += rng.uniform(2, 5) * rng.standard_normal((30, 4))
    log_returns = np.log(to_prices(returns)).diff().iloc[1:]
    by_rate = [search(log_returns, per_year).by_kind for per_year in (1, 4, 12, 24, 100)]
    for kind in by_rate[0]:
        raised = [{(each.stop, tuple(each.columns)) for each in found[kind]} for found in by_rate]
        assert all(fewer <= more for fewer, more in pairwise(raised))
        assert len(raised[0]) < len(raised[2])
        assert any(each.continues for each in by_rate[-1][kind])


def unsettled(columns):
    """Simulated returns in which these stocks' own volatility is much higher from `ROW` on."""
    returns = market(rows=ROW + 40)
    returns[ROW:, columns] += 4 * np.random.default_rng(1).standard_normal((40, len(columns)))
    return returns


def test_rising_risk_needs_three_strangers_or_two_peers():
    assert alerts_on(unsettled([0, 12, 24]), "rising risk", ["S00", "S12"], 250)
    assert alerts_on(unsettled([0, 1]), "rising risk", ["S00", "S01"], 250)
    prices = to_prices(unsettled([0, 12]))
    alerts = slcore.monitor(prices, since=prices.index[ROW], per_year=250).alerts
    assert {"S00", "S12"} not in map(set, alerts.query("kind == 'rising risk'")["stocks"])


def test_each_real_stock_named_for_its_risk_rose_by_enough_and_without_its_two_largest_days(reference):
    prices = pd.read_parquet(reference / "prices/sp500_adjclose.parquet").loc["2021":].dropna(axis=1)
    alerts = slcore.monitor(prices, since="2022-06-01", per_year=50).alerts.query("kind == 'rising risk'")
    returns = np.log(prices).diff().iloc[1:]
    index = returns.mean(axis=1)
    beta = returns.rolling(250, min_periods=60).cov(index).div(index.rolling(250, min_periods=60).var(), axis=0)
    squares = (returns - beta.shift().mul(index, axis=0)) ** 2
    assert len(alerts) >= 10
    for alert in alerts.itertuples():
        for ticker in alert.stocks:
            baseline = squares.loc[: alert.start, ticker].iloc[-251:-1].mean()
            window = squares.loc[alert.start : alert.raised, ticker].sort_values()
            # The limits are 1.5 and 1.25. The margin is for this plainer beta.
            assert np.sqrt(window.mean() / baseline) > 1.35
            assert np.sqrt(window.iloc[:-2].mean() / baseline) > 1.1
