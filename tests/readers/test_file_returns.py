import numpy as np
import pandas as pd
import pytest

from slcore.errors import AmbiguousFileError, SlcoreError
from slcore.readers import read_files
from tests.readers.helpers import read, upload


@pytest.mark.parametrize("skip", [0, 1])
@pytest.mark.parametrize(
    ("kind", "write"),
    [
        ("returns", lambda r: r.to_csv()),
        ("percent-returns", lambda r: (r * 100).to_csv()),
        ("percent-returns", lambda r: (r * 100).to_csv(float_format="%.12f%%")),
        ("log-returns", lambda r: "Log returns\n" + np.log1p(r).to_csv()),
        ("returns", lambda r: r.rename_axis(columns="Ticker").stack().rename("RET").to_csv()),
    ],
)
def test_returns_give_back_the_prices(prices, kind, write, skip):
    reading = read(write(prices.pct_change()[skip:]))
    assert reading.kind == kind
    assert "not prices" in reading.warnings[0]
    assert reading.prices.index.equals(prices.index)
    np.testing.assert_allclose(reading.prices, 100 * prices / prices.iloc[0])


def test_a_late_series_loses_no_return(prices):
    prices.iloc[:10, 1] = np.nan
    reading = read(np.log(prices).diff().to_csv(), kind="log-returns")
    np.testing.assert_allclose(reading.prices["AZO"], 100 * prices["AZO"] / prices["AZO"].iloc[10])
    assert reading.warnings == []


def test_files_are_joined_before_compounding(prices):
    returns = prices.pct_change()
    found = read_files([upload(returns[20:].to_csv()), upload(returns[:20].to_csv())]).prices
    np.testing.assert_allclose(found, 100 * prices / prices.iloc[0])


def test_an_unclear_unit_is_asked(prices):
    with pytest.raises(AmbiguousFileError, match="--kind"):
        read((prices.pct_change() * 8).to_csv())


def test_prices_and_returns_do_not_mix(prices):
    with pytest.raises(AmbiguousFileError, match="one kind"):
        read_files([upload(prices.to_csv()), upload(prices.pct_change().to_csv())])
    assert "'R'" in read(prices.assign(R=prices["AAPL"].pct_change()).to_csv()).warnings[0]


def test_gross_returns_are_asked_about_unless_they_are_called_returns(prices):
    gross = prices / prices.shift()
    with pytest.raises(AmbiguousFileError) as asked:
        read(gross.to_csv())
    assert list(asked.value.choices) == ["gross-returns", "prices"]
    named = gross.rename_axis(columns="Ticker").stack().rename("Return")
    for reading in (read(gross.to_csv(), kind="gross-returns"), read(named.to_csv())):
        np.testing.assert_allclose(reading.prices, 100 * prices / prices.iloc[0])


@pytest.fixture(scope="module")
def wild():
    """Returns whose two readings end far apart. CMA and LOG are tickers, and no factor or logarithm."""
    days = pd.bdate_range("2020-01-02", periods=300, name="Date")
    changes = np.random.default_rng(0).normal(0.002, [0.01, 0.04], (300, 2)).round(6)
    return pd.DataFrame(changes, days, pd.Index(["CMA", "LOG"], name="Ticker"))


@pytest.mark.parametrize(("scale", "unit"), [(1, ""), (100, "percent-")])
def test_unlabelled_returns_are_asked_about_with_both_ends(wild, scale, unit):
    ends = {f"{unit}returns": (1 + wild["LOG"]).prod(), f"{unit}log-returns": np.exp(wild["LOG"].sum())}
    with pytest.raises(AmbiguousFileError, match="--kind") as asked:
        read((wild * scale).to_csv())
    assert list(asked.value.choices) == list(ends)
    for kind, end in ends.items():
        assert f"×{end:.2f}" in str(asked.value) and f"×{end:.2f}" in asked.value.choices[kind]
        assert read((wild * scale).to_csv(), kind=kind).prices["LOG"].iloc[-1] == pytest.approx(100 * end)


def test_files_that_are_alike_one_by_one_are_asked_about_together(wild):
    with pytest.raises(AmbiguousFileError, match="simple or log"):
        read_files([upload(wild[start : start + 10].to_csv()) for start in range(0, 300, 10)])


@pytest.mark.parametrize("heading", ["Return", "ret", "Daily Return"])
def test_a_heading_that_names_no_kind_settles_nothing(wild, heading):
    with pytest.raises(AmbiguousFileError, match="simple or log"):
        read_files(upload(wild.stack().rename(heading).to_csv(), "french_logistics.csv"))


@pytest.mark.parametrize(
    ("kind", "write"),
    [
        ("returns", lambda r: upload(r.stack().rename("RET").to_csv())),
        ("returns", lambda r: upload(r.stack().rename("ret").to_frame().assign(shrcd=11).to_csv())),
        ("returns", lambda r: upload(r.stack().rename("simple_return").to_csv())),
        ("returns", lambda r: upload(r.to_csv(), "pct_change.csv")),
        ("percent-returns", lambda r: upload("Average Value Weighted Returns -- Daily\n" + (100 * r).to_csv())),
        ("percent-returns", lambda r: upload((100 * r).rename(columns={"CMA": "Mkt-RF"}).to_csv())),
        ("log-returns", lambda r: upload(r.to_csv(), "daily_log_returns.csv")),
        ("log-returns", lambda r: upload(r.stack().rename("logret").to_csv())),
        ("log-returns", lambda r: upload(r.add_suffix(" lnret").to_csv())),
        ("percent-log-returns", lambda r: upload((100 * r).stack().rename("Log return (%)").to_csv())),
    ],
)
def test_a_heading_or_a_vendor_settles_the_kind(wild, kind, write):
    reading = read_files(write(wild))
    ends = np.exp(wild.sum()) if "log" in kind else (1 + wild).prod()
    assert reading.kind == kind
    np.testing.assert_allclose(reading.prices.iloc[-1], 100 * ends)


def test_a_value_below_minus_one_is_a_log_return(wild):
    crashed = wild.copy()
    crashed.iloc[100, 1] = -1.3
    np.testing.assert_allclose(read(crashed.to_csv()).prices.iloc[-1], 100 * np.exp(crashed.sum()))


def test_a_volume_under_any_name_is_reported_and_a_wild_price_is_not():
    rng = np.random.default_rng(0)
    steps = rng.standard_normal((300, 2))
    columns = {"Calm": 50 * np.exp(0.01 * steps[:, 0].cumsum()), "Wild": 1e4 * np.exp(0.25 * steps[:, 1].cumsum())}
    frame = pd.DataFrame(columns, pd.bdate_range("2021-01-04", periods=300, name="Date"))
    assert read(frame.to_csv()).warnings == []
    reading = read(frame.assign(XQ=rng.lognormal(14, 0.3, 300).round()).to_csv())
    assert list(reading.prices) == ["Calm", "Wild", "XQ"]
    assert reading.warnings == ["Read as prices, though they jump about like volumes: 'XQ'. If they are, exclude them."]


@pytest.mark.parametrize("step", ["W", "ME", "QE"])
def test_no_real_price_passes_for_a_volume(reference, step):
    real = pd.read_parquet(reference / "prices/sp500_adjclose.parquet").resample(step).last()
    for part in (real.tail(120), real.loc[:"2009-03"].tail(40)):
        assert [warning for warning in read(part.to_csv()).warnings if "volumes" in warning] == []


def test_percentages_cannot_be_fractions(prices):
    with pytest.raises(SlcoreError, match="lose more than everything"):
        read((prices.pct_change() * 100).to_csv(), kind="returns")
