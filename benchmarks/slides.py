"""A deck of twelve events, on the real 500-stock panel."""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

from benchmarks.measure import Measure, seconds
from slcore.analysis.results import run
from slcore.data.dataset import from_cache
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
            dataset = from_cache()
    settings = Settings.of(recipe="group-shocks", events=EVENTS)
    result = run(dataset, settings.fit, settings.threshold).shown(settings.view)
    decks: list[bytes] = []
    (taken,) = seconds(lambda: decks.append(deck(report(result, settings))), rounds=3)
    detail = f"{len(result.events)} events in {len(result.tickers)} stocks"
    yield Measure("Deck of twelve events, beyond the analysis", taken, "≤", 5, " s", f"{detail}; document and deck")
    yield Measure("Deck of twelve events, size", len(decks[-1]) / 1e6, "≤", 2, " MB", detail)
