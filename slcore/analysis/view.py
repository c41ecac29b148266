"""A result as its settings show it: the selection, the labels and the words around the figures."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from slcore.analysis import tables
from slcore.analysis.fit import Fit
from slcore.analysis.listings import Listings
from slcore.analysis.settings import Settings
from slcore.changes import calendar
from slcore.changes.findings import SHIFT, Event, Findings
from slcore.changes.timeline import MERGE_WITHIN
from slcore.changes.wording import percent, rarity, verb
from slcore.data.dataset import Dataset
from slcore.phrases import counted
from slcore.prepare.recipes import Recipe

if TYPE_CHECKING:
    from slcore.analysis.pictures import Pictures
    from slcore.analysis.result import Analysis


@dataclass(frozen=True)
class View:
    result: "Analysis"
    fit: Fit
    settings: Settings
    found: Findings

    @property
    def dataset(self) -> Dataset:
        return self.fit.dataset

    @property
    def recipe(self) -> Recipe:
        return self.fit.prepared.recipe

    @property
    def period(self) -> str:
        return self.fit.wording.period

    @property
    def events(self) -> list[Event]:
        return self.found.events

    @cached_property
    def days(self) -> list[date]:
        """Of the change-points."""
        return list(self.fit.prepared.dates[self.result.positions].date)

    @property
    def listings(self) -> Listings:
        return Listings(self)

    @property
    def pictures(self) -> "Pictures":
        from slcore.analysis.pictures import Pictures

        return Pictures(self)

    def report(self) -> str:
        from slcore.analysis.reporting import report

        return report(self)

    def summary_html(self) -> str:
        from slcore.export.report import summary

        return summary(*self.headline(), self.listings.brief(), self.standing())

    def _names(self, event: Event, key: str) -> bool:
        """A link or label made at another threshold may name any day of the event, or of its change-points."""
        if key == event.key or self.recipe.groups:
            return key == event.key
        first, last = self.days[event.points[0]], self.days[event.points[-1]]
        return str(min(first, event.start.date())) <= key <= str(max(last, event.end.date()))

    def named(self, key: str | None) -> Event | None:
        return next((event for event in self.events if key and self._names(event, key)), None)

    @cached_property
    def selected(self) -> Event | None:
        """Another threshold may date the same change a few days away."""
        key = self.settings.event
        if (named := self.named(key)) or not key or self.recipe.groups:
            return named
        return next((event for event in self.events if abs(event.date - pd.Timestamp(key[:10])) <= MERGE_WITHIN), None)

    @cached_property
    def ranked(self) -> list[Event]:
        return sorted(self.events, key=lambda event: -event.evidence)

    @property
    def focus(self) -> Event | None:
        """The event whose close-up shows: the selected one, else the strongest."""
        return self.selected or next(iter(self.ranked), None)

    def number(self, event: Event) -> int:
        return 1 + next(k for k, other in enumerate(self.events) if other is event)

    def label_key(self, event: Event) -> str:
        keys = [key for key, _ in self.settings.labels if self._names(event, key)]
        return keys[0] if keys and event.key not in keys else event.key

    def label(self, event: Event) -> str:
        return self.settings.label(self.label_key(event))

    def name(self, event: Event) -> str:
        """The user's label, else the group's name, if it has one."""
        return self.label(event) or self.fit.wording.name(event)

    def title(self, event: Event) -> str:
        return f"{event.date:%Y-%m-%d} {self.name(event)}".strip()

    def sentence(self, event: Event) -> str:
        return self.fit.wording.sentence(event)

    def nearby(self, day: date, days: int = 7) -> str:
        return "" if self.dataset.simulated else calendar.nearby(day, days)

    def details(self, event: Event) -> str:
        """What follows the sentence: the days it speaks of, and how sure or how rare it is."""
        lead, rows, parts = self.found.points[event.lead], event.during.stop - event.during.start, []
        if event.kind == SHIFT:
            later, earlier = counted(rows, self.period), lead.before.stop - lead.before.start
            low, high = tables.date_range(self.fit, lead)
            parts.append(f"This compares the {later} from {event.date:%Y-%m-%d} with the {earlier:,} before.")
            parts.append(f"95% range for the date: {low:%Y-%m-%d} to {high:%Y-%m-%d}.")
        elif rows > 1:
            parts += [f"From {event.start:%Y-%m-%d} to {event.end:%Y-%m-%d}.", *self._strongest_day(event)]
        if event.years is not None:
            parts.append(f"In these prices, a group shock this strong comes {rarity(event.years)}.")
        if lead.change.p_value is not None:
            parts.append(f"Adjusted p = {lead.change.p_value:.3f}.")
        return " ".join(parts)

    def _strongest_day(self, event: Event) -> Iterator[str]:
        if not event.stocks or event.before is not None:
            return
        side, row = event.sides[0], self.fit.prepared.dates.get_loc(event.date)
        daily = self.fit.search.moves.daily(slice(row, row + 1), event.columns[event.rising == side.rising])
        if np.isfinite(daily).any():
            move, count = float(np.nanmean(daily)), len(side.tickers)
            who = side.tickers[0] if count == 1 else "they" if len(event.sides) == 1 else f"those {count}"
            turn = "" if (move > 0) == side.rising else "went the other way, and "
            yield f"On the strongest {self.period}, {event.key[:10]}, {who} {turn}{verb(move > 0)} {percent(move)}."

    def caution(self, event: Event) -> str:
        return f"This rests on one flagged move ({event.suspect}): real, or a data fault." if event.suspect else ""

    def context(self, event: Event) -> str:
        """The listed dates are the whole market's, so they must be closer to bear on a few stocks."""
        nearby = self.nearby(event.date.date(), 7 if event.breadth == "market-wide" else 3)
        return f"Nearby, from a model-labelled list (context, not cause): {nearby}." if nearby else ""

    def headline(self) -> tuple[str, str]:
        """How many events, and then the strongest."""
        prepared = self.fit.prepared
        stocks = counted(len(prepared.tickers), self.fit.wording.noun)
        scope = f"{stocks}, {prepared.dates[0]:%b %Y} to {prepared.dates[-1]:%b %Y}"
        if not self.events and self.settings.alpha is not None:
            return f"No significant change in {scope}", "That is an answer: nothing here outlasts the noise."
        if not self.events:
            return f"No event in {scope}", "Lower the threshold to see weaker candidates."
        top = self.ranked[0]
        doubt = " It may be a data fault." if top.suspect else ""
        return (
            f"{counted(len(self.events), 'event')} in {scope}",
            f"The strongest, {top.date:%Y-%m-%d}: {self.sentence(top)}{doubt}",
        )

    def standing(self) -> str:
        """What the events on show can be taken to mean."""
        if self.settings.alpha is not None:
            return (
                f"Tested at {100 * self.settings.alpha:g}% against the null that {self.recipe.null}. "
                f"A one-{self.period} shock is part of that null, so only a change that lasts can be significant."
            )
        strongest = f"At c = {self.result.threshold:,.6g} these are the strongest"
        if self.recipe.groups:
            return f"{strongest} group shocks. Rarity is how often these prices scored as high; it is not a test."
        return f"{strongest} changes. They have not been tested for significance."

    @property
    def units(self) -> str:
        """How to read the figures."""
        market = " The market is the average stock analysed, less any far outlier." if self.recipe.relative else ""
        if not self.recipe.risk:
            return f"Figures are simple returns, averaged over the stocks named.{market}"
        own = ", of the part of each return that the market does not explain" if self.recipe.relative else ""
        return f"Figures are annualised volatility{own}, averaged over the stocks named."

    @property
    def suggestion(self) -> tuple[pd.Timestamp, pd.Timestamp] | None:
        """A date range that keeps more series."""
        return self.fit.prepared.coverage.suggestion
