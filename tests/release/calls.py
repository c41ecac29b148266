"""Calls and commands as the latest release's manual shows them, each giving its tables by name.

To record a release, check it out in FOLDER and run `PYTHONPATH=FOLDER python tests/release/calls.py`.
"""

import contextlib
import io
import json
import tempfile
import warnings
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd

import slcore
from slcore.cli import main

COLUMNS = Path(__file__).with_name("columns.json")
QUESTIONS = ("returns", "group-shocks", "stock-risk", "market-adjusted", "volatility", "paper", "beta", "company-news")
EVENTS = [
    ("PFE", "2020-11-09", "drugs"),
    ("MRK", "2021-10-01", "drugs"),
    ("LLY", "2021-06-07", "drugs"),
    ("AAPL", "2019-01-03", "other"),
    ("GE", "2019-08-15", "other"),
    ("WMT", "2022-05-14", "other"),
    ("NONE", "2020-01-02", "other"),
]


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
    watch = slcore.monitor(prices(), **options)
    return {"alerts": watch.alerts, "moves": watch.moves}


def _stock():
    story = slcore.stock(sample()["2020":], "Apple", start="2021-01-04", market="KO")
    return {"days": story.days, "events": story.events, "story": {"total_return": [story.total_return]}}


def _portfolio():
    book = slcore.portfolio(sample()["2020":], {"CVX": 0.4, "XOM": 0.4, "KO": 0.1, "NONE": 0.1})
    return {name: getattr(book, name) for name in ("weights", "left_out", "returns", "days", "events", "groups")}


def _further():
    study = slcore.event_study(sample(), _listed())
    horizon = study.long_horizon((1, 60))
    tables = {f"horizon {name}": getattr(horizon, name) for name in ("table", "by_day", "by_event")}
    return tables | {"models": study.robustness().table, "signed rank": study.signed_rank}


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
    "stock": _stock,
    "portfolio": _portfolio,
    "study/further": _further,
    "detect/alpha": _detection,
    **{f"detect/{method}": partial(_detection, count=1, method=method) for method in ("sl", "signed", "inspect")},
    "command/detect/json": partial(_command, "detect", "--recipe", "volatility", "--count", "3", "--format", "json"),
    "command/detect/csv": partial(_command, "detect", "--count", "3", "--format", "csv"),
    "command/detect/events": partial(_command, "detect", "--events", "3", "--format", "csv", "--rows", "events"),
    "command/detect/market": partial(
        _command, "detect", "--market", "KO", "--no-ragged", "-c", "50", "--format", "csv"
    ),
    "command/monitor/json": partial(_command, "monitor", "--since", "2022-01-01", "--format", "json"),
    "command/monitor/csv": partial(_command, "monitor", "--as-of", "2020-11-09", "--format", "csv"),
    "command/event-study/json": partial(_command, "event-study", "--format", "json"),
    "command/event-study/csv": partial(_command, "event-study", "--format", "csv", "--show", "by-event"),
}


def tables_of(call):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", slcore.SlcoreWarning)
        return {title: pd.DataFrame(table) for title, table in CALLS[call]().items()}


def column_types(tables):
    """{"table.column": the kind of its dtype, or None if it has no value to tell by}, in the order of the columns."""
    return {
        f"{title}.{name}": values.dtype.kind if values.notna().any() else None
        for title, table in tables.items()
        for name, values in table.items()
    }


if __name__ == "__main__":
    lines = [f"{json.dumps(call)}: {json.dumps(column_types(tables_of(call)))}" for call in CALLS]
    COLUMNS.write_text("{\n" + ",\n".join(lines) + "\n}\n")
