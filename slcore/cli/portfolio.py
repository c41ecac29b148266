"""`slcore portfolio`."""

import json
from argparse import ArgumentParser, Namespace

import pandas as pd

from slcore.cli.documents import check_template, keep_inputs, report_flags
from slcore.cli.holdings import holdings_flags, holdings_of
from slcore.cli.reading import currency_flags, currency_of, market_flag, read, read_rates, reading_flags
from slcore.cli.terminal import day, print_indented, progress_line, say
from slcore.holdings.book import Book, book_of
from slcore.holdings.clusters import clusters
from slcore.holdings.impacts import Impact, impacts, shifts_among, shocks_among
from slcore.holdings.scenarios import Dates, own_dates, scenarios_of
from slcore.holdings.survey import survey_of
from slcore.holdings.weights import weigh
from slcore.panel.market_choice import against
from slcore.panel.period import known_at
from slcore.present.documents import formats
from slcore.present.documents.portfolio_report import portfolio_report
from slcore.present.documents.sheets import records, to_csv
from slcore.present.tables import portfolio_tables as tables
from slcore.present.tables.columns import Formats, as_text
from slcore.present.words import portfolio_words as words


def flags(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="files or a folder of prices (default: the download)")
    holdings_flags(parser, required=True)
    parser.add_argument("--start", type=day, metavar="DATE", help="returns run from this day's close")
    parser.add_argument("--end", type=day, metavar="DATE", help="returns run to this day's close")
    hint = "two closes to add to the market's own falls; repeat for more"
    parser.add_argument("--scenario", nargs=3, action="append", default=[], metavar=("NAME", "FROM", "TO"), help=hint)
    market_flag(parser)
    currency_flags(parser)
    hint = "a CSV lists the events (default: text)"
    parser.add_argument("--format", choices=["text", "csv", "json"], default="text", help=hint)
    report_flags(parser)
    reading_flags(parser)


def run(args: Namespace) -> int:
    check_template(args)
    keep_inputs(args.output, [*args.files, *(args.holdings or []), *filter(None, [args.rates])])
    panel = read_rates(against(read(args.files, args), args.market), args)
    panel = known_at(panel, args.start, args.end)
    holdings = holdings_of(args, panel)
    book = book_of(panel, weigh(holdings, panel, *currency_of(args)), args.start, args.end)
    own = own_dates(book, {name: ends for name, *ends in args.scenario})
    for caution in [*panel.warnings, *words.warnings(book)]:
        say(f"Warning: {caution}")
    if args.format == "text":
        _print_own_prices(book, own)
    survey = survey_of(panel)
    found = impacts(book, survey, progress_line("Questions"))
    for note in words.unasked(survey):
        say(f"Warning: {note}")
    if args.format == "text":
        _print_events(found)
    elif args.format == "csv":
        say(words.NO_RECORD)
        print(to_csv(tables.events_table(found)), end="")
    else:
        print(json.dumps(_as_json(book, found, own), indent=2, ensure_ascii=False))
    if args.output:
        formats.save(portfolio_report(book, found, words.unasked(survey), own), args.output, args.template, args.title)
    return 0


def _print_own_prices(book: Book, own: Dates) -> None:
    """Print all that needs no search for events."""
    print(f"{words.headline(book)}.")
    print_indented(words.summary(book), words.NO_RECORD, book.period.panel.caption)
    _print_table(words.holdings_finding(book), tables.holdings_table(book))
    if len(book.weighed.left_out):
        _print_table("Left out:", book.weighed.left_out, tables.LEFT_OUT_FORMATS)
    scenarios = scenarios_of(book, own)
    _print_table(words.scenarios_finding(book, scenarios), tables.scenarios_table(scenarios))
    groups = clusters(book)
    _print_table(words.clusters_finding(book, groups), tables.clusters_table(groups))
    _print_table(words.days_finding(book), tables.brief_days(book))
    print(f"\n{words.risk_finding(book)}", flush=True)


def _print_table(finding: str, table: pd.DataFrame, formats: Formats = tables.FORMATS) -> None:
    """Print a finding, and the table behind it unless that is empty."""
    print(f"\n{finding}")
    if len(table):
        print(as_text(table, formats).to_string(index=False))


def _print_events(found: list[Impact]) -> None:
    """Print the shocks and then the lasting shifts, each with its effect on the portfolio."""
    shocks = shocks_among(found)
    shifts = shifts_among(found)
    for finding, own in ((words.shocks_finding(shocks), shocks), (words.shifts_finding(shifts), shifts)):
        print(f"\n{finding}")
        for impact in own:
            print(f"\n{words.impact_days(impact)} {words.impact_name(impact)}")
            print_indented(f"{words.what_happened(impact)} {words.effect(impact)}")


def _as_json(book: Book, found: list[Impact], own: Dates) -> dict[str, object]:
    """Collect the figures and the tables for a program."""
    return {
        "start": f"{book.period.first:%Y-%m-%d}",
        "end": f"{book.period.last:%Y-%m-%d}",
        "market": book.period.market_name or None,
        "currency": book.weighed.currency or None,
        "summary": f"{words.summary(book)} {words.NO_RECORD}",
        "weights": book.weights.to_dict(),
        "left_out": records(book.weighed.left_out),
        "days": records(tables.days_table(book)),
        "scenarios": records(tables.scenarios_table(scenarios_of(book, own))),
        "groups": records(tables.clusters_table(clusters(book))),
        "events": records(tables.events_table(found)),
    }
