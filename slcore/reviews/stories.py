"""A period's events: the monitor's alerts, with those that tell one story joined over its days."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.monitoring.alerts import Alert, alerts_from
from slcore.monitoring.scan import Scan
from slcore.panel.returns import row_returns
from slcore.panel.robust import MAD_TO_SIGMA
from slcore.questions.alerting.thresholds import WARM_UP
from slcore.reviews.review import PeriodReview

LONGEST_PAUSE = 2
"""Two alerts are one story if they share most of the smaller one's stocks, with at most so many days between them."""
LEAST_SIGMAS = 3.0
"""A story takes in a day within two of it on which its stocks moved the same way by this many of their usual moves."""
_LOOK_BACK = 10  # rows before the period in which one of its stories may have begun


@dataclass(frozen=True)
class Story:
    """What `stocks` did from the day `first` to the day `last`. `alerts` raised it, with the widest first.

    A move has the stocks' `returns` and the `market_return`. A rise in risk has neither, and its day is its alert's.
    `held` are the holdings among the stocks, and `contribution` is what they added to the period's return then.
    """

    alerts: tuple[Alert, ...]
    stocks: list[str]
    first: pd.Timestamp
    last: pd.Timestamp
    returns: pd.Series | None = None
    market_return: float = np.nan
    held: tuple[str, ...] = ()
    contribution: float = np.nan

    @property
    def rising(self) -> bool:
        return self.alerts[0].event.figures.sides[0].rising

    @property
    def suspect(self) -> str:
        """The flagged prices that it rests on, if it does."""
        return next((alert.event.suspect for alert in self.alerts if alert.event.suspect), "")

    @property
    def size(self) -> float:
        """Its stocks' mean move against the market, times the square root of their number."""
        return 0.0 if self.returns is None else abs(self.returns.mean() - self.market_return) * len(self.stocks) ** 0.5


def stories(review: PeriodReview, scan: Scan | None) -> list[Story] | None:
    """Tell the period's events from the largest down, with those of holdings first.

    `scan` may run past the period. With too few prices for a search by its end, there is None.
    """
    try:
        known = None if scan is None else scan.up_to(review.period.last.date())
    except SlcoreError:
        known = None
    if known is None:
        return None
    dates = known.prepared.returns.index
    first_row = int(dates.searchsorted(review.period.first, "right"))
    alerts = alerts_from(known, max(first_row - _LOOK_BACK, WARM_UP))
    rises = [alert for alert in alerts if not alert.event.figures.is_move and alert.raised > review.period.first]
    risks = _joined([Story((alert,), alert.stocks, alert.raised, alert.raised) for alert in rises], dates)
    widest = [story.alerts[0] for story in risks]
    told = [Story((alert,), alert.stocks, alert.raised, alert.raised) for alert in widest]
    moves = [
        Story((alert,), _leaders(alert), *alert.event.figures.days) for alert in alerts if alert.event.figures.is_move
    ]
    prices = known.prepared.panel.mended.closes.reindex(known.spans.closes)
    market = known.market.levels.reindex(prices.index)
    widened = [_widened(story, prices, market) for story in _joined(moves, dates)]
    told += [_measured(story, prices, market) for story in _joined(widened, dates)]
    told = [_with_holdings(story, review) for story in told if story.last > review.period.first]
    return sorted(told, key=lambda story: (bool(story.suspect), not story.held, -story.size))


def _leaders(alert: Alert) -> list[str]:
    """List the stocks of an alert's leading side."""
    return alert.event.figures.sides[0].tickers


def _joined(parts: list[Story], dates: pd.DatetimeIndex) -> list[Story]:
    """Join each part to an earlier story that it continues."""
    told: list[Story] = []
    for part in sorted(parts, key=lambda part: (part.first, -len(part.stocks))):
        for earlier in [story for story in told if _continues(story, part, dates)]:
            told = [story for story in told if story is not earlier]
            alerts = sorted([*earlier.alerts, *part.alerts], key=lambda alert: -len(alert.stocks))
            stocks = list(dict.fromkeys(ticker for alert in alerts for ticker in _leaders(alert)))
            part = Story(tuple(alerts), stocks, min(earlier.first, part.first), max(earlier.last, part.last))
        told.append(part)
    return told


def _continues(story: Story, part: Story, dates: pd.DatetimeIndex) -> bool:
    pause = dates.get_loc(part.first) - dates.get_loc(story.last) - 1
    shared = len(set(story.stocks) & set(part.stocks))
    is_same_group = 2 * shared >= min(len(story.stocks), len(part.stocks))
    return pause <= LONGEST_PAUSE and story.rising == part.rising and is_same_group


def _widened(story: Story, prices: pd.DataFrame, market: pd.Series) -> Story:
    """Take in the days before and after on which a story's stocks moved far in its direction."""
    beyond = row_returns(prices[story.stocks]).mean(axis=1) - (market / market.shift() - 1)
    first, last = prices.index.get_indexer([story.first, story.last])
    usual = MAD_TO_SIGMA * beyond.iloc[max(first - WARM_UP, 0) : first].abs().median()
    is_far = ((beyond if story.rising else -beyond) > LEAST_SIGMAS * usual).to_numpy()
    for row in np.flatnonzero(is_far[:first])[::-1]:
        first = row if first - row <= LONGEST_PAUSE else first
    for row in np.flatnonzero(is_far):
        last = row if 0 < row - last <= LONGEST_PAUSE else last
    return replace(story, first=prices.index[first], last=prices.index[last])


def _measured(story: Story, prices: pd.DataFrame, market: pd.Series) -> Story:
    """Work out the returns over a story's days, and order its stocks by them."""
    eve = prices.index[prices.index.get_loc(story.first) - 1]
    own = prices[story.stocks].ffill().bfill()
    returns = (own.loc[story.last] / own.loc[eve] - 1).sort_values(ascending=not story.rising, kind="stable")
    market_return = float(market[story.last] / market[eve] - 1)
    return replace(story, stocks=list(returns.index), returns=returns, market_return=market_return)


def _with_holdings(story: Story, review: PeriodReview) -> Story:
    if review.held is None or not (own := [ticker for ticker in story.stocks if ticker in review.held.weights]):
        return story
    added = np.nan if story.returns is None else review.held.contribution(own, story.first, story.last)
    return replace(story, held=tuple(own), contribution=added)
