"""The first answer of a new process on the real 500-stock panel, beside the release's."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from functools import partial
from typing import Any

from benchmarks import browsing
from benchmarks.measure import Measure
from benchmarks.stock import until_complete

_over_the_release = partial(browsing.over_the_release, rounds=3, target=0.6)
# Both versions get the same options, since their defaults differ.
_QUESTIONS = """
import time, slcore
prices = slcore.load_prices()
slcore.analyze(prices.iloc[-600:, :60], "beta", count=2)  # loads the code
began = time.perf_counter()
for recipe in "returns market-adjusted volatility stock-risk beta group-shocks company-news".split():
    slcore.analyze(prices, recipe, events=12, ragged=True, max_skew=None).events
print(time.perf_counter() - began)
"""


def _python(release: bool, *arguments: str) -> str:
    """Run Python on the downloaded panel, and return what it prints."""
    environment = os.environ | browsing.importing(release) | {"SLCORE_CACHE_DIR": str(browsing.real_panel())}
    command = [sys.executable, "-P", *arguments]
    return subprocess.run(command, env=environment, check=True, capture_output=True, text=True).stdout


def _questions(release: bool) -> float:
    return float(_python(release, "-c", _QUESTIONS))


def _stock_command(release: bool) -> float:
    began = time.perf_counter()
    _python(release, "-m", "slcore", "stock", "NVDA")
    return time.perf_counter() - began


def _stock_page(browser: Any, release: bool) -> float:
    with browsing.serving(release) as url, browser.new_page(viewport=browsing.WINDOW) as page:
        began = time.perf_counter()
        page.goto(f"{url}/stock?story=NVDA")
        return until_complete(page, "NVDA", began)


def measures() -> Iterator[Measure]:
    browsing.compile_both()
    yield _over_the_release("Seven questions with nothing prepared", _questions)
    yield _over_the_release("`slcore stock NVDA`", _stock_command)
    with browsing.chromium() as browser:
        yield _over_the_release("A new server's first Stock page", partial(_stock_page, browser))
