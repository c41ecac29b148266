"""What pickles from earlier releases ask for, under names that the code no longer has.

A pickle names each class by its module. `slcore/__init__.py` points the modules that are gone at this one.
"""

from typing import Any, NamedTuple

from slcore.analysis import results
from slcore.api import analysis, studies
from slcore.event_studies import car_regression
from slcore.panel.panel import Panel
from slcore.questions.question import Answer

# These were in `slcore.event_studies.result` and `slcore.event_studies.regression`, with the same fields.
EventStudy = studies.EventStudy
Regression = studies.Regression
CarSample = car_regression.CarSample


class Settings:
    """Was `slcore.analysis.settings.Settings`. Unpickling sets each setting as an attribute, by its flat name."""


class Fit(NamedTuple):
    """Was `slcore.analysis.fit.Fit`."""

    panel: Panel
    settings: Settings


def Result(fit: Fit, settings: Settings, answer: Answer | None) -> results.Result:
    """Rebuild what was a `slcore.analysis.result.Result` in the release 173cbdf."""
    return analysis.unpickled(1, fit.panel, vars(settings), answer)._result


class Analysis(analysis.Analysis):
    """Was `slcore.analysis.result.Analysis` in the release cd836da. Its events are searched for again."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._result = Result(state["_fit"], state["_settings"], None)
