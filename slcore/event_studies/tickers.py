"""Finding a list's stocks among the columns of the prices."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from slcore.data.spellings import plain_ticker
from slcore.panel.lookup import StockFinder
from slcore.phrases import some


def match_tickers(stocks: Iterable[str], columns: pd.Index) -> np.ndarray:
    """Find each ticker's or company's position in `columns`, or −1 if it is unknown or ambiguous."""
    finder = StockFinder(columns)
    codes, distinct = pd.factorize(np.array(list(stocks), object))
    position_of: dict[str | None, int] = {name: position for position, name in enumerate(columns)}
    return np.array([position_of.get(finder.match(stock).ticker, -1) for stock in distinct], int)[codes]


def on_names_taken(events: pd.DataFrame) -> list[str]:
    """Write a note on the stocks that the prices have under another name than the list."""
    names = events[["listed_as", "ticker"]].drop_duplicates().to_numpy()
    found = [f"{listed} as {name}" for listed, name in names if plain_ticker(listed) != plain_ticker(name)]
    return [f"Found in the prices under other names: {some(found)}."] if found else []


def on_ambiguous(unplaced: Iterable[str], columns: pd.Index) -> list[str]:
    """Write a warning for each of the first few stocks that were left out because they are ambiguous."""
    finder = StockFinder(columns)
    ambiguous = list(finder.find(unplaced).ambiguous)
    return [f"Left out: {problem}" for problem in finder.find(ambiguous[:5]).problems]
