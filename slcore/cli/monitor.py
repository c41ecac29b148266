"""`slcore monitor`. If a refresh fails, it reports on the prices that it has and exits with 1."""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

import pandas as pd

from slcore.cli.documents import check_template, document_flags, is_among, keep_inputs
from slcore.cli.reading import currency_flags, currency_of, market_flag, read, read_rates, reading_flags
from slcore.cli.terminal import day, is_url, progress_line, say
from slcore.cli.watchlists import holdings_named
from slcore.data import cache, saved_list, universe
from slcore.errors import SlcoreError
from slcore.holdings.table import AMOUNTS, from_entries
from slcore.monitoring.delivery import record, selection
from slcore.monitoring.delivery.selection import News, Refresh
from slcore.monitoring.delivery.sending import NotSentError, Recipient
from slcore.monitoring.large_moves import DEFAULT_LARGE_MOVE
from slcore.monitoring.scan import DEFAULT_PER_YEAR, checked_rate, scan
from slcore.monitoring.watch import DEFAULT_DAYS, Watch, checked_large_move
from slcore.monitoring.weighted import watch_holdings
from slcore.panel.filings import with_stored_filings
from slcore.panel.lookup import find_stocks
from slcore.panel.market_choice import against
from slcore.panel.panel import Panel
from slcore.present.documents import briefing, formats, message, monitor_text
from slcore.present.documents.sheets import to_csv
from slcore.present.tables.monitor_tables import alerts_table, moves_table
from slcore.progress import silent

_TABLES = {"alerts": alerts_table, "moves": moves_table}


def flags(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="files or a folder (default: the download)")
    parser.add_argument("--since", type=day, metavar="DATE", help="the first day (default: 20 trading days back)")
    parser.add_argument("--as-of", type=day, metavar="DATE", help="replay a past day, with no later price")
    hint = f"about how many alerts of each kind to raise in a year (default: {DEFAULT_PER_YEAR})"
    parser.add_argument("--per-year", type=float, default=DEFAULT_PER_YEAR, metavar="N", help=hint)
    hint = "watch these stocks, or a broker's file: their large moves, and alerts on them or their close peers"
    parser.add_argument("--watchlist", nargs="+", default=[], metavar="TICKER_OR_FILE", help=hint)
    parser.add_argument("--saved", action="store_true", help="watch the list that was saved on the Monitor page")
    hint = f"the fraction from which a watched stock's move is large (default: {DEFAULT_LARGE_MOVE:.2f})"
    parser.add_argument("--large-move", type=float, default=DEFAULT_LARGE_MOVE, metavar="F", help=hint)
    parser.add_argument("--format", choices=["text", "csv", "json"], default="text", help="(default: text)")
    parser.add_argument("--rows", choices=list(_TABLES), help="what the CSV lists (default: alerts)")
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="also write a briefing as HTML, or as slides if it ends in .pptx"
    )
    document_flags(parser)
    parser.add_argument("--refresh", action="store_true", help="update the download first")
    group = parser.add_argument_group("delivery")
    group.add_argument("--new", action="store_true", help="give only what has not been told yet, or nothing")
    group.add_argument("--state", metavar="FILE", help="the record of what was told (default: in the config folder)")
    hint = "also send it as one message, to this Apprise URL (default: SLCORE_NOTIFY)"
    group.add_argument("--notify", metavar="URL", help=hint)
    market_flag(parser)
    currency_flags(parser)
    reading_flags(parser)


def run(args: Namespace) -> int:
    check_template(args)
    _check(args)
    url = args.notify if args.notify is not None else os.environ.get("SLCORE_NOTIFY") or None
    recipient = None if url is None else Recipient(url)
    try:
        found, refresh = _tell_new(args, recipient) if args.new else _tell_everything(args, recipient)
    except Exception as error:
        if recipient and not isinstance(error, NotSentError):
            _send_failure(error, recipient)
        raise
    if args.output:
        cautions = [refresh.failure, *found.cautions] if refresh.failure else found.cautions
        formats.save(briefing.briefing(replace(found, cautions=cautions)), args.output, args.template, args.title)
    return int(bool(refresh.failure))


def _check(args: Namespace) -> None:
    """Refuse flags that are out of range or do not go together, before anything is fetched or written."""
    checked_rate(args.per_year)
    checked_large_move(args.large_move)
    inputs = [*args.files, *args.watchlist, *filter(None, [args.rates])]
    if any(is_url(name) for name in (*inputs, args.state or "", args.output or "")):
        raise SlcoreError("A URL stands where a file or a ticker belongs. To send to it, write --notify before it.")
    keep_inputs(args.output, inputs)
    if args.state is not None and not args.new:
        raise SlcoreError("--state names the record that --new keeps. Add --new, or leave --state out.")
    if args.state is not None and is_among(args.state, [*inputs, args.output]):
        raise SlcoreError(f"{args.state} is an input or the output. Choose another name with --state.")
    if args.refresh and args.files:
        raise SlcoreError("--refresh applies to the download, not to your own files. Leave one of them out.")
    if args.rows and args.format != "csv":
        raise SlcoreError("--rows chooses the table of a CSV. Add --format csv, or leave --rows out.")


def _tell_everything(args: Namespace, recipient: Recipient | None) -> tuple[Watch, Refresh]:
    """Tell all that the period holds, and keep no record."""
    found, refresh = _look(args, record.Record())
    _tell(selection.everything(found, refresh), args, recipient)
    return found, refresh


def _tell_new(args: Namespace, recipient: Recipient | None) -> tuple[Watch, Refresh]:
    """Tell what the record lacks, and only then add it, so that a run that fails or is killed loses nothing."""
    path = _record_path(args)
    with record.locked(path):
        told, damage = _read_record(path)
        found, refresh = _look(args, told)
        if not path.exists():  # fixes the first day, however long it takes until a message gets through
            record.write(record.Record(since=found.days[0].date()), path)
        news, updated = selection.untold(found, refresh, told, damage)
        if news:
            _tell(news, args, recipient)
        if damage:
            record.keep_copy(path)
        record.write(updated, path)
    return found, refresh


def _record_path(args: Namespace) -> Path:
    """Choose the record. Replays have one of their own, so that they cannot disturb the daily job's."""
    if args.state is not None:
        return Path(args.state).expanduser()
    return saved_list.config_dir() / ("told-replay.json" if args.as_of else "told.json")


def _read_record(path: Path) -> tuple[record.Record, str]:
    """Return the record and no warning, or an empty record and the warning that it is damaged."""
    try:
        return record.read(path), ""
    except record.DamagedRecordError:
        return record.Record(), (
            f"The record of what was told, {path.name}, is damaged. It starts again, with a copy kept beside it, so "
            f"some of this may be old news. If the last run was over {DEFAULT_DAYS} trading days ago, see the days "
            "between with --since and without --new."
        )


def _look(args: Namespace, told: record.Record) -> tuple[Watch, Refresh]:
    """Refresh the prices if that was asked for, and search them from the first day that may hold news."""
    saved = _saved_holdings() if args.saved else None
    refresh = _refresh(quiet=args.new and not sys.stderr.isatty()) if args.refresh else Refresh()
    if refresh.failure:
        say(f"Error: {refresh.failure}")
    panel = read_rates(against(read(args.files, args), args.market), args)
    holdings = holdings_named(args.watchlist, panel) if args.watchlist else from_entries([])
    if saved is not None:  # the weights of two lists cannot be added, so the saved list alone is held
        holdings = pd.concat([saved, holdings.drop(columns=AMOUNTS)], ignore_index=True)
    if args.refresh and (watched := find_stocks(list(holdings["ticker"]), panel).tickers):
        panel = _with_fresh_filings(panel, watched)
    scanned = scan(panel, args.per_year, args.as_of)
    since = selection.first_day(told, args.since, scanned.prepared.returns.index[-1].date())
    return watch_holdings(scanned, holdings, since, args.large_move, *currency_of(args)), refresh


def _with_fresh_filings(panel: Panel, watched: Sequence[str]) -> Panel:
    """Update the watched stocks' filings, if the user has downloaded any. A failure is only a warning."""
    if panel.filings is None:
        return panel
    from slcore.data.filings.download import download  # loads the HTTP client

    try:
        outcome = download(watched, refresh=True)
    except SlcoreError as error:
        say(f"Warning: The filings were not updated. {error}")
        return panel
    if not outcome.complete:
        say(f"Warning: {outcome.summary()}")
    return with_stored_filings(panel)


def _saved_holdings() -> pd.DataFrame:
    """Read the saved watchlist, and refuse to go on without one."""
    holdings = from_entries(saved_list.load())
    if not saved_list.tickers():
        raise SlcoreError(
            f"No watchlist is saved in {saved_list.config_dir()}. Save one on the Monitor page, or use --watchlist."
        )
    return holdings


def _refresh(quiet: bool) -> Refresh:
    """Fetch the downloaded tickers again. That Yahoo dropped a stock is no failure."""
    from slcore.data.download import download  # loads yfinance

    if not cache.stamp():
        raise SlcoreError("There is no download to refresh. Run `slcore download` first.")
    label, tickers, start = cache.selected()
    start = universe.START if start == date.min else start
    progress = silent if quiet else progress_line("Downloading")
    try:
        outcome = download(tickers, label=label, start=start, refresh=True, progress=progress)
    except SlcoreError as error:
        return Refresh(f"The refresh failed. {error}")
    if outcome.stopped or outcome.errors or not (outcome.fetched or outcome.skipped):
        return Refresh(f"The refresh failed. {' '.join(outcome.summary().splitlines())}")
    if not quiet:
        say(outcome.summary())
    return Refresh(dropped=outcome.dropped)


def _tell(news: News, args: Namespace, recipient: Recipient | None) -> None:
    """Print the news and send it. Raise if either fails."""
    _print(news, args)
    sys.stdout.flush()
    if recipient:
        recipient.send(partial(message.message, news))


def _print(news: News, args: Namespace) -> None:
    """Print the news in the chosen format. Text holds the warnings, as it may be all that a reader sees."""
    if args.format == "text":
        print(message.in_full(news) if news.only_new else monitor_text.as_text(news.watch, news.warnings), end="")
        return
    for warning in news.warnings:
        say(f"Warning: {warning}")
    if args.format == "json":
        print(message.as_json(news) if news.only_new else monitor_text.as_json(news.watch, news.warnings), end="")
    else:
        say(message.summary(news))
        print(to_csv(_TABLES[args.rows or "alerts"](news.watch)), end="")


def _send_failure(error: Exception, recipient: Recipient) -> None:
    """Try to say that the run failed, since its reader would take silence for calm."""
    with suppress(NotSentError):
        recipient.send(partial(message.failure_message, str(error) or type(error).__name__))
