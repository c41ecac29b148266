"""Finding a list's tickers among the columns of the prices."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np
import pandas as pd

from slcore.data.symbols import yahoo_symbol


def match_tickers(tickers: Iterable[str], columns: pd.Index) -> np.ndarray:
    """Each ticker's position in `columns`, or −1.

    Case, a share class's dot and leading zeros need not agree. Failing that, a ticker finds the one column whose
    longer name holds it, such as daily_adjusted_KO or KO US Equity.
    """
    exact = {name: position for position, name in enumerate(columns)}
    codes, wanted = pd.factorize(np.array(list(tickers), object))
    found = np.array([exact.get(ticker, -1) for ticker in wanted], int)
    if (found < 0).any():
        loose = _unique_positions(_tickers_in_names(columns)) | _unique_positions(columns)
        found[found < 0] = [loose.get(plain_ticker(ticker), -1) for ticker in wanted[found < 0]]
    return found[codes]


def plain_ticker(ticker: str) -> str:
    """The spelling under which tickers are compared."""
    return ticker.lstrip("0") if ticker.isdigit() else yahoo_symbol(ticker)


def _unique_positions(names: Iterable[str]) -> dict[str, int]:
    """The position of each plain ticker, or −1 for one that occurs twice."""
    positions: dict[str, int] = {}
    for position, name in enumerate(map(plain_ticker, names)):
        positions[name] = -1 if name in positions else position
    return positions | {"": -1}


def _tickers_in_names(columns: pd.Index) -> list[str]:
    """The word of each name that may be its ticker, or "". Words that most names share are the vendor's."""
    names = [re.split(r"[ _]+|(?<=[a-z]{2})-|-(?=[a-z]{2})", name) for name in columns]
    counts = Counter(word for words in names for word in set(words))
    tickers = []
    for column, words in zip(columns, names, strict=True):
        own = [word for word in words if counts[word] == 1 or 2 * counts[word] <= len(names)]
        capitals = [word for word in own if word.isupper()]
        is_phrase = " " in column and not own[:1] == words[:1] == capitals[:1] and len(own) > 1
        tickers.append("" if len(words) == 1 or is_phrase else next(iter(capitals or own), ""))
    return tickers
