"""The dashboard in Chromium, on the real 500-stock panel."""

import os
import shutil
import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measure import Measure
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


def _launch(context: Any, cache: Path, port: int) -> tuple[float, float]:
    """Seconds from the command to the first chart, and to the slider."""
    page, times = context.new_page(), []
    began = time.perf_counter()
    with harness.serving(cache, port=port) as url:
        page.goto(url)
        for wanted in (harness.LABELS, "[data-testid=stSlider]"):
            page.wait_for_function("wanted => document.querySelector(wanted)", arg=wanted, polling=50)
            times.append(time.perf_counter() - began)
    page.close()
    return times[0], times[1]


def _launches(browser: Any, name: str, cache: Path) -> Measure:
    """The median of three starts after a first, in one browser profile and on one port, as a user has them."""
    context, port = browser.new_context(viewport={"width": 1440, "height": 900}), harness.free_port()
    chart, controls = np.median([_launch(context, cache, port) for _ in range(4)][1:], axis=0)
    for kept in [*cache.glob("opening-*"), *cache.glob("snapshot-*")]:
        kept.unlink()
    afresh = _launch(context, cache, port)[0]
    context.close()
    detail = f"controls at {controls:.1f} s; chart at {afresh:.1f} s with no saved copies"
    return Measure(f"Launch to first chart, {name}", chart, "≤", 5, " s", detail)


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
    detail = f"slowest {max(laps):.0f} ms; the rest of the page follows at {statistics.median(wholes):.0f} ms"
    yield Measure("Slider release to repaint, median", statistics.median(laps), "≤", 300, " ms", detail)
    yield Measure("Sent per slider move", max(sent), "≤", 1, " MB", "the largest of 15 moves")


def measures() -> Iterator[Measure]:
    reference, path = os.environ.get("SLCORE_REFERENCE_DATA"), shutil.which("chromium")
    if not reference or not path:
        raise SystemExit("The dashboard's benchmark needs SLCORE_REFERENCE_DATA, and chromium on PATH.")
    with tempfile.TemporaryDirectory() as folder:
        real, empty = Path(folder, "real"), Path(folder, "empty")
        harness.fill_cache(real, Path(reference))
        with harness.chromium(path) as browser:
            yield from _slider(browser, real)
            for name, cache in (("sample", empty), ("real panel", real)):
                yield _launches(browser, name, cache)
