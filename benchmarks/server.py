"""The dashboard's server on the real 500-stock panel: how soon it shows a chart, and how much memory it takes."""

import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

import psutil

from benchmarks import browsing
from benchmarks.browsing import open_page, over_the_release, serving, timed
from benchmarks.measure import Measure
from slcore.questions import QUESTIONS
from tests.browser import harness

CUT_OFFS = 30
_LATER_STARTS = 3


def _first_chart(browser: Any, release: bool, compiled: bool) -> float:
    """Time the command `slcore` until Explore's marks are drawn, in a tab that has nothing cached."""
    with browser.new_page(viewport=browsing.WINDOW) as page:
        began = time.perf_counter()
        with serving(release, compiled) as url:
            page.goto(url)
            page.wait_for_selector(f"{harness.CHART} .marks", timeout=300_000)
            return time.perf_counter() - began


@contextmanager
def _sizes() -> Iterator[list[float]]:
    """Keep adding the server's resident GB to a list."""
    (server,) = (child for child in psutil.Process().children() if "slcore_app" in child.cmdline())
    sizes: list[float] = []
    ended = threading.Event()

    def sample() -> None:
        while not ended.wait(0.05):
            sizes.append(server.memory_info().rss / 1e9)

    sampler = threading.Thread(target=sample)
    sampler.start()
    try:
        yield sizes
    finally:
        ended.set()
        sampler.join()


def _memory(browser: Any) -> Measure:
    """Open Explore, Stock and Monitor in three tabs, ask every question, and then change the cut-off many times."""
    with serving() as url, _sizes() as sizes, ExitStack() as tabs:
        page = tabs.enter_context(open_page(browser, url))
        tabs.enter_context(open_page(browser, f"{url}/stock?story=NVDA"))
        tabs.enter_context(open_page(browser, f"{url}/monitor?as_of=2020-03-16"))
        for question in reversed(QUESTIONS.values()):
            timed(page, page.get_by_test_id("stSidebar").get_by_text(question.short_name, exact=True).click)
        fitted = sizes[-1]
        page.get_by_text("Advanced").click()
        for k in range(1, CUT_OFFS + 1):
            page.get_by_role("spinbutton", name="Skewness cut-off").fill(f"{0.5 + 0.1 * k:.1f}")
            timed(page, partial(page.keyboard.press, "Enter"))
            time.sleep(10 if k % 10 == 0 else 0)  # now and then, the work that is done ahead gets to its end
    detail = f"{fitted:.2f} GB with all questions fitted, and {sizes[-1]:.2f} GB at the end"
    return Measure(
        f"Server's peak memory, with three tabs and {CUT_OFFS} cut-offs", max(sizes), "≤", 1.5, " GB", detail
    )


def measures() -> Iterator[Measure]:
    browsing.compile_both()
    with browsing.chromium() as browser:
        yield over_the_release(
            "First chart after installing", partial(_first_chart, browser, compiled=False), 1, target=1
        )
        later_start = partial(_first_chart, browser, compiled=True)
        yield over_the_release("First chart on a later start", later_start, _LATER_STARTS, target=0.7)
        yield _memory(browser)
