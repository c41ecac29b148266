"""What a study was run on, kept so that it can be run again under another model or over a longer horizon."""

import os
from dataclasses import dataclass
from typing import Any

import pandas as pd

from slcore.errors import SlcoreError
from slcore.event_studies.design import FACTORS, Design
from slcore.event_studies.event_list import EventList
from slcore.event_studies.factors import load_factors
from slcore.event_studies.panel import ReturnPanel
from slcore.readers.model import Log


@dataclass(frozen=True, eq=False, repr=False)
class StudyInputs:
    """The checked arguments of `run_study`: `run_study(panel, events, design, factors=factors, **options)` repeats it.

    Attributes
    ----------
    events
        The whole list as it was read, with the events that the study left out. It has the groups, and marks news
        after the close.
    design
        As it was asked for.
    factors
        Every factor that was given, whether or not the model uses it.
    options
        `windows`, `compare`, `robust`, `sorting` and `dated`.
        For weekly or monthly rows, `dated` is the dating that was used.
    """

    panel: ReturnPanel
    events: EventList
    design: Design
    factors: pd.DataFrame | None
    options: dict[str, Any]


def given_factors(factors: Any, model: str, log: Log) -> Any:
    """Read the argument `factors` if it names files, which can be read only once. Return anything else as it is.

    Files that the model does not use cannot stop the study, so they are returned unread if they are faulty.
    """
    files = list(factors) if isinstance(factors, list | tuple) else [factors]
    if not files or not all(isinstance(file, str | os.PathLike) or hasattr(file, "read") for file in files):
        return factors
    if model in FACTORS:
        return load_factors(files, log)
    try:
        return load_factors(files, Log())
    except SlcoreError:
        return factors
