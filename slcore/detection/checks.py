"""Checks of what callers hand to the detector."""

import math
from numbers import Integral, Real
from typing import Any

import numpy as np

from slcore.detection.compiled import Floats
from slcore.errors import SlcoreError

MIN_ROWS = 4


def as_panel(data: Any) -> Floats:
    """Return `data` as a finite T × N float array in which every series varies."""
    try:
        raw = data.to_numpy() if hasattr(data, "to_numpy") else np.asanyarray(data)
        if raw.dtype.kind in "cmM":
            raise TypeError(f"found {raw.dtype} values")
        panel = np.ma.filled(raw.astype(np.float64, copy=False), np.nan)
    except (TypeError, ValueError) as error:
        raise SlcoreError(
            f"The data is not a table of real numbers ({error}). Pass one row per day and one numeric "
            "column per series, with any dates in the index and no missing values."
        ) from None
    panel = np.asarray(panel)
    if panel.ndim == 1:
        panel = panel[:, None]
    if panel.ndim != 2 or panel.shape[1] == 0:
        raise SlcoreError(f"The data has shape {panel.shape}. Pass T rows by N columns, with N of 1 or more.")
    if len(panel) < MIN_ROWS:
        raise SlcoreError(
            f"Too few rows: the data has {len(panel)} and the detector needs at least {MIN_ROWS}. "
            "Pass a longer sample, with days as rows and series as columns."
        )

    def name(column: int | np.integer) -> str:
        return repr(data.columns[column]) if hasattr(data, "columns") else str(column)

    with np.errstate(all="ignore"):  # a sum is the quickest way to clear the whole panel
        suspicious = not np.isfinite(panel.sum())
    if suspicious and not np.isfinite(panel).all():
        row, column = np.argwhere(~np.isfinite(panel))[0]
        fault = "a missing value (NaN)" if np.isnan(panel[row, column]) else "an infinite value"
        raise SlcoreError(f"Series {name(column)} has {fault} in row {row}. Drop or fill it first.")
    for column in np.flatnonzero((panel[:MIN_ROWS] == panel[0]).all(axis=0)):
        if (panel[:, column] == panel[0, column]).all():
            raise SlcoreError(
                f"Series {name(column)} is constant, so it has no noise to measure a change against. Drop it."
            )
    return panel


def whole_number(name: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise SlcoreError(f"{name} is {value!r}. Give a whole number of {least} or more.")
    return int(value)


def finite_number(name: str, value: object, remedy: str, low: float, high: float = math.inf) -> float:
    """Return `value` as a float in [low, high)."""
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) < high:
        raise SlcoreError(f"{name} is {value!r}. Give {remedy}.")
    return float(value)
