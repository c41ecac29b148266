"""The changes in a table of values, in words that speak of series and rows."""

import numpy as np
import pandas as pd

from slcore.analysis.values import Change, ValueResult
from slcore.phrases import counted, listed

MOST_LISTED = 3


def row_names(result: ValueResult) -> pd.Index:
    """Write each row's label, or else its number from 0."""
    rows = result.row_labels
    return pd.RangeIndex(result.panel.rows).astype(str) if rows is None else rows.to_flat_index().astype(str)


def series_name(result: ValueResult, column: int) -> str:
    """Name a series by its label. One that is a number gets the word "series"."""
    label = str(result.labels[column])
    return f"series {label}" if label.isdecimal() else label


def _levels(before: float, after: float) -> str:
    """Write two means, with the digits that give their difference to two."""
    decimals = int(np.clip(1 - np.floor(np.log10(abs(after - before) or 1)), 0, 12))
    return f"from {before:z,.{decimals}f} to {after:z,.{decimals}f}".replace("-", "−")


def when(result: ValueResult, change: Change) -> str:
    """Place a change, by the label of its first row or else by the number of rows before it."""
    position = change.point.position
    return f"after {counted(position, 'row')}" if result.row_labels is None else f"at {row_names(result)[position]}"


def sentence(result: ValueResult, change: Change) -> str:
    """Say where a change lies, and which series' means went from what to what."""
    place = when(result, change)
    place = place[0].upper() + place[1:]
    if not len(change.columns):
        return f"{place}, the evidence of a change is spread thinly, and no single series stands out."
    levels = [
        f"{_levels(before, after)} in {series_name(result, column)}"
        for column, before, after in zip(change.columns[:MOST_LISTED], change.before, change.after, strict=False)
    ]
    if len(change.columns) <= MOST_LISTED:
        return f"{place}, the mean went {listed(levels)}."
    rose = int((change.after > change.before).sum())
    ways = [f"{verb} in {count:,}" for verb, count in (("rose", rose), ("fell", len(change.columns) - rose)) if count]
    return f"{place}, the mean {listed(ways)} of {result.panel.series:,} series. Most clearly, it went {levels[0]}."


def details(result: ValueResult, change: Change) -> str:
    """Give the confidence interval, the rows that are compared and any p-value."""
    point = change.point
    ends = list(dict.fromkeys([change.low, change.high]))
    if result.row_labels is None:
        interval = f"after {' to '.join(f'{end:,}' for end in ends)} rows"
    else:
        interval = " to ".join(row_names(result)[ends])
    compared = (
        f"{counted(point.position - change.rows.start, 'row')} before and {change.rows.stop - point.position:,} after"
    )
    test = "" if point.p_value is None else f" Adjusted p = {point.p_value:.3f}."
    return f"95% confidence interval: {interval}. The means are of {compared}.{test}"


def headline(result: ValueResult) -> str:
    """Count the changes, the series and the rows."""
    noun = "change" if result.found.p_values is None else "significant change"
    found = counted(len(result.changes), noun) if result.changes else f"No {noun}"
    return f"{found} in {result.panel.series:,} series over {counted(result.panel.rows, 'row')}"


def by_strength(result: ValueResult) -> list[Change]:
    """Order the changes by the sum of their affected series' z²."""
    return sorted(result.changes, key=lambda change: -float(change.z @ change.z))


def lead(result: ValueResult) -> str:
    """Tell the strongest change, or what finding none means."""
    if result.changes:
        return sentence(result, by_strength(result)[0])
    if result.found.p_values is None:
        return "Lower the threshold to see weaker candidates."
    return "No lasting shift in a mean stands out from the noise."


def significance_note(result: ValueResult) -> str:
    """Say what the changes on show can be taken to mean."""
    if result.found.p_values is None:
        return f"At c = {result.found.threshold:,.6g} these are the strongest changes. They have not been tested."
    return "Tested against the null that no series' mean ever changes. A single odd row is part of that null."
