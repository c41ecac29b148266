"""The one result, which the library, the commands and the dashboard share."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any

from slcore.analysis.fitting import Fit
from slcore.analysis.labels import label_keys
from slcore.panel.panel import Panel
from slcore.progress import Progress, silent
from slcore.questions.events import Event
from slcore.questions.question import Answer, Question
from slcore.settings import FitSettings, ThresholdSettings, ViewSettings


@dataclass(frozen=True, eq=False)
class Result:
    """What a fit gives at the threshold that was `asked` for."""

    fit: Fit
    asked: ThresholdSettings
    answer: Answer

    @property
    def panel(self) -> Panel:
        return self.fit.panel

    @property
    def question(self) -> Question:
        return self.fit.question

    @property
    def recipe(self) -> str:
        """The question's name in links and calls."""
        return self.fit.settings.recipe

    @property
    def threshold(self) -> float:
        """The value of c, however the threshold was set."""
        return self.answer.threshold

    @cached_property
    def events(self) -> list[Event]:
        """The events in date order."""
        return self.fit.events(self.answer)

    @cached_property
    def days(self) -> list[date]:
        """The date of each of the answer's positions."""
        return list(self.question.dates[self.answer.positions].date)

    @property
    def tickers(self) -> list[str]:
        """The stocks that were analysed."""
        return list(self.question.tickers)

    @property
    def left_out(self) -> dict[str, str]:
        """Each of the other stocks, with the reason."""
        return {ticker: str(reason) for ticker, reason in self.question.prepared.left_out.items()}

    @property
    def repairs(self) -> list[str]:
        """Small, routine changes that were made to the prices."""
        return self.question.prepared.coverage.repairs

    @property
    def notes(self) -> list[str]:
        """How this is not quite what was asked for."""
        return [*self.question.prepared.coverage.notes, *self.fit.market_notes, *self.answer.notes]

    def shown(self, view: ViewSettings | None = None) -> "ShownResult":
        """Pair this result with a view of it. By default nothing is selected, labelled or zoomed."""
        return ShownResult(self.fit, self.asked, self.answer, view or ViewSettings())


@dataclass(frozen=True, eq=False)
class ShownResult(Result):
    """A result as a page or a report shows it: with what the user selected, labelled, filtered and zoomed to."""

    view: ViewSettings

    @cached_property
    def label_keys(self) -> dict[str, str]:
        """For the key of each labelled event, the key of its label in the view."""
        return label_keys(list(dict(self.view.labels)), self.recipe, self.question, self.events)

    def with_view(self, **changes: Any) -> "ShownResult":
        """Change some fields of the view."""
        return self.shown(replace(self.view, **changes))


def run(panel: Panel, fit: FitSettings, threshold: ThresholdSettings, progress: Progress = silent) -> Result:
    """Put a question to a panel, and answer it at a threshold."""
    return result_of(Fit(panel, fit), threshold, progress)


def result_of(fit: Fit, threshold: ThresholdSettings, progress: Progress = silent) -> Result:
    """Answer a fitted question at a threshold. With none set, a few events show."""
    return Result(fit, threshold, fit.answer(threshold, progress))
