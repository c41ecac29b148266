import numpy as np
import pandas as pd
import pytest

from slcore.data.quality import find_flags, near_duplicates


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
    assert flags["AIG", pd.Timestamp("2008-09-15")] == "split-sized jump"
    assert "stale run" in set(flags["AMCR"])
    assert "JNJ" not in flags


@pytest.mark.parametrize("years", [("2000", "2024"), ("2020", "2020"), ("2022", "2022")])
def test_only_share_classes_are_twins(market, years):
    returns = np.log(market).diff().loc[years[0] : years[1]]
    pairs = near_duplicates(returns)
    assert [pair[:2] for pair in pairs] == [("FOX", "FOXA"), ("GOOG", "GOOGL"), ("NWS", "NWSA")]
    for kept, twin, correlation in pairs:
        assert correlation == pytest.approx(returns[kept].corr(returns[twin]), abs=0.01)
