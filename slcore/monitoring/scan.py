"""The search of a whole panel for alerts, which every watchlist and period shares."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import cast
from weakref import WeakValueDictionary

import pandas as pd

from slcore.arguments import finite_number
from slcore.errors import SlcoreError
from slcore.monitoring.history import history, history_before
from slcore.monitoring.search import Found, search
from slcore.panel.market import Market
from slcore.panel.panel import Panel
from slcore.panel.prepared import Prepared
from slcore.panel.reasons import Cause
from slcore.panel.spans import Spans
from slcore.questions.moves import Moves
from slcore.questions.spanning_moves import SpanningMoves
from slcore.questions.suspect import Flags
from slcore.readers.limits import check_panel

DEFAULT_PER_YEAR = 12
FEWEST_PER_YEAR = 0.5
MOST_PER_YEAR = 250.0


@dataclass(frozen=True, eq=False)
class Scan:
    """Every alert of a panel's prices up to `as_of`, or to their end.

    `skipped` are the prices of the dates up to then that did not count as trading days.
    """

    panel: Panel
    as_of: date | None
    per_year: float
    skipped: pd.DataFrame
    prepared: Prepared
    found: Found

    @property
    def spans(self) -> Spans:
        """What time each return covers, and when each stock last had a real price."""
        return cast(Spans, self.prepared.spans)

    @property
    def market(self) -> Market:
        """The market on each close."""
        return self.prepared.market

    @property
    def excluded(self) -> list[str]:
        """The stocks that the user left out of the search."""
        return [ticker for ticker, reason in self.prepared.left_out.items() if reason.cause is Cause.BY_USER]

    @cached_property
    def flags(self) -> Flags:
        """The prices that may be faults."""
        return Flags(self.prepared, self.prepared.returns.index)

    @cached_property
    def moves(self) -> Moves:
        """The simple returns of the stocks and of the market."""
        market = self.market.returns.to_numpy()
        return SpanningMoves(self.prepared.returns, market, against_market=True, spans=self.spans)

    def up_to(self, as_of: date | None) -> "Scan":
        """Give what `scan` gives for an earlier `as_of`, without searching again. It shares this one's arrays.

        Only the flags look at later prices. They and the market, which leaves out some flagged prices, are made anew.
        """
        if as_of == self.as_of:
            return self
        if as_of is None or (self.as_of is not None and as_of > self.as_of):
            raise ValueError(f"A scan up to {self.as_of} lacks the later prices.")
        end = _midnight_after(as_of)
        prepared = history_before(self.prepared, end)
        skipped = self.skipped[self.skipped.index < end]
        return Scan(self.panel, as_of, self.per_year, skipped, prepared, self.found.first(len(prepared.returns)))


def checked_rate(per_year: object) -> float:
    """Return `per_year` as a number, and refuse a rate of alerts that is out of range."""
    remedy = f"a number of alerts a year from {FEWEST_PER_YEAR:g} to {MOST_PER_YEAR:g}"
    return finite_number("per_year", per_year, remedy, FEWEST_PER_YEAR, math.nextafter(MOST_PER_YEAR, math.inf))


def scan(panel: Panel, per_year: float, as_of: date | None = None, exclude: Sequence[str] = ()) -> Scan:
    """Search a panel for alerts, without the tickers in `exclude` and without any price after `as_of`."""
    check_panel(*panel.prices.shape)
    searched = panel if as_of is None else panel.until(_midnight_after(as_of))
    prepared = history(searched, exclude)
    prices = searched.quotes[prepared.tickers]
    skipped = prices[~prices.index.isin(prepared.coverage.prices.index)]
    return Scan(panel, as_of, per_year, skipped, prepared, search(prepared.returns, per_year, prepared.spans))


def _midnight_after(day: date) -> pd.Timestamp:
    return pd.Timestamp(day + timedelta(days=1))


_IN_USE: "WeakValueDictionary[tuple[Hashable, ...], Scan]" = WeakValueDictionary()


def scan_of(panel: Panel) -> Scan | None:
    """Return a scan of these prices at the default rate, which a caller may still hold, or None if they are too few."""
    try:
        return _IN_USE.get(panel.identity) or _IN_USE.setdefault(panel.identity, scan(panel, DEFAULT_PER_YEAR))
    except SlcoreError:
        return None
