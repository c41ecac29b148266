"""An event in one or two sentences. Every figure is a mean over the stocks that it is said of."""

import pandas as pd

from slcore.phrases import percent, spelled
from slcore.prepare.frequency import period
from slcore.prepare.spans import Spans
from slcore.present.words.names import GroupNames
from slcore.questions.events import SHIFT, Event, Side, length
from slcore.questions.quantity import Quantity


def verb(rising: bool) -> str:
    return "rose" if rising else "fell"


def rarity(years: float | None) -> str:
    """Word a return period, as in "about twice a year"."""
    if years is None:
        return ""
    if years >= 1.5:
        return f"about once in {years:.0f} years"
    times = round(1 / years)
    return f"about {'once' if times <= 1 else 'twice' if times == 2 else f'{times} times'} a year"


def move_sentence(
    event: Event, names: GroupNames, dates: pd.DatetimeIndex, against_market: bool, spans: Spans | None = None
) -> str:
    """Tell a move, as in "Six stocks fell 21% against the market in one day".

    A move over part of the event says which part. With `spans`, one across a gap in the dates counts the gap's days.
    """
    first, *others = event.figures.told_sides
    rows = event.figures.rows
    unit = period(dates) if spans is None else "day"
    against = " against the market" if against_market else ""
    text = f"{names.subject(first.tickers, capital=True)} {verb(first.rising)} {percent(first.after)}{against}"
    if spans is not None and (days := int(spans.days[rows].sum())) > length(rows):
        text += f" over {spelled(days, unit)}, from the close of {spans.closes[rows.start]:%Y-%m-%d}"
    else:
        text += f" {_duration(rows, unit)}"
    first_day, last_day = dates[rows.start], dates[rows.stop - 1]
    if (first_day, last_day) != (event.start, event.end):
        text += f", {'on' if length(rows) == 1 else 'to'} {last_day:%Y-%m-%d}"
    for side in others:
        text += f", while {names.subject(side.tickers)} {verb(side.rising)} {percent(side.after)}"
    if (leg := event.counter_leg) is None:
        return f"{text}."
    who = "They" if not others else f"Those that {verb(first.rising)}"
    who = first.tickers[0] if len(first.tickers) == 1 else who
    how_far = f"{percent(leg.move)}{against} {_duration(leg.rows, unit)}"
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

    def change(side: Side) -> str:
        levels = f"from {quantity.text(side.before)} to {quantity.text(side.after)}"
        return f"{names.subject(side.tickers)} {verb(side.rising)} {levels}"

    first, *others = event.figures.told_sides
    text = f"The {quantity.name} of {change(first)}{quantity.suffix}"
    if event.kind != SHIFT:
        text += f" for {spelled(length(event.figures.rows), unit)}"
    return text + "".join(f", while that of {change(side)}" for side in others) + "."
