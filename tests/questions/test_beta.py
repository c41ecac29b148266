import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.present.figures.style import DOWN, UP
from slcore.simulations.planted_betas import planted
from slcore.simulations.runner import Runner
from tests.panels import noise, to_prices

ROWS, STOCKS, AT = 1000, 40, 600


def panel(seed, change=lambda market, betas, own: None):
    """Prices from a market model, after `change` has edited its parts in place."""
    market, own = noise(ROWS, 1, seed + 100), noise(ROWS, STOCKS, seed)
    betas = np.tile(np.linspace(0.6, 1.4, STOCKS), (ROWS, 1))
    change(market, betas, own)
    return to_prices(betas * market + own)


def test_stocks_that_rise_and_stocks_that_fall_on_one_date_are_told_apart():
    def change(market, betas, own):
        betas[AT:, :6] += 1
        betas[AT:, -4:] -= 1

    prices = panel(0, change)
    result = slcore.analyze(prices, "beta")
    (event,) = result.events.to_dict("records")
    assert result.positions == pytest.approx([AT], abs=10)
    moved = result.stocks.groupby("direction")["ticker"].agg(set)
    assert (moved["up"], moved["down"]) == (set(prices.columns[:6]), set(prices.columns[-4:]))
    assert [event["before"], event["after"]] == pytest.approx([0.65, 1.57], abs=0.1)
    assert event["summary"].startswith("The beta of six stocks")
    assert "while that of four stocks" in event["summary"]


def huge_market_days(market, betas, own):
    """Some stocks also do far better or worse than their beta on those days."""
    market[AT : AT + 5, 0] = [-12, 10, -9, 11, -8]
    betas[AT : AT + 5, :8] += 1


def market_storm(market, betas, own):
    market[AT:] *= 3


def own_storm(market, betas, own):
    own[AT:, :3] *= 3


@pytest.mark.parametrize("change", [huge_market_days, market_storm, own_storm])
def test_other_changes_do_not_pass_for_one_in_beta(change):
    results = [slcore.analyze(panel(seed, change), "beta", alpha=0.05) for seed in range(6)]
    assert sum(bool(result.positions) for result in results) <= 1


def test_the_close_up_shows_rolling_least_squares_betas():
    def change(market, betas, own):
        betas[AT:, :3] += 1.5

    prices = panel(1, change)
    line = next(trace for trace in slcore.analyze(prices, "beta", count=1).plot(event=1).data if trace.name == "S00")
    returns = prices.pct_change()
    market = returns.mean(axis=1)
    rolling = returns["S00"].rolling(63).cov(market) / market.rolling(63).var()
    assert line.y == pytest.approx(rolling[line.x].to_numpy())


@pytest.mark.parametrize("part", [np.s_[:100, :], np.s_[:, :7]])
def test_too_little_data_is_refused_with_what_is_needed(part):
    with pytest.raises(slcore.SlcoreError, match="at least 8 stocks with 120 returns"):
        slcore.analyze(panel(0).iloc[part], "beta")


def test_changes_planted_in_real_prices_are_found(reference):
    table = planted(Runner(quick=True), pd.read_parquet(reference / "prices/sp500_adjclose.parquet").iloc[:, ::3])
    assert np.mean([float(row[3].split()[0]) for row in table.rows]) >= 0.5


def test_a_step_ends_when_the_beta_goes_back_although_it_rises_again_later():
    market, own = noise(2600, 1, 7), 0.5 * noise(2600, STOCKS, 8)
    betas = np.ones((2600, STOCKS))
    betas[400:800, :5] += 1
    betas[1400:, :5] += 1
    result = slcore.analyze(to_prices(betas * market + own), "beta", events=3)._result
    ends = [result.question.held_until(event, event.figures.sides[0]) for event in result.events]
    assert result.answer.positions == pytest.approx([400, 800, 1400], abs=15)
    assert result.question.dates.get_indexer(ends) == pytest.approx([800, 1400, 2599], abs=41)


def test_with_two_sides_each_colour_of_the_close_up_means_a_direction():
    def change(market, betas, own):
        betas[AT:, :6] += 1
        betas[AT:, -4:] -= 1

    prices = panel(0, change)
    lines = [trace for trace in slcore.analyze(prices, "beta").plot(event=1).data if trace.name in prices]
    assert {(line.name in prices.columns[:6], line.line.color) for line in lines} == {(True, UP), (False, DOWN)}


def test_monthly_rows_say_why_an_event_names_no_stock(reference):
    monthly = pd.read_parquet(reference / "prices/sp500_adjclose.parquet").loc["2007":].resample("ME").last()
    with pytest.warns(slcore.SlcoreWarning, match="211 monthly ones"):
        events = slcore.analyze(monthly, "beta", events=12).events
    unnamed = events[events["stocks"].str.len() == 0]
    assert len(unnamed) > 0
    for event in unnamed.itertuples():
        before = len(monthly[event.baseline_from : event.measured_from]) - 1
        assert f"only {before} months before and {len(monthly[event.measured_from : event.measured_to])} after" in (
            event.summary
        )
