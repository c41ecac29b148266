"""Holidays, halts and holes in the dates raise no false alert, and a true one is told over its true span."""

import re

import numpy as np
import pytest

import slcore
from slcore.present.tables import monitor_tables
from slcore.present.words import news
from tests.monitoring.panel import market
from tests.monitoring.test_monitor import cautions
from tests.panels import to_prices

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
ROW = 400  # of the returns, so it ends at price ROW + 1


def calm_around_row():
    returns = market(rows=520)
    returns[ROW - 6 : ROW + 12] = 0.3 * np.random.default_rng(0).standard_normal((18, 48))
    return returns


def halted(prices, rows, columns, how):
    """With no real price on `rows` rows from that of return `ROW`."""
    prices = prices.copy()
    prices.iloc[ROW + 1 : ROW + 1 + rows, columns] = np.nan
    return prices.ffill() if how == "repeated" else prices


def shocks_near_row(prices):
    alerts = slcore.monitor(prices.iloc[: ROW + 12], since=prices.index[ROW]).alerts
    return alerts[alerts["kind"] != "rising risk"]


@pytest.mark.parametrize("how", ["missing", "repeated"])
@pytest.mark.parametrize("stocks", [1, 6, 18])
@pytest.mark.parametrize("market_moves", [(-14, 15), (14, 0)])
def test_another_exchanges_holiday_in_a_wild_market_raises_nothing(how, stocks, market_moves):
    returns = calm_around_row()
    returns[ROW : ROW + 2] += np.array(market_moves)[:, None]
    prices = halted(to_prices(returns), 1, slice(stocks), how)
    assert shocks_near_row(prices)["summary"].tolist() == []
    said = cautions(prices.iloc[: ROW + 12])
    assert re.search(rf"{stocks} stocks? traded again .* on {prices.index[ROW + 2]:%Y-%m-%d}: S", said)


@pytest.mark.parametrize("how", ["missing", "repeated"])
@pytest.mark.parametrize(("stocks", "kind"), [(1, "company news"), (6, "group shock")])
def test_a_fall_during_a_halt_is_told_against_the_market_of_the_same_days(how, stocks, kind):
    returns = calm_around_row()
    returns[ROW] += 5
    returns[ROW + 1, :stocks] -= 50
    prices = halted(to_prices(returns), 3, slice(stocks), how)
    (alert,) = shocks_near_row(prices).itertuples()
    moved = prices.iloc[ROW + 4] / prices.iloc[ROW] - 1
    others = (1 + prices.iloc[ROW : ROW + 5, stocks:].pct_change().mean(axis=1)).prod() - 1
    fall = others - moved.iloc[:stocks].mean()
    assert (alert.kind, alert.start, alert.raised) == (kind, prices.index[ROW + 1], prices.index[ROW + 4])
    assert alert.summary.endswith(
        f"fell {fall:.0%}{' on average' * (stocks > 3)} against the average stock over four days."
    )
    watch = slcore.monitor(prices.iloc[: ROW + 5])
    movers = monitor_tables.movers(watch._watch).set_index("ticker")
    assert movers.loc["S00", "against_market"] == pytest.approx(moved["S00"] - others)
    assert watch.plot(len(watch.alerts)).data


def test_a_stock_that_catches_up_with_its_industry_has_no_news_of_its_own():
    returns = calm_around_row()
    returns[ROW, :6] -= 25
    alerts = shocks_near_row(halted(to_prices(returns), 1, slice(1), "missing"))
    assert alerts["kind"].tolist() == ["group shock"]


def test_a_hole_in_the_dates_is_told_with_its_days_and_ordinary_drift_raises_nothing():
    returns = market(rows=520)
    returns[ROW : ROW + 85] = 1.2 * np.random.default_rng(0).standard_normal((85, 48))
    whole = to_prices(returns)
    prices = whole.drop(whole.index[ROW + 1 : ROW + 85]).iloc[: ROW + 2]
    before, after = prices.index[-2:]
    assert slcore.monitor(prices, since=after).alerts["summary"].tolist() == []
    assert f"1 gap: from {before:%Y-%m-%d} to {after:%Y-%m-%d} (85 days)" in cautions(prices)

    prices.loc[after, "S10"] *= 6
    prices.loc[after, "S11"] /= 8
    watch = slcore.monitor(prices, since=after)
    moved = prices.loc[after] / prices.loc[before] - 1
    beyond = moved["S10"] - moved.drop("S10").mean()  # its jump is a likely fault
    told = f"rose {beyond:.0%} against the average stock over 85 days, from the close of {before:%Y-%m-%d}"
    assert told in " ".join(watch.alerts["summary"])
    assert f"from {before:%Y-%m-%d} to {after:%Y-%m-%d}" in news.market_day(watch._watch)


def test_a_day_that_most_stocks_lack_counts_in_the_span_of_those_that_traded():
    returns = calm_around_row()
    returns[ROW, 40] -= 40
    prices = halted(to_prices(returns), 1, slice(30), "missing")
    (summary,) = shocks_near_row(prices)["summary"]
    assert summary.endswith(f"over two days, from the close of {prices.index[ROW]:%Y-%m-%d}.")
