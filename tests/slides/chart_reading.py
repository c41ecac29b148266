"""Native charts read back from a saved file, with the checks that hold for every one."""

import re
from io import BytesIO
from typing import NamedTuple

import numpy as np
import openpyxl
import pandas as pd
from lxml import etree
from pptx import Presentation
from pptx.util import Pt

from slcore.present.documents.slides.charts import add_chart

_AXIS = "axId scaling delete axPos majorGridlines title numFmt majorTickMark minorTickMark tickLblPos spPr txPr crossAx"
_SHOWN = "numFmt spPr txPr dLblPos showLegendKey showVal showCatName showSerName showPercent showBubbleSize"
ORDER = {  # of the children of each element, in ECMA-376's schema of charts
    "chartSpace": "date1904 lang roundedCorners AlternateContent style chart spPr txPr externalData",
    "chart": "title autoTitleDeleted plotArea legend plotVisOnly dispBlanksAs showDLblsOverMax",
    "plotArea": "layout areaChart barChart lineChart scatterChart catAx dateAx valAx spPr",
    "areaChart": "grouping varyColors ser axId",
    "barChart": "barDir grouping varyColors ser gapWidth overlap axId",
    "lineChart": "grouping varyColors ser marker smooth axId",
    "scatterChart": "scatterStyle varyColors ser axId",
    "areaChart/ser": "idx order tx spPr dLbls errBars cat val",
    "barChart/ser": "idx order tx spPr invertIfNegative dLbls errBars cat val",
    "lineChart/ser": "idx order tx spPr marker dLbls errBars cat val smooth",
    "scatterChart/ser": "idx order tx spPr marker dLbls errBars xVal yVal smooth",
    "errBars": "errDir errBarType errValType noEndCap val spPr",
    "dLbls": f"dLbl {_SHOWN} showLeaderLines",
    "dLbl": f"idx layout tx {_SHOWN}",
    "title": "tx layout overlay spPr txPr",
    "legend": "legendPos legendEntry layout overlay spPr txPr",
    "manualLayout": "layoutTarget xMode yMode x y w h",
    "scaling": "logBase orientation max min",
    "catAx": f"{_AXIS} crosses auto lblAlgn lblOffset tickLblSkip tickMarkSkip noMultiLvlLbl",
    "dateAx": f"{_AXIS} crosses auto lblOffset baseTimeUnit majorUnit majorTimeUnit",
    "valAx": f"{_AXIS} crosses crossBetween majorUnit",
    "ln": "noFill solidFill prstDash",
}
_REPEATABLE = {"ser", "valAx", "axId", "dLbl", "legendEntry"}


class Drawn(NamedTuple):
    chart: object
    book: object
    series: list
    omissions: list

    def named(self, name):
        [values] = [values for own, values in self.series if own == name]
        return values

    @property
    def note(self):
        return self.chart.chart_title.text_frame.text.replace("\n", " ") if self.chart.has_title else ""

    @property
    def labels(self):
        labels = self.chart.element.xpath(".//c:dLbl")
        return [" ".join(label.xpath(".//a:t/text()")) for label in labels]


def drawn(chart, width=880, height=380):
    """Draw a chart, save it, and read back each of its panels."""
    presentation = Presentation()
    slide = presentation.slides.add_slide(presentation.slide_layouts[6])
    omissions = add_chart(slide, chart, 7, 9, Pt(width), Pt(height))
    presentation.save(file := BytesIO())
    panels = []
    bottom = 9
    for shape in Presentation(file).slides[0].shapes:
        assert (shape.left, shape.top, shape.width) == (7, bottom, Pt(width))
        bottom += shape.height
        _check_order(shape.chart.element)
        book = openpyxl.load_workbook(BytesIO(shape.chart.part.chart_workbook.xlsx_part.blob))
        cells = [cell for sheet in book for row in sheet for cell in row]
        assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
        series = [_series(element, book["Sheet1"]) for element in shape.chart.element.xpath(".//c:ser")]
        assert len(series) <= 255
        panels.append(Drawn(shape.chart, book, series, omissions))
    assert bottom <= 9 + Pt(height)
    return panels


def _check_order(space):
    for element in space.iter():
        name = etree.QName(element).localname
        if name == "ser":
            name = f"{etree.QName(element.getparent()).localname}/ser"
        if name in ORDER:
            children = [etree.QName(child).localname for child in element]
            assert children == sorted(children, key=ORDER[name].split().index), name
            assert all(children.count(child) == 1 for child in set(children) - _REPEATABLE), name


def _cells(sheet, reference):
    column, first, last = re.fullmatch(r"Sheet1!\$([A-Z]+)\$(\d+)(?::\$[A-Z]+\$(\d+))?", reference).groups()
    return [sheet[f"{column}{row}"].value for row in range(int(first), int(last or first) + 1)]


def _series(element, sheet):
    """Read a series from the cells that it refers to, which must hold what the chart shows."""
    [name], x, y = (_cells(sheet, reference) for reference in element.xpath(".//c:f/text()"))
    assert (name or "") == "".join(element.xpath("c:tx//c:v/text()"))
    shown = {int(point.get("idx")): float(point[0].text) for point in element.xpath("c:val//c:pt | c:yVal//c:pt")}
    assert shown == {place: value for place, value in enumerate(y) if value is not None}
    values = pd.Series(np.array(y, float), x)
    return name, values[values.index.notna()]


def _ems(letter):
    return 1 if ord(letter) > 0x2E80 else 0.3 if letter in " iljt,-" else 0.56


def label_boxes(panel, width, height):
    """Work out where each label beside a point lies, in points."""
    space = panel.chart.element
    plot = {name: float(space.xpath(f".//c:plotArea/c:layout//c:{name}/@val")[0]) for name in "xywh"}
    x_axis = panel.chart.category_axis
    y_axis = panel.chart.value_axis
    scale = np.log if space.xpath(".//c:logBase") else np.asarray
    boxes = []
    for element, (_, values) in zip(space.xpath(".//c:ser"), panel.series, strict=True):
        for label in element.xpath(".//c:dLbl[c:dLblPos[@val='l' or @val='r']]"):
            point = int(label.xpath("c:idx/@val")[0])
            day = (values.index[point] - pd.Timestamp("1899-12-30")).days
            across = np.interp(day, [x_axis.minimum_scale, x_axis.maximum_scale], [0, 1])
            down = np.interp(scale(values.iloc[point]), scale([y_axis.minimum_scale, y_axis.maximum_scale]), [1, 0])
            right, lower = map(float, label.xpath("c:layout/c:manualLayout/*/@val") or (0, 0))
            x = width * (plot["x"] + plot["w"] * across + right)
            y = height * (plot["y"] + plot["h"] * down + lower)
            lines = label.xpath(".//a:t/text()")
            size = int(label.xpath(".//a:rPr/@sz")[0]) / 100
            length = size * max(sum(map(_ems, line)) for line in lines)
            left = x if label.xpath("c:dLblPos/@val") == ["r"] else x - length
            boxes.append((left, y - 0.6 * size * len(lines), left + length, y + 0.6 * size * len(lines)))
    return boxes
