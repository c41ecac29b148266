"""The public calls and commands whose results are pinned, and the form in which they are stored.

To record a release, check it out in FOLDER and run `PYTHONPATH=FOLDER python tests/release/calls.py release`. After
correcting a wrong result, give the reason in changes.py and run `python tests/release/calls.py corrections`.
"""

import contextlib
import hashlib
import io
import json
import math
import sys
import tempfile
import warnings
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd

import slcore
from slcore.cli import main

PINNED = Path(__file__).with_name("pinned.json")
CORRECTED = Path(__file__).with_name("corrected.json")
QUESTIONS = ("returns", "group-shocks", "stock-risk", "market-adjusted", "volatility", "paper", "beta", "company-news")
CATEGORIES = ("kind", "breadth", "direction", "check")
EVENTS = [
    ("PFE", "2020-11-09", "drugs"),
    ("MRK", "2021-10-01", "drugs"),
    ("LLY", "2021-06-07", "drugs"),
    ("AAPL", "2019-01-03", "other"),
    ("GE", "2019-08-15", "other"),
    ("WMT", "2022-05-14", "other"),
    ("NONE", "2020-01-02", "other"),
]
_IN_FULL = 12  # a longer column is stored as sums, or as a hash


@cache
def sample():
    return slcore.sample_prices()["2017":]


@cache
def simulated():
    """Five sectors of eight stocks, with a drift, a rise in volatility, a group's jump and a late listing."""
    rng = np.random.default_rng(21)
    sectors = rng.standard_normal((600, 5)).repeat(8, axis=1)
    returns = 0.01 * (rng.standard_normal((600, 40)) + 0.7 * sectors + 0.8 * rng.standard_normal((600, 1)))
    returns[200:320, :5] += 0.015
    returns[400:, 10:14] *= 2.5
    returns[500, 24:30] -= 0.07
    dates, tickers = pd.bdate_range("2015-01-05", periods=600), [f"SIM{n:02d}" for n in range(40)]
    prices = pd.DataFrame(100 * np.exp(returns.cumsum(axis=0)), dates, tickers)
    prices.iloc[:90, -1] = np.nan
    return prices


def _column(name, values):
    kind = values.dtype.kind
    stored = {"type": kind, "rows": len(values)}
    if kind in "fiub":
        numbers = values.to_numpy(float)
        if len(numbers) > _IN_FULL:
            sizes = np.nan_to_num(numbers, posinf=0, neginf=0)
            numbers = [np.isnan(numbers).sum(), np.abs(sizes).sum(), sizes @ np.arange(1, len(sizes) + 1)]
        return stored | {"figures": [float(f"{number:.9g}") if np.isfinite(number) else None for number in numbers]}
    texts = [str(cell) for cell in values]
    if name in CATEGORIES:
        stored["values"] = sorted(set(texts))
    if len(texts) > _IN_FULL or len("".join(texts)) > 700:
        texts = [hashlib.sha256("\n".join(texts).encode()).hexdigest()[:16]]
    return stored | {"figures": texts}


def _stored(tables):
    """{"table.column": its type, length and figures}, in the order of the columns."""
    return {
        f"{title}.{name}": _column(name, values)
        for title, table in tables.items()
        for name, values in pd.DataFrame(table).items()
    }


def _analysis(prices, recipe, **options):
    result = slcore.analyze(prices(), recipe, **options)
    tables = {name: getattr(result, name) for name in ("events", "table", "stocks", "regimes", "path")}
    return tables | {
        "result": {"positions": result.positions},
        "threshold": {"c": [result.threshold]},
        "kept": {"tickers": result.tickers},
        "left_out": {"ticker": list(result.left_out), "reason": list(result.left_out.values())},
    }


def _diagnostics():
    checks = slcore.analyze(sample(), count=2).diagnostics
    return {"verdicts": checks.table} | {name: check.table.rename(columns=str) for name, check in checks.items()}


def _study(events, model="market", **options):
    if model in ("ff3", "carhart", "ff5"):
        noise = 0.005 * np.random.default_rng(3).standard_normal((len(sample()), 5))
        factors = pd.DataFrame(noise, sample().index, ["SMB", "HML", "Mom", "RMW", "CMA"])
        options["factors"] = factors.assign(**{"Mkt-RF": sample().pct_change().mean(axis=1).fillna(0), "RF": 1e-5})
    study = slcore.event_study(sample(), events(), model, **options)
    names = ("by_day", "by_group", "windows", "tests", "window_tests", "by_event", "abnormal_returns", "left_out")
    return {name: getattr(study, name) for name in names} | {"study": {"p_value": [study.p_value]}}


def _listed():
    return pd.DataFrame(EVENTS, columns=["ticker", "date", "group"])


def _regression(**options):
    rng = np.random.default_rng(5)
    days = sample().index[300:-30]
    events = pd.DataFrame({"ticker": rng.choice(sample().columns, 80), "date": rng.choice(days, 80)})
    events = events.assign(size=rng.normal(size=80), region=rng.choice(["east", "west", "north"], 80))
    regression = slcore.event_study(sample(), events).regress([["size"], ["size", "region"]], **options)
    return {"table": regression.table}


def _alerts(prices, **options):
    return {"alerts": slcore.monitor(prices(), **options).alerts}


def _detected(recipe):
    return slcore.analyze(sample(), recipe, events=4)


def _detection(**options):
    data = np.random.default_rng(0).standard_normal((300, 30))
    data[180:, :4] += 1.5
    found = slcore.detect(data, **options)
    changes = {"position": found.positions, "score": found.scores, "p_value": found.p_values or np.nan}
    return {"found": changes, "result": {"threshold": [found.threshold], "located": [slcore.locate(data)]}}


def _command(*flags):
    printed = io.StringIO()
    with tempfile.TemporaryDirectory() as folder:
        sample().to_csv(prices := Path(folder, "prices.csv"))
        _listed().to_csv(events := Path(folder, "events.csv"), index=False)
        listed = ["--events", str(events)] if flags[0] == "event-study" else []
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(io.StringIO()):
            status = main([*flags, *listed, "--", str(prices)])
    tables = {"exit": {"status": [status]}}
    if "csv" in flags:
        return tables | {"csv": pd.read_csv(io.StringIO(printed.getvalue()))}
    for key, value in json.loads(printed.getvalue()).items():
        if key == "warnings":  # they count the days since the last close
            continue
        is_table = isinstance(value, list) and value and isinstance(value[0], dict)
        tables[key] = value if is_table else {"value": value if isinstance(value, list) else [value]}
    return tables


CALLS = {
    **{f"sample/{recipe}": partial(_analysis, sample, recipe, events=4) for recipe in QUESTIONS},
    **{f"simulated/{recipe}": partial(_analysis, simulated, recipe, count=4) for recipe in QUESTIONS},
    "simulated/returns/tested": partial(_analysis, simulated, "returns", ragged=True, refine=True),
    "sample/returns/options": partial(
        _analysis, sample, "returns", c=60, start="2018-01-01", end="2021-06-30", max_skew=None, exclude=["GE"], order=2
    ),
    "sample/diagnostics": _diagnostics,
    **{
        f"study/{model}": partial(_study, _listed, model)
        for model in ("market", "market-adjusted", "constant-mean", "ff3", "carhart", "ff5")
    },
    "study/options": partial(_study, _listed, market="KO", estimation=120, gap=3, windows=[(0, 1), "-2:2"]),
    **{f"study/{recipe}": partial(_study, partial(_detected, recipe)) for recipe in ("group-shocks", "stock-risk")},
    "regression/robust": _regression,
    "regression/clustered": partial(_regression, window=(-1, 3), cluster="date"),
    "monitor/sample": partial(_alerts, sample, since="2020-01-01"),
    "monitor/watchlist": partial(_alerts, sample, since="2020-01-01", per_year=6, watchlist=["JPM", "PFE"]),
    "monitor/simulated": partial(_alerts, simulated, since="2016-01-01"),
    "detect/alpha": _detection,
    **{f"detect/{method}": partial(_detection, count=1, method=method) for method in ("sl", "signed", "inspect")},
    "command/detect/json": partial(_command, "detect", "--recipe", "volatility", "--count", "3", "--format", "json"),
    "command/detect/csv": partial(_command, "detect", "--count", "3", "--format", "csv"),
    "command/detect/events": partial(_command, "detect", "--events", "3", "--format", "csv", "--rows", "events"),
    "command/monitor/json": partial(_command, "monitor", "--since", "2022-01-01", "--format", "json"),
    "command/monitor/csv": partial(_command, "monitor", "--as-of", "2020-11-09", "--format", "csv"),
    "command/event-study/json": partial(_command, "event-study", "--format", "json"),
    "command/event-study/csv": partial(_command, "event-study", "--format", "csv", "--show", "by-event"),
}


def record(call):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", slcore.SlcoreWarning)
        return _stored(CALLS[call]())


def same_figures(now, then):
    def same(new, old):
        both_numbers = isinstance(new, float) and isinstance(old, float)
        return math.isclose(new, old, rel_tol=1e-5, abs_tol=1e-9) if both_numbers else new == old

    return now["rows"] == then["rows"] and all(map(same, now["figures"], then["figures"]))


def _corrections():
    """The columns whose figures are no longer the release's, as they are now."""
    corrected = {}
    for call, pinned in json.loads(PINNED.read_text()).items():
        now = record(call)
        corrected[call] = {name: now[name] for name, then in pinned.items() if not same_figures(now[name], then)}
    return {call: columns for call, columns in corrected.items() if columns}


def _write(file, records):
    lines = [f"{json.dumps(call)}: {json.dumps(columns, separators=(',', ':'))}" for call, columns in records.items()]
    file.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    if sys.argv[1:] == ["release"]:
        _write(PINNED, {call: record(call) for call in CALLS})
        _write(CORRECTED, {})
    elif sys.argv[1:] == ["corrections"]:
        _write(CORRECTED, _corrections())
    else:
        sys.exit(__doc__)
