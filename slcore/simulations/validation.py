"""Studies of what slcore adds to the paper: calibration and affected series."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from slcore.api.detect import detect
from slcore.arrays import Floats
from slcore.detection.attribution import Attribution
from slcore.detection.detector import Detector
from slcore.detection.refine import position_range
from slcore.detection.search import stretches
from slcore.errors import SlcoreError
from slcore.questions import ask
from slcore.simulations import simulate
from slcore.simulations.metrics import with_error
from slcore.simulations.runner import Runner, Table

PAPER_THRESHOLD = 5.5


def _seed(rng: np.random.Generator) -> int:
    return int(rng.integers(2**31))


NO_CHANGE: dict[str, Callable[[int, int, np.random.Generator], Floats]] = {
    "Alike: Gaussian, φ = 0.2": lambda rows, series, rng: simulate.ar1(rows, series, 0.2, rng),
    "φ spread from −0.3 to 0.7": lambda rows, series, rng: simulate.heterogeneous_ar1(
        np.linspace(-0.3, 0.7, series), rng.standard_normal((rows, series))
    ),
    "A tenth at φ = 0.5, the rest at 0": lambda rows, series, rng: simulate.heterogeneous_ar1(
        0.5 * (np.arange(series) < series / 10), rng.standard_normal((rows, series))
    ),
    "GARCH with a common factor, φ = 0": lambda rows, series, rng: simulate.garch_factor_panel(rows, series, 0.0, rng),
    "GARCH with a common factor, φ = 0.3": lambda rows, series, rng: simulate.garch_factor_panel(
        rows, series, 0.3, rng
    ),
    "Skewed: exponential": simulate.skewed,
    "Ragged: a third join or leave": lambda rows, series, rng: simulate.made_ragged(
        simulate.ar1(rows, series, 0.2, rng), rng
    ),
}


def false_alarm(kind: str, rows: int, series: int, rng: np.random.Generator) -> tuple[bool, bool]:
    """Whether alpha = 0.05, and the paper's threshold, find a change where there is none."""
    detector = Detector(NO_CHANGE[kind](rows, series, rng), seed=_seed(rng), ragged=True)
    return bool(detector.find(alpha=0.05).positions), bool(detector.find(PAPER_THRESHOLD).positions)


def false_alarms(runner: Runner) -> Table:
    """The false-alarm rates of alpha = 0.05 and of the paper's threshold, under each kind of noise in `NO_CHANGE`."""
    runs, rows, alike = runner.runs(400, 5), [], next(iter(NO_CHANGE))
    cases = {kind: (kind, 500, 100) for kind in NO_CHANGE}
    cases |= {f"Alike, but {short} × 2,000": (alike, short, 2000) for short in (60, 30)}
    cases["φ spread, and 30 × 2,000"] = ("φ spread from −0.3 to 0.7", 30, 2000)
    for name, case in cases.items():
        alarms = np.array(runner.repeat(f"False alarms: {name}", runs, partial(false_alarm, *case)))
        rows.append([name, with_error(alarms[:, 0]), with_error(alarms[:, 1])])
    return Table(
        "False alarms (simulated)",
        ["Noise", "alpha = 0.05", f"c = {PAPER_THRESHOLD}"],
        rows,
        f"Share of {runs} panels with any change-point, ± its standard error. They are 500 × 100 unless stated. "
        "None has a change in mean, and the noise is estimated. The GARCH(1, 1) panels have t(4) shocks. In the "
        "ragged ones, a sixth of the series join and a sixth leave on one day, and the series' levels are "
        "about 10σ apart.",
    )


def planted_in_residuals(residuals: Floats, size: float, rng: np.random.Generator) -> tuple[Detector, int]:
    """Flip the signs of whole days, then shift 10 random stocks from a random day in the middle 60%."""
    rows, series = residuals.shape
    panel = residuals * rng.choice([-1.0, 1.0], (rows, 1))
    position, stocks = int(rng.integers(rows // 5, 4 * rows // 5)), rng.choice(series, 10, replace=False)
    panel[position:, stocks] += size * panel[:, stocks].std(axis=0)
    return Detector(panel, seed=_seed(rng)), position


def _covers(detector: Detector, positions: list[int], truth: int) -> tuple[bool, int]:
    """Whether the date range of the change-point nearest to `truth` holds it, and that range's width."""
    edges = [0, *positions, detector.panel.rows]
    k = 1 + int(np.abs(np.array(positions) - truth).argmin())
    low, high = position_range(detector.panel, *edges[k - 1 : k + 2])
    return low <= truth <= high, high - low + 1


def power(runner: Runner, prices: pd.DataFrame) -> Table:
    """How often alpha = 0.05 finds a shift planted in the market-adjusted returns of `prices` (dates × tickers)."""
    question = ask(prices, "market-adjusted", start="2012-01-01", end="2019-12-31", ragged=False)
    residuals = question.standardised.to_numpy()
    if min(residuals.shape[0] / 10, residuals.shape[1]) < 20:
        raise SlcoreError("The power study needs 20 stocks and 200 days within 2012 to 2019. Give a larger panel.")

    def run(rng: np.random.Generator) -> list[float]:
        detector, truth = planted_in_residuals(residuals, 0.5, rng)
        plain, refined = (detector.find(alpha=0.05, refine=refine).positions for refine in (False, True))
        near = [any(abs(position - truth) <= 10 for position in found) for found in (plain, refined)]
        return [*near, len(plain) == 1, bool(plain) and _covers(detector, plain, truth)[0]]

    runs = runner.runs(100, 2)
    outcomes = np.array(runner.repeat("Power", runs, run)).T
    names = [
        "Found within 10 days",
        "The same, refined",
        "Exactly one change-point",
        "Truth in the 95% date range",
    ]
    return Table(
        "Power at alpha = 0.05 (a simulated shift in real residuals)",
        ["Outcome", "Share of runs"],
        [[name, with_error(outcome)] for name, outcome in zip(names, outcomes, strict=True)],
        f"{runs} runs on market-adjusted returns of 2012 to 2019 ({residuals.shape[0]} × {residuals.shape[1]}), "
        "with the signs of whole days flipped and 0.5σ added to 10 random stocks from a random day.",
    )


def attribution(size: float, rng: np.random.Generator) -> list[float]:
    """Precision and recall of the affected set, and the date range's coverage and width."""
    detector = Detector(simulate.equal_jumps(500, 200, 0.2, 10, size, rng))
    found = detector.find(count=1)
    stretch = min(stretches(found._changes, 500), key=lambda each: abs(each[0].position - 250))
    affected = Attribution.of(detector.panel, *stretch).affected
    right = int((affected < 10).sum())
    return [right / max(len(affected), 1), right / 10, *_covers(detector, found.positions, 250)]


def affected(runner: Runner) -> Table:
    """How well the affected series and the date range match a simulated shift."""
    runs, rows = runner.runs(1000, 20), []
    for size in (1.0, 0.5):
        outcomes = np.array(runner.repeat(f"Affected series, {size}σ", runs, partial(attribution, size))).T
        rows.append([f"{size:g}σ", *map(with_error, outcomes[:3]), f"{np.median(outcomes[3]):g}"])
    return Table(
        "Affected series and date range (simulated)",
        ["Shift", "Precision", "Recall", "Truth in the 95% date range", "Median width, rows"],
        rows,
        f"Means of {runs} panels of 500 × 200 with AR(1) noise, φ = 0.2, and a shift in 10 series.",
    )


NOISES: dict[str, Callable[[int, int, np.random.Generator], Floats]] = {
    "Independent and Gaussian": lambda rows, series, rng: rng.standard_normal((rows, series)),
    "Autocorrelated, φ = 0.6": lambda rows, series, rng: simulate.ar1(rows, series, 0.6, rng),
    "φ spread from −0.3 to 0.7": NO_CHANGE["φ spread from −0.3 to 0.7"],
    "Scales from 0.01 to 100": lambda rows, series, rng: (
        np.geomspace(0.01, 100, series) * rng.standard_normal((rows, series))
    ),
    "Heavy tails: t(3)": lambda rows, series, rng: rng.standard_t(3, (rows, series)),
    "GARCH with a common factor": NO_CHANGE["GARCH with a common factor, φ = 0"],
}


def described_change(noise: str, size: float, rng: np.random.Generator) -> list[float]:
    """Plant a shift in 5 of 60 series, and judge the table of `detect`: found, covered, width, precision and recall."""
    data = NOISES[noise](500, 60, rng)
    position, changed = int(rng.integers(100, 400)), rng.choice(60, 5, replace=False)
    data[position:, changed] += size * data[:, changed].std(axis=0)
    table = detect(data, seed=_seed(rng)).table
    if table.empty:
        return [0, *[np.nan] * 4]
    nearest = table.loc[(table["position"] - position).abs().idxmin()]
    right = len(set(nearest["affected"]) & set(changed))
    covered = nearest["low"] <= position <= nearest["high"]
    return [1, covered, nearest["high"] - nearest["low"] + 1, right / max(len(nearest["affected"]), 1), right / 5]


def intervals(runner: Runner) -> Table:
    """How often the confidence intervals of `detect` hold a simulated change."""
    runs, rows = runner.runs(300, 3), []
    for noise in NOISES:
        for size in (1.2, 0.6):
            outcomes = np.array(runner.repeat(f"{noise}, {size}σ", runs, partial(described_change, noise, size)))
            found = outcomes[outcomes[:, 0] == 1]
            figures = [with_error(found[:, 1]), f"{np.median(found[:, 2]):g}"] if len(found) > 1 else ["", ""]
            shares = [f"{found[:, column].mean():.2f}" if len(found) else "" for column in (3, 4)]
            rows.append([noise, f"{size:g}σ", f"{outcomes[:, 0].mean():.2f}", *figures, *shares])
    return Table(
        "The table of `detect` (simulated)",
        ["Noise", "Shift", "Found", "Truth in the 95% interval", "Median width", "Precision", "Recall"],
        rows,
        f"{runs} panels of 500 × 60 each, with a shift in 5 random series from a random row, and no option set. The "
        "last four columns are of the panels in which a change was found.",
    )
