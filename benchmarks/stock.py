"""The Stock page in Chromium, on the real 500-stock panel."""

import os
import time
import warnings
from collections.abc import Callable, Iterator
from typing import Any
from unittest import mock

import slcore
from benchmarks import browsing
from benchmarks.measure import Measure, seconds
from slcore.holdings.survey import Survey, events_wanted
from slcore.panel.sources import from_cache
from tests.browser import harness

NEXT_STOCKS = ("KO", "JPM", "NFLX", "XOM", "UNH")
_COMPLETE = """ticker => document.querySelector("[data-test-script-state=notRunning] h1")?.innerText.includes(ticker)
    && document.querySelector("[data-chart=stock-risk] .main-svg")
    && document.body.innerText.includes("Tick an event")"""


def questions_together() -> float:
    """Time `analyze` on the download, for each question of the page and as many events."""
    results = Survey(from_cache()).results()
    wanted = {recipe: events_wanted(result.question) for recipe, result in results.items()}
    del results
    prices = slcore.load_prices()

    def ask_all() -> None:
        for recipe, events in wanted.items():
            len(slcore.analyze(prices, recipe, events=events, ragged=True, max_skew=None).events)

    with warnings.catch_warnings(action="ignore"):
        return seconds(ask_all, rounds=1)[0]


def until_complete(page: Any, ticker: str, began: float) -> float:
    """Wait until the stock's page is whole, and return the seconds since `began`."""
    page.wait_for_function(_COMPLETE, arg=f"({ticker})", polling=20, timeout=300_000)
    return time.perf_counter() - began


def _page(browser: Any, together: float) -> Iterator[Measure]:
    """Time the first stock and the next ones. A visit on the sample has loaded the code."""
    with browsing.serving() as url:
        page = browser.new_page(viewport=browsing.WINDOW)
        page.goto(f"{url}/stock?data=sample&story=KO")
        until_complete(page, "KO", 0)
        began = time.perf_counter()
        page.goto(f"{url}/stock?story=NVDA")
        page.wait_for_selector("[data-chart=stock] .main-svg")
        chart = time.perf_counter() - began
        first = until_complete(page, "NVDA", began)
        later = []
        for ticker in NEXT_STOCKS:
            harness.settle(page)
            page.get_by_role("textbox", name="Find a company").fill(ticker)
            began = time.perf_counter()
            page.keyboard.press("Enter")
            later.append(until_complete(page, ticker, began))
        page.close()
    detail = f"{first:.1f} s against {together:.1f} s; its chart shows after {chart:.1f} s"
    yield Measure("First Stock page, over its questions together", first / together, "≤", 1, "×", detail)
    yield Measure("Next stock, slowest", max(later), "≤", 1, " s", ", ".join(f"{each:.2f}" for each in later))


def measures() -> Iterator[Measure]:
    return on_the_real_panel(_page)


def on_the_real_panel(time_page: Callable[[Any, float], Iterator[Measure]]) -> Iterator[Measure]:
    """Time a page, given a browser and the seconds that its questions take."""
    with mock.patch.dict(os.environ, SLCORE_CACHE_DIR=str(browsing.real_panel())):
        together = questions_together()
    with browsing.chromium() as browser:
        yield from time_page(browser, together)
