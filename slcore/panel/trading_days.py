"""One calendar for series that trade on different days."""

import calendar
from collections.abc import Callable

import numpy as np
import pandas as pd

from slcore.data import exchanges
from slcore.panel.frequency import period
from slcore.panel.spells import Mask, listed, short_gaps
from slcore.panel.weekends import padding
from slcore.phrases import counted, some

SMALLEST_EXCHANGE = 0.1  # of the listed series. The holidays of fewer are bridged, and cost the others no day.


def without_holidays(prices: pd.DataFrame, exchange: Callable[[], str]) -> pd.DataFrame:
    """Drop the weekdays on which no price changed and the exchange was closed. `exchange` is asked only if need be."""
    values = prices.to_numpy()
    is_still = ((values[1:] == values[:-1]) | np.isnan(values[1:])).all(axis=1)
    still = prices.index[1:][is_still & (prices.index[1:].day_of_week < 5)]
    if still.empty or period(prices.index) != "day":
        return prices
    return prices.drop(still[exchanges.is_closed(exchange(), still)])


def trading_days(
    prices: pd.DataFrame, holidays: bool = False, hindsight: bool = True
) -> tuple[pd.DataFrame, list[str]]:
    """Apply `priced_days` and then `shared_calendar`, and return the prices with the notes of both."""
    prices, first_notes = priced_days(prices, hindsight)
    prices, second_notes = shared_calendar(prices, holidays, hindsight)
    return prices, first_notes + second_notes


def priced_days(prices: pd.DataFrame, hindsight: bool = True) -> tuple[pd.DataFrame, list[str]]:
    """Drop the dates on which most listed series have no price, and return the prices with a note of those dates."""
    present = prices.notna().to_numpy()
    traded = present.sum(axis=1)
    keep = (traded > 0) & (2 * traded >= listed(present, hindsight).sum(axis=1))
    skipped = int((~keep & (traded > 0)).sum())
    return prices[keep], [f"Skipped {counted(skipped, 'date')} on which most series have no price."] if skipped else []


def shared_calendar(prices: pd.DataFrame, holidays: bool, hindsight: bool = True) -> tuple[pd.DataFrame, list[str]]:
    """Drop the days on which some series never trade, or every price is padding. The next return spans such a day.

    With `holidays`, the days on which one of several exchanges was closed go too. There is a note for each kind.
    Only later prices tell a closed exchange from stocks that are gone, so without `hindsight` only padding is dropped.
    """
    keep = ~padding(prices, hindsight)
    notes = []
    if not keep.all():
        cause = "The weekends are padded with Friday's price. " if hindsight else ""
        notes.append(
            f"{cause}Skipped {counted(int((~keep).sum()), 'date')} on which the prices only repeat those of the day "
            "before."
        )
    if not hindsight:
        return prices if keep.all() else prices[keep], notes
    present = prices.notna().to_numpy()
    weekday = prices.index.day_of_week.to_numpy()
    closed = _closed_weekdays(present[keep], weekday[keep])
    if closed.any():
        keep &= ~closed[weekday].any(axis=1)
        if not closed.any(axis=0).all():
            keep[keep] = ~_closed_together(present[keep][:, closed.any(axis=0)])
        days = np.flatnonzero(closed.any(axis=1)).tolist()
        names = " and ".join(f"{calendar.day_name[day]}s" for day in days)
        notes.append(
            f"Put all series on a shared calendar{' of weekdays' if days == [5, 6] else ''}: skipped {names}, "
            f"when {some(list(prices.columns[closed.any(axis=0)]), 4)} did not trade."
        )
    if holidays and (shut := _holidays(short_gaps(present[keep]), listed(present[keep]).sum(axis=1))).any():
        keep[np.flatnonzero(keep)[shut]] = False
        notes.append(
            f"Put all series on a shared calendar: skipped {counted(int(shut.sum()), 'date')} on which some of them "
            "were closed together, as on another exchange's holidays."
        )
    return prices if keep.all() else prices[keep], notes


def _closed_weekdays(present: Mask, weekday: np.ndarray) -> Mask:
    """Mark the days of the week on which each daily series hardly ever trades, as 7 × series."""
    traded, possible = (
        np.array([cells[weekday == day].sum(axis=0) for day in range(7)]) for cells in (present, listed(present))
    )
    daily = (traded > possible / 2).sum(axis=0) >= 5
    return daily & (possible >= 3) & (traded <= possible / 20)


def _closed_together(present: Mask) -> Mask:
    """Mark the rows in a short gap of all these series, as the holidays of stocks that stand beside coins."""
    return np.asarray(short_gaps(present).any(axis=1) & ~present.any(axis=1))


def _holidays(gaps: Mask, series: np.ndarray) -> Mask:
    """Mark the rows missed by a block of series that are seldom missing apart. Chance gaps do not line up so."""
    shut = np.zeros(len(gaps), bool)
    for _ in range(3):  # a holiday that two exchanges share shows once each one's own are gone
        size = gaps.sum(axis=1)
        rows = np.flatnonzero(~shut & (size >= np.maximum(2, SMALLEST_EXCHANGE * series)))
        blocks = gaps[rows].astype(np.float32)
        missed = gaps[~shut].sum(axis=0)
        together = (blocks @ blocks.T >= 0.9 * size[rows, None]).sum(axis=1)
        shut[rows] = together >= np.maximum(2, 0.6 * (blocks @ missed) / size[rows])
    return shut
