"""Threads share their work, and none waits for ever."""

import threading
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import pytest

from slcore.analysis.fitting import Fit
from slcore.detection.parallel import CORES, in_slices, parallel_map
from slcore.panel.sources import from_sample
from slcore.progress import silent
from slcore.questions import QUESTIONS
from slcore.settings import FitSettings, ThresholdSettings

PATIENCE = 60


@pytest.mark.parametrize(("recipe", "search"), [("returns", "_fit_detector"), ("company-news", "find_shocks")])
def test_threads_that_ask_one_fit_at_several_thresholds_search_once(recipe, search):
    fit = Fit(from_sample(), FitSettings(recipe))
    all_asking = threading.Barrier(4, timeout=PATIENCE)

    def ask(events):
        all_asking.wait()
        fit.answer(ThresholdSettings(events=events), silent)
        return fit.question

    kind = QUESTIONS[recipe]
    counted = mock.patch.object(kind, search, autospec=True, side_effect=getattr(kind, search))
    with counted as searches, ThreadPoolExecutor(4) as pool:
        questions = set(pool.map(ask, [1, 2, 3, 4]))
    assert len(questions) == searches.call_count == 1


def test_work_goes_on_while_every_worker_is_blocked():
    blocked = threading.Semaphore(0)
    released = threading.Event()

    def block(_):
        blocked.release()
        return released.wait(PATIENCE)

    with ThreadPoolExecutor(1) as other_tab:
        waits = other_tab.submit(list, parallel_map(block, range(CORES + 1)))
        assert all(blocked.acquire(timeout=PATIENCE) for _ in range(CORES))
        assert list(parallel_map(abs, [-1, -2, -3])) == [1, 2, 3]
        assert sum(in_slices(lambda part: part.stop - part.start, 10, 10**6)) == 10
        released.set()
        assert all(waits.result())
