"""The flags that `detect` and `report` share, and the analysis that they name."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from slcore.analysis.settings import Settings
from slcore.analysis.view import View, find, fit
from slcore.cli.reading import reading_flags
from slcore.cli.terminal import day, progress_line, say
from slcore.data.dataset import Dataset
from slcore.detection.methods import METHODS
from slcore.errors import SlcoreError
from slcore.prepare.recipes import RECIPES

_ANALYSIS = ("recipe", "start", "end", "order", "method", "refine", "seed")


def analysis_flags(parser: ArgumentParser, default: str) -> None:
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
    reading_flags(parser)


def with_flags(settings: Settings, args: Namespace) -> Settings:
    settings = replace(settings, **{name: value for name in _ANALYSIS if (value := getattr(args, name)) is not None})
    if (args.c, args.count, args.alpha) != (None, None, None):
        settings = replace(settings, c=args.c, count=args.count, alpha=args.alpha)
    if args.max_skew == float("inf"):
        settings = replace(settings, skew_filter=False)
    elif args.max_skew is not None:
        settings = replace(settings, skew_filter=True, max_skew=args.max_skew)
    return replace(settings, exclude=(*settings.exclude, *(args.exclude or ())))


def analyse(dataset: Dataset, settings: Settings, args: Namespace) -> View:
    for ticker in args.exclude or ():
        if ticker not in dataset.prices.columns:
            raise SlcoreError(f"Cannot exclude {ticker!r}: the prices have no such ticker. Check its spelling.")
    for warning in dataset.warnings:
        say(f"Warning: {warning}")
    findings = find(fit(dataset, settings), settings, progress_line("Calibrating"))
    for note in findings.notes:
        say(f"Note: {note}")
    return View(dataset, settings, findings)
