"""The horizon, and the events that can be held over it. Neither a study's windows nor a stock's survival matter."""

from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.event_studies.alignment import MAX_CLOSURE, first_trading_dates
from slcore.event_studies.long_horizon.history import History
from slcore.event_studies.panel import ReturnPanel
from slcore.event_studies.study_result import StudyResult
from slcore.event_studies.tickers import match_tickers
from slcore.event_studies.windows import EventWindow, read_window
from slcore.panel.bars import Bars

MAX_YEARS = 5
ROWS_A_YEAR = {"day": 252, "week": 52, "month": 12, "quarter": 4, "row": 252}


def picked_window(study: StudyResult) -> EventWindow | None:
    """Give the days that picked the median event, if a detector did. The study's own stop where its windows do."""
    if study.picked is None:
        return None
    last = study.picked_days["picked_last"][~study.by_event["day_0"].duplicated()].median()
    return EventWindow(study.picked.first, max(int(np.ceil(last)), 0))


def read_horizon(window: Any, bars: Bars, picked: EventWindow | None) -> EventWindow:
    """Check the argument `window`. By default it is the year after day 0, or after the days that picked the stocks."""
    period = bars.period
    if window is None:
        return usual_horizon(1, period, picked)
    if isinstance(window, Integral | str) and str(window).strip().isdigit() and int(window):  # its length alone
        window = (picked.last if picked else 0) + 1, int(window)
    horizon = read_window(window, "The horizon")
    if horizon.first < 0:
        raise SlcoreError(f"The horizon {horizon} starts before the event. Start it on {period} 0 or later.")
    if picked and horizon.first <= picked.last:
        raise SlcoreError(
            f"These stocks were picked for how they moved on {picked.in_words(period)}, so the horizon {horizon} "
            f"would measure the picking. Start it on {period} {picked.last + 1} or later."
        )
    years = (bars.days[-1] - bars.days[0]).days / 365.25
    most = max(MAX_YEARS * ROWS_A_YEAR[period], round(MAX_YEARS * (len(bars.days) - 1) / years))
    if horizon.last - horizon.first > most:
        raise SlcoreError(
            f"The horizon {horizon} is longer than {MAX_YEARS} years. It counts {period}s, so end it by "
            f"{period} {horizon.first + most - 1}."
        )
    return horizon


def usual_horizon(years: float, period: str, picked: EventWindow | None) -> EventWindow:
    """Give the horizon of so many years that starts after day 0, and after any days that picked the stocks."""
    start = picked.last if picked else 0
    return EventWindow(start + 1, start + round(years * ROWS_A_YEAR[period]))


def place_events(
    events: pd.DataFrame, panel: ReturnPanel, history: History, bars: Bars, horizon: EventWindow
) -> pd.DataFrame:
    """Add to the `table` of an `EventList` each event's `stock` and `day0_row`, and the `reason` to leave it out.

    `happened` marks the events that have a place in the prices, whether or not they can be studied.
    """
    days = bars.days
    last_row = len(days) - 1
    stock = match_tickers(events["ticker"].to_numpy(object), panel.tickers)
    dates = first_trading_dates(events, panel, bars)
    day0_row = bars.rows_of(dates)
    reason = events["reason"].to_numpy(object).copy()

    def leave_out(failing: Any, why: str) -> None:
        reason[np.asarray(failing) & (reason == "")] = why

    step = (days[1:] - days[:-1]).median()
    first_date = bars.ends[0] - step if bars.multi_day else days[0]
    wait = bars.ends[day0_row.clip(max=last_row)] - pd.DatetimeIndex(dates)
    leave_out(stock < 0, "not among the stocks: unknown, excluded or the market")
    leave_out(day0_row > last_row, f"after the end of the data: it ends on {days[-1]:%Y-%m-%d}")
    leave_out(dates < first_date, f"before the start of the data: it starts on {days[0]:%Y-%m-%d}")
    leave_out(wait > max(MAX_CLOSURE, 2 * step), "no trading near the date")
    happened = reason == ""

    bought_row = day0_row + horizon.first - 1
    leave_out(day0_row + horizon.last > last_row, f"the horizon outlasts the data: it ends on {days[-1]:%Y-%m-%d}")
    leave_out((bought_row < 0) | ~history.traded[bought_row.clip(0, last_row), stock], "no price to buy at")
    if "picked_to" in events:
        leave_out(bars.rows_of(events["picked_to"]) > bought_row, "picked for its move within the horizon")
    key = pd.Series(np.where(reason == "", stock * len(days) + day0_row, -1))
    leave_out(key.duplicated(), "repeated: an earlier row has the same stock and day 0")
    return events.assign(stock=stock, day0_row=day0_row, reason=reason, happened=happened)
