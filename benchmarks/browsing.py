"""What the benchmarks of pages share: the real panel, Chromium, a release to compare with, and a stopwatch."""

import compileall
import os
import shutil
import statistics
import subprocess
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

from benchmarks.measure import Measure
from slcore.questions import QUESTIONS
from tests.browser import harness

RELEASE = "988ca45"
WINDOW = {"width": 1440, "height": 900}

# Each time runs from the user's last press or release, to the frame after the change.
_STOPWATCH = """() => {
    const lap = (window.lap = {});
    const onceDrawn = (name) => requestAnimationFrame(() => setTimeout(() => (lap[name] = performance.now())));
    const marks = () => document.querySelector("[data-chart=change-points] .marks")?.innerHTML;
    const before = marks();
    let hasNewMarks = false;
    window.onpointerup = window.onkeydown = () => (lap.began = performance.now());
    window.stopwatch?.disconnect();
    window.stopwatch = new MutationObserver((changes) => {
        if (changes.some((change) => change.attributeName || change.target.closest("[data-chart]"))) onceDrawn("idle");
        if (document.querySelector("[data-test-script-state=running]")) lap.hasRun = true;
        if (hasNewMarks || marks() === before) return;
        hasNewMarks = true;
        onceDrawn("marks");
    });
    const watched = { subtree: true, childList: true, attributeFilter: ["data-test-script-state"] };
    window.stopwatch.observe(document.body, watched);
}"""


class Lap(NamedTuple):
    """The seconds from an action until Explore's new `marks` are drawn, if it has any, and until the page is `idle`.

    A page is idle once its script has ended and no chart changes any more.
    """

    marks: float
    idle: float


def timed(page: Any, act: Callable[[], object]) -> Lap:
    """Do something that makes the page run again, and time what follows."""
    page.evaluate(_STOPWATCH)
    act()
    page.wait_for_function("lap.hasRun", polling=100)
    harness.settle(page)
    lap = page.evaluate("lap")
    return Lap(*((lap.get(end, float("nan")) - lap["began"]) / 1000 for end in Lap._fields))


def beside_the_release(
    name: str, now: Sequence[float], then: Sequence[float], target: float, slowest: bool = True
) -> Measure:
    """Make a measure of the slowest or the median of some seconds, with its ratio to the same in the release."""
    summary = max if slowest else statistics.median
    ratio = f"{summary(now) / summary(then):.2f} times the {summary(then):.2f} s of {RELEASE}"
    each = ", ".join(f"{seconds:.2f}" for seconds in now)
    return Measure(name, summary(now), "≤", target, " s", f"{ratio}. All: {each}" if len(now) > 1 else ratio)


def over_the_release(name: str, seconds: Callable[[bool], float], rounds: int, target: float) -> Measure:
    """Time this source and the release in turns, and give the ratio of their medians. `seconds` takes `release`."""
    pairs = [[seconds(release) for release in (False, True)] for _ in range(rounds)]
    now, then = map(statistics.median, zip(*pairs, strict=True))
    return Measure(f"{name}, over that of {RELEASE}", now / then, "≤", target, "×", f"{now:.1f} s against {then:.1f} s")


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory()


@cache
def real_panel() -> Path:
    """Download the real 500-stock panel from the stand-in, and return the cache's folder."""
    if not (reference := os.environ.get("SLCORE_REFERENCE_DATA")):
        raise SystemExit("The benchmarks of pages need SLCORE_REFERENCE_DATA.")
    folder = Path(_scratch().name, "cache")
    harness.fill_cache(folder, Path(reference))
    return folder


@cache
def _release() -> Path:
    """Take the release's source from the repository's history, and return the folder to import it from."""
    folder = Path(_scratch().name, RELEASE)
    archive = folder.with_suffix(".tar")
    command = ["git", "archive", f"--output={archive}", RELEASE, "slcore", "app"]
    if subprocess.run(command, cwd=Path(__file__).parents[1]).returncode:
        raise SystemExit(f"The benchmarks of pages need git, and a clone whose history has {RELEASE}.")
    shutil.unpack_archive(archive, folder)
    (folder / "app").rename(folder / "slcore_app")
    compileall.compile_dir(folder, quiet=1)
    return folder


def importing(release: bool) -> dict[str, str]:
    """Give the environment variables under which Python imports the `release`, or else this source."""
    return {"PYTHONPATH": str(_release())} if release else {}


@contextmanager
def chromium() -> Iterator[Any]:
    """Start the browser."""
    if not (path := harness.find_chromium()):
        raise SystemExit("The benchmarks of pages need chromium on PATH.")
    with harness.chromium(path) as browser:
        yield browser


@contextmanager
def serving(release: bool = False, compiled: bool = True) -> Iterator[str]:
    """Start a server on the real panel, of this source or of the `release`, and yield its address.

    Unless `compiled`, it has none of the machine code that earlier runs saved, as just after installing.
    """
    environment = importing(release)
    if not compiled:
        environment["NUMBA_CACHE_DIR"] = tempfile.mkdtemp(dir=_scratch().name)
    with mock.patch.dict(os.environ, environment), harness.serving(real_panel()) as url:
        yield url


@contextmanager
def open_page(browser: Any, url: str) -> Iterator[Any]:
    """Open a tab, and wait until its page is drawn."""
    with browser.new_page(viewport=WINDOW) as page:
        page.goto(url)
        harness.settle(page)
        yield page


@cache
def compile_both() -> None:
    """Have each version compile and save its kernels, by opening every question and the Monitor."""
    for release in (False, True):
        with chromium() as browser, serving(release) as url:
            for address in (*(f"?recipe={name}&" for name in QUESTIONS), "monitor?"):
                with open_page(browser, f"{url}/{address}start=2021-01-04&ragged=true"):
                    pass
