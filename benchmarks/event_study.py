"""A study of every earnings date from 2007: its time, that of its long horizon, and its regressions on placebos."""

import os
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import slcore
from benchmarks.measure import Measure, peak_bytes, seconds
from slcore.event_studies.car_regression import regress_cars
from slcore.event_studies.study_result import StudyResult, car_sample

# What a placebo is drawn for, and what the standard errors are clustered by.
PLACEBOS = [(None, None), ("ticker", "ticker"), ("day_0", "date"), ("day_0", "both")]


def placebo_rejections(study: StudyResult, drawn_by: str | None, cluster: str | None, runs: int) -> float:
    """How often a normal variable, drawn for each event or for each value of a column, is significant at 5%."""
    sample, rng = car_sample(study, (0, 1)), np.random.default_rng(0)
    codes = np.arange(len(sample.events)) if drawn_by is None else pd.factorize(sample.events[drawn_by])[0]
    placebos = (pd.DataFrame({"placebo": rng.standard_normal(codes.max() + 1)[codes]}) for _ in range(runs))
    fits = (regress_cars(replace(sample, variables=placebo), "placebo", cluster) for placebo in placebos)
    return float(np.mean([fit.table.loc["placebo", "p_value"] < 0.05 for fit in fits]))


def long_horizon_measures(prices: pd.DataFrame) -> Iterator[Measure]:
    """Time a study and its five-year horizon, on random events that all have those years.

    They fall on four fifths of the stocks, so that the others can be matched as control firms.
    """
    rows, stocks = np.nonzero(
        prices.iloc[:-1260].notna().to_numpy() & prices.iloc[:-1260].shift(300).notna().to_numpy()
    )
    drawn = np.random.default_rng(0).choice(np.flatnonzero(stocks % 5 > 0), 30_000, replace=False)
    events = pd.DataFrame({"ticker": prices.columns[stocks[drawn]], "date": prices.index[rows[drawn]]})

    def study() -> pd.DataFrame:
        return slcore.event_study(prices, events).long_horizon((1, 1260)).table

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", slcore.SlcoreWarning)
        (taken,) = seconds(study, rounds=3)
        peak = peak_bytes(study) + 8 * prices.size
        detail = f"{study()['N'].min():,} random events by each method, with the short study"
    yield Measure("Five-year horizon of 30,000 events", taken, "≤", 10, " s", detail)
    yield Measure("Peak memory of that horizon", peak / 1e9, "≤", 2, " GB", "allocations, with the prices")


def activity_measures(prices: pd.DataFrame, events: pd.DataFrame, volume: pd.DataFrame) -> Iterator[Measure]:
    """Time a study with its abnormal volume and volatility."""

    def study() -> list[pd.DataFrame]:
        found = slcore.event_study(prices, events, volume=volume)
        return [found.volume().table, found.volatility().table]

    with warnings.catch_warnings(action="ignore"):
        (taken,) = seconds(study, rounds=3)
        peak = peak_bytes(study) + 8 * (prices.size + volume.size)
    yield Measure("Earnings study with volume and volatility", taken, "≤", 5, " s", f"{len(events):,} events")
    yield Measure("Peak memory of that study", peak / 1e9, "≤", 1.5, " GB", "allocations, with the prices and volumes")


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
        study = slcore.event_study(longer, events)
        peak = peak_bytes(lambda: slcore.event_study(longer, events)) + 8 * longer.size
    detail = f"{ours:.2f} s, {detector:.2f} s; {len(study.by_event):,} events"
    yield Measure("Earnings study over `analyze` with `count=8`", ours / detector, "≤", 5, "×", detail)
    yield Measure("Peak memory of the earnings study", peak / 1e9, "≤", 2, " GB", "allocations, with the prices")
    yield from activity_measures(longer, events, pd.read_parquet(Path(folder, "prices/sp500_volume.parquet")))
    yield from long_horizon_measures(longer)
    for drawn_by, cluster in PLACEBOS:
        name = f"Placebo per {drawn_by or 'event'}, {f'clustered by {cluster}' if cluster else 'robust errors'}"
        share = 100 * placebo_rejections(study, drawn_by, cluster, 400)
        yield Measure(name.replace("day_0", "date"), share, "≤", 7.5, "%", "significant at 5%, in 400 regressions")
