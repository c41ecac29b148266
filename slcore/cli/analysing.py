"""The flags that `detect` and `report` share, and the analysis that they name."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from dataclasses import replace

from slcore.analysis.results import Result, run
from slcore.cli.reading import market_flag, read, reading_flags
from slcore.cli.terminal import day, progress_line, say
from slcore.detection.methods import METHODS
from slcore.errors import SlcoreError
from slcore.panel.lookup import StockFinder, find_excluded
from slcore.panel.market_choice import market_named
from slcore.panel.panel import Panel
from slcore.questions import QUESTIONS
from slcore.settings import FitSettings, Settings, ThresholdSettings
from slcore.settings.choices import THRESHOLDS

_ANALYSIS = ("recipe", "start", "end", "order", "method", "refine", "seed", "ragged", "members_only")


def analysis_flags(parser: ArgumentParser, default: str) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="files or a folder (default: the download)")
    parser.add_argument("--recipe", choices=QUESTIONS, help="the question to ask (default: returns)")
    threshold = parser.add_argument_group(f"threshold (default: {default})").add_mutually_exclusive_group()
    threshold.add_argument("-c", type=float, help="the threshold on the score")
    threshold.add_argument("--count", type=int, metavar="K", help="find K change-points, or the nearest count")
    threshold.add_argument("--events", type=int, metavar="K", help="find K events, or the nearest number")
    threshold.add_argument("--alpha", type=float, metavar="A", help="a false-alarm rate, calibrated on the data")
    parser.add_argument("--start", type=day, metavar="DATE", help="the first date")
    parser.add_argument("--end", type=day, metavar="DATE", help="the last date")
    market_flag(parser)
    parser.add_argument("--max-skew", type=float, metavar="S", help="skewness cut-off (default: 0.5; inf for none)")
    parser.add_argument("--exclude", action="append", metavar="TICKER", help="leave a ticker out; may be repeated")
    parser.add_argument("--ragged", action=BooleanOptionalAction, help="count each series while it is listed (default)")
    hint = "count each downloaded stock only while it was in the S&P 500"
    parser.add_argument("--members-only", action="store_const", const=True, help=hint)
    parser.add_argument("--order", type=int, metavar="P", help="the AR order of the noise (default: 1)")
    parser.add_argument("--method", choices=METHODS, help="the detector (default: sl)")
    parser.add_argument("--refine", action="store_const", const=True, help="re-estimate the dates of lasting shifts")
    parser.add_argument("--seed", type=int, help="the seed of the calibration (default: 0)")
    reading_flags(parser)


def with_flags(settings: Settings, args: Namespace) -> Settings:
    """Override the settings with each flag that was given."""
    settings = settings.changed(**{name: value for name in _ANALYSIS if (value := getattr(args, name)) is not None})
    if given := {name: value for name in THRESHOLDS if (value := getattr(args, name)) is not None}:
        settings = replace(settings, threshold=settings.threshold.at(**given))
    if args.max_skew is not None:
        settings = replace(settings, fit=settings.fit.with_skew_limit(args.max_skew))
    return settings


def panel_for(args: Namespace, settings: Settings) -> Panel:
    """Read the named files, or else the download in the form that the question wants."""
    if args.files and args.members_only:
        raise SlcoreError("--members-only applies to the download, not to your own files. Leave one of them out.")
    adjusted = not QUESTIONS[settings.fit.recipe].as_published
    return read(args.files, args, adjusted, settings.source.members_only)


def run_aloud(panel: Panel, fit: FitSettings, threshold: ThresholdSettings, args: Namespace) -> Result:
    """Run the analysis with the flags that name columns, and put its progress, warnings and notes on stderr."""
    for warning in panel.warnings:
        say(f"Warning: {warning}")
    benchmark = fit.benchmark if args.market is None else market_named(panel, args.market)
    excluded = find_excluded(args.exclude or (), StockFinder.of(panel))
    exclude = dict.fromkeys([*fit.within(panel.prices.columns).exclude, *excluded.tickers])
    fit = replace(fit, exclude=tuple(exclude), benchmark=benchmark)
    result = run(panel, fit, threshold, progress_line("Calibrating"))
    for note in [*excluded.notes, *result.repairs, *result.notes]:
        say(f"Note: {note}")
    return result
