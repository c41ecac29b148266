"""The date, stocks and market that the settings choose for an event study, with a default for each."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from slcore.analysis import selection
from slcore.analysis.results import ShownResult
from slcore.errors import SlcoreError
from slcore.panel.market_choice import against_setting, offers
from slcore.panel.panel import Panel
from slcore.questions.events import Event
from slcore.settings import FitSettings, StudySettings, ViewSettings
from slcore.settings.choices import GROUPS


@dataclass(frozen=True)
class StudyChoice:
    """A study's `settings`, with what they leave open filled in from the sidebar's settings and the `detected` events.

    `detected` is None where the study needs no detector, or the detector cannot run on these prices.
    """

    panel: Panel
    fit: FitSettings
    view: ViewSettings
    settings: StudySettings
    detected: ShownResult | None = None

    @classmethod
    def of(cls, result: ShownResult, settings: StudySettings) -> "StudyChoice":
        """Choose a study beside a detector's result."""
        return cls(result.panel, result.fit.settings, result.view, settings, result)

    @property
    def result(self) -> ShownResult:
        """The detector's result, for a study that cannot do without."""
        if self.detected is None:
            raise SlcoreError("No events can be detected in these prices. Study a date or a list of your own.")
        return self.detected

    @cached_property
    def event(self) -> Event | None:
        """The detected event on the chosen day, if there is one. No other event stands in for one that a link names."""
        if self.detected is None:
            return None
        if self.settings.study_date is None:
            return selection.selected(self.result) if self.view.event else selection.focus(self.result)
        return selection.on_day(self.result, self.settings.study_date)

    @cached_property
    def day(self) -> date | None:
        """Day 0 of a study on one date: by default, the first day that the event's sentence tells of.

        A link may instead name one of the event's other change-points, which is then day 0.
        """
        if self.settings.study_date or self.event is None:
            return self.settings.study_date
        change_points = (self.result.question.dates[point.position].date() for point in self.event.points)
        linked = [day for day in change_points if str(day) == self.view.event != self.event.key]
        return linked[0] if linked else self.event.day.date()

    @property
    def groups(self) -> list[str]:
        """The keys of `GROUPS` on offer. Only a detected event has affected stocks."""
        return [name for name in GROUPS if name != "affected" or (self.event and self.event.stocks)]

    @property
    def group(self) -> str:
        """Which stocks are studied on that day. All of them would be their own market, unless there is an index."""
        if self.settings.group in self.groups:
            return self.settings.group
        return "sector" if self.against_market.market_index is None else "all"

    @property
    def sectors(self) -> list[str]:
        """The sectors on offer."""
        return sorted(set(self.panel.directory["sector"]))

    @property
    def sector(self) -> str:
        """The chosen sector if these prices have it, and otherwise their first."""
        return str(self.settings.sector) if self.settings.sector in self.sectors else self.sectors[0]

    @property
    def market(self) -> str | None:
        """The setting of the market: the study's own if these prices offer it, and otherwise the question's."""
        own = self.settings.market
        return own if own and offers(self.panel, own) else self.fit.benchmark

    @property
    def against_market(self) -> Panel:
        """The prices against that market."""
        return against_setting(self.panel, self.market)

    @property
    def exclude(self) -> tuple[str, ...]:
        """The stocks that take no part."""
        return self.fit.exclude
