"""Each event's day 0 among the rows of the prices, or the reason why it cannot be studied."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from slcore.arrays import Floats
from slcore.event_studies.design import DISTURBED_DAYS, FACTORS, MIN_ESTIMATION, Design
from slcore.event_studies.panel import ReturnPanel
from slcore.event_studies.tickers import match_tickers
from slcore.panel.bars import Bars
from slcore.phrases import counted
from slcore.readers.dates import frequency

MAX_CLOSURE = pd.Timedelta(days=14)


@dataclass(frozen=True)
class Alignment:
    """Events, placed in a panel of N stocks × T rows.

    Attributes
    ----------
    events
        The list's table, with `stock` and `day0_row` (positions in the panel). `reason` is empty if it is usable,
        which needs a return on day 0. `incomplete` says why a usable event lacks other days of the event window.
    design
        As asked, but with a shorter event window if all the events share a date too near the end of the data.
    other_events
        N × T: True on the days that a clean estimation window leaves out.
    lacks_regressors
        Whether a gap in the market or the factors cost an event.
    """

    events: pd.DataFrame
    design: Design
    other_events: np.ndarray
    lacks_regressors: bool

    @property
    def usable(self) -> pd.DataFrame:
        return self.events[self.events["reason"] == ""]

    @property
    def any_complete(self) -> bool:
        """Whether some usable event has a return on every day of the event window."""
        return bool((self.usable["incomplete"] == "").any())


def align_events(events: pd.DataFrame, panel: ReturnPanel, bars: Bars, regressors: Floats, design: Design) -> Alignment:
    """Place the `table` of an `EventList`. `regressors` is T rows × the series that the model needs beside a stock."""
    days, tickers = bars.days, events["ticker"].to_numpy(object)
    dates = first_trading_dates(events, panel, bars)
    index = panel.source.market_index
    not_stocks = panel.excluded.append(pd.Index([] if index is None else [index.ticker], dtype="str"))
    position = match_tickers(tickers, panel.tickers.append(not_stocks.drop(panel.tickers, errors="ignore")))
    stock, day0_row = np.where(position < len(panel.tickers), position, -1), bars.rows_of(dates)
    reason, last = events["reason"].to_numpy(object).copy(), len(days) - 1
    if len(shared := np.unique(day0_row[reason == ""])) == 1 and 0 <= last - shared[0] < design.after:
        design = replace(design, after=int(last - shared[0]))

    def leave_out(failing: np.ndarray, why: str) -> None:
        reason[np.asarray(failing) & (reason == "")] = why

    step = (days[1:] - days[:-1]).median()
    leave_out(position >= len(panel.tickers) + len(panel.excluded), "it is the market")
    leave_out(position >= len(panel.tickers), "excluded by you")
    leave_out(stock < 0, "no such ticker in the prices")
    leave_out(day0_row > last, f"after the end of the data: it ends on {days[-1]:%Y-%m-%d}")
    start = bars.ends[0] - step if bars.multi_day else days[0]
    leave_out(dates < start, f"before the start of the data: it starts on {days[0]:%Y-%m-%d}")
    wait = bars.ends[day0_row.clip(max=last)] - pd.DatetimeIndex(dates)
    leave_out(wait > max(MAX_CLOSURE, 2 * step), "no trading near the date")

    panel.source.check_zeros(panel.tickers[np.unique(stock[reason == ""])])

    # An event that cannot be studied still happened. The gap keeps an event's own window out of its estimation.
    other_events = np.zeros(panel.stocks.values.shape, bool)
    if design.clean_estimation:
        placed = reason == ""
        disturbed = DISTURBED_DAYS[-design.before - design.gap <= DISTURBED_DAYS]
        other_events[stock[placed, None], (day0_row[placed, None] + disturbed).clip(0, last)] = True

    leave_out(
        day0_row - design.before - design.gap <= MIN_ESTIMATION,
        f"too near the start of the data: the study needs {design.before} returns before the event, "
        f"a gap of {design.gap} and at least {MIN_ESTIMATION} for estimation",
    )
    usable = np.flatnonzero(reason == "")
    key = pd.Series(stock[usable] * len(days) + day0_row[usable])
    first = pd.Series(events["row"].to_numpy()[usable]).groupby(key).transform("first")
    repeated = key.duplicated().to_numpy()
    reason[usable[repeated]] = [f"repeated: row {row} has the same stock and day 0" for row in first[repeated]]

    usable = usable[~repeated]
    incomplete = np.full(len(events), "", object)
    reason[usable], incomplete[usable], lacks_regressors = _missing_returns(
        stock[usable], day0_row[usable], panel, regressors, other_events, design
    )
    placed_events = events.assign(stock=stock, day0_row=day0_row, reason=reason, incomplete=incomplete)
    return Alignment(placed_events, design, other_events, lacks_regressors)


def first_trading_dates(events: pd.DataFrame, panel: ReturnPanel, bars: Bars) -> pd.Series:
    """Find the first date on which each event's news can move a price.

    A week or a month may end on days with no trading, and news of those days comes after its last close. A daily
    index tells the trading days. Without one they are the weekdays. Rows dated by their last close need neither.
    """
    dates = events["date"] + pd.to_timedelta(events["after_close"].astype(int), "D")
    if not bars.multi_day:
        return dates
    moved = dates + pd.to_timedelta(dates.dt.day_of_week.map({5: 2, 6: 1}).fillna(0), "D")
    if bars.dated_by_trading:
        moved = dates
    elif panel.index is not None and frequency(traded := pd.DatetimeIndex(panel.index.dropna().index)) == "daily":
        covered = dates.between(traded[0], traded[-1])
        moved[covered] = traded[traded.searchsorted(dates[covered])]
    # Unless times count, a row's own date or its period's last day stands for that row, even on a Sunday.
    names_row = dates.isin(bars.days.union(bars.ends)) & ~events.get("by_close", pd.Series(False, events.index))
    return moved.mask(names_row, dates)


def _missing_returns(
    stock: np.ndarray,
    day0_row: np.ndarray,
    panel: ReturnPanel,
    regressors: Floats,
    other_events: np.ndarray,
    design: Design,
) -> tuple[np.ndarray, np.ndarray, bool]:
    """Say why each event cannot be studied, and why its event window lacks returns, or "" for either.

    The last value is whether the regressors are to blame for any.
    """
    has_return, has_regressors = ~np.isnan(panel.stocks.values), np.isnan(regressors).sum(axis=1) == 0
    source = "factors" if design.model in FACTORS else "market return"
    incomplete = np.full(len(stock), "", object)
    lacks_regressors = False
    last = len(panel.days) - 1

    def count(mask: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        running = mask.cumsum(axis=1, dtype=np.int32)
        start, stop = ((day0_row + offset).clip(0, last) for offset in (offsets[0] - 1, offsets[-1]))
        return running[stock, stop] - running[stock, start]

    has_both = has_return & has_regressors
    is_gone = np.arange(len(panel.days)) > panel.final_rows[:, None]
    complete = count(has_both | is_gone, design.event_days) == len(design.event_days)
    for event in np.flatnonzero(~complete | is_gone[stock, day0_row]):
        rows = day0_row[event] + design.event_days
        rows = rows[rows <= last]
        if day0_row[event] <= panel.final_rows[stock[event]]:
            rows = rows[rows <= panel.final_rows[stock[event]]]
        if not has_return[stock[event], rows].all():
            incomplete[event] = _why_missing(panel, stock[event], rows[~has_return[stock[event], rows]][0])
        elif not has_regressors[rows].all():
            first = panel.days[rows[~has_regressors[rows]][0]]
            incomplete[event] = f"no {source} in the event window: first on {first:%Y-%m-%d}"
            lacks_regressors = True
        else:
            incomplete[event] = f"too near the end of the data: it ends on {panel.days[-1]:%Y-%m-%d}"
    has_day_0 = has_both[stock, day0_row]
    reason = np.where(has_day_0, "", incomplete)
    usable = count(has_both & ~other_events, design.estimation_days)
    for event in np.flatnonzero(has_day_0 & (usable < MIN_ESTIMATION)):
        window = stock[event], (day0_row[event] + design.estimation_days).clip(0)
        if has_both[window].sum() >= MIN_ESTIMATION:
            cause = "too few days free of other events"
        elif has_return[window].sum() >= MIN_ESTIMATION:
            cause, lacks_regressors = f"no {source}", True
        else:
            cause = "stale prices" if panel.stocks.stale[window].any() else "too little history"
        found = counted(int(usable[event]), "usable return")
        reason[event] = f"{cause} for estimation: {found}, and {MIN_ESTIMATION} are needed"
    return reason, incomplete, lacks_regressors


def _why_missing(panel: ReturnPanel, stock: int, row: int) -> str:
    """Why this stock has no return on this row."""
    prices, stale = panel.stocks.prices[stock], panel.stocks.stale[stock]
    real = np.flatnonzero((prices > 0) & (prices < np.inf) & ~stale)
    row -= row - 1 not in real  # the price at fault may be the one that the return starts from
    earlier = int(real.searchsorted(row))

    def day(at: int) -> str:
        return f"{panel.days[at]:%Y-%m-%d}"

    if stale[row]:
        return f"stale prices in the event window: unchanged since {day(real[earlier - 1])}"
    if (lost := panel.source.losses.get(panel.tickers[stock])) is not None and panel.days[row] >= lost:
        return f"a total loss on {lost:%Y-%m-%d}"
    is_padding = prices[row] == 0 and earlier == len(real)
    if not np.isnan(prices[row]) and not is_padding:
        return f"impossible price in the event window: {prices[row]:g} on {day(row)}"
    if not len(real):
        return "no prices for this ticker"
    if earlier == 0:
        return f"its prices start on {day(real[0])}"
    if earlier == len(real):
        return f"its prices end on {day(real[-1])}"
    stop, resume = real[earlier - 1], real[earlier]
    return (
        f"missing prices in the event window: none between {day(stop)} and {day(resume)}, "
        f"over which the price moved {prices[resume] / prices[stop] - 1:+.1%}"
    )
