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


def test_gross_returns_are_reported(prices):
    assert "gross returns" in read((1 + prices.pct_change()).to_csv()).warnings[0]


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
