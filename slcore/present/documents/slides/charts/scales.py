"""The ends and ticks of axes."""

import math
from typing import NamedTuple

import numpy as np

from slcore.present.documents.slides.charts.panel import Axis, Panel, Values, day_of
from slcore.present.figures import style

_DAYS_IN_A_MONTH = 30.4


class DateTicks(NamedTuple):
    """A tick every `step` of a `unit`, written in a spreadsheet's `number_format`."""

    step: int
    unit: str
    number_format: str


def round_step(length: float, most: float) -> float:
    """Find the least of 1, 2 and 5 times a power of ten that cuts `length` into at most `most` parts."""
    least = length / max(most, 2)
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * times for times in (1, 2, 5, 10) if power * times >= least * (1 - 1e-9))


def _extent(parts: list[Values]) -> tuple[float, float]:
    """Find the least and the greatest value, which are made to differ."""
    values = np.concatenate([np.empty(0), *parts])
    values = values[np.isfinite(values)]
    if not len(values):
        return 1, 2
    room = 0.5 if values.min() == values.max() else 0
    return values.min() - room, values.max() + room


def _round_ends(axis: Axis, low: float, high: float, most: float) -> None:
    """End an axis at the round ticks that enclose `low` and `high`."""
    axis.step = round_step(high - low, most)
    axis.low = axis.step * math.floor(low / axis.step + 1e-9)
    axis.high = axis.step * math.ceil(high / axis.step - 1e-9)


def fit_x(panel: Panel, most: float) -> None:
    """Make the x axis hold all the series, with at most about `most` ticks."""
    axis = panel.x
    low, high = _extent([series.x for series in panel.series])
    if axis.ticks:
        axis.low = min(axis.ticks) - 0.5
        axis.high = max(axis.ticks) + 0.5
    elif not axis.dated and not panel.is_tabular:
        rules = np.array([span.first for span in panel.spans if not span.level])
        _round_ends(axis, *_extent([np.array([low, high]), rules]), most)
    elif not axis.low < axis.high:
        axis.low = low
        axis.high = high
    if axis.dated:
        axis.low = math.floor(axis.low)
        axis.high = math.ceil(axis.high)
    elif panel.is_tabular and not axis.ticks:
        axis.ticks = _category_ticks(panel.rows, most)


def fit_y(panel: Panel, most: float) -> None:
    """Make the y axis hold all the series and level rules, with at most about `most` ticks."""
    axis = panel.y
    if panel.is_map:
        return
    parts = [series.y for series in panel.series]
    parts += [series.lower for series in panel.series if series.lower is not None]
    parts += [np.array([span.first for span in panel.spans if span.level])]
    if bars := [series for series in panel.series if series.kind == "bar"]:
        parts += [np.zeros(1), np.nansum([series.y for series in bars if len(series.y) == len(bars[0].y)], axis=0)]
    low, high = _extent([*parts, np.array([axis.low, axis.high])] if axis.log or axis.low == 0 else parts)
    if axis.log:
        axis.low = low
        axis.high = high
        axis.ticks = {tick: f"{tick:,.10g}" for tick in _log_ticks(low, high, max(int(most), 3))}
    else:
        room = 0.06 * (high - low) * any(series.labels for series in panel.series)
        _round_ends(axis, low - room if low < 0 else max(low - room, 0), high + room, most)


def _log_ticks(low: float, high: float, most: int) -> list[float]:
    """Choose round ticks for a log axis. PowerPoint's own would be powers of its base alone."""
    if ticks := style.log_axis(low, high, most).get("tickvals"):
        return list(ticks)
    step = round_step(high - low, most)
    return [step * times for times in range(math.ceil(low / step), math.floor(high / step) + 1)]


def date_ticks(axis: Axis, most: float) -> DateTicks:
    """Choose the ticks of a date axis. They count from its first day, so a year stands alone only from New Year."""
    days = (axis.high - axis.low) / max(most, 2)
    if days <= 28:
        return DateTicks(next(step for step in (1, 2, 7, 14, 28) if step >= days), "days", "mmm d")
    if days <= 6 * _DAYS_IN_A_MONTH:
        return DateTicks(next(step for step in (1, 2, 3, 6) if step * _DAYS_IN_A_MONTH >= days), "months", "mmm yyyy")
    return DateTicks(math.ceil(days / 365.25), "years", "yyyy" if day_of(axis.low).day_of_year <= 7 else "mmm yyyy")


def _category_ticks(rows: Values, most: float) -> dict[float, str]:
    """Name some of the rows if there is no room to name all, since LibreOffice would not skip any itself."""
    if (rows % 1).any():
        return {row: f"{row:.2f}" for row in rows[:: math.ceil(len(rows) / max(most, 2))]}
    if len(rows) <= 2.3 * most:
        return {}
    step = round_step(rows[-1] - rows[0], most)
    return {row: f"{row:.0f}" for row in rows if row % step == 0}
