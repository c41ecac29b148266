"""`slcore download`. It exits with 1 if it stopped early, or if no ticker could be had."""

import sys
from argparse import ArgumentParser, Namespace
from datetime import date

from slcore.api.filings import download_filings
from slcore.cli.terminal import day, progress_line, say
from slcore.data import cache, universe
from slcore.data.download import download
from slcore.data.filings import stored
from slcore.data.offline import is_offline
from slcore.errors import SlcoreError


def flags(parser: ArgumentParser) -> None:
    """Add the flags of `slcore download` to its parser."""
    who = parser.add_argument_group("universe (default: today's S&P 500 members)")
    one = who.add_mutually_exclusive_group()
    one.add_argument("--tickers", nargs="+", metavar="TICKER", help="these tickers, from any exchange")
    one.add_argument("--on", type=day, metavar="DATE", help="the members on this date")
    one.add_argument("--throughout", type=day, nargs=2, metavar="DATE", help="those who stayed between these dates")
    one.add_argument(
        "--ever",
        type=day,
        nargs="*",
        metavar="DATE",
        help="everyone who was a member at any time between two dates (default: from --start on)",
    )
    who.add_argument("--sector", help="only the members in this sector")
    parser.add_argument("--start", type=day, default=universe.START, metavar="DATE", help="(default: 2007-01-01)")
    parser.add_argument("--refresh", action="store_true", help="replace histories that are already cached")
    hint = "fetch the SEC's lists of filings, for --tickers or else the downloaded stocks, and no prices"
    parser.add_argument("--filings", action="store_true", help=hint)
    parser.add_argument(
        "--contact", metavar="'NAME EMAIL'", help="for the SEC, which asks for it; it is kept for later"
    )


def _ever(days: list[date] | None, start: date) -> tuple[date, date] | None:
    """Turn the dates after --ever into a range. It begins on `start` if there is none, and is open without a second."""
    if days is None:
        return None
    if len(days) > 2:
        raise SlcoreError("--ever takes a first and a last date. Give no more than two.")
    if len(days) == 2:
        return days[0], days[1]
    return universe.since(days[0] if days else start)


def _filings(args: Namespace) -> int:
    """Fetch filings, and ask for the contact once if there is someone to ask."""
    if args.on or args.throughout or args.sector or args.ever is not None:
        raise SlcoreError("--filings is for the stocks that are downloaded. Download those first, without it.")
    contact = args.contact
    if contact is None and not stored.known_contact() and sys.stdin.isatty() and not is_offline():
        say("The SEC asks for your name and e-mail address. They are kept on this computer, and sent to it alone.")
        contact = input()
    outcome = download_filings(args.tickers, contact, refresh=args.refresh, progress=progress_line("Filings"))
    (print if outcome.complete else say)(outcome.summary())
    return int(not outcome.complete)


def run(args: Namespace) -> int:
    """Download the universe that the flags choose, print what became of it, and return the exit code."""
    if args.filings:
        return _filings(args)
    typed = " ".join(args.tickers) if args.tickers else None
    ever = _ever(args.ever, args.start)
    throughout = tuple(args.throughout) if args.throughout else None
    tickers, label, warning = universe.choose_updated(typed, args.on, throughout, args.sector, ever)
    if typed is None:
        say(f"{label}. {universe.survivorship(bool(ever))}")
    if warning:
        say(warning)
    outcome = download(
        tickers, label=label, start=args.start, refresh=args.refresh, progress=progress_line("Downloading")
    )
    if outcome.stopped or not (outcome.fetched or outcome.skipped):
        say(outcome.summary())
        return 1
    print(outcome.summary(), f"The cache is {cache.cache_dir()}", sep="\n")
    return 0
