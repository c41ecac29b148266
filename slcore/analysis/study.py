"""The event study that a result's settings name, as the page and the report show it."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from slcore.analysis import study_lists
from slcore.analysis.study_choice import StudyChoice
from slcore.data.dataset import Dataset
from slcore.errors import SlcoreError
from slcore.event_studies.car_regression import RegressionResult, regress_cars
from slcore.event_studies.design import FACTORS, MODELS, Design
from slcore.event_studies.panel import ReturnPanel, return_panel
from slcore.event_studies.run import run_study
from slcore.event_studies.study_result import StudyResult, car_sample, explanatory_variables
from slcore.questions.events import Event
from slcore.readers.model import Log
from slcore.settings import StudySettings

_FACTOR_FILES = {"ff3": "3 Factors", "carhart": "3 Factors and Momentum Factor", "ff5": "5 Factors (2x3)"}
MAX_SHOWN_ALONE = 4
"""Up to this many variables are each regressed alone, and then together."""


@dataclass(frozen=True)
class Supplied:
    """What a link cannot carry: the user's files, and their answers about them."""

    events: tuple[Any, ...] = ()
    factors: tuple[Any, ...] = ()
    dayfirst: bool | None = None
    compare: tuple[str, ...] = ()


def dataset_panel(dataset: Dataset, market: str | None, exclude: Any) -> ReturnPanel:
    """Compute a data set's returns. The market is the column of that name, else the data set's index if it has one."""
    index = None if dataset.market is None else dataset.market.rename(dataset.market_name)
    return return_panel(dataset.prices, market or index, exclude, dataset.simulated)


def missing_input(choice: StudyChoice, supplied: Supplied) -> str:
    """Say what the user has yet to give, or return an empty string."""
    if choice.settings.study == "own" and not supplied.events:
        return "Upload or paste a list of events: a ticker and a date on each row, and perhaps a group."
    if choice.settings.study == "date" and choice.day is None:
        return "No event shows at this threshold. Type a date, or lower the threshold on Explore."
    return missing_factors(choice.settings, supplied)


def missing_factors(settings: StudySettings, supplied: Supplied) -> str:
    """Ask for the model's factors, or return an empty string if it needs none or has them."""
    if settings.model not in FACTORS or supplied.factors:
        return ""
    return (
        f"The model {MODELS[settings.model]} needs factors. Upload {_FACTOR_FILES[settings.model]} from "
        "Kenneth French's data library, at the frequency of the prices."
    )


def chosen_study(choice: StudyChoice, supplied: Supplied, panel: ReturnPanel) -> StudyResult:
    """Run the study of the list that the settings choose. `panel` is the result's `dataset_panel`."""
    if request := missing_input(choice, supplied):
        raise SlcoreError(request)
    result = choice.result
    settings = choice.settings
    log = Log()
    if settings.market and choice.market is None:
        log.warnings.append(
            f"These prices have no column {settings.market}, so {result.dataset.market_name} is the market."
        )
    events: Any
    if settings.study == "own":
        events = list(supplied.events)
    elif settings.study == "detected":
        events = study_lists.detected_events(result)
    elif settings.study == "date":
        events = study_lists.on_one_date(choice, log)
    else:
        events = study_lists.index_changes(choice, log)
    run = partial(
        run_study,
        panel,
        events,
        _design(settings),
        factors=supplied.factors or None,
        windows=settings.windows,
        dayfirst=supplied.dayfirst,
        close=settings.close if settings.close and settings.study == "own" else None,
        dated=settings.dated,
        log=log,
    )
    study = run()
    # The pair may be left over from another list, or from windows in which both groups had usable events.
    return run(compare=supplied.compare) if len(set(supplied.compare) & set(study.by_event["group"])) == 2 else study


def study_of_event(choice: StudyChoice, event: Event, factors: Any, panel: ReturnPanel) -> StudyResult:
    """Study a detected event's stocks from the first day that its sentence tells of, under the settings' model."""
    events = study_lists.stocks_of(choice.result, event, event.day)
    return run_study(panel, events, _design(choice.settings), factors=factors, dated=choice.settings.dated)


def chosen_variables(study: StudyResult, settings: StudySettings) -> list[str]:
    """Keep the settings' variables that this study's list has. A link may name those of another list."""
    return [name for name in settings.regress if name in explanatory_variables(study)]


def chosen_regression(study: StudyResult, settings: StudySettings) -> RegressionResult | None:
    """Run the regression that the settings ask for, if any."""
    if not (names := chosen_variables(study, settings)):
        return None
    alone = [[name] for name in names] if 1 < len(names) <= MAX_SHOWN_ALONE else []
    return regress_cars(car_sample(study, settings.regress_window), [*alone, names], settings.cluster)


def _design(settings: StudySettings) -> Design:
    return Design(
        settings.model, settings.estimation, settings.gap, settings.before, settings.after, settings.clean_estimation
    )
