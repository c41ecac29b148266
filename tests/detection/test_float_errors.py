"""The caller's settings for floating-point errors change no result, and are left as they were."""

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.detection.parallel import parallel_map

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")


def simulated():
    noise = np.random.default_rng(1).standard_normal((400, 10))
    noise[330:, :3] += 3
    return noise


def prices():
    days = pd.bdate_range("2020-01-01", periods=400)
    return pd.DataFrame(100 * np.exp(np.cumsum(simulated() / 100, axis=0)), days, [f"S{n}" for n in range(10)])


CALLS = {
    "detect": lambda: slcore.detect(simulated(), c=10, phi=1e-3).positions,
    "locate": lambda: slcore.locate(simulated(), phi=1e-3),
    "analyze": lambda: slcore.analyze(prices(), c=10).at(c=5).events.to_csv(),
    "path": lambda: slcore.analyze(prices(), c=10).path.to_csv(),
    "monitor": lambda: slcore.monitor(prices(), since="2021-03-01").alerts.to_csv(),
    "event_study": lambda: slcore.event_study(prices(), [("S0", "2021-04-07"), ("S1", "2021-04-08")]).windows.to_csv(),
    "threads": lambda: list(parallel_map(lambda power: np.float64(1e-200) ** power, [1, 2, 3])),
}


@pytest.mark.parametrize("name", CALLS)
def test_raising_on_every_error_changes_no_result(name):
    with np.errstate(all="raise"):
        strict = CALLS[name]()
        assert set(np.geterr().values()) == {"raise"}
    assert strict == CALLS[name]()


def test_a_panel_whose_noise_is_nearly_white(reference):
    panel = np.loadtxt(reference / "failing-files" / "seterr_panel.csv", delimiter=",")
    with np.errstate(all="raise"):
        assert slcore.detect(panel).positions == [pytest.approx(180, abs=5)]
        assert slcore.locate(panel) == pytest.approx(180, abs=5)
