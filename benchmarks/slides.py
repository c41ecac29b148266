"""A deck of twelve events, on the real 500-stock panel."""

import os
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

from benchmarks.measure import Measure
from slcore.analysis.results import run
from slcore.panel.panel import Panel
from slcore.panel.sources import from_cache
from slcore.present.documents.report import report
from slcore.present.documents.slides.writer import deck
from slcore.settings import Settings
from tests.browser import harness

EVENTS = 12


def measures() -> Iterator[Measure]:
    reference = os.environ.get("SLCORE_REFERENCE_DATA")
    if not reference:
        raise SystemExit("The slides' benchmark needs SLCORE_REFERENCE_DATA.")
    with tempfile.TemporaryDirectory() as folder:
        harness.fill_cache(Path(folder), Path(reference))
        with mock.patch.dict(os.environ, SLCORE_CACHE_DIR=folder):
            panel = from_cache()
    for recipe in ("group-shocks", "volatility"):
        yield from _deck_of(panel, recipe)


def _deck_of(panel: Panel, recipe: str) -> Iterator[Measure]:
    """Time the first deck of one question's result, with nothing of it made before."""
    settings = Settings.of(recipe=recipe, events=EVENTS, ragged=True)
    result = run(panel, settings.fit, settings.threshold).shown(settings.view)
    detail = f"{len(result.events)} events in {len(result.tickers)} stocks"
    began = time.perf_counter()
    size = len(deck(report(result, settings, for_slides=True)))
    yield Measure(f"Deck of {recipe}, beyond the analysis", time.perf_counter() - began, "≤", 5, " s", detail)
    yield Measure(f"Deck of {recipe}, size", size / 1e6, "≤", 2, " MB", detail)
