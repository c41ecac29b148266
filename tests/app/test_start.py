"""The short cuts of a start: the kept opening and the rearranged plotly.js."""

from dataclasses import replace
from unittest import mock

import pandas as pd
import pytest

from slcore.data.dataset import Dataset
from slcore.plots.embed import PLOTLY_JS
from slcore_app import bundle, opening
from tests.panels import shifted_prices

KEPT = opening.Opening("3 events", "The strongest is\nthis", ["A note"], {"traces": ["{}"]}, 12.5)


@pytest.fixture
def data():
    data = Dataset("test", shifted_prices(), "Simulated for a test.")
    assert opening.recall(data) is None
    opening.keep(data, KEPT)
    return data


def test_the_opening_returns_for_the_same_data_and_code_only(data):
    assert opening.recall(replace(data)) == KEPT
    nudged = data.prices.copy()
    nudged.iloc[5, 5] += 0.01
    for other in (
        replace(data, prices=nudged),
        replace(data, prices=data.prices.rename(columns={"S00": "X"})),
        replace(data, own_sectors=pd.Series("Banks", data.prices.columns)),
    ):
        assert opening.recall(other) is None
    with mock.patch("slcore.__file__", __file__):
        assert opening.recall(data) is None


def test_a_damaged_opening_is_ignored(data):
    whole = opening.path().read_bytes()
    for broken in (b"", b"\xff\n", whole[:-3], whole.replace(b"12.5", b"13.5")):
        opening.path().write_bytes(broken)
        assert opening.recall(data) is None


def test_an_opening_that_cannot_be_kept_is_done_without(data, monkeypatch):
    monkeypatch.setenv("SLCORE_CACHE_DIR", str(opening.path()))
    opening.keep(data, KEPT)
    assert opening.recall(data) is None


def test_both_rearrangements_fit_the_installed_plotly():
    """If this fails the dashboard still works, but starts a second later."""
    assert bundle.plotly_js() != PLOTLY_JS.read_bytes()
    assert bundle.plotly_js().count(b".need = ") == 1
    assert bundle.plotly_js().endswith(b"})));")


def test_a_bundle_of_another_shape_is_left_alone():
    for source in (b"Plotly.register([bar(),heatmap()]);", b"(self : this, () => { return 1 }));"):
        assert bundle.quickened(source) == source
