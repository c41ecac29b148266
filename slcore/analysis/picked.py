"""Detected events as a list to study, with the days that picked their stocks."""

from typing import Any

import pandas as pd

from slcore.analysis.result import Result
from slcore.errors import SlcoreError
from slcore.event_studies.event_list import listed
from slcore.questions.events import Event


def picked(result: Result, event: Event, day: Any) -> pd.DataFrame:
    """Its stocks at `day`."""
    first, last = result.question.selection_days(event)
    return listed(event.stocks, pd.Timestamp(day), picked_from=first, picked_to=last)


def all_picked(result: Result) -> pd.DataFrame:
    """Each event's stocks at its strongest day."""
    if not (found := [picked(result, event, event.date) for event in result.events if event.stocks]):
        raise SlcoreError("No event with stocks of its own shows at this threshold. Lower the threshold.")
    return pd.concat(found, ignore_index=True).assign(row=lambda table: table.index + 1)
