"""Checks of what callers hand to the detector."""

from typing import Any

import numpy as np

from slcore.detection.compiled import Floats
from slcore.detection.spells import Mask
from slcore.errors import SlcoreError

MIN_ROWS = 4


def as_panel(data: Any, ragged: bool = False) -> Floats:
    """Return `data` as a T × N float array in which every series varies. It is finite, but for NaN if `ragged`."""
    if not isinstance(ragged, bool | np.bool_):
        raise SlcoreError(f"ragged is {ragged!r}. Give True or False.")
    try:
        raw = data.to_numpy() if hasattr(data, "to_numpy") else np.asanyarray(data)
        if raw.dtype == object and hasattr(data, "isna"):  # pandas' own NA is no float
            raw = np.where(data.isna(), np.nan, raw)
        if raw.dtype.kind in "cmM":
            raise TypeError(f"found {raw.dtype} values")
        panel = np.ma.filled(raw.astype(np.float64, copy=False), np.nan)
    except (TypeError, ValueError) as error:
        raise SlcoreError(
            f"The data is not a table of real numbers ({error}). Pass one row per day and one numeric "
            "column per series, with any dates in the index."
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
    if suspicious and (faults := np.isinf(panel) if ragged else ~np.isfinite(panel)).any():
        row, column = np.argwhere(faults)[0]
        if np.isinf(panel[row, column]):
            raise SlcoreError(f"Series {name(column)} has an infinite value in row {row}. Drop or fill it first.")
        raise SlcoreError(
            f"Series {name(column)} has a missing value (NaN) in row {row}. Drop or fill it first, or pass "
            "ragged=True to count each series only while it has values."
        )
    for column in np.flatnonzero(~_moves(panel[:MIN_ROWS]).any(axis=0)):
        values = panel[:, column]
        if (np.isnan(values[1:]) | np.isnan(values[:-1])).all():
            raise SlcoreError(f"Series {name(column)} never has two values in a row, so it cannot change. Drop it.")
        if not _moves(values).any():
            raise SlcoreError(
                f"Series {name(column)} is constant, so it has no noise to measure a change against. Drop it."
            )
    return panel


def _moves(values: Floats) -> Mask:
    return (values[1:] > values[:-1]) | (values[1:] < values[:-1])
