"""Decks read back, with a check of their layout that shares no code with the writer."""

import itertools
import unicodedata
from io import BytesIO
from zipfile import ZipFile

from pptx import Presentation
from pptx.enum.shapes import PP_PLACEHOLDER

POINT = 12700
WRITERS_OWN = ("Text", "Caution", "Source", "Table")


def opened(content):
    return Presentation(BytesIO(content))


def titles(presentation):
    return [slide.shapes.title.text for slide in presentation.slides]


def tables(slide):
    grids = [shape.table for shape in slide.shapes if getattr(shape, "has_table", False)]
    return [[[cell.text.strip() for cell in row.cells] for row in grid.rows] for grid in grids]


def words(slide):
    """Join all the text that a slide shows outside its charts."""
    boxes = [shape.text_frame.text for shape in slide.shapes if shape.has_text_frame]
    return " ".join([*boxes, *(cell for table in tables(slide) for row in table for cell in row)])


def notes(slide):
    return slide.notes_slide.notes_text_frame.text


def _length(text, size):
    """Measure text by rounded-up widths of Arial, with a whole em for a wide character."""

    def ems(letter):
        if unicodedata.east_asian_width(letter) in "WF":
            return 1
        if letter in " iljtfrI.,:;'()/-":
            return 0.33
        return 0.9 if letter in "mwMW%" else 0.72 if letter.isupper() else 0.57

    return size * sum(map(ems, text))


def needed_height(frame, room):
    """Wrap a frame's paragraphs in that many points, and add up their lines."""
    total = 0
    for paragraph in frame.paragraphs:
        size = max((run.font.size.pt for run in paragraph.runs), default=0)
        lines = 1
        used = 0
        for word in paragraph.text.split(" "):
            length = _length(word, size)
            if used and used + length > room:
                lines += 1
                used = 0
            more, used = divmod(used + length, room)
            lines += more
            used += _length(" ", size)
        total += 1.2 * size * lines + (paragraph.space_before or 0) / POINT
    return total


def _overlap(one, other):
    across = min(one.left + one.width, other.left + other.width) - max(one.left, other.left)
    down = min(one.top + one.height, other.top + other.height) - max(one.top, other.top)
    return min(across, down) > 100


def _is_of_chart(shape):
    return not shape.is_placeholder and shape.name not in WRITERS_OWN


def _overflows(shape):
    if shape.name == "Table":
        table = shape.table
        for row in table.rows:
            for cell, column in zip(row.cells, table.columns, strict=True):
                width = shape.width if cell.is_merge_origin else column.width
                room = (width - cell.margin_left - cell.margin_right) / POINT
                if needed_height(cell.text_frame, room) > (row.height - cell.margin_top - cell.margin_bottom) / POINT:
                    return True
        return sum(row.height for row in table.rows) > shape.height + 100
    if _is_of_chart(shape) or not all(run.font.size for each in shape.text_frame.paragraphs for run in each.runs):
        return False
    frame = shape.text_frame
    room = (shape.width - frame.margin_left - frame.margin_right) / POINT
    return needed_height(frame, room) > (shape.height - frame.margin_top - frame.margin_bottom) / POINT


def layout_faults(presentation):
    """List each shape that leaves its slide, lies on another, is too small for its text or was left empty."""
    faults = []
    for number, slide in enumerate(presentation.slides, 1):
        shapes = list(slide.shapes)
        for shape in shapes:
            inside_across = 0 <= shape.left <= presentation.slide_width - shape.width
            inside_down = 0 <= shape.top <= presentation.slide_height - shape.height
            if not (inside_across and inside_down):
                faults.append((number, shape.name, "outside"))
            if _overflows(shape):
                faults.append((number, shape.name, "overflows"))
            is_number = shape.is_placeholder and shape.placeholder_format.type == PP_PLACEHOLDER.SLIDE_NUMBER
            if shape.is_placeholder and not is_number and not shape.text_frame.text:
                faults.append((number, shape.name, "empty"))
        for one, other in itertools.combinations(shapes, 2):
            if _overlap(one, other) and not (_is_of_chart(one) and _is_of_chart(other)):
                faults.append((number, one.name, f"lies on {other.name}"))
    return faults


def firm_template(path):
    """Save a 4:3 template with a slide of its own, a footer, a logo, Georgia and a green accent."""
    presentation = Presentation()
    slide = presentation.slides.add_slide(presentation.slide_layouts[5])
    slide.shapes.title.text = "Last quarter's secret"
    logo = slide.shapes.add_shape(1, 620 * POINT, 465 * POINT, 70 * POINT, 30 * POINT)
    logo.name = "Logo"
    presentation.slide_master.shapes[0].element.addprevious(logo.element)
    for layout in presentation.slide_layouts:
        for shape in layout.placeholders:
            if shape.placeholder_format.type == PP_PLACEHOLDER.FOOTER:
                shape.text_frame.text = "Acme Capital"
    saved = BytesIO()
    presentation.save(saved)
    with ZipFile(saved) as source, ZipFile(path, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            if name == "ppt/theme/theme1.xml":
                part = part.replace(b'"Calibri"', b'"Georgia"').replace(b"4F81BD", b"1B7F4B")
            if name == "[Content_Types].xml" and path.suffix == ".potx":
                part = part.replace(b"presentation.main", b"template.main")
            target.writestr(name, part)
    return path
