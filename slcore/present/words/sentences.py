"""An event in one or two sentences. A few stocks get a figure each, and a larger group's mean is called one."""

from collections.abc import Sized

import pandas as pd

from slcore.panel.frequency import period
from slcore.panel.spans import Spans
from slcore.phrases import listed, percent, spelled
from slcore.present.words.names import MOST_LISTED, GroupNames
from slcore.questions.events import SHIFT, Event, Side, length
from slcore.questions.quantity import Quantity


def verb(rising: bool) -> str:
    return "rose" if rising else "fell"


def gained(change: float) -> str:
    """Word a portfolio's return, as in "lost 2.0%"."""
    return f"{'gained' if change >= 0 else 'lost'} {percent(change)}"


def traded(times_usual: float, who: str = "It") -> str:
    """Say how many times its usual volume a stock traded, or return an empty string if that is unknown."""
    return "" if pd.isna(times_usual) else f"{who} traded {times_usual:,.1f} times its usual volume."


def rarity(years: float | None) -> str:
    """Word a return period, as in "about twice a year"."""
    if years is None:
        return ""
    if years >= 1.5:
        return f"about once in {years:.0f} years"
    times = round(1 / years)
    return f"about {'once' if times <= 1 else 'twice' if times == 2 else f'{times} times'} a year"


def _parts(event: Event, side: Side) -> list[Side]:
    """Split a side into the stocks, or the one group, that its sentence gives a figure for."""
    return event.figures.each_of(side) if len(side.tickers) <= MOST_LISTED else [side]


def on_average(stocks: Sized) -> str:
    """Write what follows a figure that is the mean of several stocks'."""
    return " on average" if len(stocks) > 1 else ""


def _moved(event: Event, side: Side, names: GroupNames, capital: bool = False) -> str:
    """Tell one side's move, as in "six stocks fell 21%" or "BAC fell 12% and JPM 9.1%"."""
    first, *others = _parts(event, side)
    lead = f"{names.subject(first.tickers, capital)} {verb(side.rising)} {percent(first.after)}"
    return listed([lead + on_average(first.tickers), *(f"{each.tickers[0]} {percent(each.after)}" for each in others)])


def move_sentence(
    event: Event, names: GroupNames, dates: pd.DatetimeIndex, against: str, spans: Spans | None = None
) -> str:
    """Tell a move, as in "Six stocks fell 21% against the S&P 500 in one day".

    `against` is as in `Question.against`. A move over part of the event says which part.
    With `spans`, one across a gap in the dates counts the gap's days.
    """
    first, *others = event.told_sides
    rows = event.figures.rows
    unit = period(dates) if spans is None else "day"
    text = _moved(event, first, names, capital=True) + against
    if spans is not None and (days := int(spans.days[rows].sum())) > length(rows):
        text += f" over {spelled(days, unit)}, from the close of {spans.closes[rows.start]:%Y-%m-%d}"
    else:
        text += f" {_duration(rows, unit)}"
    first_day, last_day = dates[rows.start], dates[rows.stop - 1]
    if (first_day, last_day) != (event.start, event.end):
        text += f", {'on' if length(rows) == 1 else 'to'} {last_day:%Y-%m-%d}"
    for side in others:
        text += f", while {_moved(event, side, names)}"
    if (leg := event.counter_leg) is None:
        return f"{text}."
    who = "They" if not others else f"Those that {verb(first.rising)}"
    who = first.tickers[0] if len(first.tickers) == 1 else who
    how_far = f"{percent(leg.move)}{on_average(first.tickers)}{against} {_duration(leg.rows, unit)}"
    if leg.rows.start >= rows.stop:
        return f"{text}. {who} then {verb(leg.move > 0)} {how_far}."
    turning_day = f"{'on' if length(leg.rows) == 1 else 'to'} {dates[leg.rows.stop - 1]:%Y-%m-%d}"
    return f"{text}. {who} had {'risen' if leg.move > 0 else 'fallen'} {how_far}, {turning_day}."


def _duration(rows: slice, unit: str) -> str:
    return f"{'in' if length(rows) == 1 else 'over'} {spelled(length(rows), unit)}"


def level_sentence(event: Event, names: GroupNames, unit: str, quantity: Quantity) -> str:
    """Tell a change of level, as in "The volatility of six stocks rose from 22% to 47% a year".

    `unit` is what a row is called.
    """

    def levels(part: Side) -> str:
        return f"from {quantity.text(part.before)} to {quantity.text(part.after)}"

    def change(side: Side, suffix: str = "") -> str:
        first, *others = _parts(event, side)
        lead = f"{names.subject(first.tickers)} {verb(side.rising)} {levels(first)}{suffix}{on_average(first.tickers)}"
        return listed([lead, *(f"that of {each.tickers[0]} {levels(each)}" for each in others)])

    first, *others = event.told_sides
    text = f"The {quantity.name} of {change(first, quantity.suffix)}"
    if event.kind != SHIFT:
        text += f" for {spelled(length(event.figures.rows), unit)}"
    return text + "".join(f", while that of {change(side)}" for side in others) + "."
