"""What several subcommands need: progress on stderr, and the flags turned into data and settings."""

import sys
import time
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from slcore import datasets
from slcore.data.files import read_files
from slcore.datasets import Dataset
from slcore.errors import SlcoreError
from slcore.present.settings import Settings
from slcore.present.view import View, find, fit
from slcore.progress import Progress

_READING = ("dayfirst", "column", "duplicates", "kind", "decimal", "encoding", "table")
_ANALYSIS = ("recipe", "start", "end", "order", "method", "refine", "seed")


def say(text: str) -> None:
    print(text, file=sys.stderr)


def progress_line(label: str) -> Progress:
    """One line rewritten in a terminal; in a log, a line every few seconds and one at the end."""
    terminal, last = sys.stderr.isatty(), time.monotonic()

    def tell(done: int, total: int) -> None:
        nonlocal last
        if done == total or time.monotonic() - last > (0.1 if terminal else 5):
            last = time.monotonic()
            print(f"{label}: {done}/{total}", end="\r" if terminal and done < total else "\n", file=sys.stderr)

    return tell


def read(files: list[str], args: Namespace, adjusted: bool = True) -> Dataset:
    """The named files, or the download if there are none."""
    if not files:
        return datasets.from_cache(adjusted)
    reading = read_files(list(map(Path, files)), **{name: getattr(args, name) for name in _READING})
    return datasets.from_reading(reading, [Path(file).name for file in files])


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
