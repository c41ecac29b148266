import numpy as np
import pandas as pd
import pytest

from slcore.data.quality import find_flags, jump_flags, near_duplicates


@pytest.fixture
def clean():
    steps = np.random.default_rng(0).normal(0, 0.015, (300, 6))
    return pd.DataFrame(50 * np.exp(steps.cumsum(axis=0)), pd.bdate_range("2020-01-01", periods=300), list("ABCDEF"))


@pytest.fixture(scope="module")
def market(reference):
    return pd.read_parquet(reference / "prices" / "sp500_adjclose.parquet")


@pytest.mark.parametrize("rows", [0, 1, 300])
def test_clean_prices_have_no_flags(clean, rows):
    flags = find_flags(clean[:rows].assign(G=np.nan))
    assert flags.empty and list(flags) == ["ticker", "date", "kind", "detail"]


def test_each_planted_fault_is_flagged_once_on_its_day(clean):
    clean.iloc[100:, 0] /= 2
    clean.iloc[98:100, 0] = np.nan
    clean.iloc[50, 1] *= 100
    clean.iloc[201:210, 2] = clean.iloc[200, 2]
    clean.iloc[70, 3] = 0
    clean["F"] = clean["E"][120:] * 3
    before = clean.copy()
    flags = find_flags(clean)
    assert flags[["ticker", "date", "kind"]].to_numpy().tolist() == [
        ["A", clean.index[100], "split-sized jump"],
        ["B", clean.index[50], "spike that reverts"],
        ["C", clean.index[201], "stale run"],
        ["D", clean.index[70], "non-positive price"],
        ["F", pd.NaT, "near duplicate"],
    ]
    assert "with E" in flags["detail"].iloc[-1]
    assert clean.equals(before)


def test_a_shared_fault_does_not_make_twins(clean):
    clean.iloc[50] *= 100
    assert near_duplicates(np.log(clean).diff()) == []


def test_known_faults_in_real_prices(market):
    flags = find_flags(market).set_index(["ticker", "date"])["kind"].sort_index()
    assert flags["DHR", pd.Timestamp("2016-07-05")] == "split-sized jump"
    assert flags["JCI", pd.Timestamp("2007-07-02")] == "split-sized jump"
    assert "stale run" in set(flags["AMCR"])
    assert "JNJ" not in flags


@pytest.mark.parametrize("years", [("2000", "2024"), ("2020", "2020"), ("2022", "2022")])
def test_only_share_classes_are_twins(market, years):
    returns = np.log(market).diff().loc[years[0] : years[1]]
    pairs = near_duplicates(returns)
    assert [pair[:2] for pair in pairs] == [("FOX", "FOXA"), ("GOOG", "GOOGL"), ("NWS", "NWSA")]
    for kept, twin, correlation in pairs:
        assert correlation == pytest.approx(returns[kept].corr(returns[twin]), abs=0.01)


def flagged(prices):
    flags = jump_flags(prices)
    return set(zip(flags["ticker"], flags["date"], strict=True))


def test_real_crashes_are_seldom_flagged(market):
    flags = flagged(market["2007":])
    assert len(flags) <= 25
    assert not [ticker for ticker, date in flags if date == pd.Timestamp("2020-03-09")]
    assert not {("AIG", pd.Timestamp("2008-09-15")), ("NFLX", pd.Timestamp("2022-04-20"))} & flags


def test_a_fault_that_unrelated_stocks_share_is_flagged_both_times(reference):
    flags = flagged(pd.read_parquet(reference / "prices" / "sp500_2008_members.parquet")[:"2001"])
    days = pd.to_datetime(["2001-04-30", "2001-05-07"])
    assert {(ticker, day) for ticker in ("LH", "EQT", "DGX", "OKE", "ESRX") for day in days} <= flags


@pytest.mark.parametrize(
    ("factor", "rows", "share"),
    [(1 / 2, None, 0.95), (2, None, 0.95), (1 / 3, None, 0.95), (1 / 10, None, 0.95), (2 / 3, None, 0.7),
     (100, 1, 1), (0.01, 3, 1), (1 / 2, 1, 0.95)],
)  # fmt: skip
def test_planted_faults_are_flagged(market, factor, rows, share):
    prices, rng, planted = market["2007":], np.random.default_rng(0), set()
    values = prices.to_numpy(copy=True)
    for column, ticker in enumerate(prices):
        row = rng.choice(np.flatnonzero(values[:, column] > 0)[1:])
        values[row : rows and row + rows, column] *= factor
        planted.add((ticker, prices.index[row]))
    assert len(planted & flagged(pd.DataFrame(values, prices.index, prices.columns))) >= share * len(planted)


def test_a_halving_is_a_crash_if_peers_fell_too(clean):
    clean.iloc[200:, 0] /= 2
    assert flagged(clean) == flagged(clean["A"]) == {("A", clean.index[200])}
    clean.iloc[200:, 1:] *= 0.75
    assert not flagged(clean)


@pytest.mark.parametrize(("factor", "is_fault"), [(0.5, True), (100, True), (0.2, True), (2 / 3, False), (0.6, False)])
def test_a_jump_on_the_last_row_is_judged_by_its_ratio(clean, factor, is_fault):
    clean.iloc[-1, 0] *= factor
    assert jump_flags(clean)["kind"].tolist() == ["split-sized jump"] * is_fault
