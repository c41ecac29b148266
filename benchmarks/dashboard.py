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

# From the pointer's release to the frame after the one in which Plotly draws the new threshold.
_STOPWATCH = """chart => {
    window.lap = null;
    document.addEventListener("pointerup", () => {
        const began = performance.now();
        chart.once("plotly_react", () => requestAnimationFrame(() => setTimeout(() => {
            window.lap = performance.now() - began;
        })));
    }, { once: true, capture: true });
}"""


def _launch(browser: Any, cache: Path) -> float:
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    began = time.perf_counter()
    with harness.serving(cache) as url:
        page.goto(url)
        page.wait_for_selector(harness.LABELS, timeout=120_000)
        took = time.perf_counter() - began
    page.close()
    return took


def _slider(browser: Any, cache: Path) -> Iterator[Measure]:
    frames: list[int] = []
    laps, sent = [], []
    with harness.serving(cache) as url:
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: frames.append(len(frame))))
        page.goto(url)
        harness.settle(page)
        for share in np.random.default_rng(0).permutation(np.linspace(0.04, 0.96, 15)):
            frames.clear()
            page.mouse.move(*harness.slider_point(page, share))
            page.mouse.down()
            page.eval_on_selector(harness.CHART, _STOPWATCH)
            page.mouse.up()
            laps.append(page.wait_for_function("window.lap", polling=100).json_value())
            harness.settle(page)
            sent.append(sum(frames) / 1e6)
        page.close()
    detail = f"15 new stops over the whole slider; slowest {max(laps):.0f} ms"
    yield Measure("Slider release to repaint, median", statistics.median(laps), "≤", 300, " ms", detail)
    yield Measure("Sent per slider move", max(sent), "≤", 1, " MB", "the largest of those moves")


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
                took = statistics.median(_launch(browser, cache) for _ in range(3))
                yield Measure(f"Launch to first chart, {name}", took, "≤", 5, " s", "median of 3 later starts")
