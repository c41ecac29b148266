"""Alerts as events of the questions that they come from, so that they are told and drawn as those are."""

from dataclasses import dataclass

import pandas as pd

from slcore.monitoring.scan import Scan
from slcore.monitoring.search import alerting_questions
from slcore.questions.events import Event
from slcore.questions.question import Question


@dataclass(frozen=True)
class Alert:
    """An event, raised at one close. `stocks` are strongest first.

    `watched` are those on the watchlist. `watched_peers` pairs each other watched stock with its close peers that
    were hit. `continues` is the day on which the same episode was last raised, if it was.
    """

    kind: str
    raised: pd.Timestamp
    stocks: list[str]
    event: Event
    question: Question
    watched: tuple[str, ...] = ()
    watched_peers: tuple[tuple[str, tuple[str, ...]], ...] = ()
    number: int = 0  # from 1, by date
    continues: pd.Timestamp | None = None

    @property
    def touched(self) -> list[str]:
        """The watched stocks that it names, and then those whose close peers it hit."""
        return [*self.watched, *(ticker for ticker, _ in self.watched_peers)]


def kinds() -> list[str]:
    """List the kinds of alert, in the order in which those of one day are given."""
    return [alert_search.kind for alert_search in alerting_questions()]


def alerts_from(scan: Scan, first_row: int) -> list[Alert]:
    """Build the alerts that were raised from `first_row` on: by date, then by kind, and then from the strongest."""
    prepared = scan.prepared
    found = scan.found
    alerts = []
    for alert_search, question_class in alerting_questions().items():
        question = question_class.for_alerts(prepared, found.shared)
        question.flags = scan.flags  # or each question would work out the same ones again
        question.moves = scan.moves
        for finding in found.by_kind[alert_search.kind]:
            if finding.stop > first_row:
                raised = question.dates[finding.stop - 1]
                stocks = list(prepared.tickers[list(finding.columns)])
                event = question.alert_event(finding)
                continues = None if finding.continues is None else question.dates[finding.continues]
                alerts.append(Alert(alert_search.kind, raised, stocks, event, question, continues=continues))
    return sorted(alerts, key=lambda alert: alert.raised)
