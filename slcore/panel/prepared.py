"""From prices to the log returns of the stocks that a question keeps, with an account of all the others."""

import threading
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, NamedTuple, cast
from weakref import WeakValueDictionary

import numpy as np
import pandas as pd
from cachetools import cached

from slcore.arrays import Floats
from slcore.data.bad_prices import REVERTING
from slcore.errors import SlcoreError
from slcore.panel import filters
from slcore.panel.coverage import Coverage, cover
from slcore.panel.market import Market
from slcore.panel.panel import Panel
from slcore.panel.reasons import Cause, Reason
from slcore.panel.spans import NEVER, Spans, days_between, halts
from slcore.panel.spells import LONGEST_GAP, LONGEST_STALE_RUN, has_log
from slcore.panel.trading_days import trading_days

_FEWEST_IN_MARKET = 3


class StockRules(NamedTuple):
    """Which stocks a question keeps."""

    skewness_filter: bool = False
    """Date changes by the stocks whose returns are not skewed. Without it, stale series and duplicates are left out."""
    leaves_out_skewed: bool = False
    """Do not even test the skewed stocks at those dates."""
    needs_market: bool = False
    """Use only the days on which enough stocks trade to form a market."""
    always_ragged: bool = False
    """Count each stock while it is listed, even if the user asked for complete series."""

    @property
    def liquid(self) -> bool:
        """Whether a stock counts only while it is actively traded."""
        return not self.skewness_filter


@dataclass(frozen=True, eq=False)
class Prepared:
    """`all_returns` are the log returns of every series that reached the filters, and `tickers` those that passed.

    Tables are dates × tickers, and NaN where a series of a ragged panel is not listed. The `skewed` among the tickers
    date no change. `spans` say what time each return covers, in prices that were prepared without hindsight.
    """

    panel: Panel
    coverage: Coverage
    all_returns: pd.DataFrame
    tickers: pd.Index
    left_out: dict[str, Reason]
    max_skew: float | None = None
    skewed: tuple[str, ...] = ()
    spans: Spans | None = None

    @property
    def returns(self) -> pd.DataFrame:
        """The log returns of `tickers`."""
        return self.all_returns if len(self.tickers) == self.all_returns.shape[1] else self.all_returns[self.tickers]

    @cached_property
    def simple_returns(self) -> Floats:
        """exp(`returns`) − 1, which all the questions about these stocks share."""
        return np.expm1(self.returns.to_numpy())

    @cached_property
    def listed(self) -> pd.Series:
        """The number of stocks in the search, by date."""
        return self.returns.count(axis=1)

    @cached_property
    def market(self) -> Market:
        """The market on the dates of the prices. Only the stocks that the user excluded are no part of it."""
        excluded = [ticker for ticker, reason in self.left_out.items() if reason.cause is Cause.BY_USER]
        return self.panel.market_on(self.coverage.prices.index, excluded)

    @cached_property
    def flags(self) -> pd.DataFrame:
        """The panel's flags that spoil one of the `returns`."""
        flags = self.panel.flags
        first, last = self.coverage.prices.index[[0, -1]]
        has_begun = (flags["date"] > first) | ((flags["date"] == first) & (flags["kind"] == REVERTING))
        return flags[flags["ticker"].isin(self.tickers) & has_begun & (flags["date"] <= last)]


def prepare(
    panel: Panel,
    rules: StockRules,
    start: Any = None,
    end: Any = None,
    max_skew: float | None = 0.5,
    exclude: Collection[str] = (),
    ragged: bool = False,
) -> Prepared:
    """Apply `rules` to a panel's stocks. The other arguments are those of `analyze`."""
    exclude = tuple(ticker for ticker in exclude if ticker not in panel.not_stocks)
    coverage = _coverage(panel, start, end, exclude, ragged or rules.always_ragged, rules.liquid)
    max_skew = max_skew if rules.skewness_filter else None
    indices = [ticker for ticker in panel.not_stocks if ticker != panel.market_column]
    left_out = dict.fromkeys(indices, Reason(Cause.INDEX)) | coverage.left_out

    def without(returns: pd.DataFrame, test: Callable[[pd.DataFrame], dict[str, Reason]], remedy: str) -> pd.DataFrame:
        reasons = test(returns)
        if len(reasons) == returns.shape[1]:
            ticker, reason = next(iter(reasons.items()))
            raise SlcoreError(f"Every series was left out ({ticker}: {reason}). {remedy}")
        left_out.update(reasons)
        return returns.drop(columns=list(reasons)).copy() if reasons else returns

    kept = returns = without(coverage.log_returns, filters.constant, "Check the prices.")
    skewed: tuple[str, ...] = ()
    if max_skew is not None and rules.leaves_out_skewed:
        remedy = "Raise the skewness limit (the cut-off under Advanced, or --max-skew), or ask another question."
        kept = without(kept, partial(filters.skewed, limit=max_skew), remedy)
    elif max_skew is not None:
        skewed = tuple(filters.skewed(kept, max_skew))
        if len(skewed) == kept.shape[1]:  # no stock would be left to date a change
            skewed = ()
            max_skew = None
    if not rules.skewness_filter:
        kept = without(kept, filters.stale, "Use weekly prices, or the returns recipe.")
        kept = without(kept, filters.duplicates, "Add other stocks.")
    if rules.needs_market and (thin := kept.count(axis=1) < _FEWEST_IN_MARKET).any():
        kept, returns = kept.mask(thin, axis=0), returns.mask(thin, axis=0)
        remedy = f"This question needs at least {_FEWEST_IN_MARKET} stocks. Add some, or ask another."
        kept = without(kept, filters.without_market, remedy)
        returns = returns.drop(columns=list(filters.without_market(returns)))
    return Prepared(panel, coverage, returns, kept.columns, left_out, max_skew, skewed)


@cached(WeakValueDictionary(), condition=threading.Condition())
def _coverage(panel: Panel, start: Any, end: Any, exclude: tuple[str, ...], ragged: bool, liquid: bool) -> Coverage:
    """`cover` a panel's stocks. Questions that are in use together share the result."""
    return cover(panel.quotes[panel.stocks], start, end, exclude, ragged, liquid)


def prepare_without_hindsight(panel: Panel, exclude: Collection[str] = ()) -> Prepared:
    """Turn a panel's stocks, but those in `exclude`, into log returns, so that no row depends on a later one.

    The calendar and the longest gap and stale run are those of `prepare`. No stock is left out, since that takes its
    whole history. A halt is not filled in: it has no returns, and the next return runs from the last real price.
    """
    given = panel.quotes[panel.stocks.difference(list(exclude), sort=False)]
    given = given.where(has_log(given.to_numpy()))
    prices, _ = trading_days(given, hindsight=False)
    is_at_home = (panel.listings["exchange"][prices.columns] == panel.exchange) & bool(panel.exchange)
    real, last_real = halts(prices, is_at_home.to_numpy())
    starts = last_real[:-1]
    rows_halted = np.arange(len(starts), dtype=np.int32)[:, None] - starts
    returns = np.log(prices / prices.ffill(limit=LONGEST_GAP).shift()).iloc[1:]
    returns = returns.where(real[1:] & (starts != NEVER) & (rows_halted <= LONGEST_STALE_RUN))
    resumed = returns.notna().to_numpy() & (rows_halted > 0)
    days = days_between(prices.index, given, panel.exchange)
    spans = Spans(prices.index, prices.columns, real, last_real, resumed, days)
    none_bridged = pd.DataFrame(False, prices.index, prices.columns)
    left_out = dict.fromkeys(panel.stocks.intersection(list(exclude)), Reason(Cause.BY_USER))
    coverage = Coverage(prices, none_bridged, left_out, repairs=[], notes=[], suggestion=None)
    return Prepared(panel, coverage, returns, returns.columns, left_out, spans=spans)


def before(prepared: Prepared, end: pd.Timestamp) -> Prepared:
    """Cut what `prepare_without_hindsight` gave to what it gives for the prices before `end`, in views of its arrays.

    The flags are found anew, since a price is judged by the days after it.
    """
    rows = int(prepared.all_returns.index.searchsorted(end))
    whole = prepared.coverage
    closes = slice(rows + 1)
    return replace(
        prepared,
        panel=prepared.panel.until(end),
        coverage=replace(whole, prices=whole.prices.iloc[closes], bridged=whole.bridged.iloc[closes]),
        all_returns=prepared.all_returns.iloc[:rows],
        spans=cast(Spans, prepared.spans).first(rows),
    )
