"""Detected events as a list to study, with the days that picked their stocks."""

from typing import Any

import pandas as pd

from slcore.analysis.view import View
from slcore.changes.findings import GROUP_SHOCK, Event
from slcore.errors import SlcoreError
from slcore.event_studies.event_list import listed


def picked(view: View, event: Event, day: Any) -> pd.DataFrame:
    """Its stocks at `day`. They were picked on the event's own days, and on those that it was compared with."""
    first, last = event.start, event.end
    if event.kind != GROUP_SHOCK:
        dates, points = view.fit.prepared.dates, [view.found.points[k] for k in event.points]
        points = [point for point in points if point.kind == event.kind and len(point.columns)]
        first = min([first, *(dates[point.before.start] for point in points)])
        last = max([last, *(dates[point.after.stop - 1] for point in points)])
    return listed(event.stocks, pd.Timestamp(day), picked_from=first, picked_to=last)


def all_picked(view: View) -> pd.DataFrame:
    """Each event's stocks at its strongest day."""
    if not (found := [picked(view, event, event.date) for event in view.events if event.stocks]):
        raise SlcoreError("No event with stocks of its own shows at this threshold. Lower the threshold.")
    return pd.concat(found, ignore_index=True).assign(row=lambda table: table.index + 1)
