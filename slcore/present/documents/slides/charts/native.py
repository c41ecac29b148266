"""A panel that has been laid out, drawn as a PowerPoint chart."""

import re
from typing import Any

from pptx.dml.color import RGBColor
from pptx.enum.chart import (
    XL_AXIS_CROSSES,
    XL_CHART_TYPE,
    XL_LABEL_POSITION,
    XL_LEGEND_POSITION,
    XL_MARKER_STYLE,
    XL_TICK_LABEL_POSITION,
    XL_TICK_MARK,
)
from pptx.enum.dml import MSO_LINE, MSO_THEME_COLOR
from pptx.enum.text import PP_ALIGN
from pptx.util import Pt

from slcore.present.documents.slides import lettering
from slcore.present.documents.slides.charts import data, markup, scales
from slcore.present.documents.slides.charts.panel import Label, Panel, Series, Values, guide
from slcore.present.figures import style

_DASHES = {"dash": MSO_LINE.DASH, "dot": MSO_LINE.SQUARE_DOT, "dashdot": MSO_LINE.DASH_DOT}
_MARKERS = {  # PowerPoint has no triangle that points down
    "triangle-up": XL_MARKER_STYLE.TRIANGLE,
    "triangle-down": XL_MARKER_STYLE.DIAMOND,
    "diamond": XL_MARKER_STYLE.DIAMOND,
    "x": XL_MARKER_STYLE.SQUARE,
    "line-ew": XL_MARKER_STYLE.DASH,
}
_TICK_WIDTH = 6.5  # times the font's size: the room for one label of the x axis


def draw(slide: Any, panel: Panel, title: str, box: tuple[int, int, int, int]) -> None:
    """Add a panel's chart to a slide. The `title` describes it to a screen reader."""
    rows = None
    if panel.is_tabular:
        rows, all_series = data.tabulated(panel)
        frame = slide.shapes.add_chart(XL_CHART_TYPE.LINE, *box, data.TableData(panel, rows, all_series))
    else:
        all_series = panel.series or [guide("Nothing to draw", [], [])]
        frame = slide.shapes.add_chart(XL_CHART_TYPE.XY_SCATTER_LINES, *box, data.PointData(panel, all_series))
    frame.element.xpath(".//p:cNvPr")[0].set("descr", lettering.plain(title))
    chart = frame.chart
    _set_font(chart.font, panel.font_size)
    _add_notes(chart, panel)
    _add_legend(chart, panel, all_series)
    _set_x_axis(chart.category_axis, panel, rows)
    _set_y_axis(chart.value_axis, panel, all_series)
    drawn = list(zip(chart.plots[0].series, all_series, strict=True))
    for native, series in drawn:
        _set_look(native, series, panel)
    if panel.is_tabular:
        areas = [native._element for native, series in drawn if series.kind == "area"]
        bars = [native._element for native, series in drawn if series.kind == "bar"]
        banded = any(series.lower is not None for series in all_series)
        markup.move_to_own_plots(chart.element, areas, bars, banded, gap=15 if _has_bars(panel) else 0)
    markup.place_plot(chart.element, panel.plot, panel.frame)
    markup.clear_background(chart.element)


def _has_bars(panel: Panel) -> bool:
    """Tell whether any bars show data, and not only shade the plot."""
    return any(series.kind == "bar" and series.measure for series in panel.series)


def _colour(css: str) -> tuple[RGBColor, float]:
    """Read a colour such as "#0072B2" or "rgba(0,114,178,0.5)", and its opacity. Any other is grey."""
    if match := re.fullmatch(r"rgba\((\d+),(\d+),(\d+),([\d.]+)\)", css):
        return RGBColor(*map(int, match.groups()[:3])), float(match[4])
    return RGBColor.from_string((css if re.fullmatch("#[0-9A-Fa-f]{6}", css) else style.GREY)[1:]), 1


def _set_font(font: Any, size: float, colour: str = "", bold: bool = False) -> None:
    """Size a font, and give it the theme's text colour unless it has its own."""
    font.size = Pt(size)
    font.bold = bold
    if colour:
        font.color.rgb = _colour(colour)[0]
    else:
        font.color.theme_color = MSO_THEME_COLOR.TEXT_1


def _write(text_frame: Any, text: str, size: float, colour: str = "", bold: bool = False) -> None:
    """Fill a text frame, with a paragraph for each line."""
    text_frame.text = text
    for paragraph in text_frame.paragraphs:
        for font in (paragraph.font, *(run.font for run in paragraph.runs)):
            _set_font(font, size, colour, bold)


def _add_notes(chart: Any, panel: Panel) -> None:
    """Write the notes in the place of the chart's title, so that they stay with it."""
    chart.has_title = bool(panel.notes)
    if panel.notes:
        text_frame = chart.chart_title.text_frame
        _write(text_frame, "\n".join(panel.notes), panel.font_size - 1)
        for paragraph in text_frame.paragraphs:
            paragraph.alignment = PP_ALIGN.LEFT
        markup.place_title(chart.chart_title.element, 0.004, 0.002)


def _add_legend(chart: Any, panel: Panel, all_series: list[Series]) -> None:
    chart.has_legend = any(series.in_legend for series in all_series)
    if chart.has_legend:
        chart.legend.position = XL_LEGEND_POSITION.TOP
        chart.legend.include_in_layout = False
        hidden = [index for index, series in enumerate(all_series) if not series.in_legend]
        markup.place_legend(chart.element, panel.legend, panel.frame, hidden)


def _set_x_axis(axis: Any, panel: Panel, rows: Values | None) -> None:
    """Set the ends, ticks and title of the x axis. `rows` are its categories, if it has any."""
    x = panel.x
    most = panel.plot.width / (_TICK_WIDTH * panel.font_size)
    number_format = "General"
    if rows is None or x.dated:
        axis.minimum_scale = x.low
        axis.maximum_scale = x.high
    if rows is None:
        axis.major_unit = x.step or scales.round_step(x.high - x.low, most)
        number_format = "yyyy-mm-dd" if x.dated else number_format
    elif x.dated:
        ticks = scales.date_ticks(x, most)
        markup.set_date_ticks(axis._element, ticks)
        number_format = ticks.number_format
    unlabelled = x.hidden or bool(x.ticks)
    axis.has_major_gridlines = False
    axis.tick_labels.number_format = number_format
    _set_font(axis.tick_labels.font, panel.font_size)
    markup.keep_level(axis._element)
    axis.tick_label_position = XL_TICK_LABEL_POSITION.NONE if unlabelled else XL_TICK_LABEL_POSITION.LOW
    axis.major_tick_mark = XL_TICK_MARK.NONE if unlabelled else XL_TICK_MARK.OUTSIDE
    axis.format.line.color.rgb = _colour(style.GREY)[0]
    axis.visible = not panel.is_map
    if rows is None:
        axis.crosses = XL_AXIS_CROSSES.MINIMUM
    if x.title and not x.hidden:
        _write(axis.axis_title.text_frame, x.title, panel.font_size)
        left = panel.plot.left + (panel.plot.width - 0.9 * lettering.width(x.title, panel.font_size)) / 2
        top = panel.frame.height - panel.line_height - 5
        markup.place_title(axis.axis_title.element, left / panel.frame.width, top / panel.frame.height)


def _set_y_axis(axis: Any, panel: Panel, all_series: list[Series]) -> None:
    """Set the ends, ticks and title of the y axis. Named ticks are series of their own."""
    y = panel.y
    axis.minimum_scale = y.low
    axis.maximum_scale = y.high
    axis.reverse_order = y.downwards
    axis.crosses = XL_AXIS_CROSSES.AUTOMATIC if _has_bars(panel) else XL_AXIS_CROSSES.MINIMUM
    axis.major_tick_mark = XL_TICK_MARK.NONE
    axis.format.line.fill.background()
    axis.has_major_gridlines = bool(y.step)
    markup.set_cross_between(axis._element, any(series.kind == "bar" for series in all_series))
    if y.log:
        markup.set_log_scale(axis._element)
    if y.step:
        colour, opacity = _colour(style.GRID)
        axis.major_unit = y.step
        axis.major_gridlines.format.line.color.rgb = colour
        markup.set_opacity(axis.major_gridlines.format.element, opacity)
        axis.tick_labels.number_format = "#,##0" if y.step >= 1 else "General"
        axis.tick_label_position = XL_TICK_LABEL_POSITION.LOW
    else:
        axis.tick_label_position = XL_TICK_LABEL_POSITION.NONE
    if y.title:
        _write(axis.axis_title.text_frame, y.title, panel.font_size)
        top = panel.plot.top + (panel.plot.height - 0.9 * lettering.width(y.title, panel.font_size)) / 2
        markup.turn_upright(axis.axis_title.element)
        markup.place_title(axis.axis_title.element, 0.002, max(top, 0) / panel.frame.height)


def _set_look(native: Any, series: Series, panel: Panel) -> None:
    """Give a series its fill, line, markers, stems and labels."""
    colour, opacity = _colour(series.colour)
    line = native.format.line
    if series.kind != "line":
        _fill(native.format.fill, colour if series.colour else None)
    if series.kind == "line" and series.width:
        line.color.rgb = colour
        line.width = Pt(series.width)
        line.dash_style = _DASHES.get(series.dash)
    else:
        line.fill.background()
    marker = native.marker
    symbol = "triangle-up" if series.colour == style.UP and series.marker == "circle" else series.marker
    marker.style = _MARKERS.get(symbol, XL_MARKER_STYLE.CIRCLE) if series.marker else XL_MARKER_STYLE.NONE
    if series.marker:
        marker.size = max(round(series.marker_size), 2)
        marker.format.line.color.rgb = colour
        _fill(marker.format.fill, None if series.marker.endswith("-open") else colour)
    if series.stem:
        markup.add_stems(native._element, series.stem, str(colour), series.dash != "solid", not panel.is_tabular)
    if opacity < 1:
        markup.set_opacity(native._element, opacity)
    for point, label in series.labels.items():
        _add_label(native.points[point].data_label, label, panel)
    if series.labels:
        markup.label_only_chosen_points(native._element)


def _fill(fill: Any, colour: RGBColor | None) -> None:
    if colour is None:
        fill.background()
    else:
        fill.solid()
        fill.fore_color.rgb = colour


def _add_label(native: Any, label: Label, panel: Panel) -> None:
    """Write a data label, whose lines are never wrapped again."""
    text_frame = native.text_frame
    _write(text_frame, label.text, panel.font_size, label.colour, label.bold)
    text_frame.word_wrap = False
    text_frame.margin_top = text_frame.margin_bottom = 0
    text_frame.margin_left = text_frame.margin_right = Pt(1)
    for paragraph in text_frame.paragraphs:
        paragraph.alignment = {"right": PP_ALIGN.LEFT, "left": PP_ALIGN.RIGHT}.get(label.side)
    native.position = getattr(XL_LABEL_POSITION, label.side.upper())
    across, down = label.shift
    markup.finish_label(native._dLbl, across / panel.frame.width, down / panel.frame.height, label.opaque)
