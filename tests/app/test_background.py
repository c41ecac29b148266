"""The work that the server does ahead: it gives way to tabs, is dropped in time, and changes no result."""

import subprocess
import sys
import threading
import weakref

import pytest

from slcore.detection.detector import Detector
from slcore.errors import SlcoreError
from slcore.holdings.survey import Survey
from slcore.panel.sources import from_frame
from slcore.questions import QUESTIONS
from slcore.questions.ranked_shocks import RankedShocks
from slcore.settings import FitSettings
from slcore_app.explore import likely_next
from slcore_app.shared import fits
from slcore_app.shared.background import Background
from tests.app.test_pages import asking, slider_stops, sound, start, visit, words
from tests.panels import industry_returns, shifted_prices, to_prices

PATIENCE = 30  # seconds, which only a deadlock uses up


@pytest.fixture
def worker():
    started = Background()
    started.start()
    yield started
    started.stop()


def doing(*steps):
    for step in steps:
        step()
        yield


def fail(error):
    raise error


def test_a_new_plan_drops_the_old_one_after_its_current_step(worker):
    done = []
    began, replaced, ended = threading.Event(), threading.Event(), threading.Event()
    first = doing(lambda: (began.set(), replaced.wait(PATIENCE)), lambda: done.append("old step"))
    worker.plan("old prices", [first, doing(lambda: done.append("old job"))])
    assert began.wait(PATIENCE)
    worker.plan("new prices", [doing(lambda: done.append("new"), ended.set)])
    worker.plan("new prices", [doing(lambda: done.append("planned twice"))])
    replaced.set()
    assert ended.wait(PATIENCE)
    assert done == ["new"]


def test_a_failed_job_stops_no_other_and_only_a_surprise_is_logged(worker, caplog):
    ended = threading.Event()
    errors = [SlcoreError("Too few stocks."), ValueError("A surprise.")]
    worker.plan("prices", [*(doing(lambda error=error: fail(error)) for error in errors), doing(ended.set)])
    assert ended.wait(PATIENCE)
    assert [record.exc_info[1] for record in caplog.records if record.name == "slcore"] == errors[1:]


def test_no_step_begins_while_a_tab_is_served(worker):
    ended = threading.Event()
    with worker.held():
        worker.plan("prices", [doing(ended.set)])
        assert not ended.wait(0.3)
    assert ended.wait(PATIENCE)


def test_a_call_and_a_command_leave_no_work_behind(tmp_path):
    shifted_prices().to_csv(tmp_path / "simulated.csv")
    code = """if True:
        import sys, threading, slcore, slcore.cli
        slcore.stock(slcore.sample_prices()["2019":], "KO").events
        assert slcore.cli.main(["detect", sys.argv[1], "--events", "2"]) == 0
        frames = sys._current_frames()
        del frames[threading.get_ident()]
        print({frame.f_code.co_name for frame in frames.values()} - {"_worker"})
    """
    command = [sys.executable, "-c", code, tmp_path / "simulated.csv"]
    ran = subprocess.run(command, capture_output=True, text=True, check=True)
    assert ran.stdout.splitlines()[-1] == "set()"  # an idle thread of a pool waits in `_worker`


@pytest.fixture
def plans(monkeypatch):
    """The jobs of each plan that a page makes, which the test runs itself."""
    made = []
    monkeypatch.setattr(likely_next.BACKGROUND, "plan", lambda subject, jobs: made.append(list(jobs)))
    return made


@pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
def test_after_the_plan_no_page_searches_again_and_each_says_what_it_would_have_said(plans, monkeypatch):
    prices = to_prices(industry_returns(400))
    prices.iloc[300:, :6] *= 0.8

    def read_through(app):
        said = [words(sound(app.number_input(key="c").set_value(slider_stops(app)[40]).run()))]
        said += [words(sound(asking(app, recipe).run())) for recipe in [*QUESTIONS][1:]]
        return [*said, words(visit(app, "stock"))]

    unprepared = read_through(start(prices=prices))
    app = start(prices=prices)
    for job in plans[-1]:
        list(job)
    monkeypatch.setattr(Detector, "__init__", lambda *_, **__: fail(AssertionError("searched again")))
    for question in RankedShocks.__subclasses__():
        monkeypatch.setattr(question, "find_shocks", lambda _: fail(AssertionError("searched again")))
    assert read_through(app) == unprepared


def test_other_prices_drop_the_plan_on_any_page(plans):
    app = start(prices=shifted_prices())
    visit(app, "data")
    assert len(plans) == 1
    sound(app.selectbox(key="data").set_value("sample").run())
    assert plans[1:] == [[]]


@pytest.mark.parametrize(("room", "expected"), [(3, {"returns"}), (4, {"returns", "group-shocks"})])
def test_a_large_panel_gets_no_more_fits_than_are_kept(plans, monkeypatch, room, expected):
    monkeypatch.setattr(fits, "room_for", lambda dataset: room)
    monkeypatch.setattr(Survey, "ask", lambda *_: fail(AssertionError("surveyed")))
    start(prices=shifted_prices())
    fitted = set()
    fit_for = fits.fit_for
    monkeypatch.setattr(fits, "fit_for", lambda data, settings: fitted.add(settings.recipe) or fit_for(data, settings))
    for job in plans[-1]:
        list(job)
    assert fitted == expected


def test_old_cut_offs_make_room_before_the_other_questions_do():
    dataset = from_frame(shifted_prices())
    others = [FitSettings(recipe) for recipe in [*QUESTIONS][1:]]
    questions = [weakref.ref(fits.fit_for(dataset, settings)) for settings in others]
    cut_offs = []
    for limit in range(1, 31):
        settings = FitSettings(max_skew=limit)
        cut_offs.append(weakref.ref(fits.fit_for(dataset, settings)))
        fits.keep_longest(dataset, [settings, *others])
    assert all(fit() is not None for fit in questions)
    assert [fit().settings.max_skew for fit in cut_offs if fit() is not None] == [29, 30]
