"""Under alpha, a huge change near an end is listed or named. It never passes in silence."""

import warnings

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.detection.detector import Detector
from slcore.detection.ends import untested_changes
from slcore.simulations.validation import NO_CHANGE
from tests.panels import noise


@pytest.mark.parametrize("options", [{}, {"phi": 0}, {"method": "dc"}], ids=str)
@pytest.mark.parametrize(("rows", "changed"), [(30, 1), (120, 1), (120, 10)])
def test_a_huge_change_is_listed_or_named(rows, changed, options):
    for position in (1, 2, 5, rows - 9, rows - 2, rows - 1):
        data = noise(rows, 10, position)
        data[position:, :changed] += 30
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            listed = any(abs(found - position) <= 2 for found in slcore.detect(data, **options).positions)
        named = any(f"at position {position} is too near an end" in str(each.message) for each in caught)
        assert listed != named, position


def test_the_note_can_give_the_date_and_other_changes_do_not_hide_it():
    data, dates = noise(200, 10), pd.bdate_range("2024-01-01", periods=200)
    data[100:] += 40
    data[150, 3] += 60
    data[198:, 0] -= 30
    data[:20, 5] = np.nan
    found = Detector(data, ragged=True).find()
    assert (found.positions, found._untested) == ([100], (198,))
    assert "on 2024-10-03 at position 198" in found.notes(dates)[0]
    assert Detector(data, ragged=True).find(count=1)._untested == ()


def test_a_spike_that_reverts_is_no_change():
    data = noise(200, 10)
    data[[1, 197]] += 30
    assert untested_changes(Detector(data).panel, []) == ()


@pytest.mark.parametrize("kind", NO_CHANGE)
def test_noise_is_named_no_more_often_than_the_test_alarms(kind):
    panels = (Detector(NO_CHANGE[kind](200, 30, np.random.default_rng(seed)), ragged=True).panel for seed in range(100))
    assert sum(bool(untested_changes(panel, [])) for panel in panels) <= 5
