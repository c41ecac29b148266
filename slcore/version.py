"""The version: the number of the changelog, and the commit."""

import subprocess
from contextlib import suppress
from importlib.metadata import distributions
from pathlib import Path

_SERIES = "0.2.0"


def _version() -> str:
    """From git in a checkout, and otherwise as this same function recorded it when the package was built."""
    root = Path(__file__).parents[1]
    if (root / ".git").exists():
        with suppress(OSError, subprocess.SubprocessError):
            command = ["git", "describe", "--always", "--abbrev=7", "--exclude=*", "--dirty=.edited"]
            commit = subprocess.run(command, cwd=root, capture_output=True, text=True, check=True).stdout.strip()
            return f"{_SERIES}+g{commit}"
    return next((found.version for found in distributions(name="slcore", path=[str(root)])), _SERIES)


__version__ = _version()
