"""Each event's day 0, or the reason why it cannot be studied."""

from dataclasses import replace

import numpy as np
import pandas as pd

from slcore.detection.compiled import Floats
from slcore.event_studies.observed import Observed, match
from slcore.event_studies.returns import FACTORS, MIN_ESTIMATION, Design
from slcore.phrases import counted

LONGEST_CLOSURE = pd.Timedelta(days=14)


def place(
    events: pd.DataFrame, observed: Observed, explaining: Floats, design: Design
) -> tuple[pd.DataFrame, Design, list[str]]:
    """The events with their `stock` and `zero` (places in `observed`) and `reason`, which is empty if usable.

    `explaining` is days × whatever else the model needs. The design comes back with a shorter event window
    if all the events share a date too near the end of the data.
    """
    days, tickers, dates = observed.days, events["ticker"].to_numpy(object), events["date"]
    stock = match(tickers, observed.tickers)
    zero = np.where(dates.isna(), 0, days.searchsorted(dates.fillna(days[0]).astype(days.dtype)))
    reason, notes = events["reason"].to_numpy(object).copy(), []
    last = len(days) - 1
    if len(shared := np.unique(zero[reason == ""])) == 1 and 0 <= last - shared[0] < design.after:
        design = replace(design, after=int(last - shared[0]))
        notes.append(f"The event window runs off the end of the data, so it stops at day {design.after}.")

    def refuse(failing: np.ndarray, why: str) -> None:
        reason[np.asarray(failing) & (reason == "")] = why

    if observed.index is not None:
        refuse((stock < 0) & (match(tickers, pd.Index([observed.market_name])) == 0), "it is the market")
    refuse(stock < 0, "no such ticker in the prices")
    refuse(zero > last, f"after the end of the data: it ends on {days[-1]:%Y-%m-%d}")
    refuse(dates < days[0], f"before the start of the data: it starts on {days[0]:%Y-%m-%d}")
    wait = days[zero.clip(max=last)] - pd.DatetimeIndex(dates)
    refuse(wait > max(LONGEST_CLOSURE, 2 * (days[1:] - days[:-1]).median()), "no trading near the date")
    refuse(zero + design.after > last, f"too near the end of the data: it ends on {days[-1]:%Y-%m-%d}")
    refuse(
        zero - design.before - design.gap <= MIN_ESTIMATION,
        f"too near the start of the data: the study needs {design.before} returns before the event, "
        f"a gap of {design.gap} and at least {MIN_ESTIMATION} for estimation",
    )
    live = np.flatnonzero(reason == "")
    key = pd.Series(stock[live] * len(days) + zero[live])
    first = pd.Series(events["row"].to_numpy()[live]).groupby(key).transform("first")
    repeated = key.duplicated().to_numpy()
    reason[live[repeated]] = [f"repeated: row {row} has the same stock and day 0" for row in first[repeated]]

    live = live[~repeated]
    known, explained = ~np.isnan(observed.stocks.values), np.isnan(explaining).sum(axis=1) == 0
    source = "factors" if design.model in FACTORS else "market return"

    def count(mask: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        running = np.broadcast_to(mask, known.shape).cumsum(axis=1, dtype=np.int32)
        start, stop = ((zero[live] + offset).clip(0) for offset in (offsets[0] - 1, offsets[-1]))
        return running[stock[live], stop] - running[stock[live], start]

    both = known & explained
    whole = count(both, design.event_days) == len(design.event_days)
    for at in live[~whole]:
        rows = zero[at] + design.event_days
        reason[at] = _lacking(observed, stock[at], rows, known) or (
            f"no {source} in the event window: first on {days[rows[~explained[rows]][0]]:%Y-%m-%d}"
        )
    fitted = count(both, design.fitted_days)
    few = whole & (fitted < MIN_ESTIMATION)
    for at, found in zip(live[few], fitted[few], strict=True):
        rows = (zero[at] + design.fitted_days).clip(0)
        cause = "stale prices" if observed.stocks.stale[stock[at], rows].any() else "too little history"
        cause = f"no {source}" if known[stock[at], rows].sum() >= MIN_ESTIMATION else cause
        reason[at] = f"{cause} for estimation: {counted(int(found), 'usable return')}, and {MIN_ESTIMATION} are needed"
    return events.assign(stock=stock, zero=zero, reason=reason), design, notes


def _lacking(observed: Observed, stock: int, rows: np.ndarray, known: np.ndarray) -> str:
    """Why this stock lacks a return on one of these rows, if it does."""
    if known[stock, rows].all():
        return ""
    prices, stale = observed.stocks.prices[stock], observed.stocks.stale[stock]
    real = np.flatnonzero((prices > 0) & (prices < np.inf) & ~stale)
    row = int(rows[~known[stock, rows]][0])
    row -= row - 1 not in real
    place = int(real.searchsorted(row))

    def day(at: int) -> str:
        return f"{observed.days[at]:%Y-%m-%d}"

    if stale[row]:
        return f"stale prices in the event window: unchanged since {day(real[place - 1])}"
    if not np.isnan(prices[row]):
        return f"impossible price in the event window: {prices[row]:g} on {day(row)}"
    if not len(real):
        return "no prices for this ticker"
    if place == 0:
        return f"not yet listed: its prices start on {day(real[0])}"
    if place == len(real):
        return f"no longer listed: its prices end on {day(real[-1])}"
    stop, resume = real[place - 1], real[place]
    return (
        f"missing prices in the event window: none between {day(stop)} and {day(resume)}, "
        f"over which the price moved {prices[resume] / prices[stop] - 1:+.1%}"
    )
