"""`slcore stock`."""

import json
from argparse import ArgumentParser, Namespace

import pandas as pd

from slcore.cli.documents import check_template, keep_inputs, report_flags
from slcore.cli.reading import market_flag, read, reading_flags
from slcore.cli.terminal import day, print_indented, progress_line, say
from slcore.holdings.stock import Story, story_of
from slcore.holdings.stock_events import StockEvents, stock_events
from slcore.holdings.survey import Survey
from slcore.panel.market_choice import against
from slcore.present.documents import formats
from slcore.present.documents.sheets import records
from slcore.present.documents.stock_report import stock_report
from slcore.present.tables import stock_tables
from slcore.present.tables.columns import as_text
from slcore.present.words import stock_words


def flags(parser: ArgumentParser) -> None:
    parser.add_argument("stock", metavar="STOCK", help="a ticker, or a company's name in quotes")
    parser.add_argument("files", nargs="*", metavar="FILE", help="files or a folder (default: the download)")
    parser.add_argument("--start", type=day, metavar="DATE", help="the period runs from this date's close")
    parser.add_argument("--end", type=day, metavar="DATE", help="and to this date's close")
    market_flag(parser)
    parser.add_argument("--format", choices=["table", "json"], default="table", help="(default: table)")
    report_flags(parser)
    reading_flags(parser)


def run(args: Namespace) -> int:
    check_template(args)
    keep_inputs(args.output, args.files)
    panel = against(read(args.files, args), args.market)
    story = story_of(panel, args.stock, args.start, args.end)
    for warning in [*panel.warnings, *stock_words.cautions(story)]:
        say(f"Warning: {warning}")
    if args.format == "table":
        _print_prices(story)
    events = stock_events(story, Survey(story.panel), progress_line("Asking every question"))
    for note in stock_words.unasked_notes(story, events):
        say(f"Note: {note}")
    if args.format == "table":
        _print_events(story, events)
    else:
        print(json.dumps(_as_json(story, events), indent=1))
    if args.output:
        say(f"Wrote {formats.save(stock_report(story, events), args.output, args.template, args.title)}")
    return 0


def _print_table(finding: str, table: pd.DataFrame) -> None:
    """Print a sentence, and under it a table if that has rows."""
    print(f"\n{finding}")
    if len(table):
        print(as_text(table, stock_tables.FORMATS).to_string(index=False))


def _print_prices(story: Story) -> None:
    """Print all that is known before the questions are asked."""
    print(stock_words.summary(story))
    _print_table(stock_words.days_finding(story), stock_tables.brief_days(story))
    _print_table(stock_words.peers_finding(story), stock_tables.peers_table(story))
    print(f"\n{stock_words.risk_finding(story)}", flush=True)


def _print_events(story: Story, events: StockEvents) -> None:
    """Print each event with the stock's own figure."""
    print(f"\n{stock_words.events_finding(story, events)}")
    for event in stock_tables.brief_events(events).itertuples():
        print(f"\n{event.days} {event.name} ({event.question}). {story.ticker}: {event.figure}")
        print_indented(event.summary, event.suspect and f"Possible data fault: {event.suspect}")


def _as_json(story: Story, events: StockEvents) -> dict[str, object]:
    """Collect the figures and the tables for a program."""
    return {
        "ticker": story.ticker,
        "start": f"{story.period.first:%Y-%m-%d}",
        "end": f"{story.period.last:%Y-%m-%d}",
        "market": story.period.market_name or None,
        "total_return": story.total_return,
        "summary": stock_words.summary(story),
        "days": records(stock_tables.days_table(story)),
        "events": records(stock_tables.events_table(events)),
    }
