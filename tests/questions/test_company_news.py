import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.shocks.jumps import find_jumps
from slcore.shocks.peers import periods
from slcore.shocks.standardised import standardise
from tests.panels import industry_returns, to_prices

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
DAYS = pd.bdate_range("2020-01-01", periods=600)


def news(returns, **threshold):
    """Each event's row and stock, strongest first."""
    prices = to_prices(returns)
    events = slcore.analyze(prices, "company-news", **threshold or {"c": 6}).events.sort_values("rank")
    return [(prices.index.get_loc(event.date) - 1, *event.stocks) for event in events.itertuples()]


def test_a_sectors_day_is_no_companys_news_unless_one_fell_far_beyond_it():
    returns = industry_returns(industries=10)
    returns[300, :6] -= [14, 15, 16, 17, 18, 19]
    returns[400, :6] -= [8, 8, 8, 8, 8, 35]
    returns[500, [7, 20, 40]] -= [30, 22, 15]
    assert sorted(news(returns)) == [(400, "S05"), (500, "S07"), (500, "S20"), (500, "S40")]


def test_one_peers_own_news_does_not_explain_away_a_stocks():
    returns = industry_returns(industries=10)
    returns[300, :2] -= [25, 30]
    assert sorted(news(returns)) == [(300, "S00"), (300, "S01")]


def test_a_sole_peer_stands_for_the_sector():
    returns = industry_returns(industries=20, each=2)
    returns[300, :2] -= [25, 30]
    returns[400, 2] -= 25
    assert news(returns) == [(400, "S02")]


def test_the_score_is_the_formula_of_the_manual():
    returns = industry_returns(industries=10)
    returns[300, :4] -= [30, 20, 8, 5]
    shock = next(shock for shock in find_jumps(pd.DataFrame(returns / 100, DAYS)) if shock.columns == (0,))
    moves = standardise(returns / 100)
    correlation = next(peers.correlation[0].copy() for peers in periods(moves) if peers.start <= 300 < peers.stop)
    sigma, peers = moves.sigma[300], list(shock.peers)
    fall = -moves.z[300] * sigma
    implied = np.minimum(1, 2 * correlation[peers]) * fall[peers] * np.maximum(1, sigma[0] / sigma[peers])
    own = np.sqrt(min(fall[0], -moves.excess[300, 0]) ** 2 - (1.5 * np.sort(implied)[-2]) ** 2)
    dispersion = max(1, 1.4826 * np.median(np.abs(moves.z[300])))
    assert shock.score == pytest.approx(own / np.sqrt(sigma[0] * np.median(sigma) * dispersion))


def test_a_calm_stocks_modest_move_ranks_below_a_volatile_ones_large_one():
    returns = industry_returns(industries=10)
    returns[:, 0] = returns.mean(axis=1) + 0.3 * np.random.default_rng(1).standard_normal(600)
    returns[:, 30] *= 2
    returns[300, 0] -= 6  # about 20 of its own standard deviations
    returns[400, 30] -= 40  # about 15
    assert news(returns) == [(400, "S30"), (300, "S00")]


def test_a_weaker_sequel_is_the_same_news_and_a_stronger_one_does_not_erase_the_first():
    returns = industry_returns(industries=10)
    returns[[300, 302], 0] -= [30, 15]
    returns[[400, 402], 9] -= [15, 30]
    assert sorted(news(returns)) == [(300, "S00"), (400, "S09"), (402, "S09")]


def test_a_lost_split_is_marked_and_ranks_last():
    returns = industry_returns(industries=10)
    returns[300, 0] += 100 * np.log(0.5)
    returns[400, 9] -= 20
    events = slcore.analyze(to_prices(returns), "company-news", events=2).events
    assert events["rank"].tolist() == [2, 1]
    assert events["suspect"].str.contains("S00: split-sized jump").tolist() == [True, False]


@pytest.mark.parametrize(("later", "drift"), [(-1.0, -0.10), (1.0, 0.10)])
def test_the_event_study_says_whether_jumps_drift_on_or_reverse(later, drift):
    returns = industry_returns(900, industries=10)
    for stock, row in enumerate(range(300, 880, 20)):
        returns[row, 2 * stock] -= 25
        returns[row + 1 : row + 11, 2 * stock] += later
    prices = to_prices(returns)
    windows = slcore.event_study(prices, slcore.analyze(prices, "company-news", c=8)).windows.set_index("window")
    assert windows.loc["(+1, +10)", "CAAR"] == pytest.approx(drift, abs=0.02)
    assert windows.loc["(+1, +10)", "p_value"] < 0.001
    assert np.isnan(windows.loc["(0, 0)", "p_value"])


@pytest.mark.parametrize(("part", "needed"), [(np.s_[:40, :], "50 returns"), (np.s_[:, :7], "8 stocks")])
def test_too_little_data_is_refused_with_what_is_needed(part, needed):
    with pytest.raises(slcore.SlcoreError, match=f"Company news needs at least {needed}"):
        news(industry_returns()[part])


def test_real_news_corporate_actions_and_the_oil_crash(reference):
    prices = pd.read_parquet(reference / "prices/sp500_adjclose.parquet").loc["2006":]
    events = slcore.analyze(prices, "company-news", events=1000).events
    events = events.set_index([events["date"].dt.strftime("%Y-%m-%d"), events["stocks"].str[0]])
    assert events.loc["2022-04-20", "NFLX"][["name", "suspect"]].tolist() == ["Netflix", ""]
    assert events.loc[[("2007-07-02", "JCI"), ("2016-07-05", "DHR")], "suspect"].str.contains("split-sized").all()
    assert events.loc[("2022-05-18", "TGT"), "rank"] < 600
    sectors_days = pd.to_datetime(["2008-03-11", "2014-11-28", "2020-03-09", "2020-11-09", "2023-03-13"])
    assert not events.nlargest(200, "score")["date"].isin(sectors_days).any()
