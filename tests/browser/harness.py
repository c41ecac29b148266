"""A real server on the loopback address, and Chromium to look at it."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from unittest import mock
from urllib.parse import parse_qs, urlsplit

import pandas as pd
from playwright.sync_api import sync_playwright

from slcore.data.download import download
from tests.yahoo_stand_in import StandIn

CHART = "[data-chart=change-points]"
CLOSE_UP = "[data-chart=close-up]"
LABELS = f"{CHART} .marks .label text"
QUIET_SECONDS = 0.6
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def _index(reference, name):
    return pd.read_csv(reference / f"prices/{name}.csv", index_col=0, parse_dates=True)["Close"][:"2024-08-26"]


def real_prices(reference):
    """The real panel as a download has it, beside the index with its dividends."""
    prices = pd.read_parquet(reference / "prices/sp500_adjclose.parquet").loc["2007":]
    return prices.assign(**{"^GSPC": _index(reference, "sp500tr")})


def fill_cache(folder, reference):
    """Download the real panel from the stand-in."""
    adjusted = pd.read_parquet(reference / "prices/sp500_adjclose.parquet")
    yahoo = StandIn(adjusted, index=_index(reference, "gspc"), total_return=_index(reference, "sp500tr"))
    yahoo.volume = pd.read_parquet(reference / "prices/sp500_volume.parquet").reindex(adjusted.index).fillna(0)
    with mock.patch.dict(os.environ, SLCORE_CACHE_DIR=str(folder)), yahoo:
        assert download(adjusted.columns, label="S&P 500 members").complete


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def serving(cache, command=(sys.executable, "-P", "-m", "slcore"), cwd=None, port=0, config=None):
    """Yields the address as soon as the port is open. The saved list is in `config`, or in an empty folder."""
    scratch = tempfile.TemporaryDirectory()
    port = port or free_port()
    server = subprocess.Popen(
        [*command, "--port", str(port), "--no-browser", "--offline"],
        env=os.environ | {"SLCORE_CACHE_DIR": str(cache), "SLCORE_CONFIG_DIR": str(config or scratch.name)},
        cwd=cwd or Path(cache).parent,
        stdout=subprocess.DEVNULL,
    )
    try:
        for _ in range(3000):
            assert server.poll() is None, "the server stopped"
            with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                break
            time.sleep(0.02)
        yield f"http://127.0.0.1:{port}"
    finally:
        server.kill()
        server.wait()
        scratch.cleanup()


def find_chromium():
    """The headless shell comes first, since it builds no window for each tab."""
    names = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


def go(page, title):
    """Click a page's link at the top."""
    page.locator(".st-key-navigation").get_by_role("link", name=title).click()


@contextmanager
def chromium(path):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield browser
        browser.close()


def settle(page, seconds=120):
    """Wait until the script has finished and every chart is drawn."""
    page.wait_for_function(
        """quiet => {
            const idle = document.querySelector("[data-test-script-state=notRunning] h1")
                && document.querySelector("[data-testid=stSidebar] details")
                && !document.querySelector("[data-testid*=Skeleton]")
                && [...document.querySelectorAll("[data-testid=stMain] [data-testid*=Bidi]")]
                    .filter((component) => !component.closest(".st-key-files, .st-key-slider, [class*=st-key-entry]"))
                    .every((chart) => chart.querySelector(".main-svg"));
            window.idleSince = idle ? (window.idleSince ?? Date.now()) : null;
            const done = idle && Date.now() - window.idleSince > 1000 * quiet;
            if (done) window.idleSince = null;
            return done;
        }""",
        arg=QUIET_SECONDS,
        polling=50,
        timeout=1000 * seconds,
    )


@contextmanager
def changing_the_view(page):
    """Wait for the action inside to reach the address, however long the machine takes, and then for the page."""
    before = page.url
    yield
    page.wait_for_function("before => location.href !== before", arg=before, polling=50)
    settle(page)


def marks(page):
    """The date of every change-point drawn over the prices."""
    return page.eval_on_selector(
        CHART, "chart => chart.marks.lines.filter((l) => l.kind === 'change').flatMap((l) => l.days).sort()"
    )


def query(page):
    return {name: values[0] for name, values in parse_qs(urlsplit(page.url).query).items()}


def layout(page, path):
    return page.eval_on_selector(CHART, f"chart => chart.layout.{path}")


def point(page, across, up):
    """A place in the main chart, as shares of its plotting area."""
    box, margin = page.locator(CHART).bounding_box(), layout(page, "margin")
    width, height = box["width"] - margin["l"] - margin["r"], box["height"] - margin["t"] - margin["b"]
    return box["x"] + margin["l"] + across * width, box["y"] + margin["t"] + (1 - up) * height


def fetch(page, control, folder):
    with page.expect_download() as download:
        control.click()
    path = folder / download.value.suggested_filename
    download.value.save_as(path)
    return path


def bands_on_screen(page):
    return page.locator(f"{CHART} .bands .band").count()


def slider_point(page, share):
    """A place on the slider. The release that the benchmarks run beside has Streamlit's own."""
    box = page.locator(".st-key-slider input[type=range], [data-testid=stSlider] [role=group]").first.bounding_box()
    return box["x"] + share * box["width"], box["y"] + box["height"] / 2
