import numpy as np
import pytest

from slcore.data.files import read_files
from slcore.errors import AmbiguousFileError, SlcoreError
from tests.data.helpers import read, upload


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


def test_percentages_cannot_be_fractions(prices):
    with pytest.raises(SlcoreError, match="lose more than everything"):
        read((prices.pct_change() * 100).to_csv(), kind="returns")
