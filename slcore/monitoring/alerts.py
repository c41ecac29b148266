"""Alerts as events of the questions that they come from, so that they are told and drawn as those are."""

from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from slcore.arrays import Floats
from slcore.monitoring.rising_risk import Rise
from slcore.monitoring.search import Found
from slcore.prepare.panel import Prepared
from slcore.questions.company_news import CompanyNews
from slcore.questions.events import SHIFT, SPARSE, Event
from slcore.questions.group_shocks import GroupShocks
from slcore.questions.question import Question
from slcore.questions.stock_risk import StockRisk

GROUP_SHOCK, COMPANY_NEWS, RISING_RISK = KINDS = "group shock", "company news", "rising risk"


@dataclass(frozen=True)
class Alert:
    """An event, raised at one close. `stocks` are strongest first.

    `watched` are those on the watchlist. `watched_peers` pairs each other watched stock with its close peers that
    were hit.
    """

    kind: str
    raised: pd.Timestamp
    stocks: list[str]
    event: Event
    question: Question
    watched: tuple[str, ...] = ()
    watched_peers: tuple[tuple[str, tuple[str, ...]], ...] = ()
    number: int = 0  # from 1, by date


class RisingRisk(StockRisk):
    """Tells a `Rise`. Its own volatility is that of the `residuals` on a trailing beta, which need no later row."""

    noun = "rise in risk"

    def __init__(self, prepared: Prepared, residuals: Floats) -> None:
        super().__init__(prepared)
        self._residuals = residuals

    @cached_property
    def measured(self) -> pd.DataFrame:
        return pd.DataFrame(self._residuals, self.dates, self.tickers).abs().where(self.prepared.returns.notna())

    def event(self, rise: Rise) -> Event:
        baseline, rows = slice(rise.baseline, rise.start), slice(rise.start, rise.stop)
        figures = self.level_change(rise.columns, baseline, rows, keep_order=True)
        start, end = self.dates[[rise.start, rise.stop - 1]]
        event = Event(f"{end:%Y-%m-%d}", start, start, end, rise.score, rise.score, SHIFT, SPARSE, figures)
        return replace(event, suspect=self.suspect(replace(figures, baseline=None)), years=rise.years)


def alerts_from(prepared: Prepared, found: Found, first_row: int) -> list[Alert]:
    """Those raised from `first_row` on: by date, then by kind, and then from the strongest."""
    dates, tickers, alerts = prepared.returns.index, prepared.tickers, []
    groups, news, risk = GroupShocks(prepared), CompanyNews(prepared), RisingRisk(prepared, found.residuals)
    for kind, question, shocks in (GROUP_SHOCK, groups, found.group_shocks), (COMPANY_NEWS, news, found.company_news):
        alerts += [
            Alert(kind, dates[shock.stop - 1], list(tickers[list(shock.columns)]), question.event(shock), question)
            for shock in shocks
            if shock.stop > first_row
        ]
    alerts += [
        Alert(RISING_RISK, dates[rise.stop - 1], list(tickers[rise.columns]), risk.event(rise), risk)
        for rise in found.rising_risk
        if rise.stop > first_row
    ]
    return sorted(alerts, key=lambda alert: alert.raised)
