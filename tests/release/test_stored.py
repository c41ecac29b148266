"""What releases stored opens whole. Each file in stored/ is of simulated prices, by the release that it names."""

import io
import pickle
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.data import saved_list
from slcore.pickling import VERSION, restored
from slcore.settings import files

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")

STORED = Path(__file__).with_name("stored")
TABLES = {
    "returns": ["table"],
    "shocks": ["events", "stocks"],
    "portfolio": ["weights", "returns", "days"],
    "monitor": ["alerts", "moves"],
    "study": ["windows", "by_event", "tests"],
    "regression": ["table"],
    "horizon": ["table", "by_event"],
    "robustness": ["table"],
}


class Names(pickle.Unpickler):
    """Collects the names of slcore's that a pickle asks for."""

    def __init__(self, content):
        super().__init__(io.BytesIO(content))
        self.found = set()

    def find_class(self, module, name):
        if module.startswith("slcore"):
            self.found.add(f"{module}.{name}")
        return super().find_class(module, name)


def again(result):
    unpickler = Names(pickle.dumps(result))
    opened = unpickler.load()
    assert unpickler.found == {"slcore.pickling.restored"}
    return opened


@pytest.fixture(scope="module")
def latest():
    return pd.read_pickle(STORED / "988ca45.pickle.gz")


@pytest.mark.parametrize("name", TABLES)
def test_a_result_has_the_figures_that_it_had_and_is_pickled_again_as_plain_data(latest, name):
    for result in latest[name], again(latest[name]):
        for attribute in TABLES[name]:
            then = pd.DataFrame(latest["tables"][name, attribute]).select_dtypes(["number", "datetime"])
            assert len(then)
            pd.testing.assert_frame_equal(
                pd.DataFrame(getattr(result, attribute))[then.columns], then, check_freq=False, check_column_type=False
            )
        assert result._repr_html_()


def test_opened_results_can_be_taken_further(latest, tmp_path):
    for name in ("shocks", "portfolio", "monitor"):
        assert latest[name].plot().data
        assert latest[name].report(tmp_path / "report.html").stat().st_size
    assert len(latest["shocks"].at(events=1).events) == 1
    study = latest["study"]
    assert study.robustness().table["CAAR"].tolist() == pytest.approx(latest["robustness"].table["CAAR"].tolist())
    assert study.regress("size").table["coefficient"].equals(latest["regression"].table["coefficient"])
    assert latest["horizon"].plot().data and latest["horizon"].to_xlsx() and latest["regression"].to_latex()


@pytest.mark.parametrize("method", ["sl", "ocd", "chan"])
def test_an_online_detector_resumes_where_it_stopped(latest, method):
    detector, rows, alarm_row = latest["online"][method]
    for resumed in again(detector), detector:
        assert next(filter(None, map(resumed.update, rows))).row == alarm_row


def test_a_detection_and_a_stock_are_pickled_as_plain_data(latest):
    assert again(latest["detection"]).positions == [30]
    story = slcore.stock(slcore.sample_prices(index=True)["2020":], "KO", start="2021")
    assert again(story).summary == story.summary


def test_a_newer_pickle_is_refused():
    with pytest.raises(slcore.SlcoreError, match="Upgrade slcore"):
        restored(VERSION + 1, {})


@pytest.mark.parametrize("release", ["cd836da", "173cbdf"])
def test_unversioned_pickles_open(release, tmp_path):
    saved = pd.read_pickle(STORED / f"{release}.pickle.gz")
    for name, (positions, _) in saved["expected"].items():
        assert saved[name].positions == positions
    old = saved["volatility"]
    prices = old._result.panel.prices
    fresh = slcore.analyze(prices, "volatility", count=1, exclude=["SIM05"], start="2020-01-06", ragged=False)
    pd.testing.assert_frame_equal(old.events, fresh.events)
    assert old.left_out == {"SIM05": "excluded by you"}
    assert old.at(count=2).positions == fresh.at(count=2).positions
    assert again(old).events.equals(fresh.events)
    assert saved["group-shocks"].plot(event=1).data
    assert "SIM00" in saved["group-shocks"].report(tmp_path / "report.html").read_text("utf-8")


def test_an_unversioned_study_prints_as_it_did():
    def printed(*results):
        return [
            getattr(result, form)() for form in ("__repr__", "to_html", "to_latex", "_repr_html_") for result in results
        ]

    saved = pd.read_pickle(STORED / "173cbdf-study.pickle.gz")
    assert printed(saved["study"], saved["regression"]) == saved["printed"]
    assert printed(again(saved["study"]), again(saved["regression"])) == saved["printed"]


def test_the_cache_opens_and_its_index_is_said_to_lack_dividends(tmp_path, latest):
    shutil.copytree(STORED / "988ca45-cache", tmp_path / "cache")
    prices = slcore.load_prices(index=True)
    np.testing.assert_array_equal(prices, latest["cached"])
    assert "without its dividends" in slcore.stock(prices, "SIMA").summary


def test_the_saved_list_and_the_settings_open(tmp_path):
    shutil.copytree(STORED / "988ca45-config", tmp_path / "config")
    assert [(entry.ticker, entry.weight) for entry in saved_list.load()] == [("SIMA", 0.6), ("SIMB", 0.4)]
    settings = files.loads((STORED / "988ca45-settings.json").read_bytes())
    assert (settings.fit.recipe, settings.fit.ragged, settings.threshold.events) == ("beta", True, 3)
    assert (settings.fit.benchmark, settings.study.chosen_model) == (None, "market")
    assert settings.view.label("beta:2020-03-09") == "Oil"
