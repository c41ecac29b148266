"""Events that a detector picked for their returns. A test on the days that picked them has selection bias."""

import numpy as np
import pandas as pd

from slcore.event_studies.design import Design
from slcore.event_studies.fitting import AbnormalReturns
from slcore.event_studies.windows import EventWindow, within
from slcore.panel.bars import Bars

RISING, FALLING = ("Gainers", "Outperformers"), ("Losers", "Underperformers")


def split_by_selection(
    events: pd.DataFrame, abnormal: AbnormalReturns, bars: Bars, design: Design, fixed: pd.DataFrame | None = None
) -> tuple[pd.DataFrame, EventWindow]:
    """The events in two groups, and the selection window: the days that picked the median event.

    The group is the sign of the CAR over that window. `picked_first` and `picked_last` are added as each event's
    own days, counted from its day 0.
    Events in `fixed`, the `by_event` of another model, keep the groups that they have there.
    """
    events = events.assign(
        picked_first=bars.rows_of(events["picked_from"]) - abnormal.day0_row,
        picked_last=bars.rows_of(events["picked_to"]) - abnormal.day0_row,
    )
    dates = events.drop_duplicates("day0_row")
    first, last = int(np.floor(dates["picked_first"].median())), int(np.ceil(dates["picked_last"].median()))
    (window,) = within([EventWindow(min(first, 0), max(last, 0))], design)
    days = window.columns(design)
    above_normal = np.nansum(abnormal.event[:, days], axis=1) > 0
    buy_and_hold = np.nanprod(1 + abnormal.actual[:, days], axis=1) - 1
    # In a crash, the stocks that beat their normal return still lost, and cannot be called gainers.
    relative = int(buy_and_hold[above_normal].sum() < 0 or buy_and_hold[~above_normal].sum() > 0)
    if fixed is None:
        return events.assign(group=np.where(above_normal, RISING[relative], FALLING[relative])), window
    relative = int(fixed["group"].isin([RISING[1], FALLING[1]]).any())
    known = dict(zip(zip(fixed["ticker"], fixed["day_0"], strict=True), fixed["group"], strict=True))
    own = np.where(above_normal, RISING[relative], FALLING[relative]).tolist()
    keys = zip(events["ticker"], events["day_0"], strict=True)
    return events.assign(group=list(map(known.get, keys, own))), window
