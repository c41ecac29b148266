"""Recognising one stock's open, high, low and close by their values, whatever their names."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from slcore.errors import SlcoreError
from slcore.readers import words
from slcore.readers.model import Log, Table
from slcore.readers.numbers import read_numbers

MIN_ROWS = 4
"""Fewer rows cannot show that columns without names are a bar."""


class Bar(NamedTuple):
    """The `columns` of a bar. `close` is set if they have no names, and their values or order show which it is."""

    columns: list[int]
    close: int | None = None


def find_bar(table: Table, names: dict[int, str], rows: np.ndarray, decimal: str | None) -> Bar | None:
    """Find the columns among `names` that are an open, high, low and close.

    `rows` are one stock's in date order or, where it has too few, those of all the stocks.
    A high and a low bound at least two other columns, and lie a few days' moves apart at most.
    """
    unnamed = not any(names.values())
    # Binance's seventh column is the last instant of the bar.
    if unnamed and len(table.columns) == 12 and str(table.columns[6][0]).endswith("999") and 4 in names:
        return Bar([1, 2, 3, 4], 4)
    if not 4 <= len(names) <= 12 or all(map(words.looks_like_ticker, names.values())):
        return None
    head = replace(table, columns=[column.take(rows[:200]) for column in table.columns])
    try:
        values = np.array(read_numbers(head, names, decimal, Log()).values)
    except SlcoreError:
        return None
    values = values[:, np.isfinite(values).all(axis=0)]
    if values.shape[1] < (MIN_ROWS if unnamed else 20):
        return None
    indices = list(names)
    for top, high in enumerate(values):
        for bottom, low in enumerate(values):
            inside = np.flatnonzero(((low <= values) & (values <= high)).all(axis=1))
            if len(inside) < 4:
                continue
            widest_range = (4 if unnamed else 3) * np.abs(np.diff(high)).mean()
            if not 0 < np.mean(high - low) < widest_range:
                continue
            usual_order = unnamed and [top - 1, top, bottom, bottom + 1] == list(inside[:4])
            if usual_order or _two_wander_between(values[inside], low, high):
                first, second = [int(place) for place in inside if place not in (top, bottom)][:2]
                close = _close(values, first, second, usual_order) if unnamed else None
                return Bar([indices[place] for place in inside], None if close is None else indices[close])
    return None


def _two_wander_between(values: np.ndarray, low: np.ndarray, high: np.ndarray) -> bool:
    """Say whether two rows of `values` keep changing their place between `low` and `high`, as an open and close do."""
    has_range = high > low
    places = (values - low)[:, has_range] / (high - low)[has_range]
    if places.shape[1] <= 10:
        return False
    daily_change = np.abs(np.diff(places)).mean(axis=1)
    return bool((daily_change > 0.2).sum() >= 2)


def _close(values: np.ndarray, first: int, second: int, usual: bool) -> int | None:
    """Tell which of two rows of `values` is the close and not the open, or return None if that is unclear.

    The next open is near the close, whereas the next close is two days' moves from the open. Where the values do not
    decide, `second` is the close if the columns are in the `usual` order.
    """
    gaps = {a: np.abs(values[b, 1:] - values[a, :-1]).mean() for a, b in ((first, second), (second, first))}
    near, far = sorted(gaps, key=gaps.__getitem__)
    if gaps[near] < 0.6 * gaps[far] and values.shape[1] > 10:
        return near
    return second if usual else None
