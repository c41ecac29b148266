"""Finding a typed stock among the series of the prices."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from slcore.data import companies, members
from slcore.data.company_names import CompanyNames, are_alike, nicknamed
from slcore.data.spellings import AMERICA, Listing, listing, plain_ticker, tickers_in_labels
from slcore.errors import SlcoreError
from slcore.panel.panel import Panel
from slcore.phrases import some

_TICKER = re.compile(r"\^?[A-Z0-9][A-Z0-9&=-]{0,5}")
_SHORT_CAPITALS = re.compile(r"[A-Z]{1,4}")  # HP is the name of one company and the ticker of another
_WITH_TICKER = re.compile(r"(.*\S) ?\(([^()]+)\)")  # as in "Apple (AAPL)"
_MOST_CANDIDATES = 6
_MOST_SUGGESTED = 5
"""So many unknown texts get a suggestion."""
_MOST_WORDS = 6
"""In one company's name."""


@dataclass(frozen=True)
class Lookup:
    """What became of some typed stocks.

    Attributes
    ----------
    taken
        Each text that was found, with the prices' own ticker.
    unknown
        The texts that match nothing.
    ambiguous
        Each text that is not certain, with the tickers that it could mean.
    suggested
        The ticker that an unknown text nearly matches.
    notes
        Sentences on what was taken for each text that is not exactly a ticker of the prices.
    problems
        Sentences on the unknown and the ambiguous texts, with the remedy.
    """

    taken: dict[str, str] = field(default_factory=dict)
    unknown: list[str] = field(default_factory=list)
    ambiguous: dict[str, list[str]] = field(default_factory=dict)
    suggested: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    @property
    def tickers(self) -> list[str]:
        """List the prices' own tickers in the order typed, each once."""
        return list(dict.fromkeys(self.taken.values()))


class Match(NamedTuple):
    """The series that a text could mean. A `doubtful` match is offered and never taken."""

    candidates: list[str]
    doubtful: bool = False
    renamed: bool = False

    @property
    def ticker(self) -> str | None:
        """Return the series that is meant, if that is certain."""
        return self.candidates[0] if len(self.candidates) == 1 and not self.doubtful else None


def find_stocks(typed: Iterable[str], panel: Panel) -> Lookup:
    """Find each ticker or company's name in the prices."""
    return StockFinder.of(panel).find(typed)


def find_stock(typed: str, panel: Panel) -> str:
    """Find one ticker or company's name in the prices, and raise if it is unknown or ambiguous."""
    found = find_stocks([typed], panel)
    if not found.tickers:
        raise SlcoreError(" ".join(found.problems) or "No stock was given. Type a ticker or a company's name.")
    return found.tickers[0]


def find_excluded(typed: Iterable[str], finder: "StockFinder") -> Lookup:
    """Find the stocks that a user excludes, and raise unless all are found."""
    found = finder.find(typed)
    if found.unknown:
        unknown = some([repr(text) for text in found.unknown])
        raise SlcoreError(f"Cannot exclude {unknown}: the prices have no such ticker or company. Check the spelling.")
    if found.ambiguous:
        raise SlcoreError(f"Cannot exclude {next(iter(found.ambiguous))!r}. {found.problems[0]}")
    return found


def looks_like_ticker(text: str) -> bool:
    """Say whether a text is written as a ticker is: short, apart from its exchange, and all in one case."""
    return bool(_TICKER.fullmatch(listing(text).symbol)) and text in (text.upper(), text.lower())


class StockFinder:
    """The labels of some series, indexed by each way of writing them. Each index is built on first use."""

    def __init__(self, labels: Iterable[str], panel: Panel | None = None) -> None:
        """Take the companies' names from the `panel`, or else from the labels alone."""
        self._labels = dict.fromkeys(map(str, labels))
        self._panel = panel

    @classmethod
    def of(cls, panel: Panel) -> "StockFinder":
        """Index the series of a panel."""
        return cls(panel.prices.columns, panel)

    def find(self, typed: Iterable[str]) -> Lookup:
        """Match each text, and put into words what was taken and what was not found."""
        found = Lookup()
        for text in dict.fromkeys(filter(str.strip, [typed] if isinstance(typed, str) else typed)):
            match = self.match(text)
            if ticker := match.ticker:
                found.taken[text] = ticker
                if text.strip() != ticker:
                    why = ", the same company under another ticker" if match.renamed else ""
                    found.notes.append(f"Took {text} as {self._with_name(ticker)}{why}.")
            elif match.candidates:
                found.ambiguous[text] = match.candidates
                choices = some([self._with_name(each) for each in match.candidates], _MOST_CANDIDATES)
                found.problems.append(f"{text} could mean {choices}. Give the ticker that you mean.")
            else:
                found.unknown.append(text)
        for text in found.unknown[:_MOST_SUGGESTED]:
            if near := self.nearest(text):
                found.suggested[text] = near
        if found.unknown:
            lacking = f"These prices lack {', '.join(found.unknown)}. Check the spelling, or add the prices."
            guesses = [f"For {text}, did you mean {self._with_name(near)}?" for text, near in found.suggested.items()]
            found.problems.append(" ".join([lacking, *guesses]))
        return found

    def nearest(self, text: str) -> str:
        """Find the series whose ticker or name a slip of the hand would turn into this text, or return ""."""
        if listing(text).market:
            return ""
        by_name = {name.upper().split()[0].rstrip(",."): label for label, name in self._name_of.items() if name.split()}
        spellings = {each: label for each, label in by_name.items() if len(each) > 4}
        spellings |= {label: label for label in self._labels if len(label) == len(text) > 3}
        near = get_close_matches(text.upper(), spellings, n=1, cutoff=0.8 if len(text) > 4 else 0.75)
        return spellings[near[0]] if near else ""

    def match(self, text: str) -> Match:
        """Try a text as a ticker, as a former ticker, and then as a company's name."""
        if tickers := self.spelled(text):
            return Match(tickers)
        typed = listing(text)
        if tickers := self._renamed(typed):
            return Match(tickers, renamed=True)
        if tickers := [each for each in nicknamed(text) if each in self._labels and self._is_american(each)]:
            return Match(tickers[:1])
        if not self._names.called(text) and (both := _WITH_TICKER.fullmatch(text.strip())):
            return self._ticker_and_name(*both.groups())
        if tickers := self._names.called(text):
            return Match(tickers, doubtful=bool(_SHORT_CAPITALS.fullmatch(text.strip())))
        if tickers := [label for label in self._by_issuer.get(typed.symbol, []) if self._may_trade(label, typed)]:
            return Match(tickers, doubtful=True)
        # FORD may be another company's ticker, where Ford is not.
        may_be_ticker = text.isupper() and looks_like_ticker(text)
        is_short_name = self._names.is_short_name(text)
        if may_be_ticker and not is_short_name:
            return Match([])
        return Match(self._names.holding(text), doubtful=may_be_ticker or not is_short_name)

    def _ticker_and_name(self, first: str, second: str) -> Match:
        """Match a ticker and a name, in either order. A name of another company makes it doubtful."""
        for ticker, name in ((second, first), (first, second)):
            if tickers := self.spelled(ticker):
                known = self._name_of[tickers[0]]
                agrees = known == tickers[0] or are_alike(name, known) or tickers[0] in nicknamed(name)
                return Match(tickers, doubtful=not agrees)
        return Match([])

    def spelled(self, text: str) -> list[str]:
        """List the series whose ticker a text spells, by the strictest rule that finds any."""
        if text in self._labels:
            return [text]
        if tickers := self._by_plain_ticker.get(plain_ticker(text.strip())):
            return tickers
        typed = listing(text)
        listed = [label for label in self._by_joined_symbol.get(typed.joined, []) if self._may_trade(label, typed)]
        same = [label for label in listed if self._listings[label].symbol == typed.symbol]
        unmarked = [label for label in same if not self._listings[label].market and typed.market == AMERICA]
        return unmarked or same or self._by_word.get(plain_ticker(text)) or listed

    def split(self, text: str) -> list[str]:
        """Split typed or pasted text into stocks. Spaces part them too, except within a name or a ticker like BRK B."""
        stocks = []
        for line in text.splitlines():
            is_one = line.strip() in self._labels or self._names.called(line)
            for part in [line] if is_one else re.split(r"[,;|\t](?! ?(?:Inc|Ltd)\b)", line):
                stocks += self._split_words(part.strip(" \"'").split())
        return list(dict.fromkeys(stocks))

    def _split_words(self, words: list[str]) -> list[str]:
        """Group words into stocks. If some are neither found nor like a ticker, all are one unknown name."""
        stocks = []
        start = 0
        while start < len(words):
            lengths = range(min(_MOST_WORDS, len(words) - start), 1, -1)
            length = next((count for count in lengths if self._is_one_stock(words[start : start + count])), 1)
            stocks.append(" ".join(words[start : start + length]))
            start += length
        if all(looks_like_ticker(stock) or self.match(stock).candidates for stock in stocks):
            return stocks
        mostly_tickers = 2 * sum(bool(self.spelled(stock)) for stock in stocks) > len(stocks)
        return stocks if mostly_tickers else [" ".join(words)]

    def _is_one_stock(self, words: list[str]) -> bool:
        """Say whether several words are one stock. The A of BRK A is a share class, even if the prices lack BRK."""
        text = " ".join(words)
        if text in self._labels:
            return True
        if all(plain_ticker(word) in self._by_plain_ticker for word in words):
            return False
        if len(words) == 2 and words[1].upper() in ("A", "B", "C") and not self.match(words[0]).ticker:
            return True
        return bool(self.match(text).candidates)

    def _may_trade(self, label: str, typed: Listing) -> bool:
        """Say whether a series may be on the typed market. BA.L is not Boeing, and NYSE:INFY is not INFY.NS."""
        market = self._listings[label].market
        if not typed.market or market:
            return typed.market in ("", market)
        return typed.market == AMERICA or not self._is_american(label)

    def _is_american(self, label: str) -> bool:
        """Say whether a series is known to be listed in America."""
        if market := self._listings[label].market:
            return market == AMERICA
        return (self._panel is not None and self._panel.from_yahoo) or self._are_american

    def _renamed(self, typed: Listing) -> list[str]:
        """List the American series of the company that has, or had, the typed ticker."""
        if typed.market not in ("", AMERICA):
            return []
        symbols = companies.other_tickers(typed.symbol)
        labels = [label for symbol in symbols for label in self._by_joined_symbol.get(symbol, [])]
        return list(filter(self._is_american, labels))

    def name_of(self, ticker: str) -> str:
        """Return the name of a series' company, or "" if it is unknown."""
        return "" if self._name_of[ticker] == ticker else self._name_of[ticker]

    def _with_name(self, ticker: str) -> str:
        """Write a ticker with its company's name, if that is known."""
        name = self._name_of[ticker]
        return ticker if name == ticker else f"{ticker} ({name})"

    @cached_property
    def _are_american(self) -> bool:
        try:
            return companies.are_american(list(self._labels))
        except members.UnreadableError:
            return False

    @cached_property
    def _listings(self) -> dict[str, Listing]:
        return {label: listing(label) for label in self._labels}

    @cached_property
    def _by_plain_ticker(self) -> dict[str, list[str]]:
        return self._indexed(map(plain_ticker, self._labels))

    @cached_property
    def _by_word(self) -> dict[str, list[str]]:
        return self._indexed(map(plain_ticker, tickers_in_labels(list(self._labels))))

    @cached_property
    def _by_joined_symbol(self) -> dict[str, list[str]]:
        return self._indexed(own.joined for own in self._listings.values())

    @cached_property
    def _by_issuer(self) -> dict[str, list[str]]:
        return self._indexed(own.without_class for own in self._listings.values())

    @cached_property
    def _name_of(self) -> dict[str, str]:
        if self._panel is None:
            directory = companies.describe(pd.DataFrame(columns=list(self._labels)))
        else:
            directory = self._panel.directory
        names = {str(label): str(name) for label, name in directory["name"].items()}
        marked = {label: own.symbol for label, own in self._listings.items() if own.market == AMERICA}
        if marked:
            known = companies.describe(pd.DataFrame(columns=list(set(marked.values()))), from_yahoo=True)["name"]
            for label, symbol in marked.items():
                if names[label] == label and known[symbol] != symbol:
                    names[label] = known[symbol]
        return names

    @cached_property
    def _names(self) -> CompanyNames:
        """Index the names. A label such as "Deutsche Bank" is one, and a ticker is none."""
        named = {
            label: name
            for label, name in self._name_of.items()
            if name != label or not (label.isupper() or self._listings[label].market)
        }
        return CompanyNames(named)

    def _indexed(self, keys: Iterable[str]) -> dict[str, list[str]]:
        """Group the labels by their `keys`, leaving out those with an empty one."""
        groups = defaultdict(list)
        for key, label in zip(keys, self._labels, strict=True):
            if key:
                groups[key].append(label)
        return dict(groups)
