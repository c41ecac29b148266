"""The one result, which the library, the commands and the dashboard share."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from importlib import import_module
from typing import Any

from slcore.analysis.fit import Fit
from slcore.analysis.labels import label_keys
from slcore.analysis.settings import Settings
from slcore.data.dataset import Dataset
from slcore.progress import Progress, silent
from slcore.questions.events import Event
from slcore.questions.question import Answer, Question


@dataclass(frozen=True, eq=False)
class Result:
    """What a fit gives at the threshold of `settings`, which also say what is selected and labelled."""

    fit: Fit
    settings: Settings
    answer: Answer

    def __reduce__(self) -> tuple[Any, ...]:
        return Result, (self.fit, self.settings, self.answer)

    @property
    def dataset(self) -> Dataset:
        return self.fit.dataset

    @property
    def question(self) -> Question:
        return self.fit.question

    @property
    def threshold(self) -> float:
        return self.answer.threshold

    @cached_property
    def events(self) -> list[Event]:
        """In date order."""
        return self.fit.events(self.answer)

    @cached_property
    def label_keys(self) -> dict[str, str]:
        """For the key of each labelled event, the key of its label in the settings."""
        return label_keys(list(dict(self.settings.labels)), self.settings.recipe, self.question, self.events)

    @cached_property
    def days(self) -> list[date]:
        """The date of each of the answer's positions."""
        return list(self.question.dates[self.answer.positions].date)

    @property
    def tickers(self) -> list[str]:
        return list(self.question.tickers)

    @property
    def left_out(self) -> dict[str, str]:
        return {ticker: str(reason) for ticker, reason in self.question.prepared.left_out.items()}

    @property
    def repairs(self) -> list[str]:
        """Small, routine changes that were made to the prices."""
        return self.question.prepared.coverage.repairs

    @property
    def notes(self) -> list[str]:
        """How this is not quite what was asked for."""
        return [*self.question.prepared.coverage.notes, *self.fit.market_notes, *self.answer.notes]


def run(dataset: Dataset, settings: Settings, progress: Progress = silent) -> Result:
    """Prices → question → events. With no threshold set, a few events show."""
    return result_of(Fit(dataset, settings), settings, progress)


def result_of(fit: Fit, settings: Settings, progress: Progress = silent) -> Result:
    """The same data under these settings, fitted again only if they ask another question."""
    if settings.for_fit != fit.settings:
        fit = Fit(fit.dataset, settings)
    return Result(fit, settings, fit.answer(settings, progress))


def __getattr__(name: str) -> Any:
    """Pickles from the release cd836da look for the public result here."""
    if name != "Analysis":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module("slcore.api.analysis").Analysis
