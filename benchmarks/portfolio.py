"""The Portfolio page in Chromium, on the real 500-stock panel."""

import time
from collections.abc import Iterator
from typing import Any

from benchmarks import browsing
from benchmarks.measure import Measure
from benchmarks.stock import on_the_real_panel
from tests.browser import harness

_COMPLETE = """words => document.querySelector("[data-test-script-state=notRunning] h1")
    && [words, "Tick an event"].every((text) => document.body.innerText.includes(text))"""


def _until_complete(page: Any, words: str, began: float) -> float:
    """Wait until the page with these words is whole, and return the seconds since `began`."""
    page.wait_for_function(_COMPLETE, arg=words, polling=20, timeout=300_000)
    return time.perf_counter() - began


def _page(browser: Any, together: float) -> Iterator[Measure]:
    """Time the first portfolio, and give the next one's time beside it. A visit on the sample has loaded the code."""
    with browsing.serving() as url:
        page = browser.new_page(viewport=browsing.WINDOW)
        page.goto(f"{url}/portfolio?data=sample")
        _until_complete(page, "This is a sample", 0)
        began = time.perf_counter()
        page.goto(f"{url}/portfolio")
        page.wait_for_selector("[data-chart=portfolio] .main-svg")
        chart = time.perf_counter() - began
        first = _until_complete(page, "An example portfolio", began)
        harness.settle(page)
        page.get_by_role("textbox", name="Your holdings").fill("NVDA 50%\nUNH 30%\nNFLX 20%")
        began = time.perf_counter()
        page.keyboard.press("Control+Enter")
        later = _until_complete(page, "these three stocks", began)
        page.close()
    detail = f"{first:.1f} s against {together:.1f} s; its chart after {chart:.1f} s; the next takes {later:.2f} s"
    yield Measure("First Portfolio page, over its questions together", first / together, "≤", 1, "×", detail)


def measures() -> Iterator[Measure]:
    return on_the_real_panel(_page)
