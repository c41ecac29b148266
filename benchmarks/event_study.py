"""A study of every earnings date from 2007, against the detector on the same prices."""

import os
import warnings
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

import slcore
from benchmarks.measure import Measure, peak_bytes, seconds


def measures() -> Iterator[Measure]:
    if not (folder := os.environ.get("SLCORE_REFERENCE_DATA")):
        raise SystemExit("Set SLCORE_REFERENCE_DATA to the folder of reference data.")
    prices = pd.read_parquet(Path(folder, "prices/sp500_adjclose.parquet"))
    events = pd.read_csv(Path(folder, "event-study/earnings_dates.csv")).query("Earnings_Date >= '2007'")
    # The first events are estimated on 2006.
    longer, panel = prices.loc["2005-11":], prices.loc["2007":]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", slcore.SlcoreWarning)
        ours, detector = seconds(
            lambda: slcore.event_study(longer, events), lambda: slcore.analyze(panel, count=8), rounds=9
        )
        studied = len(slcore.event_study(longer, events).by_event)
        peak = peak_bytes(lambda: slcore.event_study(longer, events)) + 8 * longer.size
    detail = f"{ours:.2f} s, {detector:.2f} s; {studied:,} events"
    yield Measure("Earnings study over `analyze` with `count=8`", ours / detector, "≤", 5, "×", detail)
    yield Measure("Peak memory of the earnings study", peak / 1e9, "≤", 2, " GB", "allocations, with the prices")
