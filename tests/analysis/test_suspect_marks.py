"""An event that rests on a flagged price is marked in every table."""

import pytest

import slcore
from tests.panels import noise, to_prices

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")


@pytest.mark.parametrize("recipe", ["returns", "market-adjusted", "volatility", "paper"])
def test_a_lost_split_marks_its_change_points_wherever_they_are_dated(recipe):
    for seed in range(12):
        prices = to_prices(noise(250, 12, seed))
        prices.iloc[100 + seed :, 3] /= 2
        result = slcore.analyze(prices, recipe, count=1 + seed % 3, max_skew=None)
        for number in result.events.query("suspect != ''")["event"]:
            rows = result.table[result.table["event"] == number]
            assert (rows["suspect"] != "").any()
            assert all("S03" in row.suspect for row in rows.itertuples() if "S03" in row.affected)
            assert (result.stocks.query(f"event == {number} and ticker == 'S03'")["suspect"] != "").all()
        if recipe == "returns":
            assert result.events["suspect"].str.contains("S03").any()
