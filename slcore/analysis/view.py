"""Settings applied to a data set: what the dashboard and the report both show."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from slcore.analysis.pipeline import Findings, Fitted
from slcore.analysis.settings import GROUPS, Settings
from slcore.changes import calendar, timeline
from slcore.data.dataset import Dataset
from slcore.memo import Memo
from slcore.phrases import counted, some
from slcore.plots.marks import Mark
from slcore.prepare.panel import prepare
from slcore.progress import Progress, silent

_fits, _findings = Memo(6), Memo(24)


def fit(dataset: Dataset, settings: Settings) -> Fitted:
    s = settings
    exclude = tuple(ticker for ticker in s.exclude if ticker in dataset.prices.columns)
    max_skew = s.max_skew if s.skew_filter else None

    def compute() -> Fitted:
        prepared = prepare(
            dataset.prices,
            s.recipe,
            start=s.start,
            end=s.end,
            max_skew=max_skew,
            exclude=exclude,
            order=s.order,
        )
        return Fitted(prepared, s.method, s.seed)

    return _fits.get((dataset, s.recipe, s.start, s.end, max_skew, exclude, s.order, s.method, s.seed), compute)


def find(fitted: Fitted, settings: Settings, progress: Progress = silent) -> Findings:
    """With no threshold set, about eight events show."""
    c, count, alpha, refine = settings.c, settings.count, settings.alpha, settings.refine
    if c is None and count is None and alpha is None:
        c = fitted.opening_threshold
    return _findings.get((fitted, c, count, alpha, refine), lambda: fitted.find(c, count, alpha, refine, progress))


@dataclass(frozen=True)
class View:
    dataset: Dataset
    settings: Settings
    findings: Findings

    @cached_property
    def days(self) -> list[date]:
        return list(self.findings.dates.date)

    @cached_property
    def period(self) -> str:
        return timeline.period(self.findings.prepared.dates)

    @cached_property
    def strength(self) -> list[float]:
        """Per event, the most evidence for any of its change-points."""
        found = self.findings.attributions
        return [max(found[index].evidence for index in event) for event in self.findings.events]

    @cached_property
    def selected(self) -> int | None:
        """The change-point that the user picked, if this threshold still finds it."""
        return self.days.index(self.settings.event) if self.settings.event in self.days else None

    @property
    def strongest(self) -> int:
        return int(np.argmax([found.evidence for found in self.findings.attributions]))

    @property
    def focus(self) -> int | None:
        """The change-point whose detail shows: the selected one, else the strongest."""
        if not self.days:
            return None
        return self.strongest if self.selected is None else self.selected

    def nearby(self, index: int) -> str:
        return "" if self.dataset.simulated else calendar.nearby(self.days[index])

    def marks(self) -> list[Mark]:
        labels, scores = dict(self.settings.labels), self.findings.detection.scores
        return [
            Mark(
                [self.days[index] for index in event],
                next(filter(None, (labels.get(self.days[index]) for index in event)), ""),
                max(scores[index] for index in event),
                self.selected in event,
            )
            for event in self.findings.events
        ]

    def headline(self) -> tuple[str, str]:
        """What changed and when; then in which stocks."""
        findings, prepared = self.findings, self.findings.prepared
        stocks = counted(len(prepared.tickers), "simulated stock" if self.dataset.simulated else "stock")
        scope = f"{stocks}, {prepared.dates[0]:%b %Y} to {prepared.dates[-1]:%b %Y}"
        if not self.days and self.settings.alpha is not None:
            return f"No significant change in {scope}", "That is an answer: nothing here outlasts the noise."
        if not self.days:
            return f"No change-point in {scope}", "Lower the threshold to see weaker candidates."
        found = findings.attributions[self.strongest]
        moved = list(prepared.tickers[found.affected])
        who = f"in {some(moved, 4)}" if moved else "in which no single stock stands out"
        rest = f" Left out of the search: {counted(len(prepared.left_out), 'stock')}." if prepared.left_out else ""
        return (
            f"{counted(len(findings.events), 'event')} in {scope}",
            f"The strongest is a {found.breadth} {found.kind} on {self.days[self.strongest]}, {who}.{rest}",
        )

    def standing(self) -> str:
        """What the change-points on show can be taken to mean."""
        if self.settings.alpha is None:
            return (
                f"At c = {self.findings.detection.threshold:,.6g} these are the strongest changes. "
                "They have not been tested for significance."
            )
        return (
            f"Tested at {100 * self.settings.alpha:g}% against the null that {self.findings.prepared.recipe.null}. "
            f"A one-{self.period} shock is part of that null, so only a change that lasts can be significant."
        )

    def describe(self, index: int) -> str:
        """One change-point in words."""
        found, prepared = self.findings.attributions[index], self.findings.prepared
        up = int((found.z[found.affected] > 0).sum())
        after, before = (
            self.period if rows == 1 else counted(rows, self.period)
            for rows in (found.stop - found.change.position, found.change.position - found.start)
        )
        text = (
            f"A {found.breadth} {found.kind}: {prepared.recipe.quantity} rose in {up} and fell in "
            f"{len(found.affected) - up} of {counted(len(prepared.tickers), 'stock')}, comparing the "
            f"{after} from this date with the {before} before."
        )
        if found.ends_shock:
            text += " The unusual move came just before this date, which marks its end."
        if found.lasting:
            text += " 95% range for the date: {:%Y-%m-%d} to {:%Y-%m-%d}.".format(*self.findings.date_range(index))
        if found.change.p_value is not None:
            text += f" Adjusted p = {found.change.p_value:.3f}."
        return text

    @property
    def study_day(self) -> date | None:
        """The typed date, else the change-point in focus."""
        return self.settings.study_date or (None if self.focus is None else self.days[self.focus])

    @property
    def study_groups(self) -> list[str]:
        """Only a change-point at which some stock stands out has affected stocks."""
        day = self.study_day
        named = day in self.days and len(self.findings.attributions[self.days.index(day)].affected)
        return [group for group in GROUPS if named or group != "affected"]

    @property
    def study_group(self) -> str:
        if self.settings.group in self.study_groups:
            return self.settings.group
        return "all" if self.dataset.market is not None else "sector"

    def change_points(self, table: pd.DataFrame) -> pd.DataFrame:
        """One of the findings' tables, with labels and nearby dates added."""
        return table.assign(
            label=pd.array([self.settings.label(day) for day in self.days], "str"),
            nearby=pd.array([self.nearby(index) for index in range(len(self.days))], "str"),
        )

    def named(self, stocks: pd.DataFrame) -> pd.DataFrame:
        """A table with a `ticker` column, with each name and sector beside it."""
        joined = stocks.join(self.dataset.directory[["name", "sector"]], on="ticker")
        after = list(stocks.columns).index("ticker") + 1
        return joined[[*stocks.columns[:after], "name", "sector", *stocks.columns[after:]]]

    def tables(self) -> dict[str, pd.DataFrame]:
        """Everything for export."""
        return {
            "Change-points": self.change_points(self.findings.table),
            "Affected stocks": self.named(self.findings.all_stocks),
            "Regimes": self.findings.regimes,
            "Left out": left_out(self.findings.fitted),
        }


def left_out(fitted: Fitted) -> pd.DataFrame:
    return pd.DataFrame(list(fitted.prepared.left_out.items()), columns=["ticker", "reason"])
