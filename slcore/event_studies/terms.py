"""From the names of a regression's variables to its matrix of regressors."""

from typing import Any

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.readers.model import listing

INTERCEPT = "Intercept"
MAX_CATEGORIES = 50
MAX_SPECIFICATIONS = 8


def specifications(variables: Any, columns: pd.Index) -> list[list[str]]:
    """The argument `variables` of `regress` as lists of `columns`, one for each specification. Case need not match."""

    def is_list(value: Any) -> bool:
        return isinstance(value, list | tuple | pd.Index)

    listed = list(variables) if is_list(variables) else [variables]
    lists = [list(each) if is_list(each) else [each] for each in listed] if any(map(is_list, listed)) else [listed]
    if not all(lists) or not all(isinstance(name, str) for names in lists for name in names):
        raise SlcoreError(
            f"variables is {str(variables)[:60]}. Give names of the list's columns: {listing([*columns])}."
        )
    if len(lists) > MAX_SPECIFICATIONS:
        raise SlcoreError(
            f"variables has {len(lists)} specifications, and a table holds {MAX_SPECIFICATIONS}. Split it."
        )
    known = {name.casefold(): name for name in columns} | {name: name for name in columns}
    if unknown := [name for names in lists for name in names if name not in known and name.casefold() not in known]:
        raise SlcoreError(
            f"The events have no column {unknown[0]!r}. Add it to the list, or choose the variables among "
            f"{listing([*columns], 12)}."
        )
    return [list(dict.fromkeys(known.get(name) or known[name.casefold()] for name in names)) for names in lists]


def is_numeric(values: pd.Series) -> bool:
    """Whether a variable enters as it is, and not as categories."""
    return values.dtype.kind == "f"


def categories(values: pd.Series) -> list[Any]:
    """The categories that occur: in their own order if they have one, and otherwise sorted. The first is the base."""
    if isinstance(values.dtype, pd.CategoricalDtype):
        return list(values.cat.remove_unused_categories().cat.categories)
    return sorted(values.dropna().unique(), key=str)


def design_matrix(variables: pd.DataFrame) -> pd.DataFrame:
    """Events × terms: ones, each number, and a 0/1 column for each category but the base. No value may be missing."""
    terms = [pd.Series(1.0, variables.index, name=INTERCEPT)]
    for name, values in variables.items():
        count, example = values.nunique(), str(values.iloc[0])[:40]
        if count == 1:
            raise SlcoreError(f"{name!r} is {example!r} for every event used, so it can explain nothing. Leave it out.")
        if is_numeric(values):
            terms.append(values)
            continue
        if count > MAX_CATEGORIES or count == len(values):
            raise SlcoreError(
                f"{name!r} holds {count:,} different texts, such as {example!r}: too many to compare as "
                "categories. Merge some, or if they are numbers, write them in plain digits."
            )
        terms += [(values == level).astype(float).rename(f"{name}: {level}") for level in categories(values)[1:]]
    matrix = pd.concat(terms, axis=1)
    if matrix.columns.has_duplicates:
        raise SlcoreError(f"Two terms are named {matrix.columns[matrix.columns.duplicated()][0]!r}. Rename a column.")
    if len(matrix) <= matrix.shape[1]:
        raise SlcoreError(
            f"{len(matrix)} events are too few for {matrix.shape[1]} coefficients. Add events, or use fewer variables."
        )
    _refuse_collinear(matrix)
    return matrix


def _refuse_collinear(matrix: pd.DataFrame) -> None:
    """In the QR decomposition of unit-length columns, |R[j, j]| is the part of column j that earlier ones leave."""
    unit = matrix.to_numpy() / np.abs(matrix.to_numpy()).max(axis=0)
    triangle = np.linalg.qr(unit / np.linalg.norm(unit, axis=0)).R
    if len(dependent := np.flatnonzero(np.abs(np.diag(triangle)) < 1e-8)):
        at = dependent[0]
        weights = np.linalg.solve(triangle[:at, :at], triangle[:at, at])
        others = list(matrix.columns[1:at][np.abs(weights[1:]) > 1e-6]) or [INTERCEPT]
        raise SlcoreError(
            f"{matrix.columns[at]!r} is collinear with {listing(others)}, "
            "so their effects cannot be told apart. Leave one of them out."
        )
