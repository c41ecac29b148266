"""The values that settings may take, with the words that menus have for them."""

from datetime import date
from typing import Any

from slcore.detection.methods import METHODS as METHODS

SOURCES = {
    "cache": "Downloaded prices",
    "sample": "Sample",
    "simulated": "Simulated market",
    "upload": "Your files",
}
GROUPS = {
    "affected": "Affected stocks",
    "all": "All stocks",
    "sector": "One sector",
    "chosen": "Chosen tickers",
}
STUDY_LISTS = {
    "date": "One date",
    "detected": "All detected events",
    "additions": "Index additions",
    "removals": "Index removals",
    "filings": "SEC filings",
    "own": "Your own list",
}
FILED = {"yes": "After a filing", "no": "With no filing"}
LAYERS = {
    "map": "Map of events",
    "sectors": "Sector returns",
    "count": "Number of stocks",
}
DIRECTIONS = ("up", "down")

THRESHOLDS = ("c", "count", "alpha", "events")
"""The ways to set the threshold. At most one is in use."""

EARLIEST = date(1700, 1, 1)
LATEST = date(2200, 1, 1)
LIMITS: dict[str, tuple[Any, Any]] = {
    "max_skew": (0.0, 100.0),
    "order": (1, 10),
    "c": (0.0, 1e15),
    "count": (0, 500),
    "events": (0, 500),
    "alpha": (0.001, 0.5),
    "seed": (0, 2**32),
    "estimation": (30, 2000),
    "gap": (0, 250),
    "before": (0, 250),
    "after": (0, 250),
    "quantiles": (2, 10),
    "per_year": (0.5, 250.0),
    "large_move": (0.01, 1.0),
}
