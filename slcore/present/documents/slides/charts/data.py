"""A panel's series as a chart's data, and the workbook that holds them."""

import io
from dataclasses import replace
from typing import Any

import numpy as np
import xlsxwriter
from pptx.chart.data import CategoryChartData, XyChartData

from slcore.present.documents.slides.charts.panel import Panel, Series, Values, day_of

_KINDS = ("area", "bar", "line")  # the order in which a chart draws them
_FAR_BELOW = 100  # times the height of the plot
_DATE_FORMAT = "yyyy-mm-dd"


def tabulated(panel: Panel) -> tuple[Values, list[Series]]:
    """Put all series on one column of x values, with bands as stacked areas. Return the column and the series."""
    rows = panel.rows
    columns = []
    stacked = np.zeros(len(rows))
    for series in sorted(panel.series, key=lambda series: _KINDS.index(series.kind)):
        if series.lower is None:
            columns += _on_rows(series, rows)
            if series.kind == "area":  # an area would slope down to a gap, but drops upright to a far lower value
                columns[-1].y = np.nan_to_num(columns[-1].y, nan=panel.y.at(-_FAR_BELOW))
            continue
        [upper] = _on_rows(series, rows)
        [lower] = _on_rows(replace(series, y=series.lower), rows)
        name = series.name if series.in_legend else f"{series.name}: width of the band"
        step = np.where(np.isfinite(upper.y - lower.y), lower.y - stacked, np.nan)
        columns.append(Series(f"{series.name}: step to the band's lower edge", rows, step, "area"))
        columns.append(replace(upper, name=name, y=upper.y - lower.y))
        stacked = np.where(np.isfinite(step), upper.y, stacked)
    return rows, columns


def _on_rows(series: Series, rows: Values) -> list[Series]:
    """Put each point on its nearest row. Points that would share a row go to further columns."""
    places = np.searchsorted((rows[1:] + rows[:-1]) / 2, series.x)
    is_level = len(series.x) == 2 and series.y[0] == series.y[1] and (series.width or series.kind != "line")
    if is_level:
        values = np.where((series.x[0] <= rows) & (rows <= series.x[1]), series.y[0], np.nan)
        labels = {int(places[point]): label for point, label in series.labels.items()}
        return [replace(series, x=rows, y=values, labels=labels)]
    columns: list[Series] = []
    points = np.arange(len(places))
    while len(points) or not columns:
        taken = points[np.unique(places[points], return_index=True)[1]]
        values = np.full(len(rows), np.nan)
        values[places[taken]] = series.y[taken]
        labels = {int(places[point]): label for point, label in series.labels.items() if point in taken}
        columns.append(replace(series, x=rows, y=values, labels=labels, in_legend=series.in_legend and not columns))
        points = np.setdiff1d(points, taken)
    return columns


def _cells(values: Values) -> list[float | None]:
    """Round values to eight digits, which keeps the file small, with None for a gap."""
    return [float(f"{value:.8g}") if value == value else None for value in values.tolist()]


class _Workbook:
    """A chart's workbook, in which text is never read as a formula or a link."""

    def __init__(self, panel: Panel) -> None:
        self._panel = panel
        self._file = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self._sheet = self._book.add_worksheet("Sheet1")
        self._dates = self._book.add_format({"num_format": _DATE_FORMAT})
        self._sheet.set_column(0, 255, 14)

    def write(self, row: int, column: int, heading: str, cells: list[float | None]) -> None:
        """Write numbers under their heading. Column 0 holds x."""
        look = self._dates if column == 0 and self._panel.x.dated else None
        self._sheet.write_string(row, column, heading)
        for below, value in enumerate(cells, row + 1):
            if value is not None:
                self._sheet.write_number(below, column, value, look)

    def write_x(self, row: int, cells: list[float | None]) -> None:
        """Write x values under the name of their axis."""
        self.write(row, 0, "Date" if self._panel.x.dated else self._panel.x.title, cells)

    def finish(self) -> bytes:
        """List every event on a second sheet, and return the file."""
        if self._panel.events:
            sheet = self._book.add_worksheet("Events")
            sheet.set_column(0, 0, 14)
            sheet.write_row(0, 0, ["Date", "Event"])
            for row, (day, text) in enumerate(self._panel.events, 1):
                sheet.write_datetime(row, 0, day.to_pydatetime(), self._dates)
                sheet.write_string(row, 1, text)
        self._book.close()
        return self._file.getvalue()


class TableData(CategoryChartData):
    """Series in columns, beside one column of x values."""

    def __init__(self, panel: Panel, rows: Values, columns: list[Series]) -> None:
        super().__init__()
        self._workbook = _Workbook(panel)
        self._workbook.write_x(0, _cells(rows))
        self.categories = [day_of(row).date() for row in rows] if panel.x.dated else _cells(rows)
        for column, series in enumerate(columns, 1):
            cells = _cells(series.y)
            self.add_series(series.name, cells)
            self._workbook.write(0, column, series.name, cells)

    @property
    def xlsx_blob(self) -> Any:
        return self._workbook.finish()


class PointData(XyChartData):
    """Series one under the other, each with its own x values."""

    def __init__(self, panel: Panel, all_series: list[Series]) -> None:
        super().__init__()
        self._workbook = _Workbook(panel)
        row = 0
        longest = max(len(series.x) for series in all_series)
        for series in all_series:
            # LibreOffice loses the series that come before a longer one, so the first is padded to the longest.
            padding: list[float | None] = [None] * (max(longest if row == 0 else 0, 1) - len(series.x))
            x = _cells(series.x) + padding
            y = _cells(series.y) + padding
            points = self.add_series(series.name)
            for point in zip(x, y, strict=True):
                points.add_data_point(*point)
            self._workbook.write_x(row, x)
            self._workbook.write(row, 1, series.name, y)
            row += len(x) + 2

    @property
    def xlsx_blob(self) -> Any:
        return self._workbook.finish()
