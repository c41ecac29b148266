"""The event study that the settings name: some stocks on one date, a ready list, or the user's own."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

import pandas as pd

from slcore.analysis import selection
from slcore.analysis.picked import all_picked, picked
from slcore.analysis.result import Result
from slcore.analysis.settings import GROUPS, STUDY_LISTS, Settings
from slcore.data import members
from slcore.data.dataset import Dataset
from slcore.errors import SlcoreError
from slcore.event_studies.design import FACTORS, MODELS, Design
from slcore.event_studies.event_list import EventList, listed, read_events
from slcore.event_studies.factors import load_factors
from slcore.event_studies.panel import return_panel
from slcore.event_studies.result import EventStudy
from slcore.event_studies.run import run_study
from slcore.questions.events import Event
from slcore.readers.model import Log


@dataclass(frozen=True)
class Supplied:
    """What a link cannot carry: the user's files, and their answers about them."""

    events: tuple[Any, ...] = ()
    factors: tuple[Any, ...] = ()
    dayfirst: bool | None = None
    compare: tuple[str, ...] = ()


@dataclass(frozen=True)
class StudyView:
    """A result with the user's files."""

    result: Result
    supplied: Supplied

    @property
    def settings(self) -> Settings:
        return self.result.settings

    @property
    def dataset(self) -> Dataset:
        return self.result.dataset

    @property
    def day(self) -> date | None:
        """A link may name any of an event's change-points, which is then day 0."""
        if selection.selected(self.result) and self.settings.event:
            return self.settings.study_date or date.fromisoformat(self.settings.event[:10])
        return self.settings.study_date or (focus.date.date() if (focus := selection.focus(self.result)) else None)

    @property
    def event(self) -> Event | None:
        """The detected event on that day, if any."""
        if self.settings.study_date is None:
            return selection.focus(self.result)
        day = str(self.day)
        return selection.named(self.result, day) or next(
            (event for event in self.result.events if event.key[:10] == day), None
        )

    @property
    def groups(self) -> list[str]:
        return [group for group in GROUPS if group != "affected" or (self.event and self.event.stocks)]

    @property
    def group(self) -> str:
        if self.settings.group in self.groups:
            return self.settings.group
        return "sector" if self.dataset.market is None and self.market is None else "all"

    @property
    def sectors(self) -> list[str]:
        return sorted(set(self.dataset.directory["sector"]))

    @property
    def sector(self) -> str:
        return str(self.settings.sector) if self.settings.sector in self.sectors else self.sectors[0]

    @property
    def market(self) -> str | None:
        """The column that the user chose, if these prices have it."""
        return self.settings.market if self.settings.market in self.dataset.prices.columns else None

    @property
    def subject(self) -> str:
        if self.settings.study != "date":
            return STUDY_LISTS[self.settings.study]
        name = selection.name(self.result, self.event) if self.event else self.settings.label(str(self.day))
        return f"{self.day or ''} {name}".strip()

    @property
    def needs_factors(self) -> bool:
        return self.settings.model in FACTORS

    @property
    def wanting(self) -> str:
        """What the user has yet to give, if anything."""
        if self.settings.study == "own" and not self.supplied.events:
            return "Upload or paste a list of events: a ticker and a date on each row, and perhaps a group."
        if self.settings.study == "date" and self.day is None:
            return "No event shows at this threshold. Type a date, or lower the threshold on Explore."
        return self.lacks_factors

    @property
    def lacks_factors(self) -> str:
        if not self.needs_factors or self.supplied.factors:
            return ""
        files = {"ff3": "3 Factors", "carhart": "3 Factors and Momentum Factor", "ff5": "5 Factors (2x3)"}
        return (
            f"The model {MODELS[self.settings.model]} needs factors. Upload {files[self.settings.model]} from "
            "Kenneth French's data library, at the frequency of the prices."
        )

    def study(self) -> EventStudy:
        if self.wanting:
            raise SlcoreError(self.wanting)
        log, settings = Log(), self.settings
        if settings.study == "own":
            files, tickers = list(self.supplied.events), self.dataset.prices.columns
            events = read_events(files, tickers, log, dayfirst=self.supplied.dayfirst).table
        elif settings.study == "detected":
            events = all_picked(self.result)
        else:
            events = self._on_one_date(log) if settings.study == "date" else self._index_changes(log)
        pair = self.supplied.compare
        return self._conduct(
            events, log, settings.windows, pair if len(set(pair) & set(events["group"])) == 2 else None
        )

    def study_of(self, event: Event) -> EventStudy:
        """Of a detected event's stocks, at its strongest day."""
        if self.lacks_factors:
            raise SlcoreError(self.lacks_factors)
        return self._conduct(picked(self.result, event, event.date), Log())

    def _on_one_date(self, log: Log) -> pd.DataFrame:
        if self.event and self.group == "affected":
            return picked(self.result, self.event, self.day)
        if self.event:
            log.warnings.append("The detector picked this date from these same returns, so p-values are optimistic.")
        else:
            log.notes.append("P-values are optimistic if you chose the date or the stocks by looking at these returns.")
        sectors = self.dataset.directory["sector"].drop([*self.settings.exclude, self.market], errors="ignore")
        name, tickers = GROUPS[self.group], list(sectors.index)
        if self.group == "sector":
            name, tickers = self.sector, list(sectors.index[sectors == self.sector])
        elif self.group == "chosen":
            tickers = [ticker for ticker in self.settings.stocks if ticker in sectors.index]
        if not tickers:
            raise SlcoreError("The group has no stocks. Choose another group, or pick tickers.")
        return listed(tickers, pd.Timestamp(self.day), name)

    def _index_changes(self, log: Log) -> pd.DataFrame:
        settings, days, changes = self.settings, self.dataset.prices.index, members.changes()
        inside = changes["date"].between(
            pd.Timestamp(settings.start or days[0]), pd.Timestamp(settings.end or days[-1])
        )
        changes = changes[inside & (changes["change"] == settings.study.removesuffix("s"))]
        if not changes["ticker"].isin(self.dataset.prices.columns).any():
            raise SlcoreError(
                f"None of these stocks is among the S&P 500's {settings.study} that pitindex records in this range. "
                "Widen the range, or download everyone who was a member on the Data page."
            )
        log.notes.append("Day 0 is when the change took effect, which is usually some days after it was announced.")
        if settings.model != "market-adjusted":
            log.notes.append(
                "Stocks join after a rise and leave after a fall, which a fitted model takes as normal. "
                "Compare with the market-adjusted model."
            )
        if settings.members_only:
            log.warnings.append("Stocks count only while members, which hides one side of each event. Turn that off.")
        return listed(changes["ticker"], changes["date"].to_numpy(), STUDY_LISTS[settings.study])

    @cached_property
    def _panel(self) -> Any:
        dataset = self.dataset
        market = self.market or (None if dataset.market is None else dataset.market.rename(dataset.market_name))
        return return_panel(dataset.prices, market, self.settings.exclude, dataset.simulated)

    @cached_property
    def _factors(self) -> tuple[pd.DataFrame | None, list[str]]:
        log = Log()
        return load_factors(list(self.supplied.factors), log) if self.needs_factors else None, log.warnings

    def _conduct(self, events: pd.DataFrame, log: Log, windows: Any = (), compare: Any = None) -> EventStudy:
        s, dataset, (factors, warnings) = self.settings, self.dataset, self._factors
        log.warnings += warnings
        if s.market and self.market is None:
            log.warnings.append(f"These prices have no column {s.market}, so {dataset.market_name} is the market.")
        design = Design(s.model, s.estimation, s.gap, s.before, s.after)
        return run_study(
            self._panel, EventList(events), design, factors=factors, windows=windows, compare=compare, log=log
        )
