import io
import zipfile

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore import SlcoreError, SlcoreWarning
from tests.event_studies.made_up import DAYS, levels, returns, study

FIVE, MOMENTUM, THREE = (
    "F-F_Research_Data_5_Factors_2x3_daily.csv",
    "F-F_Momentum_Factor_daily.csv",
    "ff3_daily_201909.csv",
)
MONTHLY = """Made up for a test, in the published layout.

{0}Mkt-RF{0}SMB{0}HML{0}RF
202001{0}  -1.50{0}  2.00{0} -99.99{0} 0.13
202002{0}   4.25{0}  1.00{0}   0.50{0} 0.12

 Annual Factors: January-December
{0}Mkt-RF{0}SMB{0}HML{0}RF
2020{0}  20.00{0}  1.00{0}   0.50{0} 0.45

Copyright
"""
FACTORS = returns(["Mkt-RF", "SMB", "HML"], seed=1).assign(RF=1e-4)
PRICES, EVENT = levels(returns()), [("A", DAYS[300])]


def test_published_files_are_joined_as_fractions_zipped_or_not(reference, tmp_path):
    folder = reference / "event-study"
    with zipfile.ZipFile(tmp_path / "momentum_CSV.zip", "w") as archive:
        archive.write(folder / MOMENTUM, MOMENTUM.replace(".csv", ".CSV"))
    factors = slcore.read_factors([folder / THREE, tmp_path / "momentum_CSV.zip", folder / FIVE])
    assert factors.columns.tolist() == ["Mkt-RF", "SMB", "HML", "RMW", "CMA", "Mom", "SMB3", "RF"]
    last = factors.loc["2025-11-28"].dropna()
    assert last.tolist() == pytest.approx([0.0054, -0.0035, 0.0036, -0.0073, -0.0001, 0.0018, 0.0002])
    assert factors.loc["2019-09-30", "SMB3"] == pytest.approx(-0.0014)


@pytest.mark.parametrize("separator", [",", "   "])
def test_a_monthly_file_loses_its_years_and_its_missing_values(separator):
    factors = slcore.read_factors(io.StringIO(MONTHLY.format(separator)))
    assert factors.index.strftime("%Y-%m-%d").tolist() == ["2020-01-31", "2020-02-29"]
    assert factors.iloc[0].tolist() == pytest.approx([-0.015, 0.02, np.nan, 0.0013], nan_ok=True)


def test_an_empty_row_does_not_end_the_table():
    text = "Date,SMB,HML\n20200102,0.5,1\n,,\n20200103,1.5,2\n\n20200106,2.5,3\n\nAnnual\n,SMB,HML\n2020,9,9\n"
    assert slcore.read_factors(io.StringIO(text))["SMB"].tolist() == [0.005, 0.015, 0.025]


def test_numbers_are_read_as_in_files_of_prices():
    cells = ["−1,250", "(0,5)", "2,5-", "n/a", "-99,99", "inf"]
    text = "Date;Mom\n" + "".join(f"{day:%d %b %Y};{cell}\n" for day, cell in zip(DAYS, cells, strict=False))
    with pytest.warns(SlcoreWarning, match="1 cell, first 'inf' in row 7") as caught:
        found = slcore.read_factors(io.StringIO(text))["Mom"].tolist()
    assert found == pytest.approx([-0.0125, -0.005, -0.025, np.nan, np.nan, np.nan], nan_ok=True) and len(caught) == 1


def test_fractions_are_not_divided_again():
    text = FACTORS.drop(columns="M").rename(columns={"Mkt-RF": "mktrf"}).to_csv()
    with pytest.warns(SlcoreWarning, match="read as fractions"):
        assert slcore.read_factors(io.StringIO(text))["Mkt-RF"].tolist() == pytest.approx(FACTORS["Mkt-RF"].tolist())


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (["Date,A,B\n2020-01-02,1,2\n"], "no table of factors"),
        ([",Mom\n20200102,0.5\n2020x103,1\n"], "cannot be read as factors. '2020x103' in row 3"),
        ([",SMB,HML\n20200102,0.5,1\n20200103,1\n20200106,1,1\n"], "Row 3"),
        ([",Mom\n20200102,0.5\n20200102,1\n"], "twice"),
        ([",Mom\n20200102,0.5\n20200103,1\n", MONTHLY.format(",")], "one frequency"),
        ([",Mom\n20200102,0.5\n", ",WML\n20200102,1.5\n"], "disagrees"),
        ([""], "empty"),
    ],
)
def test_other_files_are_refused(texts, message):
    with pytest.raises(SlcoreError, match=message):
        slcore.read_factors(list(map(io.StringIO, texts)))


@pytest.mark.parametrize(
    ("factors", "model", "message"),
    [
        (100 * FACTORS, "ff3", "Mkt-RF is in percent"),
        (FACTORS.assign(RF=0.01), "ff3", "RF is in percent"),
        (FACTORS / 100, "ff3", "too small"),
        (FACTORS, "carhart", "Add F-F_Momentum"),
        (FACTORS.resample("ME").sum(), "ff3", "factors are monthly and the prices daily"),
        (FACTORS.reset_index(), "ff3", "indexed by date"),
        (FACTORS[:200], "ff3", "no factors in the event window"),
    ],
)
def test_factors_that_do_not_suit_the_study_are_refused(factors, model, message):
    with pytest.raises(SlcoreError, match=message):
        study(PRICES, EVENT, model, factors=factors)


def test_a_day_that_the_prices_skip_is_compounded_into_the_next():
    prices = PRICES.assign(A=levels(FACTORS["Mkt-RF"] + FACTORS["RF"] + returns(seed=2)["A"] / 1000)).drop(DAYS[299])
    assert (
        study(prices, EVENT, "ff3", factors=FACTORS).by_day["AAR"].abs().max() < 1e-4 < FACTORS["Mkt-RF"].iloc[299] ** 2
    )


def test_monthly_prices_meet_monthly_factors_by_month():
    ends = pd.date_range("1990-01-31", periods=400, freq="BME")
    monthly = study(
        PRICES.set_axis(ends), [("A", ends[300])], "ff3", factors=FACTORS.set_axis(ends + pd.offsets.MonthEnd(0))
    )
    assert monthly.by_day.equals(study(PRICES, EVENT, "ff3", factors=FACTORS).by_day)
    assert "over months −5 to +10" in monthly.verdicts["All events"]


def test_the_q_factors_are_read(reference):
    monthly = slcore.read_factors(reference / "failing-files/q5_monthly.csv")
    assert list(monthly) == ["R_MKT", "R_ME", "R_IA", "R_ROE", "R_EG", "R_F"]
    assert monthly.index.to_period("M").tolist() == pd.period_range("2020-01", periods=48, freq="M").tolist()
    assert monthly.iloc[0][["R_MKT", "R_F"]].tolist() == pytest.approx([0.036838, 0.0025])
    daily = slcore.read_factors(reference / "failing-files/q5_daily.csv")
    assert daily.loc["2023-01-02", ["R_MKT", "R_F"]].tolist() == pytest.approx([0.002706, 0.0002])


@pytest.mark.parametrize(("model", "count"), [("q", 4), ("q5", 5)])
def test_the_q_models_are_least_squares_on_their_own_factors_beside_frenchs(model, count):
    names = ["R_MKT", "R_ME", "R_IA", "R_ROE", "R_EG"]
    rng = np.random.default_rng(1)
    q = pd.DataFrame(rng.normal(0, 1, (len(DAYS), 5)), DAYS, names).assign(R_F=rng.uniform(0, 0.05, len(DAYS)))
    french = pd.DataFrame(rng.normal(0, 1, (len(DAYS), 3)), DAYS, ["Mkt-RF", "SMB", "HML"]).assign(RF=0.01)
    files = [io.StringIO(table.to_csv(index_label="DATE")) for table in (q, french)]
    found = study(levels(returns()), [("A", DAYS[300])], model, factors=files)
    excess = (returns()["A"] - q["R_F"] / 100).to_numpy()
    regressors = np.c_[np.ones(len(DAYS)), q[names[:count]] / 100]
    betas = np.linalg.lstsq(regressors[35:285], excess[35:285])[0]
    np.testing.assert_allclose(found.abnormal_returns.iloc[0], (excess - regressors @ betas)[295:311], atol=1e-10)
