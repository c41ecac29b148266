"""A list of holdings as lines of text, for a person to edit or a link to carry."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from slcore.data.saved_list import Entry
from slcore.holdings.table import from_entries
from slcore.panel.lookup import StockFinder
from slcore.panel.panel import Panel
from slcore.readers.holdings import parse_holdings
from slcore.readers.holdings.model import Hints


def as_line(entry: Entry) -> str:
    """Write an entry as it could be typed, with its weight if it has one and otherwise its quantity."""
    if entry.weight is not None:
        return f"{entry.ticker} {_digits(100 * entry.weight, 3)}%"
    if entry.quantity is not None:
        return f"{entry.ticker} {_digits(entry.quantity, 6)} shares"
    return entry.ticker


def read_typed(text: str, panel: Panel, known: Sequence[Entry] = ()) -> pd.DataFrame:
    """Read typed holdings. A line that `as_line` wrote for a `known` entry keeps that entry's kind and digits."""
    finder = StockFinder.of(panel)
    by_line = {as_line(entry): entry for entry in known}
    lines = [line.strip() for line in text.splitlines()]
    kept = from_entries(by_line[line] for line in lines if line in by_line)
    new = "\n".join("" if line in by_line else line for line in lines)  # blank, so that messages count lines rightly
    if not new.strip():
        return kept
    typed = parse_holdings(new, Hints(knows=lambda cell: bool(finder.spelled(cell)), split=finder.split))
    if kept.empty:
        return typed
    typed.loc[typed["value"].notna(), "weight"] = np.nan  # these are shares of the new lines alone
    return pd.concat([kept, typed], ignore_index=True)


def for_link(weights: pd.Series, has_amounts: bool) -> list[str]:
    """Write each stock with its weight, or alone if the weights were only assumed."""
    return [as_line(Entry(str(ticker), weight if has_amounts else None)) for ticker, weight in weights.items()]


def _digits(number: float, decimals: int) -> str:
    """Write a number with at most that many decimals, and no exponent."""
    return np.format_float_positional(number, decimals, trim="-")
