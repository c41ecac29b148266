"""The threshold map says what an analysis at each of its thresholds finds."""

import numpy as np
import pytest

import slcore
from slcore.present.figures import threshold_map

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")


@pytest.mark.parametrize("recipe", ["returns", "company-news"])
def test_its_bars_and_counts_are_those_of_an_analysis_at_that_threshold(recipe):
    prices = slcore.sample_prices()["2018":]
    drawn = threshold_map.packed(threshold_map.trace(slcore.analyze(prices, recipe, events=4)._result))
    assert drawn["ticks"]
    assert all(drawn["floor"] <= tick <= drawn["top"] for tick in drawn["ticks"])
    assert len(drawn["counts"]) >= 5
    for events, low, high in [drawn["counts"][k] for k in np.linspace(0, len(drawn["counts"]) - 1, 6).astype(int)]:
        c = (low + high) / 2
        found = slcore.analyze(prices, recipe, c=c)
        assert len(found.events) == events
        crossed = sorted(day for day, bottom, top in drawn["bars"] if bottom < c <= top)
        assert crossed == sorted(found.table["date"].dt.strftime("%Y-%m-%d"))
