"""`slcore detect`."""

import json
from argparse import ArgumentParser, Namespace
from collections import defaultdict

from slcore.analysis import tables
from slcore.analysis.results import Result
from slcore.cli import values
from slcore.cli.analysing import analysis_flags, panel_for, run_aloud, with_flags
from slcore.cli.terminal import print_indented, say
from slcore.panel.reasons import Cause, Reason
from slcore.phrases import counted, some
from slcore.present.documents.sheets import records, to_csv
from slcore.present.tables.columns import as_text
from slcore.present.tables.event_table import event_table
from slcore.present.words import event_words, result_words
from slcore.readers.values import VALUES
from slcore.settings import Settings

_REMEDIES = {
    Cause.PARTLY_LISTED: " (--ragged keeps them)",
    Cause.NOT_POSITIVE: " (--ragged keeps them)",
    Cause.SKEWED: " (--max-skew inf keeps them)",
}


def flags(parser: ArgumentParser) -> None:
    parser.add_argument("--format", choices=["table", "csv", "json"], default="table", help="(default: table)")
    hint = "what a row is (default: events in a table, change-points in CSV; JSON has both)"
    parser.add_argument("--rows", choices=["events", "change-points"], help=hint)
    parser.add_argument("--left-out", action="store_true", help="list every series that was left out, with its reason")
    analysis_flags(parser, "--alpha 0.05, or 20 events where the question has no test")


def run(args: Namespace) -> int:
    settings = with_flags(Settings(), args)
    if args.kind == VALUES:
        values.print_changes(values.result_of(args, settings), args.format)
        return 0
    threshold = settings.threshold.or_default_test(settings.fit.recipe)
    with values.offered(args):
        panel = panel_for(args, settings)
    result = run_aloud(panel, settings.fit, threshold, args)
    question = result.question
    if args.format == "json":
        print(json.dumps(_as_json(result), indent=1))
        return 0
    _say_left_out(question.prepared.left_out, args.left_out)
    series = len(result.tickers) + len(result.left_out)
    kept = f"Kept {len(result.tickers)} series of {series}, over {len(question.dates)} rows."
    if args.format == "csv":
        say(kept)
        print(to_csv(event_table(result) if args.rows == "events" else tables.change_points(result)), end="")
    elif result.days:
        print(kept, result_words.significance_note(result), sep="\n")
        if args.rows != "change-points":
            _print_events(result)
        if args.rows == "change-points" or (args.rows is None and question.as_published):
            print("", as_text(tables.change_points(result)).to_string(index=False), sep="\n")
    elif threshold.alpha is None:
        print(kept, f"No event at c = {result.threshold:g}.", sep="\n")
    else:
        print(kept, "No significant change.", result_words.significance_note(result), sep="\n")
        say("To see the strongest changes, significant or not, add --events 8.")
    return 0


def _say_left_out(left_out: dict[str, Reason], in_full: bool) -> None:
    by_cause = defaultdict(list)
    for ticker, reason in left_out.items():
        if in_full:
            say(f"Left out {ticker}: {reason}")
        else:
            by_cause[reason.cause].append(ticker)
    for cause, tickers in by_cause.items():
        say(f"Left out {len(tickers)}, {cause.value}{_REMEDIES.get(cause, '')}: {some(tickers, 5)}")
    if any(len(tickers) > 5 for tickers in by_cause.values()):
        say("--left-out lists them all.")


def _print_events(result: Result) -> None:
    print(f"\n{counted(len(result.events), 'event')}. {result.question.quantity.note}")
    for event in result.events:
        about = f"{event.breadth} {event.kind}, score {event.score:,.1f}"
        print(f"\n{event.number:>3}. {result_words.title(result.shown(), event)}  ({about})")
        told = f"{result_words.sentence(result, event)} {result_words.details(result, event)}"
        stocks = f"Stocks: {some(event.stocks)}" if event.stocks else ""
        print_indented(told, stocks, event_words.caution(event))


def _as_json(result: Result) -> dict[str, object]:
    return {
        "recipe": result.recipe,
        "threshold": result.threshold,
        "alpha": result.asked.alpha,
        "positions": result.answer.positions,
        "events": records(event_table(result)),
        "change_points": records(tables.change_points(result)),
        "tickers": result.tickers,
        "left_out": result.left_out,
        "market": result.question.market.name,
    }
