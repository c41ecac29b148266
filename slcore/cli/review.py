"""`slcore review`."""

import json
from argparse import ArgumentParser, Namespace

from slcore.cli.documents import check_template, keep_inputs, report_flags
from slcore.cli.holdings import holdings_flags, holdings_of
from slcore.cli.reading import currency_flags, currency_of, market_flag, read, read_rates, reading_flags
from slcore.cli.terminal import print_indented, say
from slcore.monitoring.scan import scan_of
from slcore.panel.market_choice import against
from slcore.present.documents import formats
from slcore.present.documents.model import Document, Table
from slcore.present.documents.review_report import events_section, review_report
from slcore.present.documents.sheets import records, to_csv
from slcore.present.tables import review_tables as tables
from slcore.present.tables.columns import as_text
from slcore.present.words import review_words as words
from slcore.reviews.review import review_of
from slcore.reviews.stories import stories
from slcore.reviews.stretch import compared_stretch, stretch_of


def flags(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="files or a folder of prices (default: the download)")
    hint = "2023, 2023Q1, 2024-07, 2024-W32, a day, FIRST..LAST, or the latest day, week, month, quarter or year"
    parser.add_argument("--period", default="week", help=f"{hint} (default: week)")
    parser.add_argument("--compare", metavar="PERIOD", help="a second period, or previous, or year-before")
    holdings_flags(parser, required=False)
    parser.add_argument("--money", action="store_true", help="give gains in money too, where they are known")
    market_flag(parser)
    currency_flags(parser)
    hint = "a CSV lists the stocks (default: text)"
    parser.add_argument("--format", choices=["text", "csv", "json"], default="text", help=hint)
    report_flags(parser)
    reading_flags(parser)


def run(args: Namespace) -> int:
    check_template(args)
    keep_inputs(args.output, [*args.files, *(args.holdings or []), args.rates])
    panel = read_rates(against(read(args.files, args), args.market), args)
    holdings = holdings_of(args, panel) if args.saved or args.holdings else None
    stretch = stretch_of(args.period, panel, "--period")
    review = review_of(panel, stretch, holdings, *currency_of(args))
    other = None
    if args.compare:
        other = review_of(panel, compared_stretch(args.compare, stretch, panel), holdings, *currency_of(args))
    for caution in [*panel.warnings, *words.warnings(review)]:
        say(f"Warning: {caution}")
    found = stories(review, scan_of(panel))
    document = review_report(review, events_section(review, found), other, args.money)
    stocks = tables.stocks_table(review, args.money)
    if args.format == "text":
        _print(document)
    elif args.format == "csv":
        print(to_csv(stocks), end="")
    else:
        listed = {"stocks": stocks, "sectors": review.sectors, "days": review.days, "moves": tables.moves_table(review)}
        listed["events"] = tables.events_table(review, found or [])
        figures = {
            "period": stretch.text,
            "summary": document.sections[0].finding,
            "total_return": review.total_return if review.held or review.period.market else None,
            "market_return": review.market_return if review.period.market else None,
        }
        print(
            json.dumps(figures | {name: records(rows) for name, rows in listed.items()}, indent=2, ensure_ascii=False)
        )
    if args.output:
        formats.save(document, args.output, args.template, args.title)
    return 0


def _print(document: Document) -> None:
    """Print each section's finding and its tables."""
    for section in document.sections:
        print(section.heading)
        print_indented(section.finding)
        for table in (block for block in section.blocks if isinstance(block, Table)):
            if "summary" in table.rows:
                print_indented(*table.rows["summary"])
            else:
                print(as_text(table.rows, table.formats).to_string(index=False))
        print()
    print(document.provenance.source)
