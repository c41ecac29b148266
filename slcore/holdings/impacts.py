"""What the events of a survey did to a portfolio."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from slcore.holdings.book import Book
from slcore.holdings.survey import Finding, Survey
from slcore.panel.filings import Filed, filed_by_each
from slcore.panel.frequency import rows_per_year
from slcore.progress import Progress, silent
from slcore.questions.events import SHIFT, SPARSE


class Risk(NamedTuple):
    """A portfolio's beta, cov(R, m) / var(m), and its yearly volatility over some rows. Either may be NaN."""

    beta: float
    volatility: float


UNKNOWN = Risk(np.nan, np.nan)


@dataclass(frozen=True)
class Impact:
    """One event, measured on the portfolio over the rows from `first` to `last`.

    `findings` are those that it tells, the leading one first, and `stocks` are the holdings that they name.
    `overlapping` are others that it stands for. A shock has `portfolio_return`, `contribution` and `market_return`.
    A lasting shift has the risk `before`, from `baseline_from`, and `after`.
    `moves` pairs each of a shock's `stocks` with its return, and `filed` has what each had filed if they are few.
    """

    findings: tuple[Finding, ...]
    first: pd.Timestamp
    last: pd.Timestamp
    stocks: list[str]
    portfolio_return: float = np.nan
    contribution: float = np.nan
    market_return: float = np.nan
    baseline_from: pd.Timestamp | None = None
    before: Risk = UNKNOWN
    after: Risk = UNKNOWN
    overlapping: tuple[Finding, ...] = ()
    moves: tuple[tuple[str, float], ...] = ()
    filed: tuple[Filed, ...] = ()

    @property
    def lead(self) -> Finding:
        return self.findings[0]

    @property
    def is_shift(self) -> bool:
        return self.baseline_from is not None

    @property
    def is_clear(self) -> bool:
        """Whether its holdings added or cost as the event says. In a crash, the market's winners may still lose."""
        figures = self.lead.event.figures
        own = [move for ticker, move in zip(figures.stocks, figures.after, strict=True) if ticker in self.stocks]
        return bool(sum(own) * self.contribution > 0)


def impacts(book: Book, survey: Survey, progress: Progress = silent) -> list[Impact]:
    """Measure the events that name a holding: shocks from the costliest on, and then lasting shifts by date."""
    findings = survey.findings(book.weights.index, book.period.first, book.period.last, progress)
    measured = [_measured(book, finding) for finding in findings]
    shocks = shocks_among(measured)
    shifts = shifts_among(measured)
    shocks.sort(key=lambda shock: (bool(shock.lead.event.suspect), -abs(shock.contribution)))
    shifts.sort(key=lambda shift: (bool(shift.lead.event.suspect), -book.weights[shift.stocks].abs().sum()))
    return [
        *sorted(_told_once(book, shocks), key=lambda shock: shock.contribution),
        *sorted(_told_once(book, shifts), key=lambda shift: shift.first),
    ]


def shocks_among(impacts: list[Impact]) -> list[Impact]:
    """Keep the shocks."""
    return [impact for impact in impacts if not impact.is_shift]


def shifts_among(impacts: list[Impact]) -> list[Impact]:
    """Keep the lasting shifts."""
    return [impact for impact in impacts if impact.is_shift]


def _measured(book: Book, finding: Finding) -> Impact:
    """Measure one event over the rows that its own sentence tells of."""
    figures = finding.event.figures
    first, last = figures.days
    named = set(figures.stocks)
    impact = Impact((finding,), first, last, [ticker for ticker in book.weights.index if ticker in named])
    if finding.event.kind != SHIFT or figures.baseline is None:
        return _with_returns(book, impact)
    baseline = finding.result.question.dates[figures.baseline]
    before = _risk(book, baseline[0], baseline[-1])
    return replace(impact, baseline_from=baseline[0], before=before, after=_risk(book, first, last))


def _with_returns(book: Book, shock: Impact) -> Impact:
    """Work out a shock's returns: Σ w(i) · r(i) over all holdings, and over its own stocks."""
    parts = book.parts_between(shock.first, shock.last)
    market = book.market_history.loc[shock.first : shock.last]
    is_of_few = shock.lead.event.breadth == SPARSE
    return replace(
        shock,
        portfolio_return=float(parts.sum()),
        contribution=float(parts[shock.stocks].sum()),
        moves=tuple((parts / book.weights)[shock.stocks].items()),
        filed=tuple(filed_by_each(book.source, shock.stocks, shock.first, shock.last)) if is_of_few else (),
        market_return=float((1 + market).prod(skipna=False) - 1),
    )


def _risk(book: Book, first: pd.Timestamp, last: pd.Timestamp) -> Risk:
    """Measure the portfolio's risk over the rows from `first` to `last`."""
    returns = book.history.loc[first:last].dropna()
    if len(returns) < 2:
        return UNKNOWN
    market = book.market_history[returns.index].dropna()
    beta = returns.cov(market) / market.var() if market.nunique() > 1 else np.nan
    return Risk(float(beta), float(returns.std() * np.sqrt(rows_per_year(book.history.index))))


def _told_once(book: Book, ranked: list[Impact]) -> list[Impact]:
    """Fold each impact into the first one before it that has the same days, or that shares a day and a holding."""
    told: list[Impact] = []
    for impact in ranked:
        same = [place for place, other in enumerate(told) if _days(other) == _days(impact)]
        overlapping = [place for place, other in enumerate(told) if _overlap(other, impact)]
        if same:
            told[same[0]] = _joined(book, told[same[0]], impact)
        elif overlapping:
            told[overlapping[0]] = _standing_for(told[overlapping[0]], impact)
        else:
            told.append(impact)
    return told


def _days(impact: Impact) -> tuple[pd.Timestamp, pd.Timestamp]:
    """Return the days told. A lasting shift has one: the first at the new level."""
    return impact.first, impact.first if impact.is_shift else impact.last


def _overlap(one: Impact, other: Impact) -> bool:
    """Say whether two impacts share a day and a holding."""
    share_a_day = one.first <= _days(other)[1] and other.first <= _days(one)[1]
    return share_a_day and not set(one.stocks).isdisjoint(other.stocks)


def _standing_for(leading: Impact, other: Impact) -> Impact:
    """Record that `leading` is told in place of `other`."""
    return replace(leading, overlapping=(*leading.overlapping, other.lead))


def _joined(book: Book, leading: Impact, other: Impact) -> Impact:
    """Make one impact of two on the same days. The second is told too if it names other holdings."""
    if set(other.stocks) <= set(leading.stocks):
        return _standing_for(leading, other)
    stocks = [ticker for ticker in book.weights.index if ticker in {*leading.stocks, *other.stocks}]
    joined = replace(leading, findings=(*leading.findings, other.lead), stocks=stocks)
    return joined if joined.is_shift else _with_returns(book, joined)
