"""Checks of the tables that callers hand to the detector."""

from typing import Any

import numpy as np

from slcore.arrays import Floats
from slcore.detection.spells import Mask
from slcore.errors import SlcoreError

MIN_ROWS = 4
_NOT_REAL = "cmM"  # NumPy's kinds for complex numbers, durations and dates, all of which it would cast to floats
_INDEX_LABELS = {"date", "dates", "datetime", "day", "time", "timestamp", "index", "unnamed: 0"}


def as_panel(data: Any, ragged: bool = False) -> Floats:
    """`data` as a T × N float array in which every series varies. It is finite, but for NaN if `ragged`."""
    panel = as_floats(data)
    if panel.ndim == 1:
        panel = panel[:, None]
    if panel.ndim != 2 or panel.shape[1] == 0:
        raise SlcoreError(f"The data has shape {panel.shape}. Pass T rows by N columns, with N of 1 or more.")
    if len(panel) < MIN_ROWS:
        raise SlcoreError(
            f"Too few rows: the data has {len(panel)} and the detector needs at least {MIN_ROWS}. "
            "Pass a longer sample, with days as rows and series as columns."
        )
    labels = column_labels(data) or list(range(panel.shape[1]))
    _refuse_numeric_dates(panel, labels)
    _refuse_non_finite(panel, labels, ragged)
    _refuse_constant(panel, labels)
    return panel


def as_floats(data: Any, name: str = "The data") -> Floats:
    """An array, a list, or a frame of pandas, Polars or Arrow, as floats of the same shape. Missing values are NaN."""
    try:
        dated = _first_dated_column(data)
        if dated is None:
            return _cast(data)
    except (TypeError, ValueError, OverflowError) as error:
        raise SlcoreError(
            f"{name} is not a table of real numbers ({error}). Pass one row per day and one numeric "
            "column per series, with any dates in the index."
        ) from None
    raise _not_a_series(dated)


def column_labels(data: Any) -> list[Any]:
    """The labels of a frame's columns, or none for an array."""
    is_frame = hasattr(type(data), "columns") and hasattr(type(data), "shape")
    return list(data.column_names if hasattr(type(data), "column_names") else data.columns) if is_frame else []


def _cast(data: Any) -> Floats:
    raw = data.to_numpy() if hasattr(data, "to_numpy") else np.asanyarray(data)
    if raw.dtype == object and hasattr(data, "isna"):  # pandas' own NA is no float
        raw = np.where(data.isna(), np.nan, raw)
    kinds = {raw.dtype}
    if raw.dtype == object:
        kinds |= {np.dtype(kind) for kind in set(map(type, raw.flat)) if issubclass(kind, np.generic)}
    if wrong := [kind for kind in kinds if kind.kind in _NOT_REAL]:
        raise TypeError(f"found {wrong[0]} values")
    return np.asarray(np.ma.filled(raw.astype(np.float64, copy=False), np.nan))


def _first_dated_column(data: Any) -> Any:
    """The label of a column of dates or durations, if any. Beside floats, Polars would turn it into day numbers."""
    labels = column_labels(data)
    if not labels:
        return None
    types = data.dtypes if hasattr(data, "iloc") else (np.asarray(data[label][:1]).dtype for label in labels)
    return next((label for label, dtype in zip(labels, types, strict=True) if dtype.kind in "mM"), None)


def _not_a_series(label: Any) -> SlcoreError:
    return SlcoreError(
        f"Column {label!r} holds dates, times or row numbers, not a series. Pass only the series: in pandas "
        f"data.set_index({label!r}), and in Polars data.drop({label!r})."
    )


def _refuse_numeric_dates(panel: Floats, labels: list[Any]) -> None:
    """Dates such as 20240131, Unix times and row numbers are known by their label and by being in order."""
    for column, label in enumerate(labels):
        if isinstance(label, str) and label.strip().casefold() in _INDEX_LABELS:
            steps = np.diff(panel[:, column])
            if (steps > 0).all() or (steps < 0).all():
                raise _not_a_series(label)


def _refuse_non_finite(panel: Floats, labels: list[Any], ragged: bool) -> None:
    with np.errstate(all="ignore"):  # a sum is the quickest way to clear the whole panel
        if np.isfinite(panel.sum()):
            return
    faults = np.isinf(panel) if ragged else ~np.isfinite(panel)
    if not faults.any():
        return
    row, column = np.argwhere(faults)[0]
    if np.isinf(panel[row, column]):
        raise SlcoreError(f"Series {labels[column]!r} has an infinite value in row {row}. Drop or fill it first.")
    raise SlcoreError(
        f"Series {labels[column]!r} has a missing value (NaN) in row {row}. Drop or fill it first, or pass "
        "ragged=True to count each series only while it has values."
    )


def _refuse_constant(panel: Floats, labels: list[Any]) -> None:
    """Only the series that do not move in their first rows are read to the end."""
    for column in np.flatnonzero(~_moves(panel[:MIN_ROWS]).any(axis=0)):
        values, label = panel[:, column], labels[column]
        if (np.isnan(values[1:]) | np.isnan(values[:-1])).all():
            raise SlcoreError(f"Series {label!r} never has two values in a row, so it cannot change. Drop it.")
        if not _moves(values).any():
            raise SlcoreError(f"Series {label!r} is constant, so it has no noise to measure a change against. Drop it.")


def _moves(values: Floats) -> Mask:
    """Whether each row differs from the one before. False where either is NaN."""
    return (values[1:] > values[:-1]) | (values[1:] < values[:-1])
