"""The template of a deck for which the user gives none: 16:9, white, in the colours of the dashboard's charts."""

import re
from functools import cache
from io import BytesIO
from typing import Any

from pptx import Presentation
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt

from slcore.present.documents.slides.geometry import Box
from slcore.present.documents.slides.package import with_part_changed
from slcore.present.figures import style

_LAYOUTS = ("Title Slide", "Title and Content", "Title Only", "Blank")
_COLOURS = {
    "dk1": "#1C2530",
    "lt1": "#FFFFFF",
    "dk2": "#12344D",
    "lt2": "#F3F5F7",
    **{f"accent{number}": colour for number, colour in enumerate(style.LINES[:6], 1)},
    "hlink": style.BLUE,
    "folHlink": style.PURPLE,
}
_MASTER_BOXES = {
    PP_PLACEHOLDER.TITLE: Box(40, 20, 880, 62),
    PP_PLACEHOLDER.BODY: Box(40, 88, 880, 416),
    PP_PLACEHOLDER.FOOTER: Box(40, 508, 830, 24),
    PP_PLACEHOLDER.SLIDE_NUMBER: Box(876, 508, 44, 24),
}


@cache
def default_template() -> bytes:
    """Restyle python-pptx's own blank presentation."""
    presentation = Presentation()
    presentation.slide_width = Pt(960)
    presentation.slide_height = Pt(540)
    presentation.element.sldSz.attrib.pop("type", None)  # which says 4:3
    for layout in list(presentation.slide_layouts):
        if layout.name not in _LAYOUTS:
            presentation.slide_layouts.remove(layout)
    for holder in [presentation.slide_master, *presentation.slide_layouts]:
        for shape in list(holder.placeholders):
            if shape.placeholder_format.type == PP_PLACEHOLDER.DATE:
                shape.element.getparent().remove(shape.element)
    _style_master(presentation.slide_master)
    _style_cover(presentation.slide_layouts[0])
    file = BytesIO()
    presentation.save(file)
    return with_part_changed(file.getvalue(), "ppt/theme/theme1.xml", _restyled_theme).getvalue()


def _style_master(master: Any) -> None:
    """Place the placeholders, and set the title at the left, beside a bar."""
    for shape in master.placeholders:
        _place(shape, _MASTER_BOXES[shape.placeholder_format.type])
        shape.text_frame.margin_left = shape.text_frame.margin_right = 0
        if shape.placeholder_format.type == PP_PLACEHOLDER.FOOTER:
            shape.element.xpath(".//a:lvl1pPr")[0].set("algn", "l")
    for font in master.element.xpath(".//p:sp//a:lvl1pPr/a:defRPr"):
        font.set("sz", "900")
        for tint in font.findall(".//{*}tint"):
            tint.set("val", "90000")
    (title,) = master.element.xpath("p:txStyles/p:titleStyle/a:lvl1pPr")
    title.getparent().replace(title, _text_style(24, "tx2", bold=True))
    for level, font in enumerate(master.element.xpath("p:txStyles/p:bodyStyle/*/a:defRPr")):
        font.set("sz", str(max(1800 - 200 * level, 1200)))
    _add_bar(master, Box(0, 28, 12, 46), "accent1")


def _style_cover(layout: Any) -> None:
    """Set the title in white on a dark field, with the subtitle under it."""
    layout.element.set("showMasterSp", "0")
    title, subtitle, *_ = layout.placeholders
    _place(title, Box(64, 90, 832, 190))
    _place(subtitle, Box(64, 330, 832, 160))
    title.element.xpath(".//a:bodyPr")[0].set("anchor", "b")
    for shape, text_style in ((title, _text_style(36, "bg1", bold=True)), (subtitle, _text_style(20, "tx1"))):
        (levels,) = shape.element.xpath(".//a:lstStyle")
        levels[:] = [text_style]
    _add_bar(layout, Box(0, 0, 960, 304), "tx2")
    _add_bar(layout, Box(0, 304, 960, 5), "accent1")


def _place(shape: Any, box: Box) -> None:
    shape.left, shape.top, shape.width, shape.height = box.emu


def _text_style(size: int, colour: str, bold: bool = False) -> Any:
    return parse_xml(
        f'<a:lvl1pPr {nsdecls("a")} marL="0" indent="0" algn="l"><a:buNone/>'
        f'<a:defRPr sz="{100 * size}" b="{bold:d}"><a:solidFill><a:schemeClr val="{colour}"/></a:solidFill>'
        '<a:latin typeface="+mj-lt"/><a:ea typeface="+mj-ea"/><a:cs typeface="+mj-cs"/></a:defRPr></a:lvl1pPr>'
    )


def _add_bar(holder: Any, box: Box, colour: str) -> None:
    """Put a filled rectangle behind the other shapes of a master or a layout."""
    left, top, width, height = box.emu
    number = max(shape.shape_id for shape in holder.shapes) + 1
    bar = parse_xml(
        f'<p:sp {nsdecls("p", "a")}><p:nvSpPr><p:cNvPr id="{number}" name="Bar"/><p:cNvSpPr/><p:nvPr userDrawn="1"/>'
        f'</p:nvSpPr><p:spPr><a:xfrm><a:off x="{left}" y="{top}"/><a:ext cx="{width}" cy="{height}"/></a:xfrm>'
        f'<a:prstGeom prst="rect"><a:avLst/></a:prstGeom><a:solidFill><a:schemeClr val="{colour}"/></a:solidFill>'
        "<a:ln><a:noFill/></a:ln></p:spPr></p:sp>"
    )
    holder.shapes[0].element.addprevious(bar)


def _restyled_theme(theme: bytes) -> bytes:
    """Give the theme our colours and Arial, and take away its gradients and shadows."""
    colours = "".join(f'<a:{name}><a:srgbClr val="{colour[1:]}"/></a:{name}>' for name, colour in _COLOURS.items())
    contents = {
        "clrScheme": colours,
        "fillStyleLst": '<a:solidFill><a:schemeClr val="phClr"/></a:solidFill>' * 3,
        "effectStyleLst": "<a:effectStyle><a:effectLst/></a:effectStyle>" * 3,
    }
    xml = theme.decode().replace('<a:latin typeface="Calibri"', '<a:latin typeface="Arial"')
    for tag, content in contents.items():
        xml = re.sub(f"(<a:{tag}[^>]*>).*?(</a:{tag}>)", rf"\1{content}\2", xml, flags=re.DOTALL)
    return xml.encode()
