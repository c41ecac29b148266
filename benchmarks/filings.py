"""What the SEC's filings add to the Explore page, with a real company's list under each of 500 tickers."""

import os
import warnings
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import cycle
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest import mock

from benchmarks.measure import Measure, seconds
from slcore.analysis.results import run
from slcore.data import cache
from slcore.data.filings import stored
from slcore.data.filings.files import read_filers
from slcore.panel.filings import with_stored_filings
from slcore.panel.panel import Panel
from slcore.panel.sources import from_cache
from slcore.present.figures import marks
from slcore.present.tables import listings
from slcore.settings import FitSettings, ThresholdSettings
from tests.browser import harness


def _load(with_filings: bool) -> Panel:
    return with_stored_filings(from_cache()) if with_filings else from_cache()


def _first_page(with_filings: bool) -> None:
    _page(_load(with_filings))


def _page(panel: Panel) -> None:
    """Find the company news, and make the page's table and marks."""
    result = run(panel, FitSettings("company-news"), ThresholdSettings()).shown()
    listings.brief(result)
    marks.of(result, result.events)


def measures() -> Iterator[Measure]:
    if not (reference := os.environ.get("SLCORE_REFERENCE_DATA")):
        raise SystemExit("The benchmark of filings needs SLCORE_REFERENCE_DATA.")
    filers = read_filers(Path(reference, "edgar/submissions.zip"), None)[0]
    with TemporaryDirectory() as folder, mock.patch.dict(os.environ, SLCORE_CACHE_DIR=folder):
        harness.fill_cache(Path(folder), Path(reference))
        for cik, (ticker, filer) in enumerate(zip(cache.selected()[1], cycle(filers), strict=False), 1):
            stored.write(replace(filer, cik=cik, tickers=(ticker,)))
        with warnings.catch_warnings(action="ignore"):
            first = seconds(partial(_first_page, True), partial(_first_page, False), rounds=5)
            later = seconds(partial(_page, _load(True)), partial(_page, _load(False)), rounds=5)
    for name, (with_them, without) in {"A server's first page": first, "A later page": later}.items():
        detail = f"{with_them:.2f} s against {without:.2f} s"
        yield Measure(f"{name} with filings, over that without", with_them / without, "≤", 1.1, "×", detail)
