"""Recognising one stock's open, high, low and close by their values, whatever their names."""

from dataclasses import replace

import numpy as np

from slcore.errors import SlcoreError
from slcore.readers import words
from slcore.readers.model import Log, Table
from slcore.readers.numbers import read_numbers

_ROWS = 200


def bar_columns(table: Table, names: dict[int, str], decimal: str | None) -> list[int]:
    """The columns of a bar, if any: two that stay a day's move apart, and at least two between them."""
    if not 4 <= len(names) <= 12 or all(map(words.looks_like_ticker, names.values())):
        return []
    head = replace(table, columns=[column[:_ROWS] for column in table.columns])
    try:
        values = np.array(read_numbers(head, names, decimal, Log()).values)
    except SlcoreError:
        return []
    values = values[:, np.isfinite(values).all(axis=0)]
    if values.shape[1] < 20:
        return []
    for high in values:
        for low in values:
            inside = ((low <= values) & (values <= high)).all(axis=1)
            if inside.sum() >= 4 and 0 < np.mean(high - low) < 3 * np.abs(np.diff(high)).mean():
                places = (values[inside] - low)[:, high > low] / (high - low)[high > low]
                if places.shape[1] > 10 and (np.abs(np.diff(places)).mean(axis=1) > 0.2).sum() >= 2:
                    return [index for index, within in zip(names, inside, strict=True) if within]
    return []
