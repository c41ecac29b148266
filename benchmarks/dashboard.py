"""Explore in Chromium, on the real 500-stock panel, beside an earlier release."""

import time
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from benchmarks import browsing
from benchmarks.browsing import Lap, beside_the_release, serving, timed
from benchmarks.measure import Measure
from slcore.questions import QUESTIONS
from tests.browser import harness

READING = 15  # seconds for which the page is open before the question changes


def _slider_clicks(browser: Any, release: bool) -> tuple[list[Lap], float]:
    """Click at 15 places, from the moment at which a new server's first page is drawn. Also give the most MB sent."""
    frames: list[int] = []
    laps = []
    sent = []
    with serving(release) as url, browser.new_page(viewport=browsing.WINDOW) as page:
        page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: frames.append(len(frame))))
        page.on("response", lambda reply: frames.append(int(reply.headers.get("content-length", 0))))
        page.goto(url)
        harness.settle(page)
        for share in np.random.default_rng(0).permutation(np.linspace(0.04, 0.96, 15)):
            frames.clear()
            laps.append(timed(page, partial(page.mouse.click, *harness.slider_point(page, share))))
            sent.append(sum(frames) / 1e6)
    return laps, max(sent)


def _slider(browser: Any) -> Iterator[Measure]:
    now, sent = _slider_clicks(browser, release=False)
    then, sent_then = _slider_clicks(browser, release=True)
    marks = [[lap.marks for lap in laps] for laps in (now, then)]
    idle = [[lap.idle for lap in laps] for laps in (now, then)]
    yield beside_the_release("Click on the slider until the marks are drawn, slowest", marks[0], marks[1], 0.5)
    yield beside_the_release("Click on the slider until the page is idle, median", idle[0], idle[1], 0.5, slowest=False)
    yield Measure("Sent for a click on the slider, most", sent, "≤", 1, " MB", f"{sent_then:.2f} MB in the release")


def _question_changes(browser: Any, release: bool) -> list[float]:
    """Ask each other question that a version has on a new server, starting with the one that it prepares last."""
    with serving(release) as url, browser.new_page(viewport=browsing.WINDOW) as page:
        page.goto(url)
        page.wait_for_selector(f"{harness.CHART} .marks")
        time.sleep(READING)
        sidebar = page.get_by_test_id("stSidebar")
        buttons = [sidebar.get_by_text(question.short_name, exact=True) for question in QUESTIONS.values()]
        return [timed(page, button.click).idle for button in reversed(buttons[1:]) if button.count()]


def measures() -> Iterator[Measure]:
    browsing.compile_both()
    with browsing.chromium() as browser:
        yield from _slider(browser)
        now = _question_changes(browser, release=False)
        then = _question_changes(browser, release=True)
        yield beside_the_release(
            f"Change of question after {READING} s until the page is idle, slowest", now, then, 0.7
        )
