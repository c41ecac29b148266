"""The holdings that `--watchlist` names, as tickers, companies' names or files."""

import os
import re
import warnings
from dataclasses import replace

import pandas as pd

from slcore.errors import SlcoreError, SlcoreWarning
from slcore.panel.lookup import StockFinder
from slcore.panel.panel import Panel
from slcore.readers.holdings.model import AmountError, Hints, Position, summed
from slcore.readers.holdings.reader import positions_in_file
from slcore.readers.holdings.typed import read_lines

_FILE_NAME = re.compile(r".*\.(txt|csv|tsv|xlsx?|parquet)|.*[/\\][^\s,;]{2,}", re.IGNORECASE)  # BRK/B is a ticker


def holdings_named(arguments: list[str], panel: Panel) -> pd.DataFrame:
    """Collect the holdings of some arguments, each a file or typed stocks, in the columns of `read_holdings`.

    Amounts that are unclear are left out with a warning, since the stocks can be watched without them.
    """
    finder = StockFinder.of(panel)
    labels = {str(label).upper() for label in panel.prices.columns}
    files = [item for item in arguments if item.upper() not in labels and os.path.isfile(item)]
    typed = [item for item in arguments if item not in files]
    for item in typed:
        if item.upper() not in labels and _FILE_NAME.fullmatch(item):
            raise SlcoreError(f"There is no file {item!r} for the watchlist. Check its path.")
    hints = Hints(knows=lambda text: bool(finder.spelled(text)), split=finder.split)
    try:
        return summed(_positions(arguments, files, hints))
    except AmountError as error:
        positions = _positions(arguments, files, replace(hints, amounts=False))
        warnings.warn(f"The watchlist is read without its amounts. {error}", SlcoreWarning, stacklevel=2)
        return summed(positions)


def _positions(arguments: list[str], files: list[str], hints: Hints) -> list[Position]:
    """Read the typed arguments as one list, and each of the `files` as another."""
    lines = [line for item in arguments if item not in files for line in item.splitlines()]
    lists = [read_lines(dict(enumerate(lines)), hints)] if lines else []
    lists += [positions_in_file(file, hints) for file in dict.fromkeys(files)]
    positions = [position for own in lists for position in own]
    if len(lists) <= 1:
        return positions
    # Each list's weights are fractions of that list alone.
    total = sum(position.value for position in positions)
    are_weighted = all(pd.notna(position.weight) for position in positions)
    can_be_added = are_weighted and total > 0 and len({position.currency for position in positions} - {""}) <= 1
    return [replace(each, weight=each.value / total if can_be_added else float("nan")) for each in positions]
