"""`slcore detect`."""

import json
import re
import textwrap
from argparse import ArgumentParser, Namespace

import pandas as pd

from slcore.analysis.pipeline import tested
from slcore.analysis.settings import Settings
from slcore.analysis.view import View
from slcore.cli.analysing import analysis_flags, dataset_for, run_aloud, with_flags
from slcore.cli.terminal import say
from slcore.export.columns import as_text
from slcore.export.sheets import to_csv
from slcore.phrases import counted, some

_REASONS = {
    "^(starts late|ends early|gap of)": "listed for only part of the range (--ragged keeps them)",
    "^price of": "with a price that has no log (--ragged keeps them)",
    "^skewness": "too skewed (see --max-skew)",
    "^near duplicate": "nearly duplicating another",
    "missing$": "with many prices missing",
}


def flags(parser: ArgumentParser) -> None:
    parser.add_argument("--format", choices=["table", "csv", "json"], default="table", help="(default: table)")
    hint = "what a row is (default: events in a table, change-points in CSV; JSON has both)"
    parser.add_argument("--rows", choices=["events", "change-points"], help=hint)
    parser.add_argument("--left-out", action="store_true", help="list every series that was left out, with its reason")
    analysis_flags(parser, "--alpha 0.05, or 20 group shocks")


def run(args: Namespace) -> int:
    settings = tested(with_flags(Settings(), args))
    view = run_aloud(dataset_for(args, settings), settings, args).view
    result = view.result
    if args.format == "json":
        print(json.dumps(_as_json(view), indent=1))
        return 0
    _say_left_out(result.left_out, args.left_out)
    rows = len(view.fit.prepared.dates)
    kept = f"Kept {len(result.tickers)} series of {view.dataset.prices.shape[1]}, over {rows} rows."
    if args.format == "csv":
        say(kept)
        print(to_csv(result.events if args.rows == "events" else result.table), end="")
    elif result.positions:
        print(kept, view.standing(), sep="\n")
        if args.rows != "change-points":
            _print_events(view)
        if args.rows == "change-points" or (args.rows is None and view.recipe.as_published):
            print("", as_text(result.table).to_string(index=False), sep="\n")
    elif settings.alpha is None:
        print(kept, f"No event at c = {result.threshold:g}.", sep="\n")
    else:
        print(kept, "No significant change.", view.standing(), sep="\n")
        say("To see the strongest changes, significant or not, add --events 8.")
    return 0


def _say_left_out(left_out: dict[str, str], in_full: bool) -> None:
    by_reason: dict[str, list[str]] = {}
    for ticker, reason in left_out.items():
        if in_full:
            say(f"Left out {ticker}: {reason}")
        else:
            kind = next((words for start, words in _REASONS.items() if re.search(start, reason)), reason.split(":")[0])
            by_reason.setdefault(kind, []).append(ticker)
    for kind, tickers in by_reason.items():
        say(f"Left out {len(tickers)}, {kind}: {some(tickers, 5)}")
    if any(len(tickers) > 5 for tickers in by_reason.values()):
        say("--left-out lists them all.")


def _print_events(view: View) -> None:
    print(f"\n{counted(len(view.events), 'event')}. {view.units}")
    for number, event in enumerate(view.events, 1):
        print(f"\n{number:>3}. {view.title(event)}  ({event.breadth} {event.kind}, score {event.score:,.1f})")
        stocks = f"Stocks: {some(event.stocks)}" if event.stocks else ""
        for text in filter(None, [f"{view.sentence(event)} {view.details(event)}", stocks, view.caution(event)]):
            print(textwrap.fill(text, 110, initial_indent="     ", subsequent_indent="     ", break_on_hyphens=False))


def _records(table: pd.DataFrame) -> list[dict[str, object]]:
    dates = {name: table[name].dt.strftime("%Y-%m-%d") for name in table.select_dtypes("datetime")}
    return json.loads(table.assign(**dates).to_json(orient="records"))


def _as_json(view: View) -> dict[str, object]:
    result = view.result
    return {
        "recipe": view.settings.recipe,
        "threshold": result.threshold,
        "alpha": view.settings.alpha,
        "positions": result.positions,
        "events": _records(result.events),
        "change_points": _records(result.table),
        "tickers": result.tickers,
        "left_out": result.left_out,
    }
