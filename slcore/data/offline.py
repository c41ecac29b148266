"""The switch that forbids the network."""

import os


def is_offline() -> bool:
    """Tell whether SLCORE_OFFLINE forbids downloads and messages."""
    return os.environ.get("SLCORE_OFFLINE", "").strip().lower() not in ("", "0", "false", "no")
