"""Share classes are one company, and close rivals are not."""

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.panel import filters
from slcore.panel.share_classes import ratio_drift
from slcore.questions import QUESTIONS
from slcore.shocks.peers import NO_PEER, periods
from slcore.shocks.standardised import standardise
from tests.monitoring.panel import market
from tests.panels import industry_returns, noise, to_prices

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
CLASSES = [("FOX", "FOXA"), ("GOOG", "GOOGL"), ("NWS", "NWSA")]
CHIP_EQUIPMENT = ["AMAT", "KLAC", "LRCX"]


@pytest.fixture(scope="module")
def real(reference):
    return pd.read_parquet(reference / "prices" / "sp500_adjclose.parquet")


def test_the_drift_is_the_formula_of_the_manual():
    prices = to_prices(noise(160, 2))
    returns = np.log(prices).diff()
    change = np.log(prices["S00"] / prices["S01"]).iloc[1:].diff(20).abs().median()
    drift = ratio_drift(returns["S00"].to_numpy(), returns["S01"].to_numpy(), 0.01)
    assert drift == pytest.approx(change / (0.01 * 20**0.5) * (160 / 250) ** 0.5)


def test_three_rivals_that_correlate_at_over_nine_tenths_are_a_group():
    returns = industry_returns(industries=10)
    returns[:, :3] = returns[:, 6:].mean(axis=1, keepdims=True) + 2 * noise(600, 1, 1) + 0.55 * noise(600, 3, 2)
    assert np.corrcoef(returns[:, :3].T).min() > 0.92
    returns[500, :3] -= [10, 12, 14]
    prices = to_prices(returns)
    (event,) = slcore.analyze(prices, "group-shocks", events=1).events.itertuples()
    assert (event.date, sorted(event.stocks)) == (prices.index[501], ["S00", "S01", "S02"])


@pytest.mark.parametrize("suffix", ["", " renamed"])
def test_a_fall_planted_in_real_makers_of_chip_equipment_is_listed_and_raised(real, suffix):
    prices = real.loc["2023":].dropna(axis=1).copy()
    prices.loc["2024-08-20":, CHIP_EQUIPMENT] *= [0.90, 0.86, 0.89]
    prices = prices.add_suffix(suffix)
    rivals = {ticker + suffix for ticker in CHIP_EQUIPMENT}
    events = slcore.analyze(prices, "group-shocks", events=20).events
    assert any(rivals <= set(stocks) for stocks in events["stocks"][events["date"] == "2024-08-20"])
    alerts = slcore.monitor(prices.loc[:"2024-08-20"], since="2024-08-20").alerts
    assert any(rivals <= set(stocks) for stocks in alerts["stocks"][alerts["kind"] == "group shock"])


def test_real_share_classes_are_always_one_company_and_volatile_rivals_never(real):
    returns = np.log(real.loc["2012":]).diff().iloc[1:]
    rivals = [("AMAT", "LRCX"), ("KLAC", "LRCX"), ("DHI", "LEN"), ("HAL", "SLB"), ("VTR", "WELL"), ("CFG", "KEY")]
    for peers in periods(standardise(returns.to_numpy())):
        company = pd.Series(peers.company, returns.columns)
        has_peers = pd.Series(peers.closest[:, 0] != NO_PEER, returns.columns)
        for first, second in CLASSES:
            assert company[first] == company[second] or not has_peers[[first, second]].all()
        if peers.start > 250:
            assert [pair for pair in rivals if company[pair[0]] == company[pair[1]]] == []


@pytest.mark.parametrize("suffix", ["", " renamed"])
@pytest.mark.parametrize("years", [("2017", "2017"), ("2016", "2017"), ("2019-06", "2020-05"), ("2021", "2021")])
def test_one_of_each_companys_classes_is_left_out_and_no_volatile_rival(real, years, suffix):
    returns = np.log(real.loc[years[0] : years[1]]).diff().iloc[1:].dropna(axis=1)
    twins = {ticker.removesuffix(suffix) for ticker in filters.duplicates(returns.add_suffix(suffix))}
    expected = {second for _, second in CLASSES if second in returns}
    assert twins >= expected
    assert twins - expected <= ({"WEC", "XEL", "EQR", "WTW"} if suffix else set())


def with_second_class():
    """The monitor's panel, in which S00 crashes and later turns volatile. TWIN is a thinly traded class of it."""
    returns = market()
    returns[700, 0] -= 25
    returns[760:, 0] += 6 * noise(len(returns) - 760, 1, 3)[:, 0]
    prices = to_prices(returns)
    return prices.assign(TWIN=prices["S00"] * np.exp(0.003 * noise(len(prices), 1, 5)[:, 0]))


@pytest.mark.parametrize("recipe", [name for name, each in QUESTIONS.items() if not each.stock_rules.skewness_filter])
def test_no_question_names_both_classes(recipe):
    events = slcore.analyze(with_second_class(), recipe, events=10).events
    assert len(events)
    assert not [stocks for stocks in events["stocks"] if {"S00", "TWIN"} <= set(stocks)]


def test_no_alert_rests_on_two_classes_alone():
    prices = with_second_class()
    alerts = slcore.monitor(prices, since=prices.index[690]).alerts
    named = [set(stocks) for stocks in alerts["stocks"]]
    assert {"S00", "TWIN"} not in named
    crash = alerts[alerts["raised"] == prices.index[701]]
    assert [kind for kind, stocks in crash[["kind", "stocks"]].to_numpy() if {"S00", "TWIN"} & set(stocks)] == [
        "company news"
    ]
