"""The questions about a few stocks, and the monitor, on the real 500-stock panel over 18 years."""

import os
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd

import slcore
from benchmarks.measure import Measure, peak_bytes, seconds
from slcore.questions import QUESTIONS

RECIPES = ("stock-risk", "beta", "company-news", "group-shocks", "peers")
MONITORED = ("stock-risk", "company-news", "group-shocks")


def _events(prices: pd.DataFrame, recipe: str) -> pd.DataFrame:
    return slcore.analyze(prices, recipe, events=QUESTIONS[recipe].default_events).events


def measures() -> Iterator[Measure]:
    if not (reference := os.environ.get("SLCORE_REFERENCE_DATA")):
        raise SystemExit("The questions' benchmark needs SLCORE_REFERENCE_DATA.")
    prices = pd.read_parquet(Path(reference, "prices/sp500_adjclose.parquet")).loc["2006-08":]
    jobs = [partial(_events, prices, recipe) for recipe in RECIPES]
    with warnings.catch_warnings(action="ignore"):
        *times, monitoring = seconds(*jobs, lambda: slcore.monitor(prices, since="2006").alerts, rounds=3)
    taken = dict(zip(RECIPES, times, strict=True))
    for recipe in ("beta", "company-news"):
        detail = f"{taken[recipe]:.2f} s against {taken['stock-risk']:.2f} s"
        yield Measure(f"`{recipe}` over `stock-risk`", taken[recipe] / taken["stock-risk"], "≤", 2, "×", detail)
    detail = f"{taken['peers']:.2f} s against {taken['beta']:.2f} s"
    yield Measure("`peers` over `beta`", taken["peers"] / taken["beta"], "≤", 2, "×", detail)
    tripled = pd.concat(
        [prices, *(prices.iloc[::-1].set_axis(prices.index).add_suffix(f"-{k}") ** k for k in (1, 2))], axis=1
    )
    with warnings.catch_warnings(action="ignore"):
        small, large = (peak_bytes(partial(_events, panel, "peers")) for panel in (prices, tripled))
    detail = f"{large / 1e9:.2f} GB against {small / 1e9:.2f} GB"
    yield Measure("Memory of `peers` at three times the stocks", large / small, "≤", 3.3, "×", detail)
    three = sum(taken[recipe] for recipe in MONITORED)
    detail = f"{monitoring:.2f} s against {three:.2f} s"
    yield Measure("Every alert of the monitor, over its three questions", monitoring / three, "≤", 2, "×", detail)
