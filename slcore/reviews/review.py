"""The returns of one period, from prices that end with it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.holdings.book import Book, book_of
from slcore.holdings.weights import weigh
from slcore.panel.filings import Filed, filed_before
from slcore.panel.panel import Panel
from slcore.panel.period import Period, known_at, period_of
from slcore.panel.returns import row_returns
from slcore.reviews.held import Held
from slcore.reviews.stretch import Stretch, has_trading_day

MOST_MOVES = 10
LONGEST_GAP = 5
"""A stock with no price at the first close counts if it had one within so many rows before."""
_DAY = pd.Timedelta(days=1)


@dataclass(frozen=True, eq=False)
class PeriodReview:
    """The `stretch` that was asked for, and the `period` from the close before it to its last.

    With holdings there is a `book`, and the stocks are those that it holds.
    """

    stretch: Stretch
    period: Period
    book: Book | None = None

    @cached_property
    def held(self) -> Held | None:
        return None if self.book is None else Held(self.book, self.closes)

    @cached_property
    def is_whole(self) -> bool:
        """Whether the returns are those of all the trading days that were asked for, and of no others."""
        period, stretch = self.period, self.stretch
        before = has_trading_day(period.panel, period.first.normalize() + _DAY, stretch.first - _DAY)
        after = has_trading_day(period.panel, period.last.normalize() + _DAY, stretch.last)
        return period.first < stretch.first and not (before or after)

    @cached_property
    def quotes(self) -> pd.DataFrame:
        """The closes of the stocks that have any in the period, with NaN in a gap."""
        panel = self.period.panel
        tickers = panel.stocks if self.book is None else self.book.weights.index
        known = panel.mended.closes.loc[: self.period.last]
        quotes = known.loc[self.period.first :, tickers].dropna(how="all").copy()
        quotes.iloc[0] = known.loc[: self.period.first].tail(LONGEST_GAP + 1)[tickers].ffill().iloc[-1]
        return quotes if self.book else quotes.loc[:, quotes.iloc[1:].notna().any()]

    @cached_property
    def closes(self) -> pd.DataFrame:
        """The closes from which the returns are taken. In a gap, or once prices end, the last one stands.

        A stock that lists later has no return for the period, unless it is held. It then counts from its first close.
        """
        if self.book is None:
            return self.quotes.loc[:, self.quotes.iloc[0] > 0].ffill()
        last_known = self.book.prices.loc[: self.period.first].ffill().iloc[-1]
        return self.quotes.fillna(last_known.to_frame(self.period.first).T).ffill().bfill()

    @property
    def late(self) -> list[str]:
        """The stocks that had no price when the period began."""
        return list(self.quotes.columns[self.quotes.iloc[0].isna()])

    @property
    def ended(self) -> list[str]:
        """The stocks that count, but have no price at the last close."""
        return [ticker for ticker in self.quotes.columns[self.quotes.iloc[-1].isna()] if ticker in self.closes]

    @cached_property
    def market_levels(self) -> pd.Series | None:
        return self.period.market_growth(self.closes.index)

    @property
    def market_return(self) -> float:
        return np.nan if self.market_levels is None else float(self.market_levels.iloc[-1] - 1)

    @property
    def total_return(self) -> float:
        """The portfolio's return, or the market's if there are no holdings."""
        return self.market_return if self.held is None else float(self.held.contributions.sum())

    @cached_property
    def stocks(self) -> pd.DataFrame:
        """A row per stock, from the best down: by its contribution if it is held, and otherwise by its return."""
        returns = (self.closes.iloc[-1] / self.closes.iloc[0] - 1).fillna(0)
        table = self.period.panel.directory.loc[returns.index, ["name", "sector"]].assign(**{"return": returns})
        if self.held is not None:
            table = table.assign(weight=self.held.weights, contribution=self.held.contributions)
        return _from_the_best(table).rename_axis("ticker").reset_index()

    @cached_property
    def sectors(self) -> pd.DataFrame:
        """A row per sector, from the best down. Its return is its average stock's, or that of the holdings in it."""
        by_sector = self.stocks.assign(rose=self.stocks["return"] > 0).groupby("sector")
        table = by_sector.agg(count=("ticker", "size"), rose=("rose", "sum"), **{"return": ("return", "mean")})
        if self.held is not None:
            table = table.join(by_sector[["weight", "contribution"]].sum())
            gross = self.stocks["weight"].abs().groupby(self.stocks["sector"]).sum()
            table["return"] = table["contribution"] / gross
        return _from_the_best(table).reset_index()

    @cached_property
    def days(self) -> pd.DataFrame:
        """A row per date. `return` is the portfolio's, or the market's if there are no holdings."""
        market = self.period.market_returns(self.closes.index)
        own = market if self.held is None else self.held.levels / self.held.levels.shift() - 1
        return pd.DataFrame({"return": own, "market_return": market}).iloc[1:].rename_axis("date").reset_index()

    @cached_property
    def moves(self) -> pd.DataFrame:
        """The largest single days of single stocks, with one for each stock."""
        first_quotes = self.period.panel.mended.closes.loc[self.quotes.index, self.quotes.columns]
        returns = row_returns(first_quotes).iloc[1:].fillna(0)
        dates = returns.abs().idxmax()
        names = self.period.panel.directory["name"][dates.index]
        table = pd.DataFrame({"date": dates, "ticker": dates.index, "name": names}).reset_index(drop=True)
        table["return"] = returns.to_numpy()[returns.index.get_indexer(dates), np.arange(len(dates))]
        table["market_return"] = self.days.set_index("date")["market_return"][dates].to_numpy()
        largest = table[table["return"] != 0].sort_values("return", key=abs, ascending=False, kind="stable")
        return largest.head(MOST_MOVES).reset_index(drop=True)


def filed_before_moves(review: PeriodReview) -> list[Filed]:
    """Look up what the company of each of a review's `moves` had filed."""
    moves = zip(review.moves["ticker"], review.moves["date"], strict=True)
    return [filed_before(review.period.panel, ticker, day, day) for ticker, day in moves]


def _from_the_best(table: pd.DataFrame) -> pd.DataFrame:
    return table.sort_values("contribution" if "contribution" in table else "return", ascending=False, kind="stable")


def review_of(
    panel: Panel, stretch: Stretch, holdings: pd.DataFrame | None = None, currency: str = "", preferred: str = ""
) -> PeriodReview:
    """Review a stretch, with no price after its end. `currency` and `preferred` are as in `weigh`."""
    days = panel.closes.index[panel.closes[panel.stocks].notna().any(axis=1)].normalize()
    if not ((days[1:] >= stretch.first) & (days[1:] <= stretch.last)).any():
        covered = f"They run from {days[0]:%Y-%m-%d} to {days[-1]:%Y-%m-%d}. " if len(days) else ""
        raise SlcoreError(f"These prices have no return in {stretch.text}. {covered}Choose a period with trading days.")
    eve = stretch.first - _DAY
    known = known_at(panel, eve, stretch.last)
    if holdings is not None:
        book = book_of(known, weigh(holdings, known, currency, preferred), eve, stretch.last)
        return PeriodReview(stretch, book.period, book)
    review = PeriodReview(stretch, period_of(known, eve, stretch.last))
    known.check_zeros(review.quotes.columns.intersection(known.zeros.index))
    if review.closes.empty:
        raise SlcoreError(f"No stock has a price both before {stretch.text} and in it. Choose another period.")
    return review
