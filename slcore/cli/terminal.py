"""Dates from flags, paragraphs on stdout, and messages and progress on stderr."""

import argparse
import re
import sys
import textwrap
import time
from datetime import date

from slcore.progress import Progress

_URL = re.compile(r"\w\w://|:[^\\/]+@")  # or the USER:PASSWORD@ of one that lacks its scheme


def is_url(text: str) -> bool:
    """Tell whether an argument looks like a URL, which may hold a password and so must not be printed."""
    return bool(_URL.search(text))


def day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date. Write it as YYYY-MM-DD.") from None


def say(text: str) -> None:
    print(text, file=sys.stderr)


def print_indented(*paragraphs: str) -> None:
    """On stdout, without those that are empty."""
    for text in filter(None, paragraphs):
        print(textwrap.fill(text, 110, initial_indent="     ", subsequent_indent="     ", break_on_hyphens=False))


def progress_line(label: str) -> Progress:
    """One line rewritten in a terminal; in a log, a line every few seconds and one at the end."""
    terminal, last = sys.stderr.isatty(), time.monotonic()

    def tell(done: int, total: int) -> None:
        nonlocal last
        if done == total or time.monotonic() - last > (0.1 if terminal else 5):
            last = time.monotonic()
            print(f"{label}: {done}/{total}", end="\r" if terminal and done < total else "\n", file=sys.stderr)

    return tell
