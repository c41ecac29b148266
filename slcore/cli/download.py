"""`slcore download`. It exits with 1 if it stopped early, or if no ticker could be had."""

from argparse import ArgumentParser, Namespace
from datetime import date

from slcore.cli.terminal import day, progress_line, say
from slcore.data import cache, universe
from slcore.data.download import download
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


def _ever(days: list[date] | None, start: date) -> tuple[date, date] | None:
    """Turn the dates after --ever into a range. It begins on `start` if there is none, and is open without a second."""
    if days is None:
        return None
    if len(days) > 2:
        raise SlcoreError("--ever takes a first and a last date. Give no more than two.")
    if len(days) == 2:
        return days[0], days[1]
    return universe.since(days[0] if days else start)


def run(args: Namespace) -> int:
    """Download the universe that the flags choose, print what became of it, and return the exit code."""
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
