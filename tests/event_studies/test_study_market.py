"""What the market is, and which column of the prices or the list is whose."""

import io

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore import SlcoreError, SlcoreWarning
from slcore.event_studies.tickers import match_tickers
from tests.event_studies.made_up import DAYS, levels, returns, study

CHANGES = returns([f"S{n}" for n in range(30)]).drop(columns="M")
PRICES = levels(CHANGES)


def test_a_stock_that_is_much_of_its_own_market_gets_a_warning_with_the_remedy():
    with pytest.warns(SlcoreWarning, match="S0 is 50% of the average stock.*Set market to an index"):
        slcore.event_study(PRICES[["S0", "S1"]], [("S0", DAYS[300])])
    together = [(f"S{n}", DAYS[300]) for n in range(12)]
    assert "are 40% of the average stock" in study(PRICES, together, market=None).warnings[0]
    assert not study(PRICES, together[:2], market=None).warnings
    assert not study(PRICES[["S0", "S1"]], together[:1], market="S1").warnings
    assert not study(PRICES[["S0", "S1"]], together[:1], "constant-mean", None).warnings


def test_the_market_is_the_plain_mean_but_for_the_returns_that_it_names():
    prices = PRICES.copy()
    prices.iloc[300:, 5] *= 100
    changes = prices.pct_change().iloc[300]
    robust, plain = (study(prices, [("S0", DAYS[300])], "market-adjusted", None, robust=r) for r in (True, False))
    assert plain.by_event["AR_day_0"][0] == pytest.approx(changes["S0"] - changes.mean())
    assert robust.by_event["AR_day_0"][0] == pytest.approx(changes["S0"] - changes.drop("S5").mean())
    assert f"S5 {changes['S5']:+.0%} on {DAYS[300]:%Y-%m-%d}" in " ".join(robust.notes)
    assert "less its flagged returns" in robust.method and "flagged" not in plain.method


def test_an_excluded_stock_is_not_in_the_market():
    found = study(PRICES, [("S0", DAYS[300]), ("S1", DAYS[300])], "market-adjusted", None, exclude=["S1", "S2"])
    changes = CHANGES.iloc[300].drop(["S1", "S2"])
    assert found.by_event["AR_day_0"].tolist() == pytest.approx([changes["S0"] - changes.mean()])
    assert found.left_out["reason"].tolist() == ["excluded by you"]


@pytest.mark.parametrize("market", [None, "KO"])
def test_the_oil_crash_is_no_data_fault_and_is_in_the_market(reference, market):
    prices = pd.read_parquet(reference / "prices/sp500_adjclose.parquet").loc["2018":"2020"]
    found = study(prices, [(ticker, "2020-03-09") for ticker in ("APA", "OXY", "MRO")], "market-adjusted", market)
    changes = prices.loc["2020-03-09"] / prices.loc["2020-03-06"] - 1
    normal = changes.mean() if market is None else changes[market]
    assert found.by_event["AR_day_0"].tolist() == pytest.approx((changes[["APA", "OXY", "MRO"]] - normal).tolist())
    assert not found.warnings and "fault" not in repr(found)


@pytest.mark.parametrize(
    ("columns", "tickers", "expected"),
    [
        (["daily_adjusted_KO", "daily_adjusted_PEP"], ["pep", "KO", "daily"], [1, 0, -1]),
        (["KO US Equity", "BRK/B US Equity", "SPX Index"], ["BRK.B", "KO", "US"], [1, 0, -1]),
        (["ko_us_d", "pep_us_d"], ["KO", "D"], [0, -1]),
        (["KO_2020", "KO_close", "PEP-prices", "GE"], ["KO", "PEP"], [-1, 2]),
        (["BRK-B", "GSK.L", "Bank of America", "Visa A"], ["B", "BRK", "L", "BANK", "A", "", "GSK"], [-1] * 6 + [1]),
        (["GM (12079)", "GM"], ["GM", "gm"], [1, 1]),
    ],
)
def test_a_ticker_finds_the_one_longer_name_that_holds_it(columns, tickers, expected):
    assert match_tickers(tickers, pd.Index(columns)).tolist() == expected


@pytest.mark.parametrize("market", ["MKT Index", "SPY"])
@pytest.mark.parametrize("row", ["7;{};{};{}", "7;{1};{0};{2}"])
def test_a_column_of_each_events_market_is_not_the_tickers(market, row):
    text = "\n".join(row.format(ticker, market, "2021-02-16") for ticker in ("S0", "S1", "Q", "R"))
    found = study(PRICES.rename(columns={"S9": market}), io.StringIO(text), market=None)
    assert found.by_event["ticker"].tolist() == ["S0", "S1"] and f"names {market!r}" in found.notes[0]


def test_shapes_of_real_exports(reference):
    folder = reference / "failing-files"
    prices = slcore.read_prices(folder / "request_prices.csv")
    found = study(prices, folder / "request_no_header.csv", market=None)
    assert found.by_event["ticker"].tolist() == ["WESTA", "WESTB"]
    assert found.left_out["reason"].tolist() == ["no such ticker in the prices"] * 4
    found = study(slcore.read_prices(folder / "names_in_files"), [("WESTA", "2022-02-16")], "constant-mean", None)
    assert "WESTA as daily_adjusted_WESTA" in found.notes[0]
    with pytest.raises(SlcoreError, match="dates but no tickers"):
        study(prices, folder / "events_dates_only.csv", market=None)
    with pytest.raises(SlcoreError, match=r"a sheet per factor.*as a DataFrame"):
        slcore.read_factors(folder / "factor_per_sheet.xlsx")


def test_the_market_compounds_over_a_day_that_the_prices_skip():
    factors = returns(["Mkt-RF", "SMB", "HML"], seed=1).drop(columns="M").assign(RF=0.001)
    noise = np.random.default_rng(0).normal(0, 1e-9, len(DAYS))
    prices = PRICES.assign(S0=levels(factors["Mkt-RF"] + factors["RF"] + noise)).drop(DAYS[299])
    assert study(prices, [("S0", DAYS[300])], "ff3", None, factors=factors).by_day["AAR"].abs().max() < 1e-7
