"""One pass over the history, in which every question that raises alerts looks for them."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from slcore.panel.spans import Spans
from slcore.questions import QUESTIONS
from slcore.questions.alerting.search import AlertSearch, Finding, SharedPass
from slcore.questions.question import Question
from slcore.shocks.peers import periods


class Found(NamedTuple):
    """The findings of each kind of alert, and what was worked out for all of them."""

    by_kind: dict[str, Sequence[Finding]]
    shared: SharedPass

    def first(self, rows: int) -> "Found":
        """Keep what a search of the first `rows` returns finds."""
        by_kind: dict[str, Sequence[Finding]] = {
            kind: [finding for finding in findings if finding.stop <= rows] for kind, findings in self.by_kind.items()
        }
        return Found(by_kind, self.shared.first(rows))


def alerting_questions() -> dict[type[AlertSearch], type[Question]]:
    """Map each search for alerts to the question that has it, in the order in which a day's alerts are listed."""
    pairs = [(question.alert_search, question) for question in QUESTIONS.values() if question.alert_search]
    return dict(sorted(pairs, key=lambda pair: pair[0].place))


def search(returns: pd.DataFrame, per_year: float, spans: Spans | None = None) -> Found:
    """Find every alert in daily log `returns` (dates × tickers), using no row after its own.

    Each kind comes about `per_year` times a year. Without `spans`, every return is taken to cover one day.
    """
    shared = SharedPass(returns, spans)
    searches = [alert_search(shared) for alert_search in alerting_questions()]
    for peers in periods(shared.moves):
        shared.close_peers.add(peers)
        for each in searches:
            each.read(peers)
    by_kind = {each.kind: each.findings(per_year) for each in searches}
    return Found(by_kind, shared.first(len(returns)))  # which lets go of the standardised returns
