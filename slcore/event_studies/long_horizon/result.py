"""What a study over a long horizon found."""

from dataclasses import dataclass

import pandas as pd

from slcore.event_studies.study_result import StudyResult
from slcore.event_studies.windows import EventWindow


@dataclass(frozen=True, eq=False, repr=False)
class HorizonResult:
    """The tables of a long-horizon study. The public `LongHorizon` describes each of them. Returns are fractions."""

    study: StudyResult
    window: EventWindow
    reference: str
    table: pd.DataFrame
    by_day: pd.DataFrame
    by_event: pd.DataFrame
    left_out: pd.DataFrame
    method: str
    delisting: str
    warnings: list[str]
    period: str
    simulated: bool
