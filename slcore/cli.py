"""The command line's grammar. Results go to stdout; progress, warnings and errors to stderr."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from datetime import date
from importlib import import_module

from slcore import __version__
from slcore.errors import SlcoreError
from slcore.names import METHODS, RECIPES, STUDIES


def day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date. Write it as YYYY-MM-DD.") from None


def _reading_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading files (needed only where a file is ambiguous)")
    order = group.add_mutually_exclusive_group()
    order.add_argument("--dayfirst", action="store_const", const=True, help="01/02/2024 is 1 February")
    order.add_argument("--monthfirst", dest="dayfirst", action="store_const", const=False, help="it is 2 January")
    group.add_argument("--column", help="the column that holds the price")
    group.add_argument("--duplicates", choices=["first", "last"], help="which of two values for a day to keep")
    group.add_argument(
        "--kind", choices=["prices", "returns", "percent-returns", "log-returns"], help="what the values are"
    )
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    group.add_argument("--encoding", help="the text encoding, such as cp1252")
    group.add_argument("--table", help="a sheet, or one of several stacked tables, by name or number")


def _analysis_options(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="files or a folder (default: the download)")
    parser.add_argument("--recipe", choices=RECIPES, help="the question to ask (default: returns)")
    threshold = parser.add_argument_group(f"threshold (default: {default})").add_mutually_exclusive_group()
    threshold.add_argument("-c", type=float, help="the threshold on the score")
    threshold.add_argument("--count", type=int, metavar="K", help="find K change-points, or the nearest count")
    threshold.add_argument("--alpha", type=float, metavar="A", help="a false-alarm rate, calibrated on the data")
    parser.add_argument("--start", type=day, metavar="DATE", help="the first date")
    parser.add_argument("--end", type=day, metavar="DATE", help="the last date")
    parser.add_argument("--max-skew", type=float, metavar="S", help="skewness cut-off (default: 0.5; inf for none)")
    parser.add_argument("--exclude", action="append", metavar="TICKER", help="leave a ticker out; may be repeated")
    parser.add_argument("--order", type=int, metavar="P", help="the AR order of the noise (default: 1)")
    parser.add_argument("--method", choices=METHODS, help="the detector (default: sl)")
    parser.add_argument("--refine", action="store_const", const=True, help="re-estimate the dates of lasting shifts")
    parser.add_argument("--seed", type=int, help="the seed of the calibration (default: 0)")
    _reading_options(parser)


def parser() -> argparse.ArgumentParser:
    # Abbreviated flags would become part of the interface, and break when a flag is added.
    top = argparse.ArgumentParser(
        prog="slcore",
        description="Find when stock prices changed, and which stocks did. With no command, open the dashboard.",
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"slcore {__version__}")
    top.add_argument("--port", type=int, metavar="N", help="the dashboard's port (default: the first free from 8501)")
    top.add_argument("--no-browser", action="store_true", help="do not open a browser")
    top.add_argument("--offline", action="store_true", help="forbid downloads")
    commands = top.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)

    detect = command("detect", "print the dated change-points")
    detect.add_argument("--format", choices=["table", "csv", "json"], default="table", help="(default: table)")
    _analysis_options(detect, "--alpha 0.05")

    report = command("report", "write a report as one HTML file")
    report.add_argument("-o", "--output", default="slcore-report.html", help="(default: slcore-report.html)")
    report.add_argument("--settings", metavar="FILE", help="saved settings and labels; flags override them")
    _analysis_options(report, "about eight events")

    download = command("download", "fetch closes from Yahoo into the cache")
    who = download.add_argument_group("universe (default: the latest S&P 500 members)")
    one = who.add_mutually_exclusive_group()
    one.add_argument("--tickers", nargs="+", metavar="TICKER", help="these tickers, from any exchange")
    one.add_argument("--on", type=day, metavar="DATE", help="the members on this date")
    one.add_argument("--throughout", type=day, nargs=2, metavar="DATE", help="those who stayed between these dates")
    who.add_argument("--sector", help="only the members in this sector")
    download.add_argument("--start", type=day, default=date(2007, 1, 1), metavar="DATE", help="(default: 2007-01-01)")
    download.add_argument("--refresh", action="store_true", help="replace histories that are already cached")

    study = command("study", "regenerate the paper's tables and slcore's own studies")
    listed = "; ".join(f"{name}: {what}" for name, what in STUDIES.items()).replace("%", "%%")
    study.add_argument("names", nargs="*", metavar="STUDY", help=f"{listed} (default: the four tables)")
    study.add_argument("--quick", action="store_true", help="a few runs only")
    study.add_argument("--seed", type=int, default=0, help="(default: 0)")
    study.add_argument("--prices", metavar="FILE", help="prices for table4 and power (default: the download)")
    _reading_options(study)
    return top


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows code page has no φ
            stream.reconfigure(encoding="utf-8")
    args = parser().parse_args(argv)
    if args.offline:
        os.environ["SLCORE_OFFLINE"] = "1"
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(f"Warning: {message}", file=sys.stderr)
            return import_module(f"slcore.commands.{args.command or 'dashboard'}").run(args)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except SlcoreError as error:
        problem = str(error)
    except OSError as error:
        problem = f"{error.filename or 'A file'}: {error.strerror or error}. Check the path and its permissions."
    except MemoryError:
        problem = "There is not enough memory for this panel. Use fewer series or a shorter range."
    except KeyboardInterrupt:
        return 130
    print(f"Error: {problem}", file=sys.stderr)
    return 1
