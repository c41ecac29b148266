import os
from urllib.parse import urlsplit

import pytest
from filelock import FileLock
from playwright.sync_api import expect

from tests.browser import harness

TIMEOUT = 60_000
expect.set_options(timeout=TIMEOUT)


@pytest.fixture(scope="module")
def browser(chromium_path):
    with harness.chromium(chromium_path) as browser:
        yield browser


@pytest.fixture(scope="session")
def app(tmp_path_factory, chromium_path):
    with harness.serving(tmp_path_factory.mktemp("empty") / "cache") as url:
        yield url


@pytest.fixture(scope="session")
def real_cache(tmp_path_factory, chromium_path, reference):
    """The real panel, downloaded once for all of xdist's workers."""
    own = tmp_path_factory.getbasetemp()
    shared = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    cache = shared / "real-cache"
    with FileLock(shared / "real-cache.lock"):
        if not cache.exists():
            download = tmp_path_factory.mktemp("real") / "cache"
            harness.fill_cache(download, reference)
            download.rename(cache)
    return cache


@pytest.fixture(scope="session")
def real_app(real_cache):
    with harness.serving(real_cache) as url:
        yield url


@pytest.fixture
def open_page(browser):
    """Opens tabs. Afterwards, none may have thrown an error or asked an outside host for anything."""
    contexts, faults = [], []

    def outside(url):
        return urlsplit(url).scheme in ("http", "https") and urlsplit(url).hostname != "127.0.0.1"

    def refuse(route):
        faults.append(route.request.url)
        route.abort()

    def open_one(url, width=1440, wait=True, **options):
        contexts.append(browser.new_context(viewport={"width": width, "height": 900}, **options))
        contexts[-1].route(outside, refuse)
        page = contexts[-1].new_page()
        page.set_default_timeout(TIMEOUT)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.goto(url)
        if wait:
            harness.settle(page)
        return page

    yield open_one
    for context in contexts:
        context.close()
    assert faults == []
