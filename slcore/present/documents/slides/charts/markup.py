"""The parts of a chart's XML that python-pptx has no interface for, each put in the schema's order."""

from typing import Any

from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn

from slcore.present.documents.slides.charts.panel import Box
from slcore.present.documents.slides.charts.scales import DateTicks


def _element(tag: str, inner: str = "", value: object = None) -> Any:
    attribute = "" if value is None else f' val="{value}"'
    return parse_xml(f"<{tag} {nsdecls('c', 'a')}{attribute}>{inner}</{tag}>")


def _remove(parent: Any, *tags: str) -> None:
    for tag in tags:
        for child in parent.findall(qn(tag)):
            parent.remove(child)


def _set_layout(parent: Any, inner: str, after: tuple[str, ...]) -> None:
    """Give an element a manual layout, which follows those of its children that are named in `after`."""
    _remove(parent, "c:layout")
    earlier = sum(child.tag in map(qn, after) for child in parent)
    parent.insert(earlier, _element("c:layout", f"<c:manualLayout>{inner}</c:manualLayout>"))


def _corner(left: float, top: float) -> str:
    return f'<c:xMode val="edge"/><c:yMode val="edge"/><c:x val="{left:.5f}"/><c:y val="{top:.5f}"/>'


def _rectangle(box: Box, frame: Box) -> str:
    size = f'<c:w val="{box.width / frame.width:.5f}"/><c:h val="{box.height / frame.height:.5f}"/>'
    return _corner(box.left / frame.width, box.top / frame.height) + size


def place_plot(space: Any, plot: Box, frame: Box) -> None:
    """Fix the plot's inner rectangle, from which the labels were placed."""
    _set_layout(space.xpath("c:chart/c:plotArea")[0], '<c:layoutTarget val="inner"/>' + _rectangle(plot, frame), ())


def place_legend(space: Any, box: Box, frame: Box, hidden: list[int]) -> None:
    """Fix the legend's rectangle, and take the `hidden` series out of it."""
    [legend] = space.xpath("c:chart/c:legend")
    entries = [_element("c:legendEntry", f'<c:idx val="{index}"/><c:delete val="1"/>') for index in hidden]
    legend[1:1] = entries
    _set_layout(legend, _rectangle(box, frame), ("c:legendPos", "c:legendEntry"))


def place_title(title: Any, left: float, top: float) -> None:
    """Fix a title's corner, in shares of the chart."""
    _set_layout(title, _corner(left, top), ("c:tx",))


def turn_upright(title: Any) -> None:
    """Turn an axis' title to read upwards."""
    title.find(f".//{qn('a:bodyPr')}").attrib.update({"rot": "-5400000", "vert": "horz"})


def keep_level(axis: Any) -> None:
    """Keep an axis' labels from being turned."""
    axis.find(f"{qn('c:txPr')}/{qn('a:bodyPr')}").attrib.update({"rot": "0", "vert": "horz"})


def clear_background(space: Any) -> None:
    """Let the slide show through the chart, which has square corners and no border."""
    [chart] = space.xpath("c:chart")
    clear = "<a:noFill/><a:ln><a:noFill/></a:ln>"
    chart.addnext(_element("c:spPr", clear))
    chart.find(qn("c:plotArea")).append(_element("c:spPr", clear))
    _remove(space, "c:roundedCorners")
    space.insert(len(space.xpath("c:date1904 | c:lang")), _element("c:roundedCorners", value=0))


def set_opacity(parent: Any, opacity: float) -> None:
    """Make all the colours under an element partly transparent."""
    for colour in list(parent.iter(qn("a:srgbClr"))):
        colour.append(_element("a:alpha", value=round(100_000 * opacity)))


def add_stems(series: Any, length: float, rgb: str, dashed: bool, scatter: bool) -> None:
    """Hang an error bar from each point of a series."""
    dash = '<a:prstDash val="dash"/>' if dashed else ""
    line = f'<a:ln w="11430"><a:solidFill><a:srgbClr val="{rgb}"/></a:solidFill>{dash}</a:ln>'
    kind = '<c:errDir val="y"/><c:errBarType val="minus"/><c:errValType val="fixedVal"/><c:noEndCap val="1"/>'
    bars = _element("c:errBars", f'{kind}<c:val val="{length:.15g}"/><c:spPr>{line}</c:spPr>')
    series.find(qn("c:xVal" if scatter else "c:cat")).addprevious(bars)


def finish_label(label: Any, across: float, down: float, opaque: bool) -> None:
    """Move a data label by shares of the chart, and give it the slide's background if it is `opaque`."""
    if across or down:
        _set_layout(label, f'<c:x val="{across:.5f}"/><c:y val="{down:.5f}"/>', ("c:idx",))
    _remove(label, "c:spPr")
    fill = '<a:solidFill><a:schemeClr val="bg1"/></a:solidFill>' if opaque else "<a:noFill/>"
    label.find(qn("c:tx")).addnext(_element("c:spPr", fill))


def label_only_chosen_points(series: Any) -> None:
    """Turn off the labels that python-pptx gives to all the other points of a labelled series."""
    labels = series.find(qn("c:dLbls"))
    for child in labels:
        if child.tag != qn("c:dLbl"):
            child.set("val", "0")


def move_to_own_plots(space: Any, areas: list[Any], bars: list[Any], stacked: bool, gap: int) -> None:
    """Move series out of a line chart, into an area chart and a bar chart on the same axes."""
    [lines] = space.xpath("c:chart/c:plotArea/c:lineChart")
    axes = "".join(f'<c:axId val="{axis.get("val")}"/>' for axis in lines.findall(qn("c:axId")))
    grouping = f'<c:grouping val="{"stacked" if stacked else "standard"}"/>'
    upright = '<c:barDir val="col"/><c:grouping val="stacked"/>'
    spacing = f'<c:gapWidth val="{gap}"/><c:overlap val="100"/>'
    for tag, moved, before, after in (("c:areaChart", areas, grouping, ""), ("c:barChart", bars, upright, spacing)):
        if not moved:
            continue
        plot = _element(tag, f'{before}<c:varyColors val="0"/>{after}{axes}')
        lines.addprevious(plot)
        start = plot.index(plot.find(qn("c:varyColors"))) + 1
        for place, series in enumerate(moved, start):
            _remove(series, "c:marker", "c:smooth")
            plot.insert(place, series)
    for series in bars:
        series.find(qn("c:cat")).addprevious(_element("c:invertIfNegative", value=0))
    if lines.find(qn("c:ser")) is None:
        lines.getparent().remove(lines)


def set_log_scale(axis: Any) -> None:
    """Make a value axis logarithmic."""
    axis.find(qn("c:scaling")).insert(0, _element("c:logBase", value=10))


def set_cross_between(axis: Any, between: bool) -> None:
    """Say whether the categories stand between the ticks, as bars do, or on them."""
    _remove(axis, "c:crossBetween")
    crosses = axis.xpath("c:crossAx | c:crosses | c:crossesAt")[-1]
    crosses.addnext(_element("c:crossBetween", value="between" if between else "midCat"))


def set_date_ticks(axis: Any, ticks: DateTicks) -> None:
    """Space the ticks of a date axis."""
    base = axis.find(qn("c:baseTimeUnit"))
    base.addnext(_element("c:majorTimeUnit", value=ticks.unit))
    base.addnext(_element("c:majorUnit", value=ticks.step))
