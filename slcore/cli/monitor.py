"""`slcore monitor`. If a refresh fails, it reports on the prices that it has and exits with 1."""

import json
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from datetime import date
from pathlib import Path

from slcore.cli.reading import read, reading_flags
from slcore.cli.terminal import day, print_indented, progress_line, say
from slcore.data import cache, universe
from slcore.errors import SlcoreError
from slcore.monitoring.watch import DEFAULT_PER_YEAR, Watch, checked_rate, scan, watch
from slcore.present.documents import briefing, formats
from slcore.present.documents.sheets import records, to_csv
from slcore.present.words import alert_words, event_words
from slcore.readers.watchlists import read_watchlist


def flags(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="files or a folder (default: the download)")
    parser.add_argument("--since", type=day, metavar="DATE", help="the first day (default: 20 trading days back)")
    parser.add_argument("--as-of", type=day, metavar="DATE", help="replay a past day, with no later price")
    hint = f"about how many alerts of each kind to raise in a year (default: {DEFAULT_PER_YEAR})"
    parser.add_argument("--per-year", type=float, default=DEFAULT_PER_YEAR, metavar="N", help=hint)
    hint = "keep the alerts that touch these tickers, or those in this file, or their close peers"
    parser.add_argument("--watchlist", nargs="+", default=[], metavar="TICKER_OR_FILE", help=hint)
    parser.add_argument("--format", choices=["text", "csv", "json"], default="text", help="(default: text)")
    parser.add_argument("-o", "--output", metavar="FILE", help="also write a briefing as one HTML file")
    parser.add_argument("--refresh", action="store_true", help="update the download first")
    reading_flags(parser)


def run(args: Namespace) -> int:
    per_year = checked_rate(args.per_year)
    if args.output and Path(args.output).resolve() in {Path(name).resolve() for name in (*args.files, *args.watchlist)}:
        raise SlcoreError(f"{args.output} is one of the inputs. Choose another name with --output.")
    if args.refresh and args.files:
        raise SlcoreError("--refresh applies to the download, not to your own files. Leave one of them out.")
    failure = _refresh() if args.refresh else ""
    if failure:
        say(f"Error: {failure}")
    dataset = read(args.files, args)
    found = watch(
        scan(dataset, per_year, args.as_of), args.since, read_watchlist(args.watchlist, dataset.prices.columns)
    )
    if failure:
        found = replace(found, cautions=[failure, *found.cautions])
    cautions = [*found.cautions, *dataset.warnings]
    if args.format == "text":
        _print_text(found, cautions)
    else:
        for caution in cautions:
            say(f"Warning: {caution}")
        print(to_csv(alert_words.table(found)) if args.format == "csv" else _as_json(found, cautions), end="")
    if args.output:
        formats.save(briefing.briefing(found), args.output)
    return int(bool(failure))


def _refresh() -> str:
    """Fetch the downloaded tickers again. Returns what went wrong, or "". That Yahoo dropped a stock is no failure."""
    from slcore.data.download import download  # loads yfinance

    if not cache.stamp():
        raise SlcoreError("There is no download to refresh. Run `slcore download` first.")
    label, tickers, start = cache.selected()
    start = universe.START if start == date.min else start
    try:
        outcome = download(tickers, label=label, start=start, refresh=True, progress=progress_line("Downloading"))
    except SlcoreError as error:
        return f"The refresh failed. {error}"
    if outcome.stopped or not outcome.fetched or set(outcome.failed) - set(outcome.absent):
        return f"The refresh failed. {' '.join(outcome.summary().splitlines())}"
    say(outcome.summary())
    return ""


def _print_text(found: Watch, cautions: list[str]) -> None:
    """The cautions are part of the text, which may be all that a reader is sent."""
    title, lead = alert_words.headline(found)
    print(f"{title}.", lead, *(f"Warning: {caution}" for caution in cautions), sep="\n")
    for alert in alert_words.newest_first(found):
        print(f"\n{alert_words.title(found, alert)}")
        told = f"{alert_words.sentence(found, alert)} {alert_words.details(alert)}"
        print_indented(told, alert_words.stocks(alert), alert_words.touch(alert), event_words.caution(alert.event))


def _as_json(found: Watch, cautions: list[str]) -> str:
    content = {
        "since": f"{found.days[0]:%Y-%m-%d}",
        "last_close": f"{found.days[-1]:%Y-%m-%d}",
        "per_year": found.scan.per_year,
        "watchlist": found.watchlist,
        "warnings": cautions,
        "alerts": records(alert_words.table(found)),
    }
    return json.dumps(content, indent=1) + "\n"
