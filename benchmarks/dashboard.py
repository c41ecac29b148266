"""The dashboard in Chromium, on the real 500-stock panel."""

import os
import shutil
import statistics
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import psutil

import slcore
from benchmarks.measure import Measure, seconds
from slcore.questions import QUESTIONS
from tests.browser import harness

# From the pointer's release to the frame after the one in which the new marks are drawn.
_STOPWATCH = """chart => {
    const lap = (window.lap = {});
    document.addEventListener("pointerup", () => (lap.released = performance.now()), { once: true, capture: true });
    const picture = () => chart.querySelector(".marks").innerHTML;
    const before = picture();
    new MutationObserver((_, observer) => {
        if (picture() === before) return;
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => (lap.painted = performance.now())));
    }).observe(chart, { childList: true });
    new MutationObserver((_, observer) => {
        if (!document.querySelector("[data-test-script-state=notRunning]")) return;
        lap.finished = performance.now();
        observer.disconnect();
    }).observe(document.body, { subtree: true, attributeFilter: ["data-test-script-state"] });
}"""


def _idle_after(page: Any, act: Callable[[], None]) -> float:
    """Seconds from an action until the page has stopped changing, less the wait that proves it."""
    began = time.perf_counter()
    act()
    page.wait_for_selector("[data-test-script-state=running]", state="attached")
    harness.settle(page)
    return time.perf_counter() - began - harness.QUIET_SECONDS


def _questions(browser: Any, cache: Path) -> Iterator[Measure]:
    """Each question is new to the server. A first visit, on other dates, has loaded the code."""
    with mock.patch.dict(os.environ, SLCORE_CACHE_DIR=str(cache)):
        prices = slcore.load_prices()
    delays = {}
    with harness.serving(cache) as url:
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        for query in (*(f"?start=2021-01-04&ragged=true&recipe={name}" for name in QUESTIONS), ""):
            page.goto(f"{url}/{query}")
            harness.settle(page)
        for name in [*QUESTIONS][1:]:
            recipe = QUESTIONS[name]
            ask = partial(slcore.analyze, prices, name, events=recipe.default_events, ragged=not recipe.as_published)
            with warnings.catch_warnings(action="ignore"):
                (own,) = seconds(ask, rounds=1)
            delays[name] = _idle_after(page, page.get_by_test_id("stSidebar").get_by_text(recipe.short_name).click), own
        page.close()
    detail = "; ".join(f"{name} {whole:.1f} s, of which `analyze` {own:.1f}" for name, (whole, own) in delays.items())
    longest = max(whole - own for whole, own in delays.values())
    yield Measure("Page idle after a new question, beyond `analyze`", longest, "≤", 1.5, " s", detail)


def _memory(browser: Any, cache: Path) -> Iterator[Measure]:
    with harness.serving(cache) as url:
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.goto(url)
        harness.settle(page)
        page.get_by_text("Advanced").click()
        (server,) = (child for child in psutil.Process().children() if "slcore_app" in child.cmdline())
        sizes = [server.memory_info().rss / 1e9]
        for k in range(1, 31):
            page.get_by_role("spinbutton", name="Skewness cut-off").fill(f"{0.5 + 0.1 * k:.1f}")
            _idle_after(page, partial(page.keyboard.press, "Enter"))
            sizes.append(server.memory_info().rss / 1e9)
        page.close()
    detail = f"{sizes[0]:.2f} GB at first, {sizes[15]:.2f} after 15 and {sizes[-1]:.2f} after 30"
    yield Measure("Server's memory over 30 skewness cut-offs", max(sizes), "≤", 1.2, " GB", detail)


def _slider(browser: Any, cache: Path) -> Iterator[Measure]:
    frames: list[int] = []
    laps, wholes, sent = [], [], []
    with harness.serving(cache) as url:
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: frames.append(len(frame))))
        page.on("response", lambda reply: frames.append(int(reply.headers.get("content-length", 0))))
        page.goto(url)
        harness.settle(page)
        for share in np.random.default_rng(0).permutation(np.linspace(0.04, 0.96, 15)):
            frames.clear()
            page.eval_on_selector(harness.CHART, _STOPWATCH)
            page.mouse.click(*harness.slider_point(page, share))  # no pause in which to draw ahead
            lap = page.wait_for_function("lap.painted && lap.finished && lap", polling=100).json_value()
            laps.append(lap["painted"] - lap["released"])
            wholes.append(lap["finished"] - lap["released"])
            harness.settle(page)
            sent.append(sum(frames) / 1e6)
        page.close()
    detail = f"the rest of the page follows at {statistics.median(wholes):.0f} ms"
    yield Measure("Slider release to repaint, median", statistics.median(laps), "≤", 300, " ms", detail)
    yield Measure("Slider release to repaint, slowest", max(laps), "≤", 500, " ms", "of 15 places over its whole range")
    yield Measure("Sent per slider move", max(sent), "≤", 1, " MB", "the largest of 15 moves")


def measures() -> Iterator[Measure]:
    reference, path = os.environ.get("SLCORE_REFERENCE_DATA"), shutil.which("chromium")
    if not reference or not path:
        raise SystemExit("The dashboard's benchmark needs SLCORE_REFERENCE_DATA, and chromium on PATH.")
    with tempfile.TemporaryDirectory() as folder:
        cache = Path(folder, "cache")
        harness.fill_cache(cache, Path(reference))
        with harness.chromium(path) as browser:
            for part in (_slider, _questions, _memory):
                yield from part(browser, cache)
