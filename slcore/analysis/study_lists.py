"""The lists of events that need no file: detected events, some stocks on one date, and changes in the index."""

from typing import Any

import pandas as pd

from slcore.analysis.results import Result
from slcore.analysis.study_choice import StudyChoice
from slcore.data import members
from slcore.errors import SlcoreError
from slcore.event_studies.event_list import EventList, listed
from slcore.event_studies.filing_lists import on_topic
from slcore.phrases import some
from slcore.questions.events import Event
from slcore.readers.model import Log
from slcore.settings.choices import GROUPS, STUDY_LISTS


def stocks_of(result: Result, event: Event, day: Any) -> EventList:
    """List a detected event's stocks with `day` as day 0, and the days that picked them."""
    first, last = result.question.selection_days(event)
    return EventList(listed(event.stocks, pd.Timestamp(day), picked_from=first, picked_to=last))


def detected_events(result: Result) -> EventList:
    """List each event's stocks at the first day that its sentence tells of."""
    if not (tables := [stocks_of(result, event, event.day).table for event in result.events if event.stocks]):
        raise SlcoreError("No event with stocks of its own shows at this threshold. Lower the threshold.")
    return EventList(pd.concat(tables, ignore_index=True).assign(row=lambda table: table.index + 1))


def on_one_date(choice: StudyChoice, log: Log) -> EventList:
    """List the chosen stocks, all with the chosen date."""
    event = choice.event
    day = choice.day
    group = choice.group
    if event and group == "affected":
        return stocks_of(choice.result, event, day)
    if event:
        log.warnings.append("The detector picked this date from these same returns, so p-values are optimistic.")
    else:
        log.notes.append("P-values are optimistic if you chose the date or the stocks by looking at these returns.")
    not_studied = [*choice.exclude, *choice.against_market.not_stocks]
    sectors = choice.panel.directory["sector"].drop(not_studied, errors="ignore")
    name = GROUPS[group]
    tickers = list(sectors.index)
    if group == "sector":
        name = choice.sector
        if choice.settings.sector not in (None, name):
            log.warnings.append(f"These prices have no sector {choice.settings.sector}, so {name} is studied.")
        tickers = list(sectors.index[sectors == name])
    elif group == "chosen":
        tickers = [ticker for ticker in choice.settings.stocks if ticker in sectors.index]
        if absent := [ticker for ticker in choice.settings.stocks if ticker not in tickers]:
            log.warnings.append(f"Not studied, as excluded, the market or not in these prices: {some(absent)}.")
    if not tickers:
        raise SlcoreError("The group has no stocks. Choose another group, or pick tickers.")
    return EventList(listed(tickers, pd.Timestamp(day), name))


def index_changes(choice: StudyChoice, log: Log) -> EventList:
    """List the S&P 500's additions or removals between the dates analysed."""
    settings = choice.settings
    analysed = choice.fit
    prices = choice.panel.prices
    first = pd.Timestamp(analysed.start or prices.index[0])
    last = pd.Timestamp(analysed.end or prices.index[-1])
    changes = members.changes()
    changes = changes[changes["date"].between(first, last) & (changes["change"] == settings.study.removesuffix("s"))]
    if not changes["ticker"].isin(prices.columns).any():
        raise SlcoreError(
            f"None of these stocks is among the S&P 500's {settings.study} that pitindex records in this range. "
            "Widen the range, or download everyone who was a member on the Data page."
        )
    log.notes.append("Day 0 is when the change took effect, which is usually some days after it was announced.")
    if choice.panel.members_only:
        log.warnings.append("Stocks count only while members, which hides one side of each event. Turn that off.")
    return EventList(listed(changes["ticker"], changes["date"].to_numpy(), STUDY_LISTS[settings.study]))


def filings(choice: StudyChoice, log: Log) -> EventList:
    """List the stocks' filings on the chosen topic, between the dates analysed."""
    dates = choice.panel.prices.index
    days = pd.Timestamp(choice.fit.start or dates[0]), pd.Timestamp(choice.fit.end or dates[-1])
    return on_topic(choice.panel, choice.settings.topic, choice.settings.without_earnings, days, log)
