"""The panel: the one value that analyses, studies, holdings and the monitor read."""

import hashlib
from collections.abc import Collection, Hashable
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from pandas.util import hash_pandas_object

from slcore.data import companies, exchanges
from slcore.data.bad_prices import jump_flags, may_be_news
from slcore.errors import SlcoreError
from slcore.panel import last_zeros
from slcore.panel.frequency import period
from slcore.panel.indices import Index
from slcore.panel.market import AVERAGE_STOCK, MOST_ESTIMATED, Average, Market, average_stock, filled, index_beside
from slcore.panel.mending import Mended, mended
from slcore.panel.returns import spoilt_returns
from slcore.panel.spells import has_log
from slcore.panel.trading_days import trading_days, without_holidays
from slcore.phrases import counted

INDEX = "index"
AVERAGE = "average"
_ONE_EXCHANGE = 0.9  # the share of the stocks whose exchange sets the trading days
_NEXT_TO_NOTHING = 1e-12  # what is left of a level once all its stocks have failed


class Calendar(NamedTuple):
    """The trading `days` that the stocks share, with `notes` on the dates that were skipped."""

    days: pd.DatetimeIndex
    notes: list[str]


@dataclass(frozen=True, eq=False)
class Panel:
    """Prices, with all that is known about them. `slcore.panel.sources` builds one from each source.

    Attributes
    ----------
    prices
        Dates × tickers, as they were given. `not_stocks` are the columns that are indices, or were named as the market.
    caption
        Goes wherever the data shows.
    index, market_choice
        The market is the index if there is one, unless the choice is `AVERAGE`. A user who chose the `INDEX` gets a
        refusal where it cannot serve, and any other gets the average stock.
    volume
        Shares traded by date and ticker, adjusted for splits, as far as they are known.
    truth
        The planted changes, which mark the data as simulated.
    own_directory
        The names and sectors that came with the data.
    from_yahoo, fetched
        Whether the tickers are Yahoo's, so that one with no suffix is American, and when they were downloaded.
    split_adjusted
        Whether the source adjusts its prices for splits.
    last_zeros
        What prices that end in zeros mean, if the source or the user says so.
    delistings
        The day, as YYYY-MM-DD, of each ticker's delisting return, if the source has those.
    currencies, rates
        The currency of each ticker's quotes, where the source states it, and by date what each currency is worth.
    filings, filings_coverage
        The companies' Forms 8-K by ticker, and the times between which each list is whole. No search reads them.
    """

    name: str
    prices: pd.DataFrame
    caption: str
    index: Index | None = None
    market_choice: str | None = None
    not_stocks: tuple[str, ...] = ()
    volume: pd.DataFrame | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    truth: pd.DataFrame | None = None
    own_directory: pd.DataFrame | None = None
    from_yahoo: bool = False
    fetched: datetime | None = None
    members_only: bool = False
    split_adjusted: bool = False
    last_zeros: str | None = None
    delistings: dict[str, str] = field(default_factory=dict)
    currencies: dict[str, str] = field(default_factory=dict)
    rates: pd.DataFrame | None = None
    filings: pd.DataFrame | None = None
    filings_coverage: dict[str, tuple[pd.Timestamp, pd.Timestamp]] = field(default_factory=dict)

    # What the series are

    @property
    def simulated(self) -> bool:
        """Say whether the prices are invented."""
        return self.truth is not None

    @property
    def age(self) -> str:
        """Say how old the download is now, or nothing for other data. It would go stale in a file."""
        if self.fetched is None:
            return ""
        days = (pd.Timestamp.now("UTC") - self.fetched).days
        return f"The download is {days:,} days old." if days > 1 else "The download is under two days old."

    @cached_property
    def stocks(self) -> pd.Index:
        """The tickers of the columns that are stocks."""
        return self.prices.columns.drop(list(self.not_stocks))

    @cached_property
    def directory(self) -> pd.DataFrame:
        """Return the `name`, `sector` and `industry` of each ticker. What the data itself says comes first."""
        known = companies.describe(self.prices, self.from_yahoo)
        if self.own_directory is None:
            return known
        own = self.own_directory.reindex(index=known.index, columns=known.columns)
        return known.mask(own.notna(), own)

    @cached_property
    def listings(self) -> pd.DataFrame:
        """The `market`, the `exchange` and the `currency` of each ticker, or "" where they are unknown."""
        usual = exchanges.listings(list(self.prices.columns), self.from_yahoo)
        return usual.assign(currency=[self.currencies.get(*pair) for pair in usual["currency"].items()])

    @cached_property
    def exchange(self) -> str:
        """The exchange of nearly all the stocks, or "" if there is no such known one."""
        shares = self.listings["exchange"][self.stocks].value_counts(normalize=True)
        return str(shares.index[0]) if shares.iloc[0] >= _ONE_EXCHANGE else ""

    @cached_property
    def fingerprint(self) -> str:
        """Compute a hash of the prices, their tickers and their dates."""
        digest = hashlib.sha256(self.prices.to_numpy().tobytes())
        digest.update(repr(list(self.prices.columns)).encode())
        digest.update(self.prices.index.to_numpy("datetime64[s]").tobytes())
        return digest.hexdigest()[:16]

    @cached_property
    def identity(self) -> tuple[Hashable, ...]:
        """All that a search's result depends on. Panels that agree in it can share one."""
        index = self.market_index
        market = None if index is None else (index.name, hash_pandas_object(index.levels).sum(), self.market_choice)
        names = hash_pandas_object(self.directory).sum()
        return self.fingerprint, market, names, self.not_stocks, self.split_adjusted, self.last_zeros

    def until(self, end: pd.Timestamp) -> "Panel":
        """Keep the dates before `end`, so that nothing later can bear on a figure."""
        rows = self.prices.index.searchsorted(end)
        return self if rows == len(self.prices) else replace(self, prices=self.prices.iloc[:rows])

    # Closes and trading days

    @cached_property
    def quotes(self) -> pd.DataFrame:
        """The `prices` without the exchange's holidays on which a vendor only repeated the day before."""
        return without_holidays(self.prices, lambda: self.exchange)

    @cached_property
    def zeros(self) -> pd.DataFrame:
        """The series that end in zeros, as `last_zeros` tabulates them."""
        return last_zeros.last_zeros(self.quotes, self.last_zeros)

    @cached_property
    def losses(self) -> pd.Series:
        """The date of each total loss, by ticker."""
        return self.zeros["date"][self.zeros["meaning"] == last_zeros.LOSS]

    @cached_property
    def endings(self) -> dict[str, pd.Timestamp]:
        """The date of each stock's final return, where a delisting or a total loss says that no other followed."""
        return {ticker: pd.Timestamp(day) for ticker, day in self.delistings.items()} | self.losses.to_dict()

    def check_zeros(self, tickers: Collection[str]) -> None:
        """Ask what the last zeros of these stocks mean, if that is unknown."""
        undecided = self.zeros[self.zeros.index.isin(list(tickers)) & (self.zeros["meaning"] == "")]
        if len(undecided):
            raise last_zeros.question(undecided)

    @cached_property
    def closes(self) -> pd.DataFrame:
        """The prices from which returns are taken: positive ones, and 0 on the day of a total loss. Others are NaN."""
        values = self.quotes.to_numpy()
        usable = has_log(values) | np.isnan(values)
        if usable.all():
            return self.quotes
        closes = self.quotes.where(usable)
        for ticker, day in self.losses.items():
            closes.loc[day, ticker] = 0.0
        return closes

    @cached_property
    def flags(self) -> pd.DataFrame:
        """The `jump_flags`. A `mild` one is the size of a split in prices adjusted for splits, and so probably real."""
        flags = jump_flags(self.quotes)
        if self.endings:  # a delisting return is real, however large
            flags = flags[flags["date"] != pd.to_datetime(flags["ticker"].map(self.endings))]
        return flags.assign(mild=may_be_news(flags) & self.split_adjusted)

    @property
    def faults(self) -> pd.DataFrame:
        """The `flags` that are likely faults in the data."""
        return self.flags[~self.flags["mild"]]

    @cached_property
    def mended(self) -> Mended:
        """The closes from which a holder's figures are taken, with the faults that were mended and those in doubt."""
        return mended(self.closes, self.faults)

    @cached_property
    def calendar(self) -> Calendar:
        """The days on which the stocks can be compared. If they miss a weekday of the index's, they were halted."""
        closes = self.closes[self.stocks]
        if (index := self.market_index) is None or len(closes) < 2 or period(closes.index) != "day":
            shared, notes = trading_days(closes)
            return Calendar(shared.index, notes)
        levels = index.levels.reindex(closes.index)
        shared, notes = trading_days(pd.concat([closes, levels], axis=1))
        is_padded = (levels.diff() == 0) & ~closes.index.isin(shared.index)
        index_traded = levels.notna() & ~is_padded & (closes.index.day_of_week < 5)
        traded = closes.index.isin(shared.index) | index_traded.to_numpy()
        return Calendar(closes.index[traded], [] if traded.all() else notes)

    # The market

    @property
    def market_index(self) -> Index | None:
        """The index that is the market, or None where the average stock is."""
        return None if self.market_choice == AVERAGE else self.index

    @property
    def market_name(self) -> str:
        """Name the market, in words that fit into a sentence."""
        return AVERAGE_STOCK if self.market_index is None else self.market_index.name

    @property
    def market_column(self) -> str | None:
        """The column of the prices that is the market, if one is."""
        index = self.market_index
        return index.ticker if index is not None and index.ticker in self.not_stocks else None

    def average(self, exclude: Collection[str] = (), robust: bool = True) -> Average:
        """Average the stocks but those in `exclude` on each trading day, and if `robust` without the `faults`."""
        closes = self.closes.loc[self.calendar.days, self.stocks.difference(list(exclude), sort=False)]
        return average_stock(closes, spoilt_returns(closes, self.faults).to_numpy() if robust else None)

    def market_on(self, dates: pd.DatetimeIndex, exclude: Collection[str] = ()) -> Market:
        """Find the market's level on each of these dates of the prices. Stocks in `exclude` are not in an average."""
        stocks = len(self.stocks.difference(list(exclude)))
        if (index := self.market_index) is None:
            return Market(self.average_levels(dates, exclude), None, stocks)
        levels = self.index_levels.reindex(dates)
        unknown = dates[levels.isna()]
        if not len(unknown):
            return Market(levels, index, stocks)
        gaps = f"The market, {index.name}, has no level on {len(unknown):,} of {counted(len(dates), 'date')}"
        if len(unknown) <= MOST_ESTIMATED * len(dates):
            note = f"{gaps}, the first on {unknown[0]:%Y-%m-%d}. There it moves as the average stock does."
            return Market(filled(levels, self.average_levels(dates, exclude)), index, stocks, unknown, [note])
        gaps += f", from {unknown[0]:%Y-%m-%d} to {unknown[-1]:%Y-%m-%d}"
        if self.market_choice == INDEX:
            raise SlcoreError(f"{gaps}. Give its level on each date of the prices, or choose dates that it covers.")
        return Market(
            self.average_levels(dates, exclude), None, stocks, notes=[f"{gaps}, so the average stock is the market."]
        )

    @cached_property
    def index_levels(self) -> pd.Series:
        """The level of the `market_index` on each date of the `closes`, and NaN where there is none."""
        if self.market_index is None:
            return pd.Series(np.nan, self.closes.index)
        return index_beside(self.market_index, self.closes)

    def average_levels(self, dates: pd.DatetimeIndex, exclude: Collection[str] = ()) -> pd.Series:
        """Compound the `average` from 1, and give its level on these dates. A day with no return leaves it as it is."""
        if (key := frozenset(exclude)) not in self._compounded:
            growth = np.maximum(1 + np.nan_to_num(self.average(exclude).returns), _NEXT_TO_NOTHING)
            self._compounded[key] = pd.Series(growth.cumprod(), self.calendar.days)
        return self._compounded[key].reindex(dates, method="ffill").fillna(1.0)

    @cached_property
    def _compounded(self) -> dict[frozenset[str], pd.Series]:
        return {}
