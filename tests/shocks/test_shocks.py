import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.data import sample
from slcore.prepare.market import robust_market
from slcore.shocks.episodes import find_shocks
from slcore.shocks.peers import periods
from slcore.shocks.surprise import surprises
from slcore.simulations.planted_shocks import planted
from slcore.simulations.runner import Runner


def market(rows=400, industries=10, freq="B"):
    """Simulated returns in industries of six."""
    rng = np.random.default_rng(0)
    values = rng.normal(0, 0.01, (rows, 1)) + rng.normal(0, 0.008, (rows, industries)).repeat(6, axis=1)
    values += rng.normal(0, 0.008, values.shape)
    return pd.DataFrame(values, pd.date_range("2015-01-05", periods=rows, freq=freq))


def told(shock):
    return shock.start, shock.stop, sorted(shock.columns)


def naming(shocks, row, column):
    return [shock for shock in shocks if shock.start <= row < shock.stop and column in shock.columns]


@pytest.mark.parametrize(
    ("shape", "row"), [({}, 300), ({}, 399), ({"rows": 90}, 80), ({"freq": "W"}, 300), ({"industries": 5}, 300)]
)
@pytest.mark.parametrize("size", [0.1, -0.1])
def test_finds_a_whole_group_once(shape, row, size):
    returns = market(**shape)
    returns.iloc[row, 6:12] += size
    first, *others = find_shocks(returns)
    assert (told(first), first.peak) == ((row, row + 1, list(range(6, 12))), row)
    assert min(np.sign(size) * np.array(first.z)) > 4
    assert not [shock for shock in others if abs(shock.peak - row) <= 2 and 6 in shock.columns]


def test_an_episode_spans_its_days_and_swallows_its_rebound():
    returns = market()
    returns.iloc[300:304, :6] += np.array([-0.07, -0.12, -0.07, 0.06])[:, None]
    shocks = find_shocks(returns)
    assert (told(shocks[0]), shocks[0].peak) == ((300, 303, list(range(6))), 301)
    assert not naming(shocks, 303, 0)


def test_winners_and_losers_share_a_day_and_a_stranger_joins_neither():
    returns = market()
    returns.iloc[300, :6] += 0.1
    returns.iloc[300, [6, 7, 8, 9, 10, 11, 40]] -= 0.1
    assert sorted(map(told, find_shocks(returns)[:2])) == [(300, 301, list(range(6))), (300, 301, list(range(6, 12)))]


@pytest.mark.parametrize("moves", [[-0.36], [-3.0], [4.6, -4.6]])
def test_one_stocks_crash_or_bad_price_is_no_group(moves):
    returns = market()
    rows = range(60, 390, 25)
    for column, row in enumerate(rows):
        returns.iloc[row : row + len(moves), 4 * column] += moves
    shocks = find_shocks(returns)
    assert not [row for column, row in enumerate(rows) if naming(shocks, row, 4 * column)]


@pytest.mark.parametrize(("listed", "bounce"), [(0, 0.001), (240, 0.001), (0, 0.004)])
def test_share_classes_are_no_group_though_one_is_new_or_thinly_traded(listed, bounce):
    returns = market()
    returns[60] = returns[0] + np.diff(np.random.default_rng(1).normal(0, bounce, len(returns) + 1))
    returns.iloc[:listed, 60] = np.nan
    returns.iloc[350, [0, 60]] -= 0.3
    assert not naming(find_shocks(returns), 350, 0)


def test_later_rows_change_no_earlier_shock():
    returns = market()
    returns.iloc[200, :6] += 0.1
    whole, early = find_shocks(returns)[0], find_shocks(returns.iloc[:201])[0]
    assert (told(whole), whole.score) == (told(early), pytest.approx(early.score))


def test_peers_are_the_correlations_of_earlier_rows_even_for_a_new_listing():
    returns = market().to_numpy(copy=True)
    returns[:200, 1] = np.nan
    moves = surprises(returns)
    *_, peers = periods(moves)
    for other, since in ((1, 220), (2, 20), (30, 20)):
        plain = np.corrcoef(moves.own[since : peers.start, [0, other]].T)[0, 1]
        assert peers.correlation[0, other] == pytest.approx(plain, abs=0.05)


def test_the_list_is_ranked_and_every_member_moved_its_groups_way():
    returns = np.log(sample.stocks()).diff().iloc[1:]
    excess = returns.to_numpy() - robust_market(returns.to_numpy())[:, None]
    shocks = find_shocks(returns)
    assert len(shocks) > 36
    assert [shock.score for shock in shocks] == sorted((shock.score for shock in shocks), reverse=True)
    assert [shocks[0].years, shocks[9].years] == pytest.approx([33, 3.3], rel=0.02)
    for shock in shocks:
        moved = np.sign(shock.z[0]) * excess[shock.start : shock.stop, shock.columns].sum(axis=0)
        assert moved[-1] > 0
        assert (np.diff(moved) <= 0).all()


def test_flat_and_empty_series_do_no_harm():
    returns = market()
    returns.iloc[300, :6] += 0.1
    returns[60], returns[61] = 0.0, np.nan
    returns.iloc[100] = np.nan
    assert told(find_shocks(returns)[0]) == (300, 301, list(range(6)))


@pytest.mark.parametrize(("shape", "remedy"), [({"rows": 49}, "longer date range"), ({"industries": 1}, "Add stocks")])
def test_too_little_data_is_refused(shape, remedy):
    with pytest.raises(slcore.SlcoreError, match=remedy):
        find_shocks(market(**shape))


@pytest.fixture(scope="module")
def real(reference):
    return pd.read_parquet(reference / "prices" / "sp500_adjclose.parquet")


def test_the_top_100_hold_most_known_sector_news(reference, real):
    returns = np.log(real.loc["2006":]).diff().iloc[1:]
    shocks, found = find_shocks(returns)[:100], 0
    for date, stocks, _ in pd.read_csv(reference / "known-events.csv").itertuples(index=False):
        near = [shock for shock in shocks if abs(shock.peak - returns.index.get_loc(date)) <= 3]
        found += any(returns.columns[list(shock.columns[:10])].isin(stocks.split()).sum() >= 2 for shock in near)
    assert found >= 8


def test_the_planted_study_tells_groups_from_crashes(real):
    group, crash = planted(Runner(quick=True), real.loc["2018":]).rows
    assert float(group[1].split()[0]) >= 0.8
    assert float(crash[1].split()[0]) <= 0.1
