import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick", derandomize=True, deadline=None, max_examples=40, database=None,
    suppress_health_check=list(HealthCheck),
)  # fmt: skip
settings.load_profile("quick")


def unavailable(reason):
    """Skip on a user's machine, fail in CI."""
    if os.environ.get("CI"):
        pytest.fail(f"CI may not skip this test: {reason}")
    pytest.skip(reason)


@pytest.fixture(scope="session")
def reference():
    """The folder of third-party prices, users' files and oracles."""
    folder = os.environ.get("SLCORE_REFERENCE_DATA", "")
    if not folder or not Path(folder, "oracles").is_dir():
        unavailable("SLCORE_REFERENCE_DATA does not name the reference data folder")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def chromium_path():
    from tests.browser.harness import find_chromium

    found = find_chromium()
    if found is None:
        unavailable("Chromium is not on PATH")
    return found


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    """No test sees the user's cache or saved list, and none may download unless it lifts the ban for a stand-in."""
    monkeypatch.setenv("SLCORE_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("SLCORE_CONFIG_DIR", str(tmp_path / "config"))
    monkeypatch.setenv("SLCORE_OFFLINE", "1")
    monkeypatch.delenv("SLCORE_CONTACT", raising=False)
