"""The settings of the prices, the fit, the threshold, the study, the monitor and the view.

Each field's name is a URL parameter and a key of the saved file. So it never changes, and no two parts share one.
"""

import math
from collections.abc import Container
from dataclasses import dataclass, fields, replace
from datetime import date
from typing import Any

from slcore.arguments import finite_number
from slcore.detection.detector import DEFAULT_ALPHA
from slcore.questions import question_named
from slcore.settings.choices import METHODS, THRESHOLDS


@dataclass(frozen=True)
class SourceSettings:
    """Which prices are in use. With no `data`, they are the download if there is one, and otherwise the sample."""

    data: str | None = None
    members_only: bool = False


@dataclass(frozen=True)
class FitSettings:
    """The question, and the stocks, dates and search that it is put to. Every threshold shares the fit they decide."""

    recipe: str = "returns"
    start: date | None = None
    end: date | None = None
    skew_filter: bool = True
    max_skew: float = 0.5
    order: int = 1
    exclude: tuple[str, ...] = ()
    method: str = "sl"
    seed: int = 0
    ragged: bool | None = None
    """None counts each stock while it is listed, unless the question or the method needs complete series."""
    benchmark: str | None = None
    """The market: a column, "index" or "average". None is the index if there is one, and else the average stock."""

    def in_effect(self) -> "FitSettings":
        """Reset the options that this question ignores, so that settings which can share a fit compare equal."""
        question = question_named(self.recipe)
        filters = self.skew_filter and question.stock_rules.skewness_filter
        needs_complete = question.as_published or (self.method in METHODS and not METHODS[self.method].ragged)
        ragged = not needs_complete if self.ragged is None else self.ragged
        return replace(
            self,
            skew_filter=filters,
            max_skew=self.max_skew if filters else FitSettings.max_skew,
            ragged=ragged or question.stock_rules.always_ragged,
        )

    def within(self, tickers: Container[str]) -> "FitSettings":
        """Forget the excluded stocks that are not among `tickers`, as a link made for other prices may have."""
        return replace(self, exclude=tuple(ticker for ticker in self.exclude if ticker in tickers))

    def with_skew_limit(self, limit: Any) -> "FitSettings":
        """Set the skewness filter from a caller's `max_skew`. None and infinity turn it off."""
        if limit is None or (isinstance(limit, float) and limit == math.inf):
            return replace(self, skew_filter=False)
        limit = finite_number("max_skew", limit, "a limit of 0 or more, or None for no filter", 0)
        return replace(self, skew_filter=True, max_skew=limit)


@dataclass(frozen=True)
class ThresholdSettings:
    """At most one of `c`, `count`, `alpha` and `events`, as in `analyze`. With none, a few events show."""

    c: float | None = None
    count: int | None = None
    alpha: float | None = None
    events: int | None = None
    refine: bool = False

    @property
    def given(self) -> dict[str, Any]:
        """The ways of setting the threshold that are in use, with their values."""
        return {name: value for name in THRESHOLDS if (value := getattr(self, name)) is not None}

    def at(self, **threshold: Any) -> "ThresholdSettings":
        """Set the threshold this way alone."""
        return ThresholdSettings(refine=self.refine, **threshold)

    def or_default_test(self, recipe: str) -> "ThresholdSettings":
        """Fill in the default of `analyze` and `slcore detect`: a test, where the question has one."""
        has_test = "alpha" in question_named(recipe).options
        return self.at(alpha=DEFAULT_ALPHA) if has_test and not self.given else self


@dataclass(frozen=True)
class StudySettings:
    """The list of events that a study takes, its model and windows, and its regression."""

    study: str = "date"
    study_date: date | None = None
    group: str = "affected"
    sector: str | None = None
    stocks: tuple[str, ...] = ()
    model: str | None = None
    market: str | None = None
    estimation: int = 250
    gap: int = 10
    before: int = 5
    after: int = 10
    windows: tuple[str, ...] = ()
    close: str = ""
    clean_estimation: bool = False
    dated: str | None = None
    regress: tuple[str, ...] = ()
    regress_window: str | None = None
    cluster: str | None = None
    horizon: str | None = None
    compare: tuple[str, ...] = ()
    robustness: tuple[str, ...] = ()
    topic: str = "earnings"
    without_earnings: bool = False
    measures: tuple[str, ...] = ()
    sort_by: str | None = None
    quantiles: int | None = None

    @property
    def chosen_model(self) -> str:
        """The user's model, or else the list's own.

        Stocks join an index after a rise and leave it after a fall, which a fitted intercept would take as normal.
        """
        return self.model or ("market-adjusted" if self.study in ("additions", "removals") else "market")


@dataclass(frozen=True)
class MonitorSettings:
    """The stocks that the monitor watches, the day that it replays, how often it alerts, and what move is large."""

    watchlist: tuple[str, ...] = ()
    as_of: date | None = None
    per_year: float = 12.0
    large_move: float = 0.10
    holdings: tuple[str, ...] = ()
    """The Portfolio page's stocks, each with any weight, if the user put them in the link."""
    scenarios: tuple[str, ...] = ()
    """The user's own, each as in "2022-01-03..2022-10-12 Rates"."""


@dataclass(frozen=True)
class ReviewSettings:
    """The period under review, a second one to set beside it, and whether it is the portfolio's review."""

    period: str = "week"
    versus: str | None = None
    of_holdings: bool = False


@dataclass(frozen=True)
class ViewSettings:
    """What is selected, labelled, filtered and drawn. None of it changes a result."""

    event: str | None = None
    labels: tuple[tuple[str, str], ...] = ()
    zoom_start: date | None = None
    zoom_end: date | None = None
    tickers: tuple[str, ...] = ()
    lines: bool = False
    layers: tuple[str, ...] = ()
    rival: str | None = None
    story: str | None = None
    search: str = ""
    in_sector: str | None = None
    direction: str | None = None
    filed: str | None = None
    title: str = ""
    report_events: tuple[str, ...] = ()

    def label(self, key: date | str) -> str:
        """Return the label with this key, or an empty string."""
        return dict(self.labels).get(str(key), "")

    def labelled(self, key: date | str, text: str) -> tuple[tuple[str, str], ...]:
        """Return `labels` with this one set, or removed if `text` is blank."""
        labels = dict(self.labels) | {str(key): text.strip()}
        return tuple(sorted((key, label) for key, label in labels.items() if label))


@dataclass(frozen=True)
class Settings:
    """All the parts together: what one browser tab shows, and what a link or a saved file holds."""

    source: SourceSettings = SourceSettings()
    fit: FitSettings = FitSettings()
    threshold: ThresholdSettings = ThresholdSettings()
    study: StudySettings = StudySettings()
    monitor: MonitorSettings = MonitorSettings()
    view: ViewSettings = ViewSettings()
    review: ReviewSettings = ReviewSettings()

    @classmethod
    def of(cls, **values: Any) -> "Settings":
        """Build settings from fields by their flat names. The others have their defaults."""
        return cls().changed(**values)

    def flat(self) -> dict[str, Any]:
        """List every field of every part by its name."""
        return {name: value for part in vars(self).values() for name, value in vars(part).items()}

    def changed(self, **values: Any) -> "Settings":
        """Set fields by their flat names, each in the part that has it."""
        parts = dict(vars(self))
        for name, value in values.items():
            part = _PART_OF[name]
            parts[part] = replace(parts[part], **{name: value})
        return Settings(**parts)


_PART_OF = {field.name: part.name for part in fields(Settings) for field in fields(getattr(Settings, part.name))}
DEFAULTS = Settings().flat()
