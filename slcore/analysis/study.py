"""The event study that a result's settings name, as the page and the report show it."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import pandas as pd

from slcore.analysis import selection, study_lists
from slcore.analysis.study_choice import StudyChoice
from slcore.errors import AmbiguousFileError, SlcoreError
from slcore.event_studies.activity import ActivityResult
from slcore.event_studies.car_regression import RegressionResult, regress_cars
from slcore.event_studies.design import FACTORS, MODELS, Q_MODELS, Design
from slcore.event_studies.event_list import read_events
from slcore.event_studies.long_horizon.result import HorizonResult
from slcore.event_studies.long_horizon.run import run_long_horizon
from slcore.event_studies.panel import ReturnPanel
from slcore.event_studies.robustness import RobustnessResult, compare_models, only_others_use_factors
from slcore.event_studies.run import measure_activity, run_study, sort_study
from slcore.event_studies.study_result import StudyResult, car_sample, explanatory_variables
from slcore.panel.market_choice import unoffered_notes
from slcore.panel.panel import INDEX
from slcore.phrases import counted
from slcore.questions.events import Event
from slcore.readers.model import Answers, Log
from slcore.settings import StudySettings

_FACTOR_FILES = {
    "ff3": "3 Factors from Kenneth French's data library",
    "carhart": "3 Factors and Momentum Factor from Kenneth French's data library",
    "ff5": "5 Factors (2x3) from Kenneth French's data library",
    **dict.fromkeys(Q_MODELS, "the q-factors from global-q.org"),
}
_NO_COLUMN = "0"  # columns count from 1, so the reader answers with those that it has
MAX_SHOWN_ALONE = 4
"""Up to this many variables are each regressed alone, and then together."""


@dataclass(frozen=True)
class Supplied:
    """What a link cannot carry: the user's files, and their answers about them."""

    events: tuple[Any, ...] = ()
    factors: tuple[Any, ...] = ()
    answers: Answers = field(default_factory=dict)


@dataclass
class Extras:
    """The further results that the settings ask of a study, and a sentence for each that could not be had."""

    regression: RegressionResult | None = None
    long_horizon: HorizonResult | None = None
    robustness: RobustnessResult | None = None
    activities: list[ActivityResult] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)


def missing_input(choice: StudyChoice, supplied: Supplied) -> str:
    """Say what the user has yet to give, or return an empty string."""
    if choice.settings.study == "own" and not supplied.events:
        return "Upload or paste a list of events: a ticker and a date on each row, and perhaps a group."
    if choice.settings.study == "date" and choice.day is None:
        if choice.detected is None:
            return "Type a date, or choose Your own list."
        if lost := selection.undetected_note(choice.result, [choice.view.event]):
            return f"{lost} Choose another event, type its date, or lower the threshold on Explore."
        return "No event shows at this threshold. Type a date, or lower the threshold on Explore."
    return missing_factors(choice.settings.chosen_model, supplied)


def missing_factors(model: str, supplied: Supplied) -> str:
    """Ask for the model's factors, or return an empty string if it needs none or has them."""
    if model not in FACTORS or supplied.factors:
        return ""
    return f"The model {MODELS[model]} needs factors. Upload {_FACTOR_FILES[model]}, at the frequency of the prices."


def chosen_study(choice: StudyChoice, supplied: Supplied, returns: ReturnPanel) -> StudyResult:
    """Run the study of the list that the settings choose. `returns` is the `return_panel` of the choice's prices."""
    if request := missing_input(choice, supplied):
        raise SlcoreError(request)
    settings = choice.settings
    log = Log()
    if settings.market != INDEX:
        log.warnings += unoffered_notes(choice.against_market, settings.market)
    events: Any
    if settings.study == "own":
        events = list(supplied.events)
    elif settings.study == "detected":
        events = study_lists.detected_events(choice.result)
    elif settings.study == "date":
        events = study_lists.on_one_date(choice, log)
    elif settings.study == "filings":
        events = study_lists.filings(choice, log)
    else:
        events = study_lists.index_changes(choice, log)
    run = partial(
        run_study,
        returns,
        events,
        _design(settings),
        factors=None
        if only_others_use_factors(settings.chosen_model, settings.robustness)
        else supplied.factors or None,
        windows=settings.windows,
        answers=supplied.answers,
        close=settings.close if settings.close and settings.study == "own" else None,
        dated=settings.dated,
        log=log,
    )
    study = run()
    if settings.sort_by:
        try:
            return _with_range_remark(sort_study(study, settings.sort_by, settings.quantiles), choice)
        except SlcoreError as error:
            study = replace(study, warnings=[*study.warnings, f"The events are not sorted. {error}"])
    # The pair may be left over from another list, or from windows in which both groups had usable events.
    if len(pair := chosen_groups(study, settings)) == 2:
        study = run(compare=pair)
    elif len(settings.compare) > 1:
        note = f"{' and '.join(settings.compare)} are not compared, as they are not two groups of these events."
        study = replace(study, notes=[*study.notes, note])
    return _with_range_remark(study, choice)


def chosen_groups(study: StudyResult, settings: StudySettings) -> list[str]:
    """Keep the first two of the settings' groups to compare that this study has."""
    groups = set(study.by_event["group"])
    return [group for group in settings.compare if group in groups][:2]


def _with_range_remark(study: StudyResult, choice: StudyChoice) -> StudyResult:
    """Say that From and To do not limit the dates that the user gave, if either is set."""
    start = choice.fit.start
    end = choice.fit.end
    is_typed = choice.settings.study == "date" and choice.event is None
    if not (start or end) or not (is_typed or choice.settings.study == "own"):
        return study
    days = study.by_event["date"].dt.date
    outside = int((~days.between(start or days.min(), end or days.max())).sum())
    remark = "From and To do not apply to dates of your own"
    if not outside:
        return replace(study, notes=[*study.notes, f"{remark}, but every event lies within them."])
    warning = f"{remark}: the study includes {counted(outside, 'event')} outside them."
    return replace(study, warnings=[*study.warnings, warning])


def date_columns(file: Any, tickers: pd.Index) -> dict[object, str]:
    """Label each column of dates in one file of events. A list that cannot be read has none."""
    try:
        read_events([file], tickers, Log(), date_column=_NO_COLUMN)
    except AmbiguousFileError as error:
        return error.choices if error.option == "date_column" else {}
    except SlcoreError:
        pass
    return {}


def study_of_event(choice: StudyChoice, event: Event, factors: Any, returns: ReturnPanel) -> StudyResult:
    """Study a detected event's stocks from the first day that its sentence tells of, under the settings' model."""
    events = study_lists.stocks_of(choice.result, event, event.day)
    return run_study(returns, events, _design(choice.settings), factors=factors, dated=choice.settings.dated)


def chosen_variables(study: StudyResult, settings: StudySettings) -> list[str]:
    """Keep the settings' variables that this study's list has. A link may name those of another list."""
    return [name for name in settings.regress if name in explanatory_variables(study)]


def chosen_regression(study: StudyResult, settings: StudySettings) -> RegressionResult | None:
    """Run the regression that the settings ask for, if any."""
    if not (names := chosen_variables(study, settings)):
        return None
    alone = [[name] for name in names] if 1 < len(names) <= MAX_SHOWN_ALONE else []
    return regress_cars(car_sample(study, settings.regress_window), [*alone, names], settings.cluster)


def chosen_robustness(study: StudyResult, settings: StudySettings, supplied: Supplied) -> RobustnessResult | None:
    """Set the study's model beside the others that the settings ask for, if any."""
    models = list(dict.fromkeys([settings.chosen_model, *settings.robustness]))
    if len(models) < 2:
        return None
    for model in models:
        if request := missing_factors(model, supplied):
            raise SlcoreError(request)
    return compare_models(
        study, models, supplied.factors if only_others_use_factors(settings.chosen_model, models) else None
    )


def chosen_extras(study: StudyResult, settings: StudySettings, supplied: Supplied) -> Extras:
    """Run all that the settings ask of a study. One refusal does not stop the rest."""
    extras = Extras()
    for measure in settings.measures:
        try:
            extras.activities.append(measure_activity(study, measure))
        except SlcoreError as error:
            extras.refusals.append(f"There is no table of {measure}. {error}")
    try:
        extras.regression = chosen_regression(study, settings)
    except SlcoreError as error:
        extras.refusals.append(f"There is no regression. {error}")
    try:
        extras.long_horizon = run_long_horizon(study, settings.horizon) if settings.horizon else None
    except SlcoreError as error:
        extras.refusals.append(f"There is no long horizon. {error}")
    try:
        extras.robustness = chosen_robustness(study, settings, supplied)
    except SlcoreError as error:
        extras.refusals.append(f"There is no table of models. {error}")
    return extras


def _design(settings: StudySettings) -> Design:
    return Design(
        settings.chosen_model,
        settings.estimation,
        settings.gap,
        settings.before,
        settings.after,
        settings.clean_estimation,
    )
