"""One stock over a period: its return, its largest days, its risk and its peers. None of it needs a survey."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.holdings.day_parts import PeerModel, peer_model
from slcore.holdings.risk import Fall, trailing_risk, trailing_rows, worst_fall
from slcore.panel.filings import Filed, filed_before
from slcore.panel.lookup import find_stock
from slcore.panel.panel import Panel
from slcore.panel.period import Period, known_at, period_of
from slcore.panel.returns import row_returns, spoilt_returns
from slcore.panel.volume import times_usual

LARGEST_DAYS = 10
PEER_YEARS = 5
_DAY_COLUMNS = ["date", "since", "return", "with_market", "with_peers", "own", "market_return", "beta", "peers"]


@dataclass(frozen=True, eq=False)
class Story:
    """One stock over the part of the `asked` period that its prices cover, which is `period`.

    Its rows are its own closes. Across a gap, the market and the peers are measured between the same two closes.
    """

    ticker: str
    period: Period
    asked: Period

    @property
    def panel(self) -> Panel:
        return self.period.panel

    @cached_property
    def prices(self) -> pd.Series:
        """The stock's closes in the period."""
        return self._closes.loc[self.period.first : self.period.last]

    @property
    def total_return(self) -> float:
        """The simple return from the first close to the last."""
        return float(self.prices.iloc[-1] / self.prices.iloc[0] - 1)

    @cached_property
    def market_growth(self) -> pd.Series | None:
        """The value of 1 held in the market from the first close, or None if there is no market."""
        return self.period.market_growth(self.prices.index)

    @cached_property
    def fall(self) -> Fall | None:
        """The worst fall from a peak within the period."""
        return worst_fall(self.prices)

    @cached_property
    def risk(self) -> pd.DataFrame:
        """The `trailing_risk` on each close of the period."""
        return trailing_risk(self._sound_returns, self._market).loc[self.period.first : self.period.last]

    @cached_property
    def peers(self) -> pd.DataFrame:
        """The closest peers over the year up to the last close, with `correlation` and their `return` in the period."""
        peers = self._model_before(self._closes.index.get_loc(self.period.last) + 1).peers
        closes = self.panel.mended.closes.loc[[self.period.first, self.period.last], peers.index]
        table = peers[["correlation"]].assign(**{"return": closes.iloc[1] / closes.iloc[0] - 1})
        return table.rename_axis("ticker").reset_index()

    @cached_property
    def peers_by_year(self) -> dict[pd.Timestamp, list[str]]:
        """The closest peers over each of the period's last `PEER_YEARS` years, by that year's last close."""
        last = self._closes.index.get_loc(self.period.last)
        first = self._closes.index.get_loc(self.period.first)
        rows = range(last, max(first - 1, 0), -trailing_rows(self._closes.index))[:PEER_YEARS]
        return {self._closes.index[row]: list(self._model_before(row + 1).peers.index) for row in reversed(rows)}

    @cached_property
    def days(self) -> pd.DataFrame:
        """The largest returns either way, largest first, each split as `day_parts` sets out."""
        returns = self.prices.pct_change(fill_method=None).iloc[1:]
        largest = returns[returns != 0].abs().nlargest(LARGEST_DAYS).index
        table = pd.DataFrame([self._day(date) for date in largest], columns=_DAY_COLUMNS)
        table["times_volume"] = [times_usual(self.panel, [self.ticker], date, date).iloc[0] for date in largest]
        return table.assign(suspect=pd.Series([self._flags.get(date, "") for date in largest], dtype="str"))

    @cached_property
    def filed(self) -> list[Filed]:
        """What the company filed since the close before each of the `days`."""
        starts = self.days["since"] + pd.Timedelta(days=1)
        return [filed_before(self.panel, self.ticker, *ends) for ends in zip(starts, self.days["date"], strict=True)]

    @property
    def flags(self) -> pd.Series:
        """The kind of fault by date, for each return in the period that a flagged price spoils."""
        dates = self._flags.index
        return self._flags[(dates > self.period.first) & (dates <= self.period.last)]

    def _day(self, date: pd.Timestamp) -> tuple[Any, ...]:
        """Split the return to one close into its parts. Without a market there are none."""
        row = self._closes.index.get_loc(date)
        returns = self._returns(slice(row, row + 1)).iloc[0]
        total = returns[self.ticker]
        since = self._closes.index[row - 1]
        market = self._market[date]
        if np.isnan(market):
            return date, since, total, np.nan, np.nan, np.nan, np.nan, np.nan, []
        model = self._model_before(row)
        with_market, with_peers = model.parts(returns, market)
        own = total - with_market - with_peers
        return date, since, total, with_market, with_peers, own, market, model.beta, list(model.peers.index)

    def _model_before(self, row: int) -> PeerModel:
        """Fit the stock to the market and its peers, on the trailing window that ends before this row."""
        window = trailing_rows(self._closes.index)
        rows = slice(max(row - window, 1), row)
        returns = self._returns(rows)
        returns[self.ticker] = self._sound_returns.iloc[rows]
        return peer_model(returns, self._market.iloc[rows], self.ticker, window // 2)

    def _returns(self, rows: slice) -> pd.DataFrame:
        """Compute every stock's simple return to these closes of this stock, each from the close before."""
        dates = self._closes.index[rows.start - 1 : rows.stop]
        return row_returns(
            self.panel.mended.closes.loc[dates, self.panel.stocks.union([self.ticker], sort=False)]
        ).iloc[1:]

    @cached_property
    def _closes(self) -> pd.Series:
        return self.panel.mended.closes[self.ticker].dropna()

    @cached_property
    def _sound_returns(self) -> pd.Series:
        """The returns on all dates, and NaN where a flagged price spoils one."""
        return self._closes.pct_change(fill_method=None).mask(self._closes.index.isin(self._flags.index))

    @cached_property
    def _market(self) -> pd.Series:
        """The market's return to each of the stock's closes, from the close before."""
        return self.period.market_returns(self._closes.index)

    @cached_property
    def _flags(self) -> pd.Series:
        """The kind of fault for each spoilt return, by date. A spike spoils the return from it too."""
        faults = self.panel.mended.doubtful
        closes = self._closes.to_frame()
        kinds: dict[pd.Timestamp, str] = {}
        for kind, flags in faults[faults["ticker"] == self.ticker].groupby("kind"):
            kinds |= dict.fromkeys(closes.index[spoilt_returns(closes, flags)[self.ticker]], kind)
        return pd.Series(list(kinds.values()), pd.DatetimeIndex(list(kinds)), dtype="str").sort_index()


def story_of(panel: Panel, typed: str, start: Any = None, end: Any = None) -> Story:
    """Find a stock by ticker or name, and cut the period to the closes that it has."""
    ticker = find_stock(typed, panel)
    whole = panel
    panel = known_at(panel, start, end)
    asked = period_of(panel, start, end)
    if ticker == panel.market_column:
        raise SlcoreError(f"{ticker} is the market here. Choose another stock, or another market.")
    panel.check_zeros([ticker])
    dates = panel.mended.closes[ticker].dropna().index
    if len(priced := whole.closes[ticker].dropna().index) < 2:
        raise SlcoreError(f"{ticker} has fewer than two usable prices, so it has no return. Add its prices.")
    first = max(dates.searchsorted(asked.first, "right") - 1, 0)
    last = dates.searchsorted(asked.last, "right") - 1
    if last <= first:
        raise SlcoreError(
            f"{ticker} has no return from {asked.first:%Y-%m-%d} to {asked.last:%Y-%m-%d}. "
            f"Choose other dates: its prices run from {priced[0]:%Y-%m-%d} to {priced[-1]:%Y-%m-%d}."
        )
    return Story(ticker, replace(asked, first=dates[first], last=dates[last]), asked)


def best_performer(period: Period) -> str:
    """Name the stock with the highest return from its first close in the period to its last."""
    prices = period.prices[period.panel.stocks]
    return str((prices.ffill().iloc[-1] / prices.bfill().iloc[0]).where(prices.count() > 1, 0).idxmax())
