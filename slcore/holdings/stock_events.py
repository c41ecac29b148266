"""One stock's events across the questions, each with the stock's own figures."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd

from slcore.holdings.stock import Story
from slcore.holdings.survey import Finding, Survey
from slcore.progress import Progress, silent


class StockEvent(NamedTuple):
    """A finding with this stock's `before` and `after`, as in `Figures`.

    `plain_return` is its simple return over the days told, and NaN for a change of level.
    """

    finding: Finding
    ticker: str
    before: float
    after: float
    plain_return: float

    @property
    def is_move(self) -> bool:
        return self.finding.event.figures.is_move


class StockEvents(NamedTuple):
    """The events by date, and the recipes that could not look at the stock, by the reason."""

    found: list[StockEvent]
    unasked: dict[str, list[str]]


def stock_events(story: Story, survey: Survey, progress: Progress = silent) -> StockEvents:
    """Look the stock up in the events of every question."""
    findings = survey.findings([story.ticker], story.period.first, story.period.last, progress)
    unasked = defaultdict(list)
    for recipe, result in survey.results().items():
        if reason := result.left_out.get(story.ticker):
            unasked[reason].append(recipe)
    for recipe, reason in survey.refusals.items():
        unasked[reason].append(recipe)
    return StockEvents([_own(finding, story.prices) for finding in findings], dict(unasked))


def _own(finding: Finding, prices: pd.Series) -> StockEvent:
    """Pick out the figures of the stock whose closes are `prices`."""
    figures = finding.event.figures
    place = figures.stocks.index(str(prices.name))
    first, last = figures.days
    plain = prices.asof(last) / prices[prices.index < first].iloc[-1] - 1 if _is_within(finding, prices) else np.nan
    return StockEvent(
        finding, str(prices.name), float(figures.before[place]), float(figures.after[place]), float(plain)
    )


def _is_within(finding: Finding, prices: pd.Series) -> bool:
    """Say whether the event is a move that was measured between two of these closes."""
    figures = finding.event.figures
    return figures.is_move and prices.index[0] < figures.days[0] and figures.days[1] <= prices.index[-1]
