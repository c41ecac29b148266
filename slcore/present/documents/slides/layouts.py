"""Which of a template's layouts a deck uses, and where each leaves room."""

from dataclasses import dataclass
from typing import Any

from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.util import Emu

from slcore.errors import SlcoreError
from slcore.present.documents.slides import lettering
from slcore.present.documents.slides.geometry import Box

_TITLES = (PP_PLACEHOLDER.TITLE, PP_PLACEHOLDER.CENTER_TITLE)
_BODIES = (PP_PLACEHOLDER.OBJECT, PP_PLACEHOLDER.BODY)
FURNITURE = (PP_PLACEHOLDER.DATE, PP_PLACEHOLDER.FOOTER, PP_PLACEHOLDER.SLIDE_NUMBER)
_GAP = 4
_LEAST_BODY = Box(0, 0, 420, 220)
_LEAST_TITLE = Box(0, 0, 200, 20)


@dataclass(frozen=True)
class TextArea:
    """The room inside a placeholder, with the `size` of its font, and whether it shows all text in `capitals`."""

    width: float
    height: float
    size: float
    capitals: bool

    def size_for(self, words: str, smallest: float) -> float | None:
        """Find the largest size, from the template's own down to `smallest`, at which the `words` fit."""
        shown = words.upper() if self.capitals else words
        for size in range(int(self.size), int(min(smallest, self.size)) - 1, -1):
            if lettering.height(shown, size, self.width, bold=True) <= self.height:
                return size
        return None

    def fitted(self, words: str, smallest: float, ending: str = "") -> tuple[str, float]:
        """Give the `words` and their `ending` with a size at which they fit. The words are cut if none does."""
        smallest = max(min(smallest, self.size, self.height // lettering.LEADING), 1)
        lines = max(int(self.height / (smallest * lettering.LEADING)), 1)
        kept = lettering.shortened(words, smallest, self.width, lines, bold=True)
        while not (size := self.size_for(kept + ending, smallest)) and len(kept) > 1:
            kept = f"{kept[:-2].rstrip()}…"
        return kept + ending, size or smallest


@dataclass(frozen=True)
class Layouts:
    """The layout of the title slide and that of the others, with the `body` that the latter leaves free."""

    cover: Any
    content: Any
    body: Box


def choose_layouts(presentation: Any, name: str) -> Layouts:
    """Pick layouts by their placeholders, whatever they are called. `name` names the template in a message."""
    slide = Box(0, 0, Emu(presentation.slide_width or 0).pt, Emu(presentation.slide_height or 0).pt)
    titled = [layout for master in presentation.slide_masters for layout in master.slide_layouts if _has_title(layout)]
    covers = [layout for layout in titled if _is_cover(layout)]
    others = [layout for layout in titled if not _is_cover(layout)]
    for layout in sorted(others, key=_preference):
        body = _body(layout, others, slide)
        if _holds(body, _LEAST_BODY):
            return Layouts(covers[0] if covers else layout, layout, body)
    raise SlcoreError(
        f"{name} has no layout with a title and room for a chart under it. "
        "In PowerPoint, choose View, Slide Master, and add a layout such as Title Only."
    )


def placeholders(layout: Any, *kinds: Any) -> list[Any]:
    """List the placeholders of these kinds on a slide, a layout or a master."""
    return [shape for shape in layout.placeholders if shape.placeholder_format.type in kinds]


def title_of(layout: Any) -> Any:
    """Find a layout's title placeholder."""
    return placeholders(layout, *_TITLES)[0]


def text_area(layout: Any, shape: Any) -> TextArea:
    """Measure a placeholder of a layout, with what it inherits from the master."""
    kind = shape.placeholder_format.type
    master = layout.slide_master
    inherited = _TITLES if kind in _TITLES else (kind,) if kind in FURNITURE else _BODIES
    shapes = [shape.element, *(parent.element for parent in placeholders(master, *inherited))]
    style = "titleStyle" if kind in _TITLES else "otherStyle" if kind in FURNITURE else "bodyStyle"
    levels = [level for element in shapes for level in element.xpath(".//a:lstStyle/a:lvl1pPr")]
    levels += master.element.xpath(f"p:txStyles/p:{style}/a:lvl1pPr")
    fonts = [font for level in levels for font in level.iterfind("{*}defRPr")]
    frames = [frame for element in shapes for frame in element.xpath(".//a:bodyPr")]
    sides = sum(int(_first(frames, inset, "91440")) for inset in ("lIns", "rIns"))
    ends = sum(int(_first(frames, inset, "45720")) for inset in ("tIns", "bIns"))
    box = Box.of(shape)
    return TextArea(
        width=box.width - Emu(sides + int(_first(levels, "marL", "0"))).pt,
        height=box.height - Emu(ends).pt,
        size=int(_first(fonts, "sz", "1800")) / 100,
        capitals=_first(fonts, "cap", "none") != "none",
    )


def _first(elements: list[Any], attribute: str, default: str) -> str:
    """Read an attribute from the first of these elements that has it."""
    return next((element.get(attribute) for element in elements if element.get(attribute)), default)


def _holds(box: Box, least: Box) -> bool:
    return box.width >= least.width and box.height >= least.height


def _has_title(layout: Any) -> bool:
    return bool(placeholders(layout, *_TITLES)) and _holds(Box.of(title_of(layout)), _LEAST_TITLE)


def _is_cover(layout: Any) -> bool:
    if layout.element.get("type") in ("titleOnly", "obj"):
        return False
    has_cover_placeholder = placeholders(layout, PP_PLACEHOLDER.CENTER_TITLE, PP_PLACEHOLDER.SUBTITLE)
    return layout.element.get("type") == "title" or bool(has_cover_placeholder)


def _contents(layout: Any) -> list[Any]:
    """List the placeholders that are neither a title nor part of the footer."""
    return [shape for shape in layout.placeholders if shape.placeholder_format.type not in (*_TITLES, *FURNITURE)]


def _preference(layout: Any) -> tuple[bool, int]:
    """Rank PowerPoint's Title Only and Title and Content first, and then the layouts with the least on them."""
    return layout.element.get("type") not in ("titleOnly", "obj"), len(_contents(layout))


def _body(layout: Any, layouts: list[Any], slide: Box) -> Box:
    """Find the room under a layout's title that is clear of its footer and its logos.

    Its margins are those of the content placeholder of a layout that has the same title, if there is one.
    """
    title = Box.of(title_of(layout))
    body = Box(title.left, 0, title.width, 0.95 * slide.height)
    for other in [layout, *layouts]:
        alike = other.slide_master == layout.slide_master and Box.of(title_of(other)) == title
        if alike and len(contents := _contents(other)) == 1 and _holds(Box.of(contents[0]), _LEAST_BODY):
            body = Box.of(contents[0])
            break
    body = body.within(slide).below(title.bottom + _GAP)
    for shape in placeholders(layout, *FURNITURE):
        body = body.clear_of(Box.of(shape), _GAP)
    holders = [layout] if layout.element.get("showMasterSp") in ("0", "false") else [layout, layout.slide_master]
    for art in [Box.of(shape) for holder in holders for shape in holder.shapes if not shape.is_placeholder]:
        clear = body.clear_of(art, _GAP)
        if clear.area > 0.7 * body.area:  # anything that costs more is a background
            body = clear
    return body
