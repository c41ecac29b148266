"""Installs slcore into empty environments, as a new user would. Slow, so only `make check-install` runs it."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.browser import harness

ROOT = Path(__file__).parents[2]


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def build_wheel(folder):
    generated = shutil.ignore_patterns(".venv", ".git", ".hypothesis", "build", "*_cache", "__pycache__")
    shutil.copytree(ROOT, folder / "source", ignore=generated)
    run(sys.executable, "-m", "build", "--outdir", folder, folder / "source")
    (wheel,) = folder.glob("*.whl")
    names = set(zipfile.ZipFile(wheel).namelist())
    assert {name.split("/")[0] for name in names if ".dist-info" not in name} == {"slcore", "slcore_app"}
    tracked = run("git", "ls-files", "slcore", "app", cwd=ROOT).split()
    assert {f"slcore_{name}" if name.startswith("app/") else name for name in tracked} <= names
    return wheel


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_slcore_opens_anywhere(source, tmp_path, open_page, monkeypatch):
    target = build_wheel(tmp_path) if source == "wheel" else f"git+{ROOT.as_uri()}"
    run(sys.executable, "-m", "venv", tmp_path / "env")
    scripts = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    run(scripts / "python", "-m", "pip", "install", target)

    # Permissions do not stop root, but a file in each cache folder's place stops everyone.
    packages = {module.parent for module in (tmp_path / "env").glob("**/site-packages/slcore*/**/*.py")}
    assert packages
    for package in packages:
        shutil.rmtree(package / "__pycache__", ignore_errors=True)
        (package / "__pycache__").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "user-cache"))
    home = tmp_path / "home"
    home.mkdir()
    for name in ("app.py", "streamlit.py"):
        (home / name).write_text("raise SystemExit('the user’s own file ran')", "utf-8")

    with harness.serving(tmp_path / "cache", [scripts / "slcore"], cwd=home) as url:
        page = open_page(url)
        assert page.get_by_text("This is a sample").is_visible()
        assert len(harness.marks(page)) >= 8
        assert page.eval_on_selector(harness.CHART, "chart => chart.layout.font.color") == "rgb(28, 37, 48)"
    assert run(scripts / "slcore", "report", cwd=home) == "slcore-report.html\n"

    monkeypatch.delenv("SLCORE_CACHE_DIR")
    where = run(scripts / "python", "-P", "-c", "from slcore.data.cache import cache_dir; print(cache_dir())", cwd=home)
    assert not Path(where.strip()).is_relative_to(tmp_path / "env")
