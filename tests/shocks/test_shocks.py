import json

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.data import sample
from slcore.panel.robust import robust_market
from slcore.questions import ask
from slcore.settings import files
from slcore.shocks.constants import DEFAULT, Constants
from slcore.shocks.episodes import find_shocks
from slcore.shocks.peers import periods
from slcore.shocks.standardised import standardise
from slcore.simulations import planted_shocks
from slcore.simulations.planted_shocks import planted, removals
from slcore.simulations.plantings import GROUPS, NO_GROUPS
from slcore.simulations.runner import Runner

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")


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


def test_a_stronger_shock_does_not_hide_a_later_one_with_which_it_shares_a_stock():
    returns = market()
    returns[6] = (returns[0] + returns[6]) / 2  # related to both industries
    returns.iloc[300, :7] -= 0.15
    returns.iloc[302, 6:12] -= 0.09
    assert list(map(told, find_shocks(returns)[:2])) == [(300, 301, list(range(7))), (302, 303, list(range(6, 12)))]


def test_strangers_that_jump_on_one_day_are_no_group():
    returns = market(rows=1000)
    returns.iloc[900, ::6] -= 0.15
    assert [shock for shock in find_shocks(returns) if shock.peak == 900] == []


def test_z_and_the_score_are_the_formulas_of_the_manual():
    returns = market()
    returns.iloc[300, :4] -= [0.16, 0.12, 0.10, 0.08]
    returns.iloc[300, 30] += 0.09
    shock, moves = find_shocks(returns)[0], standardise(returns.to_numpy())
    assert told(shock) == (300, 301, [0, 1, 2, 3])
    excess = returns.sub(returns.mean(axis=1), axis=0)
    plain_z = excess.iloc[300] / np.sqrt((excess.iloc[:300] ** 2).ewm(alpha=1 / 60).mean().iloc[-1])
    assert shock.z == pytest.approx(plain_z[list(shock.columns)].tolist(), rel=0.1)

    correlation = next(peers.correlation.copy() for peers in periods(moves) if peers.start <= 300 < peers.stop)
    u = np.abs(moves.z[300]) * (moves.sigma[300] / np.median(moves.sigma[300])) ** 0.25
    members, others, total = u[:4], u[4:], 0
    for stock, size in enumerate(members):
        capped = min(size, np.sort(members)[-2])
        gain = 16 * capped**2 / (capped**2 + 36)
        turbulence = np.log(((others >= 0.6 * size).sum() / (4 / (3 * np.pi * size**3)) + 500) / (60 + 500))
        closer = (correlation[4:, :4].mean(axis=1) > correlation[stock, :4].sum() / 3).sum()
        total += gain - turbulence - np.log(1 + closer)
    assert shock.score == pytest.approx(total / (1 + 0.1 * 3))


def test_later_rows_change_no_earlier_shock():
    returns = market()
    returns.iloc[200, :6] += 0.1
    whole, early = find_shocks(returns)[0], find_shocks(returns.iloc[:201])[0]
    assert (told(whole), whole.score) == (told(early), pytest.approx(early.score))


def test_peers_are_the_correlations_of_earlier_rows_even_for_a_new_listing():
    returns = market().to_numpy(copy=True)
    returns[:200, 1] = np.nan
    moves = standardise(returns)
    *_, peers = periods(moves)
    for other, since in ((1, 220), (2, 20), (30, 20)):
        plain = np.corrcoef(moves.z[since : peers.start, [0, other]].T)[0, 1]
        assert peers.correlation[0, other] == pytest.approx(plain, abs=0.05)


def test_the_list_is_ranked_and_every_member_moved_its_groups_way():
    returns = np.log(sample.stocks()).diff().iloc[1:]
    excess = returns.to_numpy() - robust_market(returns.to_numpy(), look_ahead=False)[:, None]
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


def test_health_insurers_three_days_after_a_shock_to_other_insurers(reference):
    prices = pd.read_parquet(reference / "prices" / "sp500_2008_members.parquet").loc[:"2006"]
    events = slcore.analyze(prices, "group-shocks", events=40).events
    named = events["stocks"][events["date"] == "2004-10-19"]
    assert any({"CI", "AET", "UNH", "HUM", "WLP", "CVH"} <= set(stocks) for stocks in named)


@pytest.fixture(scope="module")
def real_shocks(real):
    returns = ask(real, "group-shocks", start="2006-01-01").prepared.returns
    return returns, find_shocks(returns)


def test_real_strangers_that_reported_on_one_day_are_no_leading_group(real_shocks):
    returns, shocks = real_shocks
    groups = [set(returns.columns[list(shock.columns)]) for shock in shocks[:100]]
    for strangers in ({"FTNT", "GNRC", "RMD"}, {"PAYC", "GNRC", "RMD"}, {"ZTS", "FIS"}):
        assert max(len(strangers & group) for group in groups) < 2


@pytest.mark.parametrize(("c", "released"), [(32.5, 10), (28.3, 20), (19.7, 100), (12.2, 500)])
def test_a_saved_threshold_gives_about_as_many_events_as_in_the_release(real_shocks, c, released):
    """Within a fifth, or within two standard deviations of a Poisson count where that is more."""
    saved = {"format": "slcore-settings", "version": 1, "settings": {"recipe": "group-shocks", "c": c}}
    c = files.loads(json.dumps(saved)).threshold.c
    shown = sum(shock.score >= c for shock in real_shocks[1])
    assert abs(shown - released) <= max(0.2 * released, 2 * released**0.5)


def test_the_planted_study_tells_groups_from_unrelated_jumps(real):
    shares = {kind: float(top.split()[0]) for kind, top, _ in planted(Runner(quick=True), real).rows}
    assert np.mean([shares[kind] for kind in GROUPS]) >= 0.6
    assert np.mean([shares[kind] for kind in NO_GROUPS]) <= 0.05


def test_every_constant_is_taken_out_in_turn_and_the_peers_keep_out_false_groups(real, monkeypatch):
    taken_out = {name for change in planted_shocks.REMOVALS.values() for name in change}
    assert taken_out == set(Constants._fields)
    monkeypatch.setattr(planted_shocks, "REMOVALS", {"None": {}, "Peers": {"peers": 10 * DEFAULT.peers}})
    with_peers, without = removals(Runner(quick=True), real.loc["2015":]).rows
    assert float(without[3]) > float(with_peers[3])
