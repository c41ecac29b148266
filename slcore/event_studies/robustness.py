"""One study under several models of the normal return."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from slcore.arguments import choice
from slcore.errors import SlcoreError
from slcore.event_studies.design import FACTORS, MODELS
from slcore.event_studies.factors import model_factors
from slcore.event_studies.inputs import StudyInputs, given_factors
from slcore.event_studies.run import run_study
from slcore.event_studies.study_result import StudyResult, inputs_of
from slcore.phrases import first_sentence
from slcore.readers.model import Log

_COLUMNS = [
    "group",
    "window",
    "first",
    "last",
    "N",
    "CAAR",
    "test",
    "statistic",
    "p_value",
    "stars",
    "picked",
    "suspect",
]


@dataclass(frozen=True, eq=False, repr=False)
class RobustnessResult:
    """The `table` has a row per model, group and window of the `study`. The public `Robustness` describes it."""

    study: StudyResult
    table: pd.DataFrame
    factors: pd.DataFrame | None
    market_name: str
    """The market of the models that need one, or an empty string if none does."""
    warnings: list[str]

    @property
    def models(self) -> list[str]:
        """The models, in the table's order."""
        return list(self.table["model"].unique())


def compare_models(study: StudyResult, models: Any = None, factors: Any = None) -> RobustnessResult:
    """Run a study again under each model, with all its other inputs unchanged.

    `models` is as the user gave it. None takes every model that the factors allow, and passes over one that cannot be
    fitted with a warning. `factors` replace the study's own.
    """
    inputs = inputs_of(study)
    log = Log()
    if factors is not None:
        inputs = replace(inputs, factors=given_factors(factors, next(iter(FACTORS)), log))
    studies = {}
    for model in _possible_models(inputs) if models is None else _named_models(models):
        try:
            studies[model] = study if model == study.design.model and factors is None else _under(model, inputs, study)
        except SlcoreError as error:
            if models is not None or model == study.design.model:
                raise SlcoreError(f"{MODELS[model]}: {error}") from error
            log.warnings.append(f"{MODELS[model]} is not in the table. {error}")
    told = set(map(first_sentence, study.warnings))  # the rest of a warning may hold the model's own figures
    for model, rerun in studies.items():
        log.warnings += [f"{MODELS[model]}: {text}" for text in rerun.warnings if first_sentence(text) not in told]
    table = pd.concat({model: rerun.windows[_COLUMNS] for model, rerun in studies.items()}, names=["model"])
    return RobustnessResult(
        study=study,
        table=table.reset_index("model").reset_index(drop=True),
        factors=inputs.factors if FACTORS.keys() & studies.keys() else None,
        market_name=next((rerun.market_name for rerun in studies.values() if rerun.design.uses_market), ""),
        warnings=log.warnings,
    )


def only_others_use_factors(model: str, models: Iterable[str]) -> bool:
    """Tell whether some of the `models` need factors while the study's own does not, and would warn of them."""
    return model not in FACTORS and any(other in FACTORS for other in models)


def _under(model: str, inputs: StudyInputs, study: StudyResult) -> StudyResult:
    """Run the study of these inputs under a model, with the groups of `study`."""
    factors = inputs.factors if model in FACTORS else None
    design = replace(inputs.design, model=model)
    return run_study(
        inputs.panel, inputs.events, design, factors=factors, fixed_groups=study.by_event, **inputs.options
    )


def _named_models(models: Any) -> list[str]:
    """Check the argument `models`, and list each model once."""
    names = [models] if isinstance(models, str) else models
    if not pd.api.types.is_list_like(names, allow_sets=False) or not (names := list(names)):
        raise SlcoreError(f"models is {models!r}. Give a list of some of {', '.join(MODELS)}.")
    return list(dict.fromkeys(choice("model", name, MODELS) for name in names))


def _possible_models(inputs: StudyInputs) -> list[str]:
    """List the models that need no factors, and those whose factors were given.

    If the factors suit no model, the first model's refusal is left to be reported.
    """
    if inputs.factors is None:
        return [model for model in MODELS if model not in FACTORS]
    suited = [model for model in FACTORS if _has_factors(model, inputs)] or list(FACTORS)[:1]
    return [model for model in MODELS if model not in FACTORS or model in suited]


def _has_factors(model: str, inputs: StudyInputs) -> bool:
    """Tell whether the factors have all that this model needs, at the frequency of the prices."""
    try:
        model_factors(inputs.factors, model, inputs.panel.days, Log())
    except SlcoreError:
        return False
    return True
