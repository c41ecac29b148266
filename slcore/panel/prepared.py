"""From prices to the log returns of the stocks that a question keeps, with an account of all the others."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, cast

import numpy as np
import pandas as pd

from slcore.arrays import Floats
from slcore.caching import cached_property
from slcore.data.bad_prices import is_split_adjusted, jump_flags, only_three_for_two
from slcore.errors import SlcoreError
from slcore.panel import filters
from slcore.panel.coverage import Coverage, cover
from slcore.panel.reasons import Reason
from slcore.panel.spans import NEVER, Spans, days_between, halts
from slcore.panel.spells import LONGEST_GAP, LONGEST_STALE_RUN, has_log
from slcore.panel.trading_days import trading_days

_FEWEST_IN_MARKET = 3


class StockRules(NamedTuple):
    """Which stocks a question keeps."""

    skewness_filter: bool = False
    """Leave out stocks with skewed returns. Without it, stale series and near duplicates are left out instead."""
    needs_market: bool = False
    """Use only the days on which enough stocks trade to form a market."""
    always_ragged: bool = False
    """Count each stock while it is listed, even if the user did not ask for that."""

    @property
    def liquid(self) -> bool:
        """Whether a stock counts only while it is actively traded."""
        return not self.skewness_filter


@dataclass(frozen=True, eq=False)
class Prepared:
    """`all_returns` are the log returns of every series that reached the filters, and `tickers` those that passed.

    Tables are dates × tickers, and NaN where a series of a ragged panel is not listed. `split_adjusted` says that the
    prices' source adjusts them for splits, as Yahoo does. `spans` say what time each return covers, in prices that
    were prepared without hindsight.
    """

    coverage: Coverage
    all_returns: pd.DataFrame
    tickers: pd.Index
    max_skew: float | None
    left_out: dict[str, Reason]
    split_adjusted: bool = False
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

    @property
    def flagged(self) -> pd.DataFrame:
        """The `jump_flags` of `tickers` that are likely faults."""
        return self._flags[~self._flags["mild"]]

    @property
    def noted(self) -> pd.DataFrame:
        """The other `jump_flags` of `tickers`: a ratio near 3-for-2 alone, in prices that are adjusted for splits."""
        return self._flags[self._flags["mild"]]

    @cached_property
    def _flags(self) -> pd.DataFrame:
        table = jump_flags(self.coverage.prices.mask(self.coverage.bridged))
        table = table[table["ticker"].isin(self.tickers)]
        return table.assign(mild=only_three_for_two(table) & self.split_adjusted)


def prepare(
    prices: Any,
    rules: StockRules,
    start: Any = None,
    end: Any = None,
    max_skew: float | None = 0.5,
    exclude: Collection[str] = (),
    ragged: bool = False,
) -> Prepared:
    """Apply `rules` to `prices`, which are dates × tickers. The other arguments are those of `analyze`."""
    coverage = cover(prices, start, end, exclude, ragged or rules.always_ragged, rules.liquid)
    return filtered(coverage, rules, max_skew, is_split_adjusted(prices))


def filtered(coverage: Coverage, rules: StockRules, max_skew: float | None, split_adjusted: bool) -> Prepared:
    """Apply the filters of `rules` to the usable prices."""
    max_skew = max_skew if rules.skewness_filter else None
    left_out = dict(coverage.left_out)

    def without(returns: pd.DataFrame, test: Callable[[pd.DataFrame], dict[str, Reason]], remedy: str) -> pd.DataFrame:
        reasons = test(returns)
        if len(reasons) == returns.shape[1]:
            ticker, reason = next(iter(reasons.items()))
            raise SlcoreError(f"Every series was left out ({ticker}: {reason}). {remedy}")
        left_out.update(reasons)
        return returns.drop(columns=list(reasons)).copy() if reasons else returns

    kept = returns = without(coverage.log_returns, filters.constant, "Check the prices.")
    if max_skew is not None:
        remedy = "Raise the skewness limit (the cut-off under Advanced, or --max-skew), or ask another question."
        kept = without(kept, partial(filters.skewed, limit=max_skew), remedy)
    if not rules.skewness_filter:
        kept = without(kept, filters.stale, "Use weekly prices, or the returns recipe.")
        kept = without(kept, filters.duplicates, "Add other stocks.")
    if rules.needs_market and (thin := kept.count(axis=1) < _FEWEST_IN_MARKET).any():
        kept, returns = kept.mask(thin, axis=0), returns.mask(thin, axis=0)
        remedy = f"This question needs at least {_FEWEST_IN_MARKET} stocks. Add some, or ask another."
        kept = without(kept, filters.without_market, remedy)
        returns = returns.drop(columns=list(filters.without_market(returns)))
    return Prepared(coverage, returns, kept.columns, max_skew, left_out, split_adjusted)


def prepare_without_hindsight(prices: pd.DataFrame, split_adjusted: bool = False) -> Prepared:
    """Turn checked `prices` into log returns, so that no row depends on a later one.

    The calendar and the longest gap and stale run are those of `prepare`. No stock is left out, since that takes its
    whole history. A halt is not filled in: it has no returns, and the next return runs from the last real price.
    """
    given = prices.where(has_log(prices.to_numpy()))
    prices, _ = trading_days(given, hindsight=False)
    real, last_real = halts(prices)
    starts = last_real[:-1]
    rows_halted = np.arange(len(starts), dtype=np.int32)[:, None] - starts
    returns = np.log(prices / prices.ffill(limit=LONGEST_GAP).shift()).iloc[1:]
    returns = returns.where(real[1:] & (starts != NEVER) & (rows_halted <= LONGEST_STALE_RUN))
    resumed = returns.notna().to_numpy() & (rows_halted > 0)
    spans = Spans(prices.index, prices.columns, real, last_real, resumed, days_between(prices.index, given))
    none_bridged = pd.DataFrame(False, prices.index, prices.columns)
    coverage = Coverage(prices, none_bridged, left_out={}, repairs=[], notes=[], suggestion=None)
    return Prepared(coverage, returns, returns.columns, None, {}, split_adjusted, spans)


def first_rows(prepared: Prepared, rows: int) -> Prepared:
    """Cut what `prepare_without_hindsight` gave to what it gives for the first `rows` returns, in views of its arrays.

    The flags are found anew, since a price is judged by the days after it.
    """
    whole = prepared.coverage
    closes = slice(rows + 1)
    coverage = replace(whole, prices=whole.prices.iloc[closes], bridged=whole.bridged.iloc[closes])
    spans = cast(Spans, prepared.spans).first(rows)
    return replace(prepared, coverage=coverage, all_returns=prepared.all_returns.iloc[:rows], spans=spans)
