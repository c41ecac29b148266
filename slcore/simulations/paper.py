"""The paper's four tables, regenerated."""

import math
from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np
import pandas as pd
from scipy.stats import median_abs_deviation

from slcore.arrays import Floats
from slcore.detection.detector import Detector, locate
from slcore.detection.methods import METHODS
from slcore.panel.prepared import prepare
from slcore.panel.sources import from_frame
from slcore.questions.paper import Paper
from slcore.simulations import esac, published, simulate
from slcore.simulations.metrics import adjusted_rand, mean_and_error, quantile_and_error, with_error
from slcore.simulations.runner import Runner, Table
from slcore.simulations.simulate import PHI, THREE_CHANGES, VARIANCE

_LABELS = {name: entry.label for name, entry in METHODS.items()} | {
    "esac": "ESAC (skchange)",
    "rescaled": "INSPECT, series rescaled",
}
_OURS = ("signed", "sl")  # these get more runs, and a refined row each
_MIXED = (0.8, 0)  # the scenario that is repeated with mixed directions


def _z_against_paper(values: np.ndarray, paper: float, paper_runs: int) -> float:
    """Our mean less the paper's, in standard errors of that difference."""
    mean, error = mean_and_error(values)
    binary = bool(np.isin(values, (0, 1)).all())
    theirs = paper * (1 - paper) if binary else float(values.var(ddof=1))
    return (mean - paper) / math.sqrt(error**2 + theirs / paper_runs)


def _distances(shape: tuple[int, int, int], rng: np.random.Generator) -> list[int]:
    panel, truth = simulate.one_change(*shape, rng)
    return [abs(locate(panel, phi=PHI, variance=VARIANCE, method=m) - truth) for m in ("sl", "inspect")]


def table1(runner: Runner) -> Table:
    """How often SL and INSPECT locate one change to within 3 and 10 rows."""
    runs, rows, gaps = runner.runs(published.TABLE1_RUNS, 10), [], []
    for shape, paper in published.TABLE1.items():
        distances = np.array(runner.repeat(f"Table 1 {shape}", runs, partial(_distances, shape)))
        hits = [distances[:, method] <= k for method in (0, 1) for k in (3, 10)]
        rows.append([*shape, *(f"{with_error(h)} ({p:.3f})" for h, p in zip(hits, paper, strict=True))])
        gaps.append([abs(_z_against_paper(h, p, published.TABLE1_RUNS)) for h, p in zip(hits, paper, strict=True)])
    worst = np.max(gaps, axis=0)
    return Table(
        "Table 1: locating one change (simulated)",
        ["T", "N", "V", "SL, k = 3", "SL, k = 10", "INSPECT, k = 3", "INSPECT, k = 10"],
        rows,
        f"Share of {runs} runs within k rows of the truth, ± its standard error; the paper's figure is in "
        f"brackets. Largest gap, in standard errors of both sides: {worst[:2].max():.1f} for SL and "
        f"{worst[2:].max():.1f} for INSPECT.",
    )


def _detector(panel: Floats, method: str) -> Detector:
    return Detector(panel, phi=PHI, variance=VARIANCE, method=method)


def _null_panel(rng: np.random.Generator) -> Floats:
    return simulate.ar1(2000, 200, PHI, rng)


def _null_maximum(method: str, rng: np.random.Generator) -> float:
    return float(_detector(_null_panel(rng), method).method.maxima().max())


def _rescaled_maximum(rng: np.random.Generator) -> float:
    """INSPECT's top score with each series divided by its MAD of differences over √2, which suits white noise."""
    panel = _null_panel(rng)
    scale = median_abs_deviation(np.diff(panel, axis=0), scale="normal") / math.sqrt(2)
    return float(Detector(panel / scale, phi=0, variance=1, method="inspect").method.maxima()[0])


class SecondStudy:
    """Tables 2 and 3, which share thresholds. All methods see the same panels, ours some more besides."""

    def __init__(self, runner: Runner, methods: Sequence[str] | None = None) -> None:
        self.runner = runner
        self.methods = methods or [*METHODS, *["esac"] * esac.available()]

    def _null_runs(self, method: str) -> int:
        return self.runner.runs(2000, 100) if method in _OURS else self.runner.runs(200, 10)

    @cached_property
    def thresholds(self) -> dict[str, tuple[float, float]]:
        """Each method's 5% threshold on panels with no change, with its standard error."""
        found = {}
        for method in filter(METHODS.__contains__, self.methods):
            maxima = self.runner.repeat("Table 2", self._null_runs(method), partial(_null_maximum, method), method)
            found[method] = quantile_and_error(maxima, 0.95)

        def alarms(runs: list[int], scale: float) -> list[bool]:
            return self.runner.repeat(
                "Table 2",
                runs,
                lambda rng: bool(esac.positions(_null_panel(rng), scale)),
                f"esac {scale:.2f}",
            )

        if "esac" in self.methods:
            found["esac"] = (esac.calibrate(alarms, self._null_runs("esac"), 0.05), math.nan)
        return found

    def table2(self) -> Table:
        rows, thresholds = [], dict(self.thresholds)
        if "inspect" in self.methods:
            maxima = self.runner.repeat("Table 2", self._null_runs("rescaled"), _rescaled_maximum, "rescaled")
            thresholds["rescaled"] = quantile_and_error(maxima, 0.95)
        for method, (ours, error) in thresholds.items():
            runs, paper = self._null_runs(method), published.TABLE2.get(method)
            both = error * math.sqrt(1 + runs / published.STUDY2_RUNS)
            shown = f"{ours:.2f}" if math.isnan(error) else f"{ours:.2f} ± {error:.2f}"
            rows.append([_LABELS[method], runs, shown, paper or "", f"{(ours - paper) / both:+.1f}" if paper else ""])
        outside = "ESAC's is its penalty scale." if esac.available() else "Install the rivals extra to add ESAC."
        return Table(
            "Table 2: 5% thresholds at T = 2000, N = 200 (simulated)",
            ["Method", "Runs", "Threshold", "Paper", "Gap"],
            rows,
            f"The 95% quantile of the top score with no change, ± its bootstrap error. {outside} "
            "The gap is in standard errors of both sides.",
        )

    def _row(self, scenario: tuple[float, int], method: str, refine: bool, mixed: bool = False) -> list[object]:
        c = self.thresholds[method][0]

        def answer(rng: np.random.Generator) -> list[int]:
            panel = simulate.three_changes(*scenario, rng, mixed)
            if method == "esac":
                return esac.positions(panel, c)
            return _detector(panel, method).find(c, refine=refine).positions

        runs = self.runner.runs(500, 20) if method in _OURS else self.runner.runs(100, 3)
        answers = self.runner.repeat(f"Table 3 {scenario}", runs, answer, method + ", refined" * refine)
        paper = None if refine or mixed else published.TABLE3[scenario].get(method)
        names = f"{scenario[0]:g}", f"{scenario[1]}{'±' * mixed}", _LABELS[method] + ", refined" * refine
        return [*names, runs, *_accuracy(answers, paper)]

    def table3(self) -> Table:
        rows, ours = [], [method for method in _OURS if method in self.methods]
        for scenario in published.TABLE3:
            rows += [self._row(scenario, method, refine=True) for method in ours]
            rows += [self._row(scenario, method, refine=False) for method in self.thresholds]
        rows += [self._row(_MIXED, method, refine=True, mixed=True) for method in ours]
        return Table(
            "Table 3: three changes (simulated)",
            ["r", "k", "Method", "Runs", "≤2 / 3 / 4 / ≥5 found, %", "ARI", "Truncated ARI", "Paper", "Gap"],
            rows,
            "ARI is the ordinary index, ± its standard error. The truncated ARI is the author's, on which a "
            "perfect answer scores 0.818. Paper and Gap give two figures each: the share with exactly three "
            "found, and the truncated ARI. Gaps are in standard errors of both sides. Thresholds are Table 2's. "
            "The paper's jumps all rise; in the rows marked ±, those of every other series fall.",
        )


def _accuracy(answers: list[list[int]], paper: tuple[int, float] | None) -> list[str]:
    counts = np.clip([len(found) for found in answers], 2, 5)
    ordinary = [adjusted_rand(found, THREE_CHANGES, 2000) for found in answers]
    truncated = np.array([adjusted_rand(found, THREE_CHANGES, 2000, truncated=True) for found in answers])
    cells = [" / ".join(f"{100 * np.mean(counts == k):.0f}" for k in range(2, 6))]
    cells += [with_error(ordinary), with_error(truncated)]
    if paper is None:
        return [*cells, "", ""]
    runs = published.STUDY2_RUNS
    gaps = (
        _z_against_paper((counts == 3).astype(float), paper[0] / runs, runs),
        _z_against_paper(truncated, paper[1], runs),
    )
    return [*cells, f"{paper[0]}, {paper[1]:.3f}", "{:+.1f}, {:+.1f}".format(*gaps)]


def table4(closes: pd.DataFrame) -> Table:
    """The change-points of the S&P 500 at c = 4000. `closes` are dates × tickers, not adjusted for dividends."""
    paper = Paper(prepare(from_frame(closes), Paper.stock_rules, start="2007-01-03", end="2022-04-19"))
    found = paper.detector.find(4000)
    ours = {
        position: (f"{date:%Y-%m-%d}", f"{score:.2f}")
        for position, date, score in zip(found.positions, paper.dates[found.positions], found.scores, strict=True)
    }
    return Table(
        "Table 4: the S&P 500 at c = 4000",
        ["Position", "Date", "Score", "Paper's date"],
        [
            [position, *ours.get(position, ("not found", "")), published.TABLE4.get(position, "not listed")]
            for position in sorted({*ours, *published.TABLE4})
        ],
        f"N = {len(paper.tickers)} (paper: 294), T = {len(paper.dates)} (paper: 3849), "
        f"φ = {paper.noise_model.noise.phi[0]:.4f}, v = {paper.noise_model.variance:.7f}. Nothing here is random.",
    )
