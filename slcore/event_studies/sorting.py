"""Groups of events by the size of their news: a column of the list, or the reaction of the price itself."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from slcore.arguments import whole_number
from slcore.errors import SlcoreError
from slcore.event_studies.design import Design
from slcore.event_studies.event_list import MAX_GROUPS
from slcore.event_studies.fitting import AbnormalReturns
from slcore.event_studies.terms import is_numeric
from slcore.event_studies.windows import EventWindow, chosen_windows, within
from slcore.phrases import some

GOOD, BAD, QUANTILE = "Good news", "Bad news", "Quantile "
REACTION = EventWindow(0, 1)
_USUAL_WINDOWS = [(0, 0), (0, 1), (-1, 1), (-1, 0), (1, 1), (0, 2), (-2, 2), (0, 5), (-5, 5)]
_FEWEST_CLOSE_CALLS = 12
_AGREEMENT = 0.95


class Sorting(NamedTuple):
    """Groups that follow a `column` of the list, or if that is "", the CAR over the `reaction`."""

    column: str
    reaction: EventWindow

    def drift(self, design: Design) -> EventWindow | None:
        """Give the days of the event window after the reaction, if it has any."""
        return next(iter(within([EventWindow(self.reaction.last + 1, design.after)], design)), None)


def sortable_columns(variables: pd.DataFrame) -> list[str]:
    """List the columns of numbers."""
    return [str(name) for name, values in variables.items() if is_numeric(values)]


def sorting_of(by: Any, variables: pd.DataFrame, design: Design) -> Sorting:
    """Read the argument `by`: a column of numbers, or a window."""
    numeric = sortable_columns(variables)
    if isinstance(by, str) and by in numeric:
        return Sorting(by, within([REACTION], design)[0])
    if isinstance(by, str) and any(map(str.isalpha, by.replace("to", ""))):
        offer = (
            f"one of the list's columns of numbers ({some(numeric)})" if numeric else "a column of numbers in the list"
        )
        raise SlcoreError(f"Events cannot be sorted on {by!r}. Name {offer}, or a window such as (0, 1).")
    windows = chosen_windows(by, design, "by")
    if len(windows) != 1:
        raise SlcoreError(f"by is {by!r}. Give one window, as in (0, 1).")
    return Sorting("", windows[0])


def sorted_groups(values: pd.Series, groups: Any) -> tuple[pd.Series, list[str]]:
    """Name each value's group, or NaN, and the top and the bottom group. With no number of `groups`, go by the sign."""
    if groups is None:
        if not ((values > 0).any() and (values < 0).any()):
            raise SlcoreError("These values have only one sign, so they are no good and bad news. Ask for quantiles.")
        return np.sign(values).map({1: GOOD, -1: BAD}), [GOOD, BAD]
    count = whole_number("groups", groups, 2)
    if count > MAX_GROUPS or values.count() < count or not values.quantile(np.linspace(0, 1, count + 1)).is_unique:
        raise SlcoreError(f"These events have too few distinct values for {count} quantiles. Ask for fewer.")
    names = [f"{QUANTILE}{number}" for number in range(1, count + 1)]
    return pd.qcut(values, count, names).astype(object), [names[-1], names[0]]


def repeated_sign(
    groups: pd.Series, abnormal: AbnormalReturns, shown: list[EventWindow], design: Design
) -> EventWindow | None:
    """Find a window whose CAR's sign two groups merely repeat.

    News that is really good or bad leaves some small CARs on the wrong side. So this looks at the close calls too:
    those within one standard error of 0.
    """
    if groups.nunique() != 2:
        return None
    is_first = (groups == groups.iloc[0]).to_numpy()
    agreements = {}
    for window in within(
        [*shown, *map(EventWindow._make, _USUAL_WINDOWS), EventWindow(-design.before, design.after)], design
    ):
        days = window.columns(design)
        cars = abnormal.event[:, days].sum(axis=1)
        agrees = ((cars > 0) == is_first)[np.isfinite(cars)]
        is_close = (np.abs(cars) < abnormal.resid_std * np.sqrt(days.stop - days.start))[np.isfinite(cars)]
        if is_close.sum() >= _FEWEST_CLOSE_CALLS:
            agrees = agrees if agrees.mean() > 0.5 else ~agrees
            if agrees[is_close].mean() >= 0.85:
                agreements[window] = agrees.mean()
    best = max(agreements, key=agreements.__getitem__, default=None)
    return best if best is not None and agreements[best] >= _AGREEMENT else None
